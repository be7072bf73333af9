// CALL: picks, by the targets that the site has met, among the ways that the rest of this folder gives.

import type { Instruction } from "../../../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../../../generated/layout.ts";
import { SeenCall } from "../../../../abi/feedback.ts";
import { Tag } from "../../../../abi/tags.ts";
import type { Node } from "../../ir/graph.ts";
import type { TargetProfile } from "../../profile.ts";
import type { Builder } from "../builder/builder.ts";
import { callBuiltinDirectly, canCallBuiltinDirectly } from "./fast-calls.ts";
import { framedBuiltin } from "./framed-builtins.ts";
import { canInline, frequencyOf, inlineCall } from "./inlining.ts";
import { fieldOf } from "../objects/objects.ts";
import { translateConstruction } from "../objects/records.ts";
import type { Arrival, Wanted } from "../builder/scope.ts";
import type { ObjectValue, Value } from "../builder/values.ts";
import { callThrough, callUnknown } from "./real-calls.ts";
import { countOf, deliverResults, openResults, wantedBy } from "./results.ts";

/** A site with more targets than this just calls. */
const MAX_INLINED_TARGETS = 4;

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
