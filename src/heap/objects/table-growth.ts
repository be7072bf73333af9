// Adding keys to a table, and moving its entries when `table-sizes.ts` gives its parts new sizes.

import { allocate, cellSizeOf } from "../gc/allocator";
import { ceilLog2, clearGranules, copyBytes } from "../bytes";
import { reviveKey } from "../gc/dead-keys";
import { runtimeError } from "../errors";
import { EMPTY_HASH, HashPart, newHashPart } from "./hash-part";
import { MAX_SHAPE_FIELDS } from "../../abi/limits";
import { barrier, blockBarrier, valueBarrier } from "../gc/marking";
import { weakBarrier } from "../gc/weak-tables";
import { tryToDoubleHash } from "./insertion";
import { identityHash } from "./object";
import { addEntriesOf, addKey, indexIn, placeKey } from "./placement";
import {
  dictionaryShape,
  extendedShape,
  rehashedShape,
  replay,
  rootShape,
  searchFieldOffset,
  Shape,
} from "./shape";
import { vm } from "../state";
import { hashAsKey, LuauString } from "./string";
import {
  checkArraySize,
  findElement,
  findField,
  findSlot,
  setShape,
  Table,
  toIndex,
} from "./table";
import { endOfRun, sizesWith } from "./table-sizes";
import { NO_FIELD, Tag } from "../../abi/tags";
import { ABSENT, moveValuesDown, padWithNil, Value, VALUE_SIZE } from "./value";

/** Arrays grow through 1, 2 and 4 elements. Their first block has room for all three steps. */
const MIN_GROWN_ARRAY = 4;
const SHORT_LIST = 17;
/** A smaller block could be the cell after its table, where it would pass for inline storage. */
export const MIN_FIELD_BLOCK = 3;

/** Sets `table[key]` without metamethods. The caller has checked that the table is not frozen. */
export function rawSet(table: Table, key: Value, value: Value): void {
  const slot = findSlot(table, key);
  if (slot == ABSENT) {
    addValue(table, key, value);
  } else {
    slot.set(value);
    valueBarrier(table, slot);
  }
}

/**
 * `rawSet` for a key that has no slot. The value must not lie in the table's own hash part.
 * @inline
 */
export function addValue(table: Table, key: Value, value: Value): void {
  // Copying methods by name, as class libraries do, should not turn a class into a map.
  const slot =
    key.isString && value.isFunction ? addField(table, key.string) : addEntry(table, key);
  slot.set(value);
  valueBarrier(table, slot);
}

/** `rawSet` for a key that the program or the host spells out: the table keeps a shape. */
export function rawSetField(table: Table, key: LuauString, value: Value): void {
  fieldSlot(table, key).set(value);
  valueBarrier(table, value);
}

export function rawSetElement(table: Table, index: i32, value: Value): void {
  if (tryAppendToShortList(table, index, value)) return;
  let slot = findElement(table, index);
  if (slot == ABSENT) {
    newKey.setNumber(f64(index));
    slot = addEntry(table, newKey);
  }
  slot.set(value);
  valueBarrier(table, slot);
}

/** The slot of a field, added if need be. Whoever writes an object to it calls the barrier. */
export function fieldSlot(table: Table, key: LuauString): Value {
  const slot = findExistingField(table, key);
  return slot != ABSENT ? slot : addField(table, key);
}

/** `findField` for a write, which builds no layout for the shapes that a table only passes through. */
export function findExistingField(table: Table, key: LuauString): Value {
  if (table.isDictionary) return findField(table, key);
  const offset = searchFieldOffset(table.shape, key);
  return offset == NO_FIELD ? ABSENT : table.fieldAt(offset);
}

const newKey = changetype<Value>(memory.data(16, 16));

/** Adds a string key that is not there, keeping the table's shape if it can. The slot holds nil. */
export function addField(table: Table, key: LuauString): Value {
  newKey.setString(key);
  if (table.isDictionary) return addEntry(table, newKey);
  const shape = extendedShape(table.shape, key);
  if (!shape) return addEntry(table, newKey);

  if (table.shape.isFull && table.arraySize > 0) {
    const sizes = sizesWith(table, 0);
    if (sizes.hashCount != i32(shape.count)) return addEntry(table, newKey);
    setArraySize(table, sizes.arraySize);
  }
  if (shape.count > table.count) growFields(table, shape);
  setShape(table, shape);
  const slot = table.fieldAt(shape.lastOffset);
  slot.setNil();
  return slot;
}

/** Makes room for the fields of `shape`, which has one more than the table's own. */
export function growFields(table: Table, shape: Shape): void {
  const count = i32(shape.count);
  const expected = min(i32(shape.expectedCount), count * 2 + 6);
  const capacity = min(max(max(expected, count + count / 4), MIN_FIELD_BLOCK), MAX_SHAPE_FIELDS);
  moveFields(table, count - 1, capacity);
}

/**
 * Gives a shaped table that has `count` fields room for `capacity`, which no script can tell.
 * @inline
 */
export function moveFields(table: Table, count: i32, capacity: i32): void {
  const storage = allocate(usize(capacity) * VALUE_SIZE);
  copyBytes(storage, table.storage, usize(count) * VALUE_SIZE);
  table.storage = storage;
  table.count = u8(capacity);
  blockBarrier(table, storage);
}

/** Adds a key that is not there and returns its slot, which holds nil. */
export function addEntry(table: Table, key: Value): Value {
  const tag = key.tag;
  if (tag == Tag.Number) {
    if (isNaN(key.number)) runtimeError("table index is NaN");
    if (key.number == f64(table.arraySize + 1) && tryToDoubleArray(table)) {
      return table.element(i32(key.number));
    }
  } else if (tag == Tag.Nil) {
    runtimeError("table index is nil");
  } else if (tag == Tag.Vector) {
    if (isNaN(key.x) || isNaN(key.y) || isNaN(key.z)) runtimeError("table index contains NaN");
  } else if (key.isCollectable) {
    if (key.object.hash == 0) giveHash(key);
    barrier(table, key.object);
    const revived = table.isDictionary ? reviveKey(table.hashPart, key) : null;
    if (revived) return revived;
  }
  if (!table.isDictionary) becomeDictionary(table);
  const index = tag == Tag.Number ? toIndex(key.number) : 0;
  if (index == table.arraySize + 1) return resizeFor(table, key, index);
  do {
    const slot = placeKey(table.hashPart, key);
    if (slot) return slot;
  } while (tryToDoubleHash(table, index));
  return resizeFor(table, key, index);
}

function giveHash(key: Value): void {
  if (key.isString) hashAsKey(key.string);
  else identityHash(key.object);
}

/** The common way to grow: appending to a full array part, with no integer key outside it. */
function tryToDoubleArray(table: Table): bool {
  if (table.isDictionary || hasHoles(table)) return false;
  growArrayOfShaped(table, 1 << ceilLog2(table.arraySize + 1));
  return true;
}

/** @inline */
function hasHoles(table: Table): bool {
  for (let index = table.arraySize; index > 0; index--) {
    if (table.element(index).isNil) return true;
  }
  return false;
}

/**
 * Appends to a short list whose array part is full, and that has nothing else. Says whether it was one. Every list
 * begins with these steps, which are too short to pay for the calls of the general way.
 * @inline
 */
export function tryAppendToShortList(table: Table, index: i32, value: Value): bool {
  const oldSize = table.arraySize;
  if (index != oldSize + 1 || index > SHORT_LIST || table.shape != rootShape(0) || hasHoles(table))
    return false;
  const size = 1 << ceilLog2(index);
  if (oldSize == 0 || usize(size) * VALUE_SIZE > cellSizeOf(table.array.address)) {
    const array = changetype<Value>(allocate(usize(max(size, MIN_GROWN_ARRAY)) * VALUE_SIZE));
    moveValuesDown(array, table.array, oldSize);
    table.array = array;
    blockBarrier(table, array.address);
  }
  padWithNil(table.array, index, size);
  table.arraySize = size;
  table.boundary = 0;
  table.element(index).set(value);
  valueBarrier(table, value);
  return true;
}

function growArrayOfShaped(table: Table, size: i32): void {
  const shape = rehashedShape(table.shape);
  setArraySize(table, size);
  setShape(table, shape);
}

/** Makes the array part hold at least the keys up to `size`. */
export function reserveArray(table: Table, size: i32): void {
  if (size <= table.arraySize) return;
  if (table.isDictionary) resize(table, endOfRun(table, size, 0), table.hashPart.size);
  else if (table.shape.count == 0) setArraySize(table, size);
  else growArrayOfShaped(table, size);
}

/** For the collector: fits a dictionary's hash part to its `count` keys, unless time runs out. */
export function shrinkHashPart(table: Table, count: i32): void {
  resize(table, table.arraySize, count, true);
}

export function becomeDictionary(table: Table): void {
  const hash = table.shape == rootShape(0) ? EMPTY_HASH : replay(table.shape);
  for (let index = 0; index < hash.size; index++) {
    const node = hash.nodeAt(index);
    if (node.value.isNil) continue;
    node.value.set(table.fieldAt(i32(node.value.payload)));
  }
  table.shape = dictionaryShape();
  table.count = 0;
  setHashPart(table, hash);
}

/** All of a dictionary's keys have moved to its array part, so it can have a shape again. */
function dropHashPart(table: Table): void {
  table.shape = rootShape(0);
  table.storage = table.inlineStorage;
}

function setHashPart(table: Table, hash: HashPart): void {
  table.storage = hash.address;
  if (hash != EMPTY_HASH) blockBarrier(table, hash.address);
  else weakBarrier(table);
}

/** Makes room in a dictionary for a key, whose `index` is zero if it is no integer. */
function resizeFor(table: Table, key: Value, index: i32): Value {
  const sizes = sizesWith(table, index);
  resize(table, sizes.arraySize, sizes.hashCount);
  if (table.hashPart == EMPTY_HASH) dropHashPart(table);
  return table.hasElement(index) ? table.element(index) : addKey(table.hashPart, key)!;
}

/** Drops or adds elements at the end of the array part. */
function setArraySize(table: Table, size: i32): void {
  checkArraySize(size);
  const oldSize = table.arraySize;
  const bytes = usize(size) * VALUE_SIZE;
  const keptBytes = usize(min(size, oldSize)) * VALUE_SIZE;
  if (size > 0 && (size < oldSize || oldSize == 0 || bytes > cellSizeOf(table.array.address))) {
    const array = allocate(max(bytes, usize(MIN_GROWN_ARRAY) * VALUE_SIZE));
    copyBytes(array, table.array.address, keptBytes);
    table.array = changetype<Value>(array);
    blockBarrier(table, array);
  }
  clearGranules(table.array.address + keptBytes, bytes - keptBytes);
  table.arraySize = size;
  table.boundary = 0;
}

const movedKey = changetype<Value>(memory.data(16, 16));

function resize(table: Table, arraySize: i32, hashCount: i32, isOptional: bool = false): void {
  const oldHash = table.hashPart;
  const oldArraySize = table.arraySize;
  // All that can run out of memory or time comes first, and leaves the table as it was.
  const hash = newHashPart(hashCount);
  for (let index = arraySize + 1; index <= oldArraySize; index++) {
    if (table.element(index).isNil) continue;
    movedKey.setNumber(f64(index));
    addKey(hash, movedKey)!.set(table.element(index));
  }
  let newElements = addEntriesOf(hash, oldHash, arraySize, isOptional);
  if (isOptional && vm.isAborting) return;
  if (arraySize != oldArraySize) setArraySize(table, arraySize);

  table.boundary = 0;
  setHashPart(table, hash);
  for (let position = 0; newElements > 0; position++) {
    const node = oldHash.nodeAt(position);
    if (node.value.isNil || !table.hasElement(indexIn(node))) continue;
    table.element(indexIn(node)).set(node.value);
    newElements--;
  }
}
