// `table.sort` is a quicksort on the median of three that falls back to heapsort. It is not stable,
// and scripts see both the comparisons and where ties end up, so it compares the same elements in
// the same order as upstream's.
//
// The algorithm is compiled once for each kind of `Sequence`. Positions count from zero.

import { watchTurn } from "../../heap/clock";
import { reorderBarrier } from "../../heap/gc/large-tables";
import { vm } from "../../heap/state";
import { compareStrings } from "../../heap/objects/string";
import { Table, tableLength } from "../../heap/objects/table";
import { Tag } from "../../abi/tags";
import { Value } from "../../heap/objects/value";
import { isLess } from "../../interp/comparison";
import { callNested } from "../../interp/driver";
import { frozenError } from "../../interp/type-errors";
import { argument, builtinError, chargeElements, checkTable, checkTag } from "../api";

interface Sequence {
  precedes(left: i32, right: i32): bool;
  swap(left: i32, right: i32): void;
}

/** An array part of nothing but numbers. */
@unmanaged
class Numbers {
  @inline precedes(left: i32, right: i32): bool {
    const values = changetype<Value>(this);
    return values.plus(left).number < values.plus(right).number;
  }
  @inline swap(left: i32, right: i32): void {
    swapPayloads(changetype<Value>(this), left, right);
  }
}

/** An array part of nothing but strings. */
@unmanaged
class Strings {
  @inline precedes(left: i32, right: i32): bool {
    const values = changetype<Value>(this);
    const first = values.plus(left).string;
    const second = values.plus(right).string;
    const lead = first.byteAt(0) - second.byteAt(0);
    return (lead != 0 ? lead : compareStrings(first, second)) < 0;
  }
  @inline swap(left: i32, right: i32): void {
    swapPayloads(changetype<Value>(this), left, right);
  }
}

/** A table whose comparisons may run Luau code, which may move its array part or the stack. */
@unmanaged
class Elements {
  precedes(left: i32, right: i32): bool {
    const table = changetype<Table>(this);
    const size = table.arraySize;
    const result = isOrdered(table.array.plus(left), table.array.plus(right));
    if (table.arraySize != size) builtinError("table modified during sorting");
    return result;
  }
  @inline swap(left: i32, right: i32): void {
    const table = changetype<Table>(this);
    const values = table.array;
    reorderBarrier(table, left + 1, 1);
    reorderBarrier(table, right + 1, 1);
    const tagWord = values.plus(left).tagWord;
    values.plus(left).tagWord = values.plus(right).tagWord;
    values.plus(right).tagWord = tagWord;
    swapPayloads(values, left, right);
  }
}

/** @inline */
function swapPayloads(values: Value, left: i32, right: i32): void {
  const payload = values.plus(left).payload;
  values.plus(left).payload = values.plus(right).payload;
  values.plus(right).payload = payload;
}

/**
 * Asks the comparator, which is the last value of the frame, or `<` if that is nil.
 * @inline
 */
function isOrdered(left: Value, right: Value): bool {
  const callee = vm.top;
  if (callee.plus(-1).isNil) return isLess(left, right);
  callee.set(callee.plus(-1));
  callee.plus(1).set(left);
  callee.plus(2).set(right);
  const count = callNested(callee, 2);
  vm.top = vm.top.plus(-count);
  return count > 0 && vm.top.isTruthy;
}

export function sort(): i32 {
  const table = checkTable(1);
  const length = tableLength(table);
  if (table.isFrozen) frozenError();
  const comparator = vm.frame.base.plus(1);
  if (argument(2).isNil) comparator.setNil();
  else checkTag(2, Tag.Function);
  vm.top = comparator.plus(1);

  if (comparator.isNil && haveTag(table.array, length, Tag.Number)) {
    quicksort<Numbers>(changetype<Numbers>(table.array), 0, length - 1, length);
  } else if (comparator.isNil && haveTag(table.array, length, Tag.String)) {
    reorderBarrier(table, 1, length);
    quicksort<Strings>(changetype<Strings>(table.array), 0, length - 1, length);
  } else {
    quicksort<Elements>(changetype<Elements>(table), 0, length - 1, length);
  }
  return 0;
}

function haveTag(values: Value, count: i32, tag: Tag): bool {
  for (let index = 0; index < count; index++) {
    if (values.plus(index).tag != tag) return false;
  }
  return true;
}

/** `patience` loses a quarter at each level. When it is gone, the pivots have been too poor. */
function quicksort<S extends Sequence>(items: S, low: i32, high: i32, patience: i32): void {
  while (low < high) {
    chargeElements(high - low);
    if (patience == 0) {
      heapsort<S>(items, low, high - low + 1);
      return;
    }
    putInOrder<S>(items, low, high);
    if (high - low == 1) return;
    const middle = (low + high) >> 1;
    if (!putInOrder<S>(items, low, middle)) putInOrder<S>(items, middle, high);
    if (high - low == 2) return;

    const split = partition<S>(items, low, middle, high);
    patience = (patience >> 1) + (patience >> 2);
    // Only the smaller side is a call, which bounds the depth of the host stack.
    if (split - low < high - split) {
      quicksort<S>(items, low, split - 1, patience);
      low = split + 1;
    } else {
      quicksort<S>(items, split + 1, high, patience);
      high = split - 1;
    }
  }
}

/**
 * Returns whether the two had to be swapped.
 * @inline
 */
function putInOrder<S extends Sequence>(items: S, earlier: i32, later: i32): bool {
  const isReversed = items.precedes(later, earlier);
  if (isReversed) items.swap(earlier, later);
  return isReversed;
}

/**
 * Splits the range around the item at `median`, and returns where that ends up. The items at both
 * ends stop the scans, unless the order contradicts itself.
 * @inline
 */
function partition<S extends Sequence>(items: S, low: i32, median: i32, high: i32): i32 {
  const pivot = high - 1;
  items.swap(median, pivot);
  let up = low;
  let down = pivot;
  while (true) {
    while (items.precedes(++up, pivot)) if (up >= high) invalidOrder();
    while (items.precedes(pivot, --down)) if (down <= low) invalidOrder();
    if (down < up) break;
    items.swap(up, down);
  }
  items.swap(pivot, up);
  return up;
}

function invalidOrder(): void {
  builtinError("invalid order function for sorting");
}

function heapsort<S extends Sequence>(items: S, first: i32, count: i32): void {
  for (let parent = (count >> 1) - 1; parent >= 0; parent--) sink<S>(items, first, count, parent);
  while (--count > 0) {
    watchTurn(count);
    items.swap(first, first + count);
    sink<S>(items, first, count, 0);
  }
}

/** Moves a node down the heap of `count` items from `first` on, until no child is greater. */
function sink<S extends Sequence>(items: S, first: i32, count: i32, parent: i32): void {
  while (true) {
    let greatest = parent;
    const end = min(2 * parent + 3, count);
    for (let child = 2 * parent + 1; child < end; child++) {
      if (items.precedes(first + greatest, first + child)) greatest = child;
    }
    if (greatest == parent) return;
    items.swap(first + parent, first + greatest);
    parent = greatest;
  }
}
