// Builtins without a frame: as instructions where `builtins/` knows how, else by the core's fast form.

import { POINTER_SIZE } from "../../../../bridge/heap.ts";
import { BuiltinId, jumpTarget, Op, type Instruction } from "../../../../decoder/index.ts";
import { ADDRESS_OF, Layout } from "../../../../generated/layout.ts";
import { SeenCall } from "../../../../abi/feedback.ts";
import { SCRATCH_VALUE_COUNT } from "../../../../abi/limits.ts";
import { DECLINED, Intrinsic } from "../../../../abi/tags.ts";
import type { Node } from "../../ir/graph.ts";
import { Alias, aliasOf, TABLE_WRITES } from "../../ir/memory.ts";
import { Speculation } from "../../profile.ts";
import type { Builder } from "../builder/builder.ts";
import type { CallSite } from "../builtins/form.ts";
import { INLINE_BUILTINS } from "../builtins/index.ts";
import { countOf, deliverResults, openResults } from "./results.ts";
import { loadScratch, passByAddress, scratchAddress } from "../objects/objects.ts";
import type { Arrival, Wanted } from "../builder/scope.ts";
import { NIL, type ObjectValue, type Value } from "../builder/values.ts";

/** The builtins whose fast forms change something. */
const WRITES: ReadonlyMap<number, readonly Alias[]> = new Map<number, readonly Alias[]>([
  [BuiltinId.RawSet, TABLE_WRITES],
  [BuiltinId.TableInsert, TABLE_WRITES],
  [BuiltinId.SetMetatable, [aliasOf(Layout.Table.metatable)]],
  [Intrinsic.MathRandom, []],
  ...Object.entries(BuiltinId).flatMap(([name, id]) =>
    name.startsWith("BufferWrite") ? [[id as number, [Alias.buffer]] as const] : [],
  ),
]);

/** How many results a builtin's inline or fast form gives. */
function resultCountOf(id: number, argumentCount: number): number {
  if (id === BuiltinId.Assert) return argumentCount;
  if (id === Intrinsic.Next) return 2;
  if (id === Intrinsic.Pairs || id === Intrinsic.Ipairs) return 3;
  return id === BuiltinId.TableInsert || WRITES.get(id)?.includes(Alias.buffer) ? 0 : 1;
}

function inlineFormOf(
  b: Builder,
  id: number,
  argumentCount: number,
): ReturnType<typeof INLINE_BUILTINS.get> {
  const form = INLINE_BUILTINS.get(id);
  return form &&
    argumentCount >= form.minArguments &&
    argumentCount <= form.maxArguments &&
    !b.hasFailed(Speculation.InlineBuiltin)
    ? form
    : undefined;
}

function hasFastForm(b: Builder, id: number, argumentCount: number): boolean {
  return (
    b.request.fastForms.has(id) &&
    argumentCount < SCRATCH_VALUE_COUNT &&
    id !== BuiltinId.Assert &&
    !b.hasFailed(Speculation.Fallback)
  );
}

function run(b: Builder, id: number, args: readonly Value[], site: CallSite): readonly Value[] {
  const form = inlineFormOf(b, id, args.length);
  b.speculation = form ? Speculation.InlineBuiltin : Speculation.Fallback;
  if (form) return form.translate(b, args, site);

  args.forEach((value, index) => passByAddress(b, index + 1, value));
  const result = passByAddress(b, 0, NIL);
  const addresses = [1, 2, 3].map((index) => scratchAddress(b, index));
  const writes = WRITES.get(id);
  const count = b.call(
    "indirect",
    "i32",
    [Alias.scratch, ...(writes ?? [])],
    [fastFormEntry(b, id), result, ...addresses, b.i32(args.length)],
  );
  const resultCount = resultCountOf(id, args.length);
  b.check(writes ? b.op("i32.ne", count, DECLINED) : b.op("i32.eq", count, resultCount));
  if (writes) b.noteSideEffect();
  return resultCount === 0 ? [] : [loadScratch(b, 0)];
}

function fastFormEntry(b: Builder, id: number): Node {
  return b.load(
    { alias: Alias.constant, offset: id * POINTER_SIZE, width: "i32" },
    b.i32(ADDRESS_OF.FAST_CALLS),
  );
}

function argumentsOf(
  b: Builder,
  { op, b: first, aux }: Instruction,
  call: Instruction,
  count: number,
): Value[] {
  if (op === Op.FastCall) return b.readRange(call.a + 1, count);
  if (op === Op.FastCall1) return [b.read(first)];
  if (op === Op.FastCall2Constant) return [b.read(first), b.constant(aux)];
  return [first, aux & 0xff, (aux >> 8) & 0xff].slice(0, count).map((register) => b.read(register));
}

/** Returns the pc to go on from: after the call, or at the fallback that makes it the ordinary way. */
export function translateFastCall(b: Builder, instruction: Instruction): number {
  const call = b.scope.analysis.instructionAt(jumpTarget(instruction)!);
  const id = instruction.a;
  const count = instruction.op === Op.FastCall1 ? 1 : countOf(b, call.a + 1, call.b);
  // The core's fast form declines a range of bytes, which the inline form takes.
  const isDeclined =
    b.seen & SeenCall.Declined &&
    !(id === BuiltinId.StringByte && call.c > 2 && inlineFormOf(b, id, count ?? 0));
  if (
    isDeclined ||
    count === undefined ||
    !(inlineFormOf(b, id, count) || hasFastForm(b, id, count)) ||
    b.hasFailed(Speculation.Feedback)
  ) {
    b.scope.fallbackEnd = call.next;
    return instruction.next;
  }
  const fast = (): number => {
    b.expectSafeEnvironment();
    const wanted = call.c === 0 ? "all" : call.c - 1;
    const results = run(b, id, argumentsOf(b, instruction, call, count), { wanted });
    deliverResults(b, b.slotOf(call.a), results, wanted);
    return results.length;
  };
  if (b.isGeneric) withFallback(b, instruction, call, fast);
  else openResults(b, call, fast());
  return call.next;
}

/** A check that fails leads to the instructions that make the ordinary call. `fast` gives its result count. */
function withFallback(
  b: Builder,
  { next }: Instruction,
  call: Instruction,
  fast: () => number,
): void {
  const returns: Arrival[] = [];
  const first = (): void => {
    openResults(b, call, fast());
    b.moveTo(call.next);
    if (call.c === 0) {
      // Where the ordinary call would have left them.
      b.flush();
      b.forgetFrom(b.slotOf(call.a));
      openResults(b, call, undefined);
    }
    b.arrive(returns);
  };
  const fallback = (): void => {
    for (let pc = next; pc < call.next && b.isReachable;) {
      const instruction = b.scope.analysis.instructionAt(pc);
      b.moveTo(pc);
      pc = b.translateInstruction(b, instruction) ?? instruction.next;
    }
    b.arrive(returns);
  };
  b.attempt(false, first, fallback);
  b.moveTo(call.next);
  b.resume(returns, true);
}

/** For an ordinary call that feedback has seen reach this builtin. */
export function canCallBuiltinDirectly(
  b: Builder,
  id: number,
  argumentCount: number,
  wanted: Wanted,
): boolean {
  const fitsSite =
    typeof wanted === "number" || (wanted === "only" && resultCountOf(id, argumentCount) === 1);
  // After a fast call that declined, the ordinary call is the one that is needed.
  const isFallback = b.scope.pc < b.scope.fallbackEnd;
  // The inline `select` reads the running function's varargs, not the call's arguments.
  return (
    id !== BuiltinId.SelectVararg &&
    fitsSite &&
    !isFallback &&
    (inlineFormOf(b, id, argumentCount) !== undefined || hasFastForm(b, id, argumentCount))
  );
}

export function callBuiltinDirectly(
  b: Builder,
  id: number,
  closure: ObjectValue,
  callee: number,
  argumentCount: number,
  wanted: Wanted,
): void {
  deliverResults(
    b,
    b.slotOf(callee),
    run(b, id, b.readRange(callee + 1, argumentCount), { wanted, closure }),
    wanted,
  );
}
