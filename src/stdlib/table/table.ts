// The `table` library. None of it consults `__index`, `__newindex` or `__len`.

import { BuiltinId } from "../../abi/builtin-id";
import { allocate } from "../../heap/gc/allocator";
import { Char } from "../../heap/characters";
import { watchTurn } from "../../heap/clock";
import { MAX_BUILTIN_VALUES, MAX_TABLE_BITS } from "../../abi/limits";
import { valueBarrier } from "../../heap/gc/marking";
import { findMetamethod, typeName } from "../../heap/objects/metatables";
import { Name, nameOf } from "../../heap/objects/names";
import { vm } from "../../heap/state";
import { byteString } from "../../heap/objects/string";
import { addField, rawSetElement } from "../../heap/objects/table-growth";
import {
  checkArraySize,
  clearTable,
  copyTable,
  findElement,
  newTable,
  setFrozen,
  Table,
  tableLength,
} from "../../heap/objects/table";
import { DECLINED, Intrinsic, Metamethod, TRAVERSAL_END } from "../../abi/tags";
import {
  appendBytesInline,
  appendNumber,
  beginText,
  finishText,
  numberToString,
} from "../../heap/text";
import { nextEntry } from "../../heap/objects/traversal";
import { moveValuesDown, Value, VALUE_SIZE } from "../../heap/objects/value";
import { enterBuiltin, maySkipFrame } from "../../interp/calls";
import { giveSeveralResults } from "../../interp/instructions/several-results";
import { frozenError } from "../../interp/type-errors";
import {
  argument,
  argumentCount,
  argumentError,
  builtinError,
  chargeElements,
  checkInt,
  checkString,
  checkTable,
  defineFunction,
  defineLibrary,
  defineResumable,
  optionalInt,
  push,
  reserveValues,
  returnBoolean,
  returnNumber,
  returnObject,
} from "../api";
import { defineFast } from "../fast-forms";
import { capacityOf, move, moveElements } from "./move";
import { continueSort } from "./sort/observed-sort";
import { sort } from "./sort/sort";
import { continueFind, continueVisits, find, forEachElement, forEachEntry } from "./visits";

export function openTable(): void {
  const library = defineLibrary("table", 17);
  defineFunction(library, "concat", concat);
  defineResumable(library, "foreach", forEachEntry, continueVisits);
  defineResumable(library, "foreachi", forEachElement, continueVisits);
  defineFunction(library, "getn", () => returnNumber(tableLength(checkTable(1))));
  defineFunction(library, "maxn", largestIndex);
  defineFast(library, "insert", BuiltinId.TableInsert, insert, fastInsert);
  defineFunction(library, "remove", remove, Intrinsic.TableRemove);
  defineResumable(library, "sort", sort, continueSort);
  defineFunction(library, "pack", pack);
  defineUnpack(library);
  defineFunction(library, "move", move);
  defineFunction(library, "create", create);
  defineResumable(library, "find", find, continueFind);
  defineFunction(library, "clear", clear);
  defineFunction(library, "freeze", freeze);
  defineFunction(library, "isfrozen", () => returnBoolean(checkTable(1).isFrozen));
  defineFunction(library, "clone", clone);
  defineUnpack(vm.mainThread.globals);
}

function defineUnpack(library: Table): void {
  defineFunction(library, "unpack", unpack, BuiltinId.TableUnpack).code.entry = enterUnpack.index;
}

/** A short run of the array part needs no frame, and is copied only once. */
function enterUnpack(callee: Value, count: i32): i32 {
  const first = callee.plus(1);
  const results = maySkipFrame()
    ? giveSeveralResults(BuiltinId.TableUnpack, callee, first, first.plus(1), first.plus(2), count)
    : DECLINED;
  return results != DECLINED ? results : enterBuiltin(callee, count);
}

/**
 * Whether the table's metatable has a `__metatable` field.
 * @inline
 */
export function isProtected(table: Table): bool {
  return !findMetamethod(table.metatable, Metamethod.Metatable).isNil;
}

/**
 * Whether one more key is sure not to raise "table overflow", which a fast call may not.
 * @inline
 */
export function canGrowWithoutError(table: Table): bool {
  return table.arraySize < 1 << (MAX_TABLE_BITS - 2);
}

function insert(): i32 {
  const table = checkTable(1);
  const length = tableLength(table);
  const count = argumentCount();
  if (count != 2 && count != 3) builtinError("wrong number of arguments to 'insert'");
  const index = count == 2 ? length + 1 : checkInt(2);
  if (table.isFrozen) frozenError();
  if (index >= 1 && index <= length)
    moveElements(table, index, table, index + 1, length - index + 1);
  rawSetElement(table, index, argument(count));
  return 0;
}

function fastInsert(_result: Value, first: Value, value: Value, _: Value, count: i32): i32 {
  if (count != 2 || !first.isTable || first.table.isFrozen) return DECLINED;
  const table = first.table;
  const index = tableLength(table) + 1;
  if (table.hasElement(index)) {
    table.element(index).set(value);
    valueBarrier(table, value);
  } else {
    if (!canGrowWithoutError(table)) return DECLINED;
    rawSetElement(table, index, value);
  }
  return 0;
}

function remove(): i32 {
  const table = checkTable(1);
  const length = tableLength(table);
  const index = optionalInt(2, length);
  if (index < 1 || index > length) return 0;
  if (table.isFrozen) frozenError();
  push().set(table.element(index));
  if (index < length) moveElements(table, index + 1, table, index, length - index);
  table.element(length).setNil();
  return 1;
}

function concat(): i32 {
  const separator = argument(2).isNil ? nameOf(Name.Empty) : checkString(2);
  const table = checkTable(1);
  const first = optionalInt(3, 1);
  const last = argument(4).isNil ? tableLength(table) : checkInt(4);
  const start = beginText();
  for (let index = first; index <= last; index++) {
    watchTurn(index);
    const element = findElement(table, index);
    if (element.isString) appendBytesInline(element.string.bytes, element.string.length);
    else if (element.isNumber) appendNumber(element.number);
    else
      builtinError(
        "invalid value (%s) at index %s in table for 'concat'",
        typeName(element),
        numberToString(index),
      );
    if (index == last) break;
    if (separator.length != 0) appendBytesInline(separator.bytes, separator.length);
  }
  const joined = finishText(start);
  chargeElements(joined.length);
  return returnObject(joined);
}

function pack(): i32 {
  const count = argumentCount();
  const table = newTable(0, 1);
  moveValuesDown(allocateElements(table, count), vm.frame.base, count);
  addField(table, byteString(Char.n)).setNumber(count);
  return returnObject(table);
}

/** Gives a new table an array part, which is the caller's to fill. */
function allocateElements(table: Table, count: i32): Value {
  if (count > 0) {
    checkArraySize(count);
    table.array = changetype<Value>(allocate(usize(count) * VALUE_SIZE));
    table.arraySize = count;
  }
  return table.array;
}

function unpack(): i32 {
  const table = checkTable(1);
  const first = optionalInt(2, 1);
  const last = argument(3).isNil ? tableLength(table) : checkInt(3);
  if (first > last) return 0;
  const count = last - first + 1;
  if (u32(count - 1) >= u32(MAX_BUILTIN_VALUES) || !reserveValues(count)) {
    builtinError("too many results to unpack");
  }
  const results = vm.top;
  if (table.hasElement(first) && table.hasElement(last)) {
    moveValuesDown(results, table.element(first), count);
  } else {
    for (let offset = 0; offset < count; offset++) {
      results.plus(offset).set(findElement(table, first + offset));
    }
  }
  vm.top = results.plus(count);
  return count;
}

function create(): i32 {
  const count = checkInt(1);
  if (count < 0) argumentError(1, "size out of range");
  const table = newTable(0, 0);
  const elements = allocateElements(table, count);
  const filler = v128.load(argument(2).address);
  for (let offset = 0; offset < count; offset++) v128.store(elements.plus(offset).address, filler);
  chargeElements(count);
  return returnObject(table);
}

function clear(): i32 {
  const table = checkTable(1);
  if (table.isFrozen) frozenError();
  clearTable(table);
  chargeElements(capacityOf(table));
  return 0;
}

function freeze(): i32 {
  const table = checkTable(1);
  if (table.isFrozen) argumentError(1, "table is already frozen");
  checkUnprotected(table);
  setFrozen(table, true);
  return returnObject(table);
}

function clone(): i32 {
  const table = checkTable(1);
  checkUnprotected(table);
  chargeElements(capacityOf(table));
  return returnObject(copyTable(table));
}

/** @inline */
function checkUnprotected(table: Table): void {
  if (isProtected(table)) argumentError(1, "table has a protected metatable");
}

function largestIndex(): i32 {
  const table = checkTable(1);
  let last = table.arraySize;
  while (last > 0 && table.element(last).isNil) last--;
  let largest = f64(last);
  const key = vm.top;
  for (
    let position = nextEntry(table, table.arraySize, key);
    position != TRAVERSAL_END;
    position = nextEntry(table, position, key)
  ) {
    if (key.isNumber) largest = max(largest, key.number);
  }
  chargeElements(capacityOf(table));
  return returnNumber(largest);
}
