// Compiled code lays a metamethod's call out as the interpreter does (`interp/metamethod-calls.ts`). So it
// can be inlined, unwound and left like any other call, and the interpreter then finishes the instruction.

import { Layout } from "../../../../generated/layout.ts";
import { MAX_OBSERVATIONS } from "../../../../abi/feedback.ts";
import { MAX_NESTING } from "../../../../abi/limits.ts";
import { MetamethodSlot, Status } from "../../../../abi/tags.ts";
import { addToNesting } from "../../ir/frames.ts";
import type { Node } from "../../ir/graph.ts";
import type { TargetProfile } from "../../profile.ts";
import type { Builder } from "../builder/builder.ts";
import type { Wanted } from "../builder/scope.ts";
import { reserveSteps } from "../builder/steps.ts";
import { integer, type ObjectValue, type Value } from "../builder/values.ts";
import { dispatchOnCode, type SpecialCall } from "../calls/dispatch.ts";
import { canInline, frequencyOf, inlineCall } from "../calls/inlining.ts";
import { callThrough, callValue } from "../calls/real-calls.ts";
import { passByAddress } from "../objects/objects.ts";

/** A site inlines no more metamethods than this. */
const MAX_INLINED_HANDLERS = 3;
/** A metamethod that runs at least so often mostly makes an object that inlining can do without. */
const OFTEN = 0.3;
const FREQUENCY_IF_OFTEN = 3;

/** Whether the slots after the registers are free. */
export function canCallMetamethod(b: Builder): boolean {
  const open = b.state.openResults;
  return (
    !open || (open.end !== undefined && open.end <= b.slotOf(b.scope.profile.proto.registerCount))
  );
}

export interface Notes {
  /** For an instruction that may run while results are open. */
  readonly keepsTop?: boolean;
  /** See `MetamethodSlot.Note`. */
  readonly note?: Value | undefined;
}

/** Makes the nested call, and gives `wanted` results. No check may follow. */
export function callMetamethod(
  b: Builder,
  handler: ObjectValue,
  operands: readonly Value[],
  wanted: number,
  { keepsTop, note }: Notes = {},
): Value[] {
  const { scope } = b;
  const { registerCount } = scope.profile.proto;
  const callee = registerCount + MetamethodSlot.Callee;
  const open = b.state.openResults;
  const notes = new Map<MetamethodSlot, Value>();
  if (keepsTop) notes.set(MetamethodSlot.Top, integer(b.i64(open ? open.end! - scope.base : 0)));
  if (note) notes.set(MetamethodSlot.Note, note);

  const room = MAX_NESTING - 1 - scope.nesting;
  b.check(b.op("i32.lt_s", b.getState(Layout.State.nesting), room));
  callHandler(b, handler, callee, operands, wanted, true, (place) => {
    for (let slot = open?.start ?? 0; slot < (open?.end ?? 0); slot++) b.flushSlot(slot);
    notes.forEach((value, slot) => place(registerCount + slot, value));
  });
  const results = Array.from({ length: wanted }, (_, index) =>
    b.readSlot(b.slotOf(callee + index)),
  );
  b.forgetFrom(b.slotOf(registerCount));
  b.state.openResults = open;
  b.state.hasSideEffects = true;
  return results;
}

/**
 * Calls the handler in the register `callee`, inline if the site has often called its code. `prepare` runs
 * after the last check, and can put further values in place.
 */
export function callHandler(
  b: Builder,
  handler: ObjectValue,
  callee: number,
  operands: readonly Value[],
  wanted: Wanted,
  isNested: boolean,
  prepare?: (place: (register: number, value: Value) => void) => void,
): void {
  const layOut = (isReal: boolean): void => {
    const place = (register: number, value: Value): void => {
      b.writeSlot(b.slotOf(register), value);
      if (isReal) b.flushSlot(b.slotOf(register));
    };
    prepare?.(place);
    [handler, ...operands].forEach((value, index) => place(callee + index, value));
  };
  const callForReal = (): void => {
    layOut(true);
    callThrough(b, callee, wanted, (slot) => {
      addToNesting(b, Number(isNested));
      return callValue(b, handler, slot, b.i32(operands.length));
    });
    addToNesting(b, -Number(isNested));
  };
  const inline = (target: TargetProfile, closure: ObjectValue): void => {
    if (!b.isReachable) return;
    // Its guard has to come before any register is written.
    reserveSteps(b, 1);
    layOut(false);
    inlineCall(
      b,
      target.proto!,
      closure,
      callee,
      operands.length,
      wanted,
      weightOf(b, target),
      isNested,
    );
  };

  const handlers = b.site.handlers ?? [];
  const inlined = handlers
    .filter(
      (target) =>
        target.proto !== undefined && canInline(b, target.proto, callee, weightOf(b, target)),
    )
    .toSorted((left, right) => right.count - left.count)
    .slice(0, handlers.length < MAX_OBSERVATIONS ? MAX_INLINED_HANDLERS : 0);
  const isComplete = inlined.length > 0 && inlined.length === handlers.length && b.maySpeculate();
  const ways = inlined.map((target): SpecialCall => ({
    code: target.code,
    translate: (closure) => b.commit(() => inline(target, closure)),
  }));
  dispatchOnCode(b, "either", handler, ways, isComplete ? undefined : () => b.commit(callForReal));
}

function weightOf(b: Builder, target: TargetProfile): number {
  const frequency = frequencyOf(b, target);
  return frequency >= OFTEN ? Math.max(frequency, FREQUENCY_IF_OFTEN) : frequency;
}

/** Raises the instruction's error unless the metamethod's result `isValid`. See `rejectResult`. */
export function requireResult(b: Builder, isValid: Node, subject: Value): void {
  const reject = (): void => {
    b.flush();
    b.pushFrames();
    const { profile, pc } = b.scope;
    const instruction = b.instructionAddress(b.link(profile.instructions), pc);
    b.callCore("rejectResult", "everything", instruction, passByAddress(b, 0, subject));
    b.returnWith(b.i32(Status.Failed));
    b.abandon();
  };
  b.either(isValid, () => undefined, reject, false);
}
