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
import type { CallSite, InlineForm } from "../builtins/form.ts";
import { INLINE_BUILTINS } from "../builtins/index.ts";
import { countOf, deliverResults, openResults, wantedBy } from "./results.ts";
import { loadScratch, passByAddress, scratchAddress } from "../objects/objects.ts";
import { countWanted, type Arrival, type Wanted } from "../builder/scope.ts";
import { NIL, type Value } from "../builder/values.ts";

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

/** These may have fewer than their CALL: a constant can stand for two. */
const OWN_ARGUMENT_COUNTS: Partial<Record<Op, number>> = {
  [Op.FastCall1]: 1,
  [Op.FastCall2Constant]: 2,
};

/** The builtins whose inline forms serve only a site that they can adapt to. */
const ALWAYS_ADAPTING: ReadonlySet<number> = new Set([
  BuiltinId.SelectVararg,
  BuiltinId.TableUnpack,
]);

/** How many results a builtin's inline or fast form gives, unless it adapts to its site. */
function resultCountOf(id: number, argumentCount: number): number {
  if (id === BuiltinId.Assert) return argumentCount;
  if (id === Intrinsic.Next || id === Intrinsic.IpairsNext) return 2;
  if (id === BuiltinId.MathFrexp || id === BuiltinId.MathModf) return 2;
  if (id === Intrinsic.Pairs || id === Intrinsic.Ipairs) return 3;
  return id === BuiltinId.TableInsert || WRITES.get(id)?.includes(Alias.buffer) ? 0 : 1;
}

/** The ways to run a builtin at the current instruction, from the fastest to the most general. */
interface Plan {
  readonly id: number;
  readonly inline: InlineForm | undefined;
  readonly hasFastForm: boolean;
  /** Whether the ordinary call has to stand behind those. */
  readonly fallsBack: boolean;
}

/** Gives nothing if only the ordinary call will do. */
export function planBuiltin(
  b: Builder,
  id: number,
  argumentCount: number,
  wanted: Wanted,
): Plan | undefined {
  const count = countWanted(wanted);
  const form = INLINE_BUILTINS.get(id);
  const takesThem =
    form && argumentCount >= form.minArguments && argumentCount <= form.maxArguments;
  const adapts = takesThem && count !== undefined && form.adapts?.(argumentCount, count) === true;
  // At their end, iterators give fewer results than their forms.
  const isIterator = id === Intrinsic.Next || id === Intrinsic.IpairsNext;
  const fits =
    typeof wanted === "number" || (!isIterator && count === resultCountOf(id, argumentCount));
  const inline = adapts || (takesThem && fits && !ALWAYS_ADAPTING.has(id)) ? form : undefined;
  const hasFastForm =
    fits &&
    !adapts &&
    b.request.fastForms.has(id) &&
    argumentCount < SCRATCH_VALUE_COUNT &&
    id !== BuiltinId.Assert;
  if (!inline && !hasFastForm) return undefined;
  const fallsBack =
    b.isGeneric ||
    (!adapts && (b.seen & SeenCall.Declined) !== 0) ||
    b.hasFailed(hasFastForm ? Speculation.Fallback : Speculation.InlineBuiltin);
  return { id, inline, hasFastForm, fallsBack };
}

/** Each way ends its path: those without a frame by `deliver`, and `ordinary` by itself. */
export function callBuiltin(
  b: Builder,
  { id, inline, hasFastForm, fallsBack }: Plan,
  args: readonly Value[],
  site: CallSite,
  deliver: (results: readonly Value[]) => void,
  ordinary: () => void,
): void {
  const inCore = (): void => deliver(callFastForm(b, id, args));
  const first = (): void => {
    if (!site.closure) b.expectSafeEnvironment();
    b.speculation = Speculation.InlineBuiltin;
    return inline ? deliver(inline.translate(b, args, site)) : inCore();
  };
  if (fallsBack) return void b.attempt(false, first, ordinary);
  if (!inline || !hasFastForm || !b.hasFailed(Speculation.InlineBuiltin)) return first();
  if (!site.closure) b.expectSafeEnvironment();
  b.attempt(false, first, inCore);
}

function callFastForm(b: Builder, id: number, args: readonly Value[]): readonly Value[] {
  b.speculation = Speculation.Fallback;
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
  // Where the globals are not safe the fallback is what runs, and has feedback of its own.
  if (b.seen & SeenCall.Other) return instruction.next;
  const call = b.scope.analysis.instructionAt(jumpTarget(instruction)!);
  const id = instruction.a;
  const count = OWN_ARGUMENT_COUNTS[instruction.op] ?? countOf(b, call.a + 1, call.b);
  b.scope.fallbackEnd = call.next;
  if (count === undefined || b.hasFailed(Speculation.Feedback)) return instruction.next;

  // A site that takes all the results learns their count from the builtin, unless that may vary.
  const usual = planBuiltin(b, id, count, { exactly: resultCountOf(id, count) });
  const isFixed = call.c === 0 && usual && !usual.inline?.adapts?.(count, 1);
  const isLearned = isFixed && (!usual.fallsBack || b.isGeneric);
  const wanted = isLearned ? { exactly: resultCountOf(id, count) } : wantedBy(b, call);
  const plan = planBuiltin(b, id, count, wanted);
  const canSelect =
    wanted === 1 && instruction.op === Op.FastCall1 && b.scope.profile.proto.isVararg;
  if (!plan || (id === BuiltinId.SelectVararg && !canSelect)) return instruction.next;

  const returns: Arrival[] = [];
  const deliver = (results: readonly Value[]): void => {
    deliverResults(b, b.slotOf(call.a), results, wanted);
    openResults(b, call, countWanted(wanted));
    b.moveTo(call.next);
    if (call.c === 0 && b.isGeneric) {
      // Where the ordinary call will leave them.
      b.flush();
      b.forgetFrom(b.slotOf(call.a));
      openResults(b, call, undefined);
    }
    b.arrive(returns);
  };
  const ordinary = (): void => {
    for (let pc = instruction.next; pc < call.next && b.isReachable;) {
      const next = b.scope.analysis.instructionAt(pc);
      b.moveTo(pc);
      pc = b.translateInstruction(b, next) ?? next.next;
    }
    b.arrive(returns);
  };
  callBuiltin(b, plan, argumentsOf(b, instruction, call, count), { wanted }, deliver, ordinary);
  b.moveTo(call.next);
  b.resume(returns, true);
  return call.next;
}
