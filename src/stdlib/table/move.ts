// Moving runs of elements. The order in which keys outside the array part are written is upstream's,
// since it decides how the target grows.

import { shiftBarrier } from "../../heap/gc/large-tables";
import { rangeBarrier } from "../../heap/gc/marking";
import { rawSetElement, reserveArray } from "../../heap/objects/table-growth";
import { findElement, newTable, Table } from "../../heap/objects/table";
import { Tag, TRAVERSAL_END } from "../../abi/tags";
import { nextEntry } from "../../heap/objects/traversal";
import { moveValuesDown, moveValuesUp, Value, VALUE_SIZE } from "../../heap/objects/value";
import { frozenError } from "../../interp/type-errors";
import {
  argument,
  argumentError,
  chargeElements,
  checkInt,
  checkTable,
  returnObject,
  truncateToInt,
} from "../api";

/** From this many values on, `memory.copy` repays the cost of leaving wasm. */
const MIN_BULK_VALUES = 24;
/** A longer range that is mostly empty is moved by walking the tables, not the range. */
const MAX_ALWAYS_DENSE = 32;

/** A key and a value on their way. Adding a key may move a table's other entries. */
const entry = changetype<Value>(memory.data(32, 16));

/** How many entries the table has room for, as upstream counts: it has at least one node. */
export function capacityOf(table: Table): i32 {
  const nodes = table.isDictionary ? table.hashPart.size : i32(table.shape.hashSize);
  return table.arraySize + max(nodes, 1);
}

/** `table.move`. */
export function move(): i32 {
  const source = checkTable(1);
  const from = checkInt(2);
  const last = checkInt(3);
  const to = checkInt(4);
  const target = argument(5).isNil ? source : checkTable(5);
  if (last < from) return returnObject(target);

  const count = last - from + 1;
  if (count <= 0) argumentError(3, "too many elements to move");
  if (to > i32.MAX_VALUE - count + 1) argumentError(4, "destination wrap around");
  if (target.isFrozen) frozenError();

  const isSparse =
    count > MAX_ALWAYS_DENSE && count / 2 > max(capacityOf(source), capacityOf(target));
  if (to > 0 && to - 1 <= target.arraySize) reserveArray(target, to - 1 + count);
  if (isSparse) moveSparsely(source, from, target, to, count);
  else moveElements(source, from, target, to, count);
  return returnObject(target);
}

/** Copies `count` elements, at least one, between ranges that may overlap. */
export function moveElements(source: Table, from: i32, target: Table, to: i32, count: i32): void {
  chargeElements(count);
  const isBackwards = source == target && to > from && u32(to - from) < u32(count);
  while (!holdsRange(source, from, count) || !holdsRange(target, to, count)) {
    const offset = isBackwards ? count - 1 : 0;
    entry.set(findElement(source, from + offset));
    rawSetElement(target, to + offset, entry);
    if (--count == 0) return;
    from += i32(!isBackwards);
    to += i32(!isBackwards);
  }

  const origin = source.element(from);
  const destination = target.element(to);
  if (count >= MIN_BULK_VALUES) {
    memory.copy(destination.address, origin.address, usize(count) * VALUE_SIZE);
  } else if (isBackwards) {
    moveValuesUp(destination, origin, count);
  } else {
    moveValuesDown(destination, origin, count);
  }
  if (source == target) shiftBarrier(target, from, to, count);
  else rangeBarrier(target, destination, count);
}

/** @inline */
function holdsRange(table: Table, first: i32, count: i32): bool {
  return table.hasElement(first) && count <= table.arraySize - first + 1;
}

/** The target gets the keys in the order that a new table would list them in, which scripts can see. */
function moveSparsely(source: Table, from: i32, target: Table, to: i32, count: i32): void {
  chargeElements(capacityOf(source) + capacityOf(target));
  const moving = newTable(0, 0);
  copyPresent(source, from, moving, from, count);
  erase(target, to, count);
  copyPresent(moving, from, target, to, count);
}

/** @inline */
function isInRange(key: f64, first: i32, count: i32): bool {
  return key >= f64(first) && key < f64(first) + f64(count) && trunc(key) == key;
}

function copyPresent(source: Table, from: i32, target: Table, to: i32, count: i32): void {
  for (let position = 0; (position = nextEntry(source, position, entry)) != TRAVERSAL_END;) {
    if (!entry.isNumber || !isInRange(entry.number, from, count)) continue;
    rawSetElement(target, truncateToInt(entry.number) - from + to, entry.plus(1));
  }
}

/** Clears the slots where they lie, without looking up any key. */
function erase(table: Table, first: i32, count: i32): void {
  const last = min(first + count - 1, table.arraySize);
  for (let index = max(first, 1); index <= last; index++) table.element(index).setNil();
  for (let position = 0; table.isDictionary && position < table.hashPart.size; position++) {
    const node = table.hashPart.nodeAt(position);
    const key = reinterpret<f64>(node.keyPayload);
    if (node.keyTag == Tag.Number && isInRange(key, first, count)) node.value.setNil();
  }
}
