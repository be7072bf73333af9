// RETURN.

import type { Instruction } from "../../../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../../../generated/layout.ts";
import type { Node } from "../../ir/graph.ts";
import { Alias, aliasOf } from "../../ir/memory.ts";
import { Speculation } from "../../profile.ts";
import type { Builder } from "../builder/builder.ts";
import { countOf, deliverResults } from "./results.ts";
import type { Caller } from "../builder/scope.ts";
import { storeValue, type Value } from "../builder/values.ts";
import { firstVararg } from "./varargs.ts";

/** Moves the results, which end at `vm.top`, to `target`. Returns their count. */
function moveOpenResults(b: Builder, first: number, target: Node): Node {
  for (let slot = b.slotOf(first); slot < b.state.openResults!.start; slot++) b.flushSlot(slot);
  return b.callCore(
    "moveResults",
    [Alias.stack, aliasOf(Layout.State.top)],
    target,
    b.slotAddress(b.slotOf(first)),
  );
}

export function translateReturn(b: Builder, instruction: Instruction): void {
  const count = countOf(b, instruction.a, instruction.b);
  const results = count === undefined ? undefined : b.readRange(instruction.a, count);
  const { caller, profile } = b.scope;
  if (caller) return returnInline(b, instruction, caller, results);

  const { isVararg, parameterCount } = profile.proto;
  const target = isVararg
    ? b.offset(firstVararg(b), -(parameterCount + 1) * SIZE_OF.Value)
    : b.slotAddress(-1);
  results?.forEach((value, index) =>
    storeValue(b, Alias.stack, target, index * SIZE_OF.Value, value),
  );
  const returned = results ? b.i32(results.length) : moveOpenResults(b, instruction.a, target);
  b.chargeSteps(b.state.steps);
  b.countPassed();
  b.setState(Layout.State.frame, b.offset(b.frame(), -SIZE_OF.Frame));
  b.returnWith(returned);
  b.abandon();
}

function returnInline(
  b: Builder,
  { a }: Instruction,
  { scope, slot: target, wanted, returns }: Caller,
  results: readonly Value[] | undefined,
): void {
  const isExact = typeof wanted === "object";
  if (wanted !== "all" && (!results || (isExact && results.length !== wanted.exactly))) {
    return b.exit({
      ...b.origin(),
      proto: scope.index,
      pc: scope.pc,
      speculation: isExact ? Speculation.ResultCount : Speculation.Feedback,
    });
  }
  if (results) deliverResults(b, target, results, wanted);
  else moveOpenResults(b, a, b.slotAddress(target));

  if (wanted === "all") {
    results?.forEach((_, index) => b.flushSlot(target + index));
    if (results) b.setState(Layout.State.top, b.slotAddress(target + results.length));
    b.forgetFrom(target);
    b.noteSideEffect();
  }
  b.state.openResults = undefined;
  b.arrive(returns);
}
