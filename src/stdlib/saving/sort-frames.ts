// The frame of `table.sort` packs its progress and its ranges three integers to a slot. A save has them as
// numbers.

import { Tag } from "../../abi/tags";
import { Frame, Thread } from "../../heap/objects/thread";
import { Value } from "../../heap/objects/value";
import {
  COMPARATOR,
  continueSort,
  FIXED_SLOTS,
  Progress,
  Question,
} from "../table/sort/observed-sort";
import { Range } from "../table/sort/ranges";
import { writeCount } from "./output";
import { writeNumber, writeValues } from "./write-values";

const NUMBERS_PER_SLOT = 3;

export function isSorting(frame: Frame): bool {
  return frame.closure.builtin.continuation == continueSort.index;
}

export function writeSortSlots(base: Value, end: Value): void {
  const packed = base.plus(COMPARATOR);
  writeCount(COMPARATOR + end.slotsAbove(packed) * NUMBERS_PER_SLOT);
  writeValues(base, COMPARATOR);
  for (let slot = packed; slot != end; slot = slot.plus(1)) {
    const range = changetype<Range>(slot);
    writeNumber(range.first);
    writeNumber(range.last);
    writeNumber(range.allowance);
  }
}

/** For the values from `base` to the thread's top. Returns whether the sort can go on from them. */
export function tryPackSortSlots(thread: Thread, base: Value): bool {
  const packed = base.plus(COMPARATOR);
  const count = thread.top.slotsAbove(packed);
  const slots = count / NUMBERS_PER_SLOT;
  if (slots < FIXED_SLOTS - COMPARATOR || count % NUMBERS_PER_SLOT != 0 || !base.isTable)
    return false;
  for (let index = 0; index < count; index++) {
    if (!packed.plus(index).isWholeWithin(i32.MIN_VALUE, i32.MAX_VALUE)) return false;
  }
  for (let index = 0; index < slots; index++) {
    const numbers = packed.plus(index * NUMBERS_PER_SLOT);
    const range = changetype<Range>(packed.plus(index));
    range.first = i32(numbers.number);
    range.last = i32(numbers.plus(1).number);
    range.allowance = i32(numbers.plus(2).number);
    range.tag = Tag.Vector;
  }
  thread.top = packed.plus(slots);

  // The sort fails at its next answer unless the table's array part has this size.
  const state = changetype<Progress>(packed);
  for (let slot = base.plus(FIXED_SLOTS); slot != thread.top; slot = slot.plus(1)) {
    if (!isWithin(changetype<Range>(slot), state.arraySize)) return false;
  }
  return isWithin(state, state.arraySize) && couldBeAsked(state);
}

function isWithin(range: Range, size: i32): bool {
  return 0 <= range.first && range.first < range.last && range.last < size;
}

function isBetween(position: i32, lowest: i32, highest: i32): bool {
  return lowest <= position && position <= highest;
}

function couldBeAsked(state: Progress): bool {
  const first = state.first;
  const last = state.last;
  const left = state.left;
  const right = state.right;
  const waiting = state.waiting;
  const pivot = state.pivot;
  switch (state.question) {
    case Question.LastBeforeFirst:
      return left == last && right == first;
    case Question.MiddleBeforeFirst:
      return left == state.middle && right == first && left > first;
    case Question.LastBeforeMiddle:
      return left == last && right == state.middle && right > first;
    case Question.RisingBeforePivot:
      return (
        right == pivot && isBetween(left, first + 1, last) && isBetween(waiting, first + 1, pivot)
      );
    case Question.PivotBeforeFalling:
      return (
        left == pivot && isBetween(right, first, pivot - 1) && isBetween(waiting, first + 1, last)
      );
    case Question.BeforeFirstChild:
    case Question.BeforeSecondChild:
      return (
        isBetween(waiting, first, last) &&
        isBetween(left, waiting, last) &&
        isBetween(right, waiting + 1, last) &&
        isBetween(state.unvisited, 0, (last - first + 1) >> 1)
      );
    default:
      return false;
  }
}
