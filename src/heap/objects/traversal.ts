// A position counts through the array part and then through the nodes of the hash part, or of the
// shape's layout. The two agree, so a traversal survives a table becoming a dictionary.

import { afterSearch } from "../clock";
import { findDeadKey } from "../gc/dead-keys";
import { runtimeError } from "../errors";
import { findKey, HashPart, Node } from "./hash-part";
import { layoutOf } from "./shape";
import { Table, toIndex } from "./table";
import { Tag, TRAVERSAL_END } from "../../abi/tags";
import { ABSENT, Value, VALUE_SIZE } from "./value";

/** @inline */
function nodesOf(table: Table): HashPart {
  return table.isDictionary ? table.hashPart : layoutOf(table.shape);
}

/** A table that is drained with `next` begins with ever more empty slots, which are passed so many at once. */
const STRIDE = 8;

/**
 * How many of `count` values, `distance` bytes apart, are nil in whole strides from `first` on.
 * @inline
 */
function countNils(first: Value, distance: usize, count: i32): i32 {
  let passed = 0;
  for (; passed + STRIDE <= count; passed += STRIDE) {
    const start = first.address + usize(passed) * distance;
    if ((tagsOfFour(start, distance, 0) | tagsOfFour(start, distance, 4)) != Tag.Nil) break;
  }
  return passed;
}

/** @inline */
function tagsOfFour(start: usize, distance: usize, from: usize): i32 {
  return (
    changetype<Value>(start + from * distance).tag |
    changetype<Value>(start + (from + 1) * distance).tag |
    changetype<Value>(start + (from + 2) * distance).tag |
    changetype<Value>(start + (from + 3) * distance).tag
  );
}

/**
 * Copies the first entry from `position` on to `pair[0]` and `pair[1]`. Returns the position after
 * it, or `TRAVERSAL_END`.
 */
export function nextEntry(table: Table, position: i32, pair: Value): i32 {
  return searchNextEntry(table, position, pair);
}

/** @inline */
export function searchNextEntry(table: Table, position: i32, pair: Value): i32 {
  const start = position;
  const arraySize = table.arraySize;
  for (; u32(position) < u32(arraySize); position++) {
    const element = table.array.plus(position);
    if (element.isNil) {
      if (position - start >= STRIDE)
        position += countNils(element.plus(1), VALUE_SIZE, arraySize - position - 1);
      continue;
    }
    pair.setNumber(f64(position + 1));
    pair.plus(1).set(element);
    return afterSearch<i32>(position - start, position + 1);
  }
  const nodes = nodesOf(table);
  const isDictionary = table.isDictionary;
  for (; u32(position - arraySize) < u32(nodes.size); position++) {
    const node = nodes.nodeAt(position - arraySize);
    if (node.value.isNil) {
      if (position - start >= STRIDE)
        position += countNils(
          nodes.nodeAt(position - arraySize + 1).value,
          offsetof<Node>(),
          nodes.size + arraySize - position - 1,
        );
      continue;
    }
    const value = isDictionary ? node.value : table.fieldAt(i32(node.value.payload));
    if (value.isNil) continue;
    node.copyKeyTo(pair);
    pair.plus(1).set(value);
    return afterSearch<i32>(position - start, position + 1);
  }
  return afterSearch<i32>(position - start, TRAVERSAL_END);
}

/** The position that follows `key`, for `next`. Nil stands for the start. */
export function positionAfter(table: Table, key: Value): i32 {
  const position = tryPositionAfter(table, key);
  if (position < 0) runtimeError("invalid key to 'next'");
  return position;
}

/** The same, or a negative number if the table has no such key. */
export function tryPositionAfter(table: Table, key: Value): i32 {
  if (key.isNil) return 0;
  const index = key.isNumber ? toIndex(key.number) : 0;
  if (table.hasElement(index)) return index;

  const nodes = nodesOf(table);
  let slot = findKey(nodes, key);
  // A loop may remove the key it stands on, and the collector may then mark that key dead.
  const dead = slot == ABSENT && key.isCollectable ? findDeadKey(nodes, key.object) : null;
  if (dead) slot = dead.value;
  if (slot == ABSENT) return -1;
  return table.arraySize + i32((slot.address - nodes.nodeAt(0).address) / offsetof<Node>()) + 1;
}
