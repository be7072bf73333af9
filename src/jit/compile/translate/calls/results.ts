// How many values a call takes and gives, and where they go.

import { Op, type Instruction } from "../../../../decoder/index.ts";
import { MANY_RESULTS, SeenCall } from "../../../../abi/feedback.ts";
import { Speculation } from "../../profile.ts";
import type { Builder } from "../builder/builder.ts";
import type { Wanted } from "../builder/scope.ts";
import { NIL, type Value } from "../builder/values.ts";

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
  while ([Op.Nop, Op.Coverage, Op.CloseUpvalues].includes(consumer.op))
    consumer = analysis.instructionAt(consumer.next);
  const passedOn = consumer.op === Op.Return ? caller?.wanted : undefined;
  const before = call.a - consumer.a;
  if (typeof passedOn === "number") return Math.max(passedOn - before, 0);
  const { hasRun, seen, failures } = profile;
  if (!hasRun || b.isGeneric || failures[call.pc]! & Speculation.ResultCount) return "all";
  if (typeof passedOn === "object" && passedOn.exactly >= before)
    return { exactly: passedOn.exactly - before };
  const counts = Math.floor((seen[call.pc]! & ~SeenCall.Resumed) / SeenCall.Results);
  const exactly = counts === 0 ? 1 : onlyCountIn(counts, MANY_RESULTS);
  return exactly === undefined ? "all" : { exactly };
}

/** The count below `many` that is alone in a set of them, if there is one. */
export function onlyCountIn(bits: number, many: number): number | undefined {
  const count = Math.log2(bits);
  return Number.isInteger(count) && count < many ? count : undefined;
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
