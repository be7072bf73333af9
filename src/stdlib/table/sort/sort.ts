// `table.sort`. Scripts see its comparisons, its exchanges and its steps, so all three are specified,
// in `docs/observable-behaviour.md`. This file chooses the ranges and their pivots.

import { Tag } from "../../../abi/tags";
import { watchTurn } from "../../../heap/clock";
import { reorderBarrier } from "../../../heap/gc/large-tables";
import { tableLength } from "../../../heap/objects/table";
import { reserveSlots } from "../../../heap/objects/thread";
import { vm } from "../../../heap/state";
import { frozenError } from "../../../interp/type-errors";
import { argument, argumentCount, chargeElements, checkTable, checkTag } from "../../api";
import { List } from "./list";
import { COMPARATOR, COMPARISON_SLOTS, ObservedList } from "./observed-list";
import { areOrderedNumbers, areStrings, NumberList, StringList } from "./plain-lists";

export function sort(): i32 {
  const table = checkTable(1);
  const length = tableLength(table);
  if (table.isFrozen) frozenError();
  const hasComparator = !argument(COMPARATOR).isNil;
  if (hasComparator) checkTag(COMPARATOR, Tag.Function);
  vm.top = vm.frame.base.plus(COMPARATOR);
  if (!hasComparator) vm.top.plus(-1).setNil();

  postpone(0, length - 1, length);
  if (!hasComparator && areOrderedNumbers(table.array, length)) {
    sortPostponed<NumberList>(changetype<NumberList>(table.array));
  } else if (!hasComparator && areStrings(table.array, length)) {
    reorderBarrier(table, 1, length);
    sortPostponed<StringList>(changetype<StringList>(table.array));
  } else {
    sortPostponed<ObservedList>(changetype<ObservedList>(table));
  }
  return 0;
}

/**
 * A range that waits to be sorted. These are stacked above the arguments, where the collector takes
 * them for vectors, so that sorts inside comparators neither share state nor pile up host frames.
 */
@unmanaged
class Range {
  first: i32;
  last: i32;
  tag: Tag;
  /** Shrinks with each partition. When it is gone, the pivots have been too poor. */
  allowance: i32;
}

/** @inline */
function postpone(first: i32, last: i32, allowance: i32): void {
  const slot = reserveSlots(vm.top, 1 + COMPARISON_SLOTS);
  const range = changetype<Range>(slot);
  range.first = first;
  range.last = last;
  range.tag = Tag.Vector;
  range.allowance = allowance;
  vm.top = slot.plus(i32(first < last));
}

function sortPostponed<L extends List>(list: L): void {
  while (argumentCount() > COMPARATOR) {
    vm.top = vm.top.plus(-1);
    const range = changetype<Range>(vm.top);
    advance<L>(list, range.first, range.last, range.allowance);
  }
}

/**
 * Sorts a range, or else puts one element in its place and postpones both sides.
 * @inline
 */
function advance<L extends List>(list: L, first: i32, last: i32, allowance: i32): void {
  chargeElements(last - first);
  if (list.tryShortcut(first, last)) return;
  if (allowance == 0) {
    sortAsHeap<L>(list, first - 1, last - first + 1);
    return;
  }
  const pivot = last - 1;
  const middle = (first + last) >> 1;
  orderSamples<L>(list, first, middle, last);
  if (middle == pivot) return;

  list.exchange(middle, pivot);
  const place = list.partition(first, pivot);
  list.exchange(pivot, place);

  // What is postponed last is sorted first.
  const share = (allowance >> 1) + (allowance >> 2);
  const startsBelow = place - first < last - place;
  postpone(startsBelow ? place + 1 : first, startsBelow ? last : place - 1, share);
  postpone(startsBelow ? first : place + 1, startsBelow ? place - 1 : last, share);
}

/**
 * Orders the ends, and then moves the middle element to the first end that it lies beyond.
 * @inline
 */
function orderSamples<L extends List>(list: L, first: i32, middle: i32, last: i32): void {
  if (list.precedes(last, first)) list.exchange(first, last);
  if (middle == first) return;
  const end = list.precedes(middle, first) ? first : list.precedes(last, middle) ? last : middle;
  if (end != middle) list.exchange(middle, end);
}

/** The heap's nodes count from 1, and node `n` is at the position `origin + n`. */
function sortAsHeap<L extends List>(list: L, origin: i32, size: i32): void {
  // Each turn sinks one node: a parent that has not been visited, or failing that a new root.
  for (let unvisited = size >> 1; size > 1;) {
    watchTurn(size + unvisited);
    if (unvisited == 0) list.exchange(origin + 1, origin + size--);
    let node = unvisited == 0 ? 1 : unvisited--;
    while (2 * node <= size) {
      let winner = greaterOf<L>(list, origin + node, origin + 2 * node);
      if (2 * node < size) winner = greaterOf<L>(list, winner, origin + 2 * node + 1);
      if (winner == origin + node) break;
      list.exchange(origin + node, winner);
      node = winner - origin;
    }
  }
}

/** @inline */
function greaterOf<L extends List>(list: L, holder: i32, challenger: i32): i32 {
  return list.precedes(holder, challenger) ? challenger : holder;
}
