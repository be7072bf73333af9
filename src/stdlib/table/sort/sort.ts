// `table.sort`. Scripts see its comparisons, its exchanges and its steps, so all three are specified,
// in `docs/observable-behaviour.md`. This file has the sort for plain lists, whose comparisons nobody sees.

import { Tag } from "../../../abi/tags";
import { tryCall } from "../../../heap/exceptions";
import { reorderBarrier } from "../../../heap/gc/large-tables";
import { Table, tableLength } from "../../../heap/objects/table";
import { vm } from "../../../heap/state";
import { frozenError } from "../../../interp/type-errors";
import { argument, argumentCount, chargeElements, checkTable, checkTag, push } from "../../api";
import { List } from "./list";
import { COMPARATOR, FIXED_SLOTS, pushProgress, sortObserved } from "./observed-sort";
import {
  addKeys,
  areOrderedNumbers,
  areStrings,
  NumberList,
  removeKeys,
  sharedPrefix,
  StringList,
} from "./plain-lists";
import { popRange, postpone, postponeSides, Range } from "./ranges";

export function sort(): i32 {
  const table = checkTable(1);
  const length = tableLength(table);
  if (table.isFrozen) frozenError();
  const hasComparator = !argument(COMPARATOR).isNil;
  if (hasComparator) checkTag(COMPARATOR, Tag.Function);
  vm.top = vm.frame.base.plus(COMPARATOR);
  if (!hasComparator) vm.top.plus(-1).setNil();

  pushProgress(table);
  postpone(0, length - 1, length);
  if (hasComparator || length < 2) return sortObserved(table, FIXED_SLOTS);
  const values = table.array;
  if (areOrderedNumbers(values, length)) {
    while (!trySortPlain<NumberList>(changetype<NumberList>(values))) sortAsHeap(table);
  } else if (areStrings(values, length)) {
    reorderBarrier(table, 1, length);
    addKeys(values, length, sharedPrefix(values, length));
    const status = tryCall(sortStrings.index, table.address, 0);
    removeKeys(values, length);
    return status;
  }
  return sortObserved(table, FIXED_SLOTS);
}

/** A limit may end it. */
function sortStrings(table: Table, _unused: i32): i32 {
  while (!trySortPlain<StringList>(changetype<StringList>(table.array))) {
    const range = changetype<Range>(vm.top.plus(-1));
    removeKeys(table.array.plus(range.first), range.last - range.first + 1);
    sortAsHeap(table);
  }
  return 0;
}

/** For the topmost range. Poor pivots are too rare for plain lists to have a heap sort of their own. */
function sortAsHeap(table: Table): void {
  sortObserved(table, argumentCount() - 1);
}

/** Sorts the ranges until the topmost has no allowance. Returns whether none is left. */
function trySortPlain<L extends List>(list: L): bool {
  while (argumentCount() > FIXED_SLOTS) {
    const range = popRange();
    if (list.tryShortcut(range.first, range.last)) continue;
    if (range.allowance == 0) {
      push();
      return false;
    }
    advance<L>(list, range.first, range.last, range.allowance);
  }
  return true;
}

/**
 * Sorts a range, or else puts one element in its place and postpones both sides.
 * @inline
 */
function advance<L extends List>(list: L, first: i32, last: i32, allowance: i32): void {
  chargeElements(last - first);
  const pivot = last - 1;
  const middle = (first + last) >> 1;
  orderSamples<L>(list, first, middle, last);
  if (middle == pivot) return;

  list.exchange(middle, pivot);
  const place = list.partition(first, pivot);
  list.exchange(pivot, place);
  postponeSides(first, place, last, allowance);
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
