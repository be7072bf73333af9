// GETTABLE, SETTABLE, their forms with a constant index, and SETLIST.

import { Role, SeenAccess } from "../../abi/feedback";
import { Op } from "../../abi/op";
import { Metamethod } from "../../abi/tags";
import { needsBarrier, rangeBarrier } from "../../heap/gc/marking";
import { CallSite, Instruction } from "../../heap/objects/instruction";
import { findMetamethod } from "../../heap/objects/metatables";
import { findRecordField, LuauRecord } from "../../heap/objects/record";
import { addValue, reserveArray } from "../../heap/objects/table-growth";
import { nearestIndex, searchSlot, Table, toIndex } from "../../heap/objects/table";
import { ABSENT, moveValuesDown, Value, VALUE_SIZE } from "../../heap/objects/value";
import { vm } from "../../heap/state";
import { Form } from "./forms";
import { readIndexed, readThrough, tryGetIndexed, trySetIndexed, writeIndexed } from "../indexing";
import { observe } from "../observations";
import { at, enterSlowPath, note, register } from "./operands";
import {
  hasWrittenPlainly,
  mayInterceptWrites,
  tryOverwrite,
  tryOverwritePlainly,
  tryReadOptional,
  write,
} from "./slots";
import { frozenError, typeError } from "../type-errors";

/**
 * The fast path of each of the forms for an array part.
 * @inline
 */
export function tryArrayAccess(form: Form, pc: Instruction, base: Value): bool {
  const receiver = at(base, pc.b);
  if (!receiver.isTable) return false;
  let index = i32(pc.c) + 1;
  if (form != Form.GetArrayElement && form != Form.SetArrayElement) {
    const key = at(base, pc.c);
    if (!key.isNumber) return false;
    const number = key.number;
    index = nearestIndex(number);
    if (f64(index) != number) return false;
  }
  const table = receiver.table;
  if (!table.hasElement(index)) return false;
  const slot = table.element(index);
  if (form == Form.GetArrayItem || form == Form.GetArrayElement)
    return at(base, pc.a).setUnlessNil(slot);
  if (form == Form.GetOptionalArrayItem) return tryReadOptional(pc, base, table, slot);
  if (table.isFrozen) return false;
  if (form == Form.SetPlainArrayItem) return tryOverwritePlainly(slot, at(base, pc.a));
  return tryOverwrite(pc, table, slot, at(base, pc.a));
}

const constantKey = changetype<Value>(memory.data(16, 16));

/** @inline */
function keyOf(pc: Instruction, base: Value, isComputed: bool): Value {
  if (isComputed) return at(base, pc.c);
  constantKey.setNumber(f64(pc.c + 1));
  return constantKey;
}

/**
 * Notes what kind of key has this slot. Returns whether it is an element.
 * @inline
 */
function noteKey(pc: Instruction, table: Table, key: Value, slot: Value): bool {
  if (key.isString) {
    note(pc, SeenAccess.String);
    return false;
  }
  const isElement = slot.address - table.array.address < usize(table.arraySize) * VALUE_SIZE;
  note(pc, isElement ? SeenAccess.Element : SeenAccess.Hashed);
  return isElement;
}

/** GETTABLE and GETTABLEN. */
export function getTable(pc: Instruction, base: Value): Instruction {
  enterSlowPath(pc);
  const receiver = at(base, pc.b);
  const isComputed = pc.op == Op.GetTable;
  const key = keyOf(pc, base, isComputed);
  if (!receiver.isTable) return getIndirectly(pc, receiver, key);
  const table = receiver.table;
  const slot = searchSlot(table, key);
  if (noteKey(pc, table, key, slot)) {
    const form = slot.isNil ? Form.GetOptionalArrayItem : Form.GetArrayItem;
    pc.quicken(isComputed ? form : Form.GetArrayElement);
  }
  if (at(base, pc.a).setUnlessNil(slot)) return pc.plus(1);
  note(pc, SeenAccess.Nil);
  if (table.metatable) return getIndirectly(pc, receiver, key);
  at(base, pc.a).setNil();
  return pc.plus(1);
}

/**
 * For a receiver that is no table, or one that lacks the key and has a metatable.
 * @noinline
 */
function getIndirectly(pc: Instruction, receiver: Value, key: Value): Instruction {
  let result: Value | null = null;
  if (receiver.isTable) {
    const handler = findMetamethod(receiver.table.metatable, Metamethod.Index);
    if (handler.isNil) result = ABSENT;
    else note(pc, SeenAccess.Many);
    if (handler.isTable) result = tryGetIndexed(receiver.table, key);
    if (handler.isFunction) {
      note(pc, SeenAccess.Other);
      return readThrough(pc, handler, receiver, key);
    }
  } else if (receiver.isRecord) {
    result = lookUpRecordKey(pc, receiver.record, key);
  }
  if (!result) {
    note(pc, SeenAccess.Other);
    return readIndexed(pc, receiver, key);
  }
  register(pc.a).set(result);
  return pc.plus(1);
}

/** SETTABLE and SETTABLEN. */
export function setTable(pc: Instruction, base: Value): Instruction {
  enterSlowPath(pc);
  const receiver = at(base, pc.b);
  const isComputed = pc.op == Op.SetTable;
  const key = keyOf(pc, base, isComputed);
  if (!receiver.isTable) return setIndirectly(pc, receiver, key);
  const table = receiver.table;
  const slot = searchSlot(table, key);
  if (slot == ABSENT) return addKey(pc, receiver, key);
  const isElement = noteKey(pc, table, key, slot);
  if (table.isFrozen || !tryOverwrite(pc, table, slot, at(base, pc.a)))
    return setIndirectly(pc, receiver, key);
  if (isElement) {
    const form = hasWrittenPlainly(pc) ? Form.SetPlainArrayItem : Form.SetArrayItem;
    pc.quicken(isComputed ? form : Form.SetArrayElement);
  }
  return pc.plus(1);
}

/** @noinline */
function addKey(pc: Instruction, receiver: Value, key: Value): Instruction {
  const table = receiver.table;
  const isValid = key.isCollectable || (key.isNumber && !isNaN(key.number));
  if (!isValid || table.isFrozen || mayInterceptWrites(table))
    return setIndirectly(pc, receiver, key);
  const value = register(pc.a);
  addValue(table, key, value);
  noteGrowth(pc, table, key);
  if (value.isCollectable) note(pc, SeenAccess.Object);
  return pc.plus(1);
}

/**
 * What kind of key a new one is depends on where it has landed.
 * @inline
 */
function noteGrowth(pc: Instruction, table: Table, key: Value): void {
  const isElement = key.isNumber && table.hasElement(toIndex(key.number));
  const kind = key.isString
    ? SeenAccess.String
    : isElement
      ? SeenAccess.Element
      : SeenAccess.Hashed;
  note(pc, kind | SeenAccess.Nil | SeenAccess.Growth);
}

/** For a receiver that is no table, or where a metamethod or an error may come of it. */
function setIndirectly(pc: Instruction, receiver: Value, key: Value): Instruction {
  const value = register(pc.a);
  if (value.isCollectable) note(pc, SeenAccess.Object);
  const field = receiver.isRecord ? lookUpRecordKey(pc, receiver.record, key) : null;
  if (field) {
    write(pc, receiver.record, field, value);
  } else if (receiver.isTable && trySetIndexed(receiver.table, key, value)) {
    noteGrowth(pc, receiver.table, key);
  } else {
    note(pc, SeenAccess.Other);
    return writeIndexed(pc, receiver, key);
  }
  return pc.plus(1);
}

/** The slot of the key, or null. */
function lookUpRecordKey(pc: Instruction, record: LuauRecord, key: Value): Value | null {
  if (!key.isString) return null;
  note(pc, SeenAccess.String);
  // Compiled code asks only whether there have been records.
  if (!changetype<CallSite>(pc).observations) observe(pc, record.schema, Role.Schema);
  return findRecordField(record, key.string);
}

export function setList(pc: Instruction, base: Value): Instruction {
  enterSlowPath(pc);
  const receiver = at(base, pc.a);
  if (!receiver.isTable) typeError(receiver, "attempt to index %s with number");
  const table = receiver.table;
  if (table.isFrozen) frozenError();
  const values = at(base, pc.b);
  const count = pc.c == 0 ? vm.top.slotsAbove(values) : i32(pc.c) - 1;
  const first = pc.plus(1).operand;
  if (first + count - 1 > table.arraySize) {
    note(pc, SeenAccess.Growth);
    reserveArray(table, first + count - 1);
  }
  moveValuesDown(table.element(first), values, count);
  if (needsBarrier(table)) rangeBarrier(table, values, count);
  return pc.plus(2);
}
