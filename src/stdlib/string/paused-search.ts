// A search whose task has to park leaves a table of numbers on top of its frame: where the attempt began, the
// bounds of each capture, and then the matcher's choices. Places are offsets, since the pattern may have been
// compiled again by the time that the search goes on.

import { LuauString } from "../../heap/objects/string";
import { newTable } from "../../heap/objects/table";
import { Value } from "../../heap/objects/value";
import { vm } from "../../heap/state";
import { push } from "../api";
import { Pattern } from "./pattern-compiler";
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
  const origin = subject.bytes;
  let slot = saveOffset(table.array, found.start - origin);
  for (let index = 0; index < pattern.captureCount; index++) {
    slot = saveOffset(slot, captureAt(index).start - origin);
    slot = saveOffset(slot, captureAt(index).end - origin);
  }
  for (let choice = firstChoice; choice != end; choice = choice.plus(1)) {
    slot = saveOffset(slot, changetype<usize>(choice.step) - changetype<usize>(pattern.firstStep));
    slot = saveOffset(slot, choice.at - origin);
    slot = saveOffset(slot, choice.earliest - origin);
    slot = saveOffset(slot, usize(choice.depth));
  }
  push().setTable(table);
}

/** Pops that table, and puts everything back. Returns the end of the choices. */
export function restoreSearch(pattern: Pattern, subject: LuauString): Choice {
  vm.top = vm.top.plus(-1);
  const table = vm.top.table;
  const origin = subject.bytes;
  found.start = origin + offsetIn(table.array);
  let slot = table.array.plus(1);
  for (let index = 0; index < pattern.captureCount; index++) {
    captureAt(index).start = origin + offsetIn(slot);
    captureAt(index).end = origin + offsetIn(slot.plus(1));
    slot = slot.plus(NUMBERS_PER_CAPTURE);
  }
  let choice = firstChoice;
  for (; slot != table.array.plus(table.arraySize); slot = slot.plus(NUMBERS_PER_CHOICE)) {
    const step = pattern.firstStep.after(offsetIn(slot));
    const at = origin + offsetIn(slot.plus(1));
    choice = choice.record(step, at, origin + offsetIn(slot.plus(2)), i32(slot.plus(3).number));
  }
  return choice;
}

function saveOffset(slot: Value, offset: usize): Value {
  slot.setNumber(f64(i32(offset)));
  return slot.plus(1);
}

/** @inline */
function offsetIn(slot: Value): usize {
  return usize(i32(slot.number));
}
