// Adding keys to a table. The sizes that its parts take are upstream's, because `#` and traversal
// order show them: the array part is the largest power of two that would be more than half full,
// stretched so that the element after it is nil.

import { allocate, cellSizeOf } from "../gc/allocator";
import { ceilLog2, clearGranules, copyBytes } from "../bytes";
import { watchItems } from "../clock";
import { reviveKey } from "../gc/dead-keys";
import { runtimeError } from "../errors";
import { addKey, EMPTY_HASH, HashPart, newHashPart, Node } from "./hash-part";
import { MAX_SHAPE_FIELDS, MAX_TABLE_BITS } from "../../abi/limits";
import { barrier, blockBarrier, valueBarrier } from "../gc/marking";
import { identityHash } from "./object";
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
import { NO_FIELD, Tag } from "../../abi/tags";
import { ABSENT, Value, VALUE_SIZE } from "./value";

/** Arrays grow through 1, 2 and 4 elements. Their first block has room for all three steps. */
const MIN_GROWN_ARRAY = 4;
/** A smaller block could be the cell after its table, where it would pass for inline storage. */
const MIN_FIELD_BLOCK = 3;
const MIN_KEYS_FOR_SLACK = 2048;
const KEYS_PER_SPARE_NODE = 8;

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

/** `rawSet` for a key that has no slot. The value must not lie in the table's own hash part. */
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
    planSizes(table, 0);
    if (plan.hashCount != i32(shape.count)) return addEntry(table, newKey);
    setArraySize(table, plan.arraySize);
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
  const guess = min(i32(shape.expectedCount), count * 2 + 6);
  const capacity = min(max(max(guess, count + count / 4), MIN_FIELD_BLOCK), MAX_SHAPE_FIELDS);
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
    if (tag == Tag.String) hashAsKey(key.string);
    else identityHash(key.object);
    barrier(table, key.object);
    const revived = table.isDictionary ? reviveKey(table.hashPart, key) : null;
    if (revived) return revived;
  }
  if (!table.isDictionary) becomeDictionary(table);
  const slot = place(table, key);
  if (table.hashPart == EMPTY_HASH) dropHashPart(table);
  return slot;
}

/** The common way to grow: appending to a full array part, with no integer key outside it. */
function tryToDoubleArray(table: Table): bool {
  if (table.isDictionary) return false;
  const size = table.arraySize;
  for (let index = 1; index <= size; index++) {
    if (table.element(index).isNil) return false;
  }
  growArrayOfShaped(table, 1 << ceilLog2(size + 1));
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
  if (table.isDictionary) resize(table, stretched(table, size, 0), table.hashPart.size);
  else if (table.shape.count == 0) setArraySize(table, size);
  else growArrayOfShaped(table, size);
}

/** For the collector: fits a dictionary's hash part to its `count` keys, unless time runs out. */
export function shrinkHashPart(table: Table, count: i32): void {
  resize(table, table.arraySize, count, true);
}

function becomeDictionary(table: Table): void {
  const hash = replay(table.shape);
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
}

/** Finds a dictionary's new key a slot in either part, resizing both when it must. */
function place(table: Table, key: Value): Value {
  const index = key.isNumber ? toIndex(key.number) : 0;
  while (!table.hasElement(index)) {
    if (index != table.arraySize + 1) {
      const slot = addKey(table.hashPart, key);
      if (slot) return slot;
    }
    planSizes(table, index);
    resize(table, plan.arraySize, plan.hasRemovedKeys ? withSlack(plan.hashCount) : plan.hashCount);
  }
  return table.element(index);
}

/**
 * Upstream fits a hash part to its keys. One that is nearly full, and whose keys come and go, is then
 * rebuilt every few insertions. Small ones are left to that, and so keep upstream's order.
 */
function withSlack(count: i32): i32 {
  if (count < MIN_KEYS_FOR_SLACK) return count;
  return max(min(count + count / KEYS_PER_SPARE_NODE, 1 << MAX_TABLE_BITS), count);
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
  let hasNewElements = false;
  for (let position = oldHash.size - 1; position >= 0; position--) {
    const node = oldHash.nodeAt(position);
    if (node.value.isNil) continue;
    if (isOptional && vm.isAborting) return;
    node.copyKeyTo(movedKey);
    if (u32(indexIn(node) - 1) < u32(arraySize)) hasNewElements = true;
    else addKey(hash, movedKey)!.set(node.value);
  }
  if (arraySize != oldArraySize) setArraySize(table, arraySize);

  table.boundary = 0;
  setHashPart(table, hash);
  for (let position = 0; hasNewElements && position < oldHash.size; position++) {
    const node = oldHash.nodeAt(position);
    const index = indexIn(node);
    if (!node.value.isNil && table.hasElement(index)) table.element(index).set(node.value);
  }
}

/**
 * The node's key as an integer, or zero.
 * @inline
 */
function indexIn(node: Node): i32 {
  return node.keyTag == Tag.Number ? toIndex(reinterpret<f64>(node.keyPayload)) : 0;
}

@unmanaged
class Plan {
  arraySize: i32;
  hashCount: i32;
  hasRemovedKeys: bool;
}

const plan = changetype<Plan>(memory.data(offsetof<Plan>(), 16));
/** How many integer keys lie between each power of two and the one before. */
const CENSUS = memory.data((MAX_TABLE_BITS + 2) * sizeof<i32>(), 16);

/** Counts a possible array index. Returns whether it is one. */
function countIndex(index: i32, count: i32 = 1): bool {
  if (index <= 0 || index > 1 << MAX_TABLE_BITS) return false;
  const bucket = CENSUS + usize(ceilLog2(index)) * sizeof<i32>();
  store<i32>(bucket, load<i32>(bucket) + count);
  return true;
}

/** Works out `plan` for the table with one more key: `newIndex`, or zero if that is no integer. */
function planSizes(table: Table, newIndex: i32): void {
  watchItems(table.arraySize + (table.isDictionary ? table.hashPart.size : 0));
  clearGranules(CENSUS, (MAX_TABLE_BITS + 2) * sizeof<i32>());
  let indices = 0;
  for (let index = 1, limit = 1; index <= table.arraySize; limit *= 2) {
    let present = 0;
    for (const last = min(limit, table.arraySize); index <= last; index++) {
      present += i32(!table.element(index).isNil);
    }
    countIndex(limit, present);
    indices += present;
  }
  let total = indices + 1;
  let hasRemovedKeys = false;
  indices += i32(countIndex(newIndex));

  if (table.isDictionary) {
    for (let position = 0; position < table.hashPart.size; position++) {
      const node = table.hashPart.nodeAt(position);
      if (node.value.isNil) {
        hasRemovedKeys = hasRemovedKeys || node.keyTag != Tag.Nil;
        continue;
      }
      total++;
      indices += i32(countIndex(indexIn(node)));
    }
  } else {
    total += i32(table.shape.count);
  }
  plan.hasRemovedKeys = hasRemovedKeys;

  if (indices == 0) {
    plan.arraySize = 0;
    plan.hashCount = total;
    return;
  }

  let size = 0;
  let inArray = 0;
  for (let bits = 0, running = 0; running < indices; bits++) {
    const inBucket = load<i32>(CENSUS + usize(bits) * sizeof<i32>());
    running += inBucket;
    if (inBucket > 0 && running > (1 << bits) >> 1) {
      size = 1 << bits;
      inArray = running;
    }
  }

  // A run that crosses the end pulls the array part along, by as much again to amortise the cost.
  const overhang = stretched(table, size, newIndex) - size;
  plan.arraySize = overhang == 0 ? size : stretched(table, size + 2 * overhang, newIndex);
  plan.hashCount = total - inArray - overhang;
}

/** The first size from `size` up that is followed by nil. */
function stretched(table: Table, size: i32, newIndex: i32): i32 {
  while (size + 1 == newIndex || !findElement(table, size + 1).isNil) size++;
  return size;
}
