// The ranges that wait to be sorted. They are stacked in the frame of `sort`, where the collector takes them
// for vectors, so that sorts inside comparators neither share state nor pile up host frames.

import { Tag } from "../../../abi/tags";
import { reserveSlots } from "../../../heap/objects/thread";
import { vm } from "../../../heap/state";

/** For the comparator and its two arguments. */
const COMPARISON_SLOTS = 3;

/** Positions count from zero. */
@unmanaged
export class Range {
  first: i32;
  last: i32;
  tag: Tag;
  /** Shrinks with each partition. When it is gone, the pivots have been too poor. */
  allowance: i32;
}

/** @inline */
export function postpone(first: i32, last: i32, allowance: i32): void {
  const slot = reserveSlots(vm.top, 1 + COMPARISON_SLOTS);
  const range = changetype<Range>(slot);
  range.first = first;
  range.last = last;
  range.tag = Tag.Vector;
  range.allowance = allowance;
  vm.top = slot.plus(i32(first < last));
}

/**
 * For a range whose pivot has come to `place`.
 * @inline
 */
export function postponeSides(first: i32, place: i32, last: i32, allowance: i32): void {
  const share = (allowance >> 1) + (allowance >> 2);
  // What is postponed last is sorted first.
  const startsBelow = place - first < last - place;
  postpone(startsBelow ? place + 1 : first, startsBelow ? last : place - 1, share);
  postpone(startsBelow ? first : place + 1, startsBelow ? place - 1 : last, share);
}

/**
 * It is good until the next push.
 * @inline
 */
export function popRange(): Range {
  vm.top = vm.top.plus(-1);
  return changetype<Range>(vm.top);
}
