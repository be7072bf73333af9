// `table.sort`. Scripts see its comparisons, its exchanges and its steps, so all three are specified,
// in `docs/observable-behaviour.md`. This file has the sort for plain lists, whose comparisons nobody sees.

import { Tag } from "../../../abi/tags";
import { reorderBarrier } from "../../../heap/gc/large-tables";
import { Table, tableLength } from "../../../heap/objects/table";
import { vm } from "../../../heap/state";
import { frozenError } from "../../../interp/type-errors";
import { argument, argumentCount, chargeElements, checkTable, checkTag, push } from "../../api";
import { List } from "./list";
import { COMPARATOR, FIXED_SLOTS, pushProgress, sortObserved } from "./observed-sort";
import { areOrderedNumbers, areStrings, NumberList, StringList } from "./plain-lists";
import { popRange, postpone, postponeSides } from "./ranges";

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
  if (!hasComparator && areOrderedNumbers(table.array, length)) {
    sortPlain<NumberList>(table, changetype<NumberList>(table.array));
  } else if (!hasComparator && areStrings(table.array, length)) {
    reorderBarrier(table, 1, length);
    sortPlain<StringList>(table, changetype<StringList>(table.array));
  }
  return sortObserved(table, FIXED_SLOTS);
}

function sortPlain<L extends List>(table: Table, list: L): void {
  while (argumentCount() > FIXED_SLOTS) {
    const range = popRange();
    if (list.tryShortcut(range.first, range.last)) continue;
    if (range.allowance != 0) {
      advance<L>(list, range.first, range.last, range.allowance);
    } else {
      // Poor pivots are too rare for a heap sort of its own.
      push();
      sortObserved(table, argumentCount() - 1);
    }
  }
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
