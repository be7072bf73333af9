// A table has an array part, and keeps its other entries in one of two ways. While they are string
// keys that the program spelled out, it has a shape and a vector of field values. Anything else makes
// it a dictionary, with a hash part of its own. Assigning nil leaves a key in place either way.
//
// This file has creation and lookup; `table-growth.ts` adds keys. Nothing here calls a metamethod.

import { allocate, allocateCleared } from "../gc/allocator";
import { clearGranules, copyBytes } from "../bytes";
import { runtimeError } from "../errors";
import {
  copyHashPart,
  EMPTY_HASH,
  findKey,
  findNumberKey,
  findStringKey,
  HashPart,
  newHashPart,
  searchNumberKey,
  searchObjectKey,
} from "./hash-part";
import { MAX_INLINE_FIELDS, MAX_SHAPE_FIELDS, MAX_TABLE_BITS } from "../../abi/limits";
import { barrier } from "../gc/marking";
import { Aggregate, newObject } from "./object";
import { dictionaryShape, frozenShape, layoutOf, rootShape, Shape } from "./shape";
import { LuauString } from "./string";
import { ROUNDING_BIAS, ShapeKind, TableFlag, Tag } from "../../abi/tags";
import { ABSENT, Value, VALUE_SIZE } from "./value";

/** `flags` holds `TableFlag`s, and `count` is how many fields `storage` has room for. */
@unmanaged
export class Table extends Aggregate {
  shape: Shape;
  /** The field values, at first in the table's own cell; for a dictionary, the hash part. */
  storage: usize;
  array: Value;
  /** The keys from 1 to this are in the array part, nil or not. Zero if there is no block. */
  arraySize: i32;
  /** The length that `#` last had to search for, or zero. */
  boundary: i32;

  @inline get isFrozen(): bool {
    return (this.flags & TableFlag.Frozen) != 0;
  }
  @inline get isSafeEnvironment(): bool {
    return (this.flags & TableFlag.SafeEnvironment) != 0;
  }
  @inline get isRecordShape(): bool {
    return (this.flags & TableFlag.RecordShape) != 0;
  }
  @inline get isDictionary(): bool {
    return this.shape == dictionaryShape();
  }
  @inline get hashPart(): HashPart {
    return changetype<HashPart>(this.storage);
  }
  @inline get inlineStorage(): usize {
    return this.address + offsetof<Table>();
  }
  @inline fieldAt(offset: i32): Value {
    return changetype<Value>(this.storage + usize(offset));
  }
  /** Whether the array part has a slot for the key `index`. */
  @inline hasElement(index: i32): bool {
    return u32(index - 1) < u32(this.arraySize);
  }
  @inline element(index: i32): Value {
    return this.array.plus(index - 1);
  }
}

/** @inline */
export function allocateTable(shape: Shape, inlineFields: i32): Table {
  const table = newObject<Table>(Tag.Table, offsetof<Table>() + usize(inlineFields) * VALUE_SIZE);
  initializeTable(table, shape, inlineFields);
  return table;
}

/** @inline */
export function initializeTable(table: Table, shape: Shape, inlineFields: i32): void {
  table.count = u8(inlineFields);
  table.shape = shape;
  table.metatable = null;
  table.storage = table.inlineStorage;
  table.array = changetype<Value>(0);
  table.arraySize = 0;
  table.boundary = 0;
}

/** A table with `arraySize` nil elements and room for `fieldCount` other keys. */
export function newTable(arraySize: i32, fieldCount: i32): Table {
  let table: Table;
  if (fieldCount <= MAX_SHAPE_FIELDS) {
    table = allocateTable(rootShape(fieldCount), min(fieldCount, MAX_INLINE_FIELDS));
  } else {
    table = allocateTable(dictionaryShape(), 0);
    table.storage = newHashPart(fieldCount).address;
  }
  if (arraySize > 0) {
    checkArraySize(arraySize);
    table.array = changetype<Value>(allocateCleared(usize(arraySize) * VALUE_SIZE));
    table.arraySize = arraySize;
  }
  return table;
}

/** A table that has the fields of `shape`, all nil. */
export function newTableOfShape(shape: Shape): Table {
  const count = i32(shape.count);
  const size = usize(count) * VALUE_SIZE;
  const table = allocateTable(shape, count > MAX_INLINE_FIELDS ? 0 : count);
  if (count > MAX_INLINE_FIELDS) {
    table.storage = allocate(size);
    table.count = shape.count;
  }
  clearGranules(table.storage, size);
  return table;
}

/** @inline */
export function checkArraySize(size: i32): void {
  if (size > 1 << MAX_TABLE_BITS) runtimeError("table overflow");
}

/**
 * How many fields a copy of a table of this shape gets room for in its own cell.
 * @inline
 */
export function inlineFieldsFor(shape: Shape): i32 {
  const count = i32(shape.count);
  if (count > MAX_INLINE_FIELDS || count == 0) return 0;
  // Tables of other kinds may begin with the same fields, so trust the estimate only so far.
  return min(min(i32(shape.expectedCount), count + count / 2 + 1), MAX_INLINE_FIELDS);
}

/** A shallow copy, with the same metatable, that is not frozen. */
export function copyTable(source: Table): Table {
  const shape = source.shape.flags == ShapeKind.Frozen ? source.shape.parent! : source.shape;
  const table = allocateTable(shape, inlineFieldsFor(shape));
  table.metatable = source.metatable;
  if (source.isDictionary) {
    table.storage = copyHashPart(source.hashPart).address;
  } else {
    const size = usize(shape.count) * VALUE_SIZE;
    if (shape.count > table.count) {
      table.storage = allocate(size);
      table.count = shape.count;
    }
    copyBytes(table.storage, source.storage, size);
  }
  if (source.arraySize > 0) {
    const size = usize(source.arraySize) * VALUE_SIZE;
    table.array = changetype<Value>(allocate(size));
    table.arraySize = source.arraySize;
    copyBytes(table.array.address, source.array.address, size);
    if (!hasHashPart(source)) table.boundary = source.boundary;
  }
  return table;
}

/**
 * `copyTable` for a constructor's template, which has only fields and no metatable.
 * @inline
 */
export function copyTemplate(template: Table): Table {
  const shape = template.shape;
  const count = i32(shape.count);
  if (count == 0 || count > MAX_INLINE_FIELDS) return copyTable(template);
  const table = allocateTable(shape, inlineFieldsFor(shape));
  const source = template.storage;
  let offset = usize(count) * VALUE_SIZE;
  do {
    offset -= VALUE_SIZE;
    v128.store(table.inlineStorage + offset, v128.load(source + offset));
  } while (offset != 0);
  return table;
}

/** Removes every entry and keeps the room. */
export function clearTable(table: Table): void {
  clearGranules(table.array.address, usize(table.arraySize) * VALUE_SIZE);
  table.boundary = 0;
  if (!table.isDictionary) {
    table.shape = rootShape(table.shape.hashSize);
  } else if (table.hashPart != EMPTY_HASH) {
    const hash = table.hashPart;
    clearGranules(hash.nodeAt(0).address, hash.nodeAt(hash.size).address - hash.nodeAt(0).address);
    hash.searched = hash.size;
  }
}

/** @inline */
export function setShape(table: Table, shape: Shape): void {
  table.shape = shape;
  barrier(table, shape);
}

export function setMetatable(table: Table, metatable: Table | null): void {
  table.metatable = metatable;
  if (metatable) barrier(table, metatable);
}

/** A frozen table has a shape of its own, so that a cached write needs no second check. */
export function setFrozen(table: Table, isFrozen: bool): void {
  if (table.isFrozen == isFrozen) return;
  if (!table.isDictionary) {
    setShape(table, isFrozen ? frozenShape(table.shape) : table.shape.parent!);
  }
  table.flags ^= u8(TableFlag.Frozen);
}

export function setSafeEnvironment(table: Table, isSafe: bool): void {
  if (table.isSafeEnvironment != isSafe) table.flags ^= u8(TableFlag.SafeEnvironment);
}

/** The slot of a string key, or `ABSENT`. */
export function findField(table: Table, key: LuauString): Value {
  return searchField(table, key);
}

/** @inline */
export function searchField(table: Table, key: LuauString): Value {
  const isDictionary = table.isDictionary;
  const slot = findStringKey(isDictionary ? table.hashPart : layoutOf(table.shape), key);
  return isDictionary || slot == ABSENT ? slot : table.fieldAt(i32(slot.payload));
}

/**
 * The slot of an integer key, or `ABSENT`.
 * @inline
 */
export function findElement(table: Table, index: i32): Value {
  if (table.hasElement(index)) return table.element(index);
  return table.isDictionary ? findNumberKey(table.hashPart, f64(index)) : ABSENT;
}

/** The slot of a number key, or `ABSENT`. */
export function findNumber(table: Table, key: f64): Value {
  return searchNumber(table, key);
}

/** @inline */
function searchNumber(table: Table, key: f64): Value {
  const index = toIndex(key);
  if (table.hasElement(index)) return table.element(index);
  return table.isDictionary ? searchNumberKey(table.hashPart, key) : ABSENT;
}

/** The slot of any key, or `ABSENT`. */
export function findSlot(table: Table, key: Value): Value {
  return searchSlot(table, key);
}

/** @inline */
export function searchSlot(table: Table, key: Value): Value {
  if (key.isString) return searchField(table, key.string);
  if (key.isNumber) return searchNumber(table, key.number);
  if (!table.isDictionary) return ABSENT;
  return key.isCollectable
    ? searchObjectKey(table.hashPart, key.object)
    : findKey(table.hashPart, key);
}

/**
 * The number as a 32-bit integer, or zero, which is no array index, if it is not one.
 * @inline
 */
export function toIndex(key: f64): i32 {
  const index = nearestIndex(key);
  return f64(index) == key ? index : 0;
}

/**
 * The number as a 32-bit integer if it is one, and otherwise any.
 * @inline
 */
export function nearestIndex(key: f64): i32 {
  // The sum has the integer in its low bits. This is much faster than a saturating conversion.
  return i32(reinterpret<i64>(key + ROUNDING_BIAS));
}

/** @inline */
export function hasHashPart(table: Table): bool {
  return table.isDictionary ? table.hashPart != EMPTY_HASH : table.shape.hashSize != 0;
}

/**
 * `#table`: a border of the array part. Where holes allow several, `docs/observable-behaviour.md` says
 * which.
 */
export function tableLength(table: Table): i32 {
  const size = table.arraySize;
  if (size == 0) return 0;
  const isFull = !table.element(size).isNil;
  if (isFull && !hasHashPart(table)) return size;

  const remembered = table.boundary;
  if (remembered > 0 && remembered < size) {
    // Only one index in reach can be a border, and the remembered slot and the next say which.
    const isKept = !table.element(remembered).isNil;
    const near = isKept ? remembered + i32(!table.element(remembered + 1).isNil) : remembered - 1;
    if (near > 0 && near < size && isBorder(table, near)) return (table.boundary = near);
  }
  return isFull ? size : searchLength(table);
}

/** @inline */
function isBorder(table: Table, index: i32): bool {
  return !table.element(index).isNil && table.element(index + 1).isNil;
}

function searchLength(table: Table): i32 {
  let low = 1;
  for (let span = table.arraySize; span > 1; span -= span >> 1) {
    const middle = low + (span >> 1);
    low = table.element(middle).isNil ? low : middle;
  }
  const length = table.element(low).isNil ? low - 1 : low;
  // Upstream keeps the answer in the word that its search for free nodes uses until that is over.
  if ((table.isDictionary ? table.hashPart : layoutOf(table.shape)).searched == 0) {
    table.boundary = length;
  }
  return length;
}
