// CALL: picks, by the targets that the site has met, among the ways that the rest of this folder gives.

import type { Instruction } from "../../../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../../../generated/layout.ts";
import { SeenCall } from "../../../../abi/feedback.ts";
import { Tag } from "../../../../abi/tags.ts";
import type { Node } from "../../ir/graph.ts";
import type { TargetProfile } from "../../profile.ts";
import type { Builder } from "../builder/builder.ts";
import { dispatchOnCode, type SpecialCall } from "./dispatch.ts";
import { callBuiltin, planBuiltin } from "./fast-calls.ts";
import { framedBuiltin } from "./framed-builtins.ts";
import { canInline, frequencyOf, inlineCall, MAX_INLINED_ARGUMENTS } from "./inlining.ts";
import { translateConstruction } from "../objects/records.ts";
import { countWanted, type Arrival, type Wanted } from "../builder/scope.ts";
import type { ObjectValue, Value } from "../builder/values.ts";
import { callThrough, callUnknown } from "./real-calls.ts";
import { countOf, deliverResults, openResults, wantedBy } from "./results.ts";

/** A site with more targets than this just calls. */
const MAX_INLINED_TARGETS = 4;

/** A call of the value in `register`, which each way of making it ends with `finish`. */
export interface Call {
  readonly register: number;
  /** Undefined if the arguments end at `vm.top`. */
  readonly argumentCount: number | undefined;
  readonly wanted: Wanted;
  finish(): void;
}

export function translateCall(b: Builder, instruction: Instruction): void {
  const { a } = instruction;
  const targets = b.site.targets ?? [];
  if (b.exitsAsCold(b.seen !== 0 || targets.length > 0)) return;
  const argumentCount = countOf(b, a + 1, instruction.b);
  const wanted = wantedBy(b, instruction);
  const returns: Arrival[] = [];
  const finish = (): void => {
    openResults(b, instruction, countWanted(wanted));
    b.arrive(returns);
  };
  const call = { register: a, argumentCount, wanted, finish };

  if (b.seen & SeenCall.Other || !b.maySpeculate()) {
    callAny(b, call);
  } else if (targets.some(({ schema }) => schema)) {
    const deliver = (record: Value): void => {
      deliverResults(b, b.slotOf(a), [record], wanted);
      openResults(b, instruction, typeof wanted === "number" ? wanted : 1);
      b.arrive(returns);
    };
    const givesOne = typeof wanted !== "object" || wanted.exactly === 1;
    const busiestFirst = targets.toSorted(byCount);
    if (!givesOne || !translateConstruction(b, instruction, busiestFirst, argumentCount, deliver))
      callAny(b, call);
  } else {
    callTargets(b, call, !(b.seen & SeenCall.Many));
  }
  b.moveTo(instruction.next);
  b.resume(returns, true);
}

function byCount(left: TargetProfile, right: TargetProfile): number {
  return right.count - left.count;
}

function callAny(b: Builder, { register, argumentCount, wanted, finish }: Call): void {
  const countOpen = (): Node =>
    b.op(
      "i32.shr_u",
      b.op("i32.sub", b.getState(Layout.State.top), b.slotAddress(b.slotOf(register + 1))),
      Math.log2(SIZE_OF.Value),
    );
  callUnknown(
    b,
    register,
    argumentCount === undefined ? countOpen() : b.i32(argumentCount),
    wanted,
  );
  finish();
}

/** Tries the functions that the instruction has called, the busiest first. `isComplete` if it has called no others. */
export function callTargets(b: Builder, call: Call, isComplete: boolean): void {
  const targets = (b.site.targets ?? []).toSorted(byCount);
  if (targets.length === 0 || !b.maySpeculate()) return callAny(b, call);
  const closure = b.expectObject(b.read(call.register), Tag.Function);
  const { argumentCount = Infinity } = call;
  const known =
    isComplete && targets.length <= MAX_INLINED_TARGETS && argumentCount <= MAX_INLINED_ARGUMENTS
      ? targets.flatMap((target) => specialCall(b, target, call, argumentCount) ?? [])
      : [];
  const otherwise = known.length === targets.length ? undefined : (): void => callAny(b, call);
  dispatchOnCode(b, "branch", closure, known, otherwise);
}

/** A better way to call this target than through its entry, if there is one. */
function specialCall(
  b: Builder,
  target: TargetProfile,
  call: Call,
  argumentCount: number,
): SpecialCall | undefined {
  const { code, proto, builtin } = target;
  const { register, wanted, finish } = call;
  const by = (make: (closure: ObjectValue) => void): SpecialCall => ({
    code,
    translate: (closure) => (make(closure), finish()),
  });
  if (builtin !== undefined) {
    const framed = framedBuiltin(b, builtin, argumentCount);
    if (framed) return by(() => framed(b, register, argumentCount, wanted));
    // After a fast call that declined, the ordinary call is the one that is needed.
    const plan =
      b.scope.pc >= b.scope.fallbackEnd && planBuiltin(b, builtin, argumentCount, wanted);
    if (!plan) return undefined;
    const slot = b.slotOf(register);
    const deliver = (results: readonly Value[]): void => {
      deliverResults(b, slot, results, wanted);
      finish();
    };
    const translate = (closure: ObjectValue): void => {
      const args = b.readRange(register + 1, argumentCount);
      const site = { wanted, closure, first: slot + 1 };
      callBuiltin(b, plan, args, site, deliver, () => callAny(b, call));
    };
    return { code, translate };
  }
  const frequency = frequencyOf(b, target);
  if (proto !== undefined && canInline(b, proto, register, frequency))
    return by((closure) =>
      inlineCall(b, proto, closure, register, argumentCount, wanted, frequency),
    );
  if (proto !== 0 || b.graph.kind !== "function") return undefined;
  const callSelf = (callee: Node): Node =>
    b.call("self", "i32", "everything", [callee, b.i32(argumentCount)]);
  return by(() => callThrough(b, register, wanted, callSelf));
}
