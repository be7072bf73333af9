// A search whose task has to park leaves a table of numbers on top of its frame: where the attempt began, the
// bounds of each capture, and then the matcher's choices. Places are offsets in the subject, and a choice's step is
// its number in the pattern. So the search can go on after the pattern has been compiled again, even by another
// release: a save has this table.

import { LuauString } from "../../heap/objects/string";
import { copyTable, newTable } from "../../heap/objects/table";
import { Value } from "../../heap/objects/value";
import { vm } from "../../heap/state";
import { push } from "../api";
import { MAX_MATCH_DEPTH, Pattern, StepKind } from "./pattern-compiler";
import { captureAt, Choice, firstChoice, found } from "./pattern-matcher";

const NUMBERS_PER_CAPTURE = 2;
const NUMBERS_PER_CHOICE = 4;

/** `found.start` is where the attempt began, and `end` comes after its last choice. */
export function saveSearch(pattern: Pattern, subject: LuauString, end: Choice): void {
  const choices = i32(
    (changetype<usize>(end) - changetype<usize>(firstChoice)) / offsetof<Choice>(),
  );
  const size = 1 + pattern.captureCount * NUMBERS_PER_CAPTURE + choices * NUMBERS_PER_CHOICE;
  const table = newTable(size, 0);
  let slot = savePlace(table.array, found.start, subject);
  for (let index = 0; index < pattern.captureCount; index++) {
    slot = savePlace(slot, captureAt(index).start, subject);
    slot = savePlace(slot, captureAt(index).end, subject);
  }
  let step = pattern.firstStep;
  for (let choice = firstChoice, number = 0; choice != end; choice = choice.plus(1)) {
    for (; step != choice.step; step = step.next) number++;
    slot.setNumber(number);
    savePlace(savePlace(slot.plus(1), choice.at, subject), choice.earliest, subject);
    slot.plus(3).setNumber(choice.depth);
    slot = slot.plus(NUMBERS_PER_CHOICE);
  }
  push().setTable(table);
}

/** Pops that table, and puts everything back. Returns the end of the choices. */
export function restoreSearch(pattern: Pattern, subject: LuauString): Choice {
  vm.top = vm.top.plus(-1);
  const table = vm.top.table;
  const origin = subject.bytes;
  found.start = origin + wholeIn(table.array);
  let slot = table.array.plus(1);
  for (let index = 0; index < pattern.captureCount; index++) {
    captureAt(index).start = origin + wholeIn(slot);
    captureAt(index).end = origin + wholeIn(slot.plus(1));
    slot = slot.plus(NUMBERS_PER_CAPTURE);
  }
  let choice = firstChoice;
  let step = pattern.firstStep;
  const end = table.array.plus(table.arraySize);
  for (let number = 0; slot != end; slot = slot.plus(NUMBERS_PER_CHOICE)) {
    for (; number < wholeIn(slot); number++) step = step.next;
    const at = origin + wholeIn(slot.plus(1));
    choice = choice.record(step, at, origin + wholeIn(slot.plus(2)), wholeIn(slot.plus(3)));
  }
  return choice;
}

/**
 * For such a table that has come from a save, of an attempt that began at `floor` or later. Returns whether a
 * search could have left it, and if so replaces it with a copy that nothing else refers to.
 */
export function tryAdoptSearch(
  slot: Value,
  pattern: Pattern,
  subject: LuauString,
  floor: i32,
): bool {
  if (!slot.isTable) return false;
  const table = slot.table;
  const fixed = 1 + pattern.captureCount * NUMBERS_PER_CAPTURE;
  if (table.arraySize < fixed || (table.arraySize - fixed) % NUMBERS_PER_CHOICE != 0) return false;
  for (let index = 0; index < table.arraySize; index++) {
    const highest = index < fixed ? subject.length : i32.MAX_VALUE;
    if (!table.array.plus(index).isWholeWithin(index == 0 ? floor : 0, highest)) return false;
  }
  slot.setTable(copyTable(table));

  // Along the pattern, as far as its last choice, the places never go back and the depth only grows.
  let place = wholeIn(table.array);
  let depth = 0;
  let choice = table.array.plus(fixed);
  const end = table.array.plus(table.arraySize);
  for (let step = pattern.firstStep, number = 0; choice != end; step = step.next, number++) {
    const kind = i32(step.kind);
    if (kind == StepKind.Accept || kind == StepKind.Malformed) return false;
    if (kind >= StepKind.OpenCapture && kind <= StepKind.PositionCapture) {
      const bound =
        1 + i32(step.operand) * NUMBERS_PER_CAPTURE + i32(kind == StepKind.CloseCapture);
      if (wholeIn(table.array.plus(bound)) < place) return false;
      place = wholeIn(table.array.plus(bound));
    }
    if (wholeIn(choice) != number) continue;
    const at = wholeIn(choice.plus(1));
    const earliest = kind == StepKind.Lazy ? at : wholeIn(choice.plus(2));
    const isOptional = kind == StepKind.Optional;
    if (kind < StepKind.Optional || earliest < place || at > subject.length) return false;
    if (kind != StepKind.Lazy && (isOptional ? at != earliest + 1 : at <= earliest)) return false;
    if (!choice.plus(3).isWholeWithin(depth + i32(!isOptional), MAX_MATCH_DEPTH - 1)) return false;
    place = at;
    depth = wholeIn(choice.plus(3)) + i32(isOptional);
    choice = choice.plus(NUMBERS_PER_CHOICE);
  }
  return true;
}

/** A place that the attempt has not come to is left from another search, and may be anywhere. */
function savePlace(slot: Value, place: usize, subject: LuauString): Value {
  const offset = place - subject.bytes;
  slot.setNumber(offset <= usize(subject.length) ? f64(offset) : 0);
  return slot.plus(1);
}

/** @inline */
function wholeIn(slot: Value): i32 {
  return i32(slot.number);
}
