import { Op, type Instruction } from "../../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../../generated/layout.ts";
import { SeenCall } from "../../../abi/feedback.ts";
import { Tag } from "../../../abi/tags.ts";
import type { Node } from "../ir/graph.ts";
import { Alias } from "../ir/memory.ts";
import { Speculation, type TargetProfile } from "../profile.ts";
import type { Builder } from "./builder.ts";
import { callBuiltinDirectly, canCallBuiltinDirectly } from "./fast-calls.ts";
import { framedBuiltin } from "./framed-builtins.ts";
import { canInline, frequencyOf, inlineCall } from "./inlining.ts";
import { fieldOf } from "./objects.ts";
import { translateConstruction } from "./records.ts";
import type { Arrival, Wanted } from "./scope.ts";
import { asAny, hasTag, knownTag, NIL, type ObjectValue, type Value } from "./values.ts";

/** A site with more targets than this just calls. */
const MAX_INLINED_TARGETS = 4;

/** How many values lie from `first` up, given an operand that is a count plus one or else zero. */
export function countOf(b: Builder, first: number, countPlusOne: number): number | undefined {
  if (countPlusOne > 0) return countPlusOne - 1;
  const { end } = b.state.openResults!;
  return end === undefined ? undefined : end - b.slotOf(first);
}

/** How many results the CALL has to deliver. */
export function wantedBy(b: Builder, call: Instruction): Wanted {
  if (call.c > 0) return call.c - 1;
  const { analysis, caller, profile } = b.scope;
  // An inlined function that returns the call's results needs only those that its own caller takes.
  let consumer = analysis.instructionAt(call.next);
  while (consumer.op === Op.Nop || consumer.op === Op.CloseUpvalues)
    consumer = analysis.instructionAt(consumer.next);
  if (consumer.op === Op.Return && typeof caller?.wanted === "number")
    return Math.max(caller.wanted - (call.a - consumer.a), 0);
  const hasGivenOne = profile.hasRun && !(profile.seen[call.pc]! & SeenCall.NotOneResult);
  return hasGivenOne && b.maySpeculate(Speculation.OneResult) ? "only" : "all";
}

/** Puts known results in the registers from `first` up, as the call's site wants them. */
export function deliverResults(
  b: Builder,
  firstSlot: number,
  results: readonly Value[],
  wanted: Wanted,
): void {
  const count = typeof wanted === "number" ? wanted : results.length;
  b.forgetFrom(firstSlot);
  for (let index = 0; index < count; index++) b.writeSlot(firstSlot + index, results[index] ?? NIL);
}

/** After a call, says where its results end if the site takes them all. */
export function openResults(b: Builder, call: Instruction, count: number | undefined): void {
  const start = b.slotOf(call.a);
  b.state.openResults =
    call.c > 0 ? undefined : { start, end: count === undefined ? undefined : start + count };
}

export function translateCall(b: Builder, instruction: Instruction): void {
  const { a } = instruction;
  const targets = (b.site.targets ?? []).toSorted((left, right) => right.count - left.count);
  if (b.exitsAsCold(b.seen !== 0 || targets.length > 0)) return;
  const argumentCount = countOf(b, a + 1, instruction.b);
  const wanted = wantedBy(b, instruction);
  const returns: Arrival[] = [];
  const finish = (): void => {
    openResults(b, instruction, wanted === "all" ? undefined : wanted === "only" ? 1 : wanted);
    b.arrive(returns);
  };

  const callOthers = (): void => {
    const slots = b.op(
      "i32.shr_u",
      b.op("i32.sub", b.getState(Layout.State.top), b.slotAddress(b.slotOf(a + 1))),
      Math.log2(SIZE_OF.Value),
    );
    callUnknown(b, a, argumentCount === undefined ? slots : b.i32(argumentCount), wanted);
    finish();
  };
  if (b.seen & SeenCall.Other || targets.length === 0 || !b.maySpeculate()) {
    callOthers();
  } else if (targets.some(({ schema }) => schema)) {
    const deliver = (record: Value): void => {
      deliverResults(b, b.slotOf(a), [record], wanted);
      openResults(b, instruction, typeof wanted === "number" ? wanted : 1);
      b.arrive(returns);
    };
    if (!translateConstruction(b, instruction, targets, argumentCount, deliver)) callOthers();
  } else {
    const closure = b.expectObject(b.read(a), Tag.Function);
    const isComplete = !(b.seen & SeenCall.Many) && targets.length <= MAX_INLINED_TARGETS;
    const known =
      isComplete && argumentCount !== undefined
        ? targets.flatMap(
            (target) => specialCall(b, target, closure, instruction, argumentCount, wanted) ?? [],
          )
        : [];
    const dispatch = ([first, ...rest]: readonly SpecialCall[]): void => {
      if (!first) return callOthers();
      const isTarget = b.op("i32.eq", fieldOf(b, Layout.Closure.code, closure), b.link(first.code));
      const call = (proof: Node): void => (first.translate(proof), finish());
      if (rest.length === 0 && known.length === targets.length) call(b.check(isTarget));
      else
        b.branch(
          isTarget,
          () => call(b.block.anchor),
          () => dispatch(rest),
        );
    };
    dispatch(known);
  }
  b.moveTo(instruction.next);
  b.resume(returns, true);
}

interface SpecialCall {
  readonly code: number;
  /** `proof` shows that the closure has this code. */
  translate(proof: Node): void;
}

/** A better way to call this target than through its entry, if there is one. */
function specialCall(
  b: Builder,
  target: TargetProfile,
  closure: ObjectValue,
  { a }: Instruction,
  argumentCount: number,
  wanted: Wanted,
): SpecialCall | undefined {
  const { code, proto, builtin } = target;
  const frequency = frequencyOf(b, target);
  const framed = builtin === undefined ? undefined : framedBuiltin(b, builtin, argumentCount);
  if (framed) return { code, translate: () => framed(b, a, argumentCount, wanted) };
  if (builtin !== undefined && canCallBuiltinDirectly(b, builtin, argumentCount, wanted)) {
    return {
      code,
      translate: (proof) =>
        callBuiltinDirectly(b, builtin, { ...closure, proof }, a, argumentCount, wanted),
    };
  }
  if (proto !== undefined && canInline(b, proto, a, frequency)) {
    return {
      code,
      translate: (proof) =>
        inlineCall(b, proto, { ...closure, proof }, a, argumentCount, wanted, frequency),
    };
  }
  if (proto !== 0 || b.graph.isLoop) return undefined;
  const callSelf = (callee: Node): Node =>
    b.call("self", "i32", "everything", [callee, b.i32(argumentCount)]);
  return { code, translate: () => callThrough(b, a, wanted, callSelf) };
}

/** Calls whatever is in the register, through its entry. */
export function callUnknown(
  b: Builder,
  register: number,
  argumentCount: Node,
  wanted: Wanted,
): void {
  const value = b.read(register);
  callThrough(b, register, wanted, (callee) => callValue(b, value, callee, argumentCount));
}

export function callValue(b: Builder, value: Value, callee: Node, argumentCount: Node): Node {
  const throughEntry = (): Node => {
    const closure = b.op("i32.wrap", asAny(b, value).payload);
    const code = b.get(
      Layout.Closure.code,
      closure,
      value.kind === "object" ? value.proof : b.block.anchor,
    );
    return b.call("indirect", "i32", "everything", [
      b.get(Layout.Code.entry, code),
      callee,
      argumentCount,
    ]);
  };
  if (knownTag(value) === Tag.Function) return throughEntry();
  return b.choose(hasTag(b, value, Tag.Function), throughEntry, () =>
    b.callCore("callThroughMetamethod", "everything", callee, argumentCount),
  );
}

/** A real call: the callee gets a frame, and may unwind. The results are left in the stack. */
export function callThrough(
  b: Builder,
  register: number,
  wanted: Wanted,
  call: (callee: Node) => Node,
): void {
  const slot = b.slotOf(register);
  // An inlined function pads the results that it passes on, which may be more than its registers.
  if (typeof wanted === "number") b.slotCount = Math.max(b.slotCount, slot + wanted);
  b.flush();
  const callee = b.slotAddress(slot);
  b.pushFrames();
  const count = call(callee);
  b.forgetFrom(slot);

  const storeTop = (): void => {
    b.setState(
      Layout.State.top,
      b.offset(b.slotAddress(slot), b.op("i32.shl", count, Math.log2(SIZE_OF.Value))),
    );
  };
  const onSurprise = (): void => {
    if (typeof wanted === "number")
      return void b.callCore("padResults", [Alias.stack, Alias.cell], register, count, wanted);
    const origin = { ...b.origin(), speculation: Speculation.OneResult };
    b.popFrames();
    storeTop();
    b.moveTo(b.scope.analysis.instructionAt(b.scope.pc).next);
    b.state.openResults = { start: slot };
    b.exit(origin);
  };
  const unwind = (): void => {
    b.terminate({ kind: "return", condition: count });
    b.abandon();
  };
  const isUnwinding = (): Node => b.op("i32.lt_s", count, 0);
  if (wanted === "all" || wanted === 0) {
    b.either(isUnwinding(), unwind, () => undefined, true);
  } else {
    const isUnusual =
      wanted === "only" ? b.op("i32.ne", count, 1) : b.op("i32.lt_s", count, wanted);
    b.either(
      isUnusual,
      () => void b.either(isUnwinding(), unwind, onSurprise),
      () => undefined,
      true,
    );
  }
  b.popFrames();
  if (wanted === "all") storeTop();
}
