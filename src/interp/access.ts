// The instructions that read and write tables. Each has a fast path, inlined in the dispatch loop,
// and a slow one that does everything and records what it met. A slow path takes only its
// instruction and works on the top frame, so compiled code calls the very same function.

import { runtimeError } from "../heap/errors";
import { MAX_OBSERVED_DEPTH, Role, SeenAccess } from "../abi/feedback";
import { findStringKey, Node } from "../heap/objects/hash-part";
import { FieldCache, Instruction } from "../heap/objects/instruction";
import { rangeBarrier, valueBarrier } from "../heap/gc/marking";
import { findMetamethod, metatableOf, typeName } from "../heap/objects/metatables";
import { Aggregate } from "../heap/objects/object";
import { LuauRecord } from "../heap/objects/record";
import { vm } from "../heap/state";
import { LuauString } from "../heap/objects/string";
import { addField, findExistingField, reserveArray } from "../heap/objects/table-growth";
import { findField, findSlot, setShape, Table, toIndex } from "../heap/objects/table";
import { Metamethod, NO_FIELD } from "../abi/tags";
import { ABSENT, moveValuesDown, Value } from "../heap/objects/value";
import { Op } from "../abi/op";
import { getIndexed, setIndexed, tryGetField, tryGetIndexed, trySetIndexed } from "./indexing";
import { observeHandler, observeShape } from "./observations";
import { at, enterSlowPath, note, register } from "./operands";
import { lookUpRecordField, lookUpRecordKey } from "./record-access";
import { frozenError, typeError } from "./type-errors";

const scratchReceiver = changetype<Value>(memory.data(16, 16));
const scratchKey = changetype<Value>(memory.data(16, 16));

/** @inline */
export function tryGetElement(pc: Instruction, result: Value, receiver: Value, index: i32): bool {
  if (!receiver.isTable || !receiver.table.hasElement(index)) return false;
  const element = receiver.table.element(index);
  if (element.isNil) return false;
  note(pc, SeenAccess.Element);
  result.set(element);
  return true;
}

/** @inline */
export function trySetElement(pc: Instruction, value: Value, receiver: Value, index: i32): bool {
  if (!receiver.isTable) return false;
  const table = receiver.table;
  if (!table.hasElement(index) || table.isFrozen) return false;
  note(pc, SeenAccess.Element);
  return tryOverwrite(pc, table, table.element(index), value);
}

/** @inline */
function tryOverwrite(pc: Instruction, table: Table, slot: Value, value: Value): bool {
  if (slot.isNil) {
    if (mayInterceptWrites(table)) return false;
    note(pc, SeenAccess.Nil);
  }
  write(pc, table, slot, value);
  return true;
}

/** @inline */
function mayInterceptWrites(table: Table): bool {
  const metatable = table.metatable;
  return metatable != null && metatable.shape.mayHave(Metamethod.NewIndex);
}

/** @inline */
export function write(pc: Instruction, owner: Aggregate, slot: Value, value: Value): void {
  slot.set(value);
  if (value.isCollectable) note(pc, SeenAccess.Object);
  valueBarrier(owner, value);
}

/** @inline */
function keyOf(pc: Instruction): Value {
  if (pc.op == Op.GetTable || pc.op == Op.SetTable) return register(pc.c);
  scratchKey.setNumber(f64(pc.c + 1));
  return scratchKey;
}

/** @inline */
function kindOfKey(table: Table, key: Value): SeenAccess {
  if (key.isString) return SeenAccess.String;
  return key.isNumber && table.hasElement(toIndex(key.number))
    ? SeenAccess.Element
    : SeenAccess.Hashed;
}

/** GETTABLE and GETTABLEN. */
export function getTable(pc: Instruction): void {
  enterSlowPath(pc);
  const receiver = register(pc.b);
  const key = keyOf(pc);
  let result: Value | null = null;
  if (receiver.isTable) {
    const table = receiver.table;
    note(pc, kindOfKey(table, key));
    result = findSlot(table, key);
    if (result.isNil) {
      note(pc, SeenAccess.Nil);
      if (!findMetamethod(table.metatable, Metamethod.Index).isNil) {
        note(pc, SeenAccess.Many);
        result = tryGetIndexed(table, key);
      }
    }
  } else if (receiver.isRecord) {
    result = lookUpRecordKey(pc, receiver.record, key);
  }
  if (!result) {
    note(pc, SeenAccess.Other);
    result = getIndexed(receiver, key);
  }
  register(pc.a).set(result);
}

/** SETTABLE and SETTABLEN. */
export function setTable(pc: Instruction): void {
  enterSlowPath(pc);
  const receiver = register(pc.b);
  const key = keyOf(pc);
  const value = register(pc.a);
  if (value.isCollectable) note(pc, SeenAccess.Object);
  if (receiver.isTable) {
    const table = receiver.table;
    const slot = findSlot(table, key);
    if (slot != ABSENT) {
      note(pc, kindOfKey(table, key));
      if (!table.isFrozen && tryOverwrite(pc, table, slot, value)) return;
    }
    if (trySetIndexed(table, key, value)) {
      note(pc, kindOfKey(table, key) | SeenAccess.Nil | SeenAccess.Growth);
      return;
    }
  } else if (receiver.isRecord) {
    if (tryWriteRecord(pc, receiver.record, lookUpRecordKey(pc, receiver.record, key))) return;
  }
  note(pc, SeenAccess.Other);
  setIndexed(receiver, key, value);
}

/** @inline */
function tryWriteRecord(pc: Instruction, record: LuauRecord, slot: Value | null): bool {
  if (slot) write(pc, record, slot, register(pc.a));
  return slot != null;
}

export function setList(pc: Instruction): void {
  enterSlowPath(pc);
  const receiver = register(pc.a);
  if (!receiver.isTable) typeError(receiver, "attempt to index %s with number");
  const table = receiver.table;
  if (table.isFrozen) frozenError();
  const values = register(pc.b);
  const count = pc.c == 0 ? vm.top.slotsAbove(values) : i32(pc.c) - 1;
  const first = pc.plus(1).operand;
  if (first + count - 1 > table.arraySize) {
    note(pc, SeenAccess.Growth);
    reserveArray(table, first + count - 1);
  }
  moveValuesDown(table.element(first), values, count);
  rangeBarrier(table, values, count);
}

/**
 * The field as the instruction's cache finds it, in the table or its `__index` table; or nil.
 * @inline
 */
export function cachedField(table: Table, cache: FieldCache): Value {
  if (table.shape != cache.shape) return ABSENT;
  if (!cache.other) return table.fieldAt(cache.offset);
  const metatable = table.metatable;
  if (!metatable || metatable.shape.indexOffset == NO_FIELD) return ABSENT;
  const parent = metatable.fieldAt(metatable.shape.indexOffset);
  return parent.isTable && parent.table.shape == cache.other
    ? parent.table.fieldAt(cache.offset)
    : ABSENT;
}

/** The slot of the instruction's key in a dictionary. Compiled code looks first where it was found. */
export function findHinted(pc: Instruction, table: Table): Value {
  const hash = table.hashPart;
  const slot = findStringKey(hash, pc.key);
  if (slot != ABSENT) pc.operand = i32((slot.address - hash.nodeAt(0).address) / offsetof<Node>());
  return slot;
}

/** Follows a constant key through `__index` tables. Null means that it takes more than that. */
function lookUpField(pc: Instruction, table: Table, depth: i32, canCache: bool): Value | null {
  const key = pc.key;
  const receiverShape = depth == 0 ? table.shape : null;
  for (; depth <= MAX_OBSERVED_DEPTH; depth++) {
    const shape = table.shape;
    canCache = observeShape(pc, shape, depth) && canCache && depth <= 1 && !table.isDictionary;
    const slot = table.isDictionary ? findHinted(pc, table) : findField(table, key);
    if (!slot.isNil) {
      if (canCache) {
        const cache = pc.fieldCache;
        cache.shape = receiverShape;
        cache.other = depth == 0 ? null : shape;
        cache.offset = i32(slot.address - table.storage);
      }
      return slot;
    }
    const handler = findMetamethod(table.metatable, Metamethod.Index);
    if (slot != ABSENT || handler.isNil) {
      canCache = false;
      note(pc, SeenAccess.Nil);
    }
    if (handler.isNil) return slot;
    if (!handler.isTable) {
      const observations = pc.plus(1).address + offsetof<FieldCache>("observations");
      if (depth != 0 || slot != ABSENT || !observeHandler(observations, table.metatable!, handler))
        note(pc, SeenAccess.Many);
      return null;
    }
    if (table.metatable!.isDictionary) note(pc, SeenAccess.Many);
    table = handler.table;
  }
  note(pc, SeenAccess.Many);
  return tryGetField(table, key);
}

function readField(pc: Instruction, receiver: Value): Value {
  let result: Value | null = null;
  if (receiver.isTable) {
    result = lookUpField(pc, receiver.table, 0, true);
  } else if (receiver.isRecord) {
    result = lookUpRecordField(pc, receiver.record);
  } else if (receiver.isString) {
    note(pc, SeenAccess.String);
    const methods = findMetamethod(metatableOf(receiver), Metamethod.Index);
    if (methods.isTable) result = lookUpField(pc, methods.table, 1, false);
  }
  if (result) return result;
  note(pc, SeenAccess.Other);
  return getIndexed(receiver, pc.constant);
}

/** A record's methods are what indexing its shape table gives. */
function readMethod(pc: Instruction, record: LuauRecord): Value {
  observeShape(pc, record.schema, Role.Schema);
  const method = lookUpField(pc, record.metatable!, 1, true);
  if (method) return method;
  note(pc, SeenAccess.Other);
  scratchReceiver.setTable(record.metatable!);
  return getIndexed(scratchReceiver, pc.constant);
}

/** The table that GETGLOBAL and SETGLOBAL work on, or else register B. */
function receiverOf(pc: Instruction): Value {
  if (pc.op != Op.GetGlobal && pc.op != Op.SetGlobal) return register(pc.b);
  scratchReceiver.setTable(vm.frame.closure.environment);
  return scratchReceiver;
}

/** GETTABLEKS and GETGLOBAL. */
export function getField(pc: Instruction): void {
  enterSlowPath(pc);
  const receiver = receiverOf(pc);
  const component = receiver.isVector ? componentNamed(pc.key) : NO_FIELD;
  if (component != NO_FIELD) {
    note(pc, SeenAccess.Hashed);
    register(pc.a).setNumber(
      component == 0 ? receiver.x : component == 1 ? receiver.y : receiver.z,
    );
    return;
  }
  const result = readField(pc, receiver);
  register(pc.a).set(result);
}

/** 0, 1 or 2 for x, y or z in either case; else `NO_FIELD`. */
export function componentNamed(key: LuauString): i32 {
  const component = (key.byteAt(0) | 0x20) - "x".charCodeAt(0);
  return key.length == 1 && u32(component) < 3 ? component : NO_FIELD;
}

export function nameCall(pc: Instruction): void {
  enterSlowPath(pc);
  const receiver = register(pc.a).plus(1);
  receiver.set(register(pc.b));
  let method = receiver.isAggregate
    ? ABSENT
    : findMetamethod(metatableOf(receiver), Metamethod.NameCall);
  if (method.isNil) {
    method = receiver.isRecord ? readMethod(pc, receiver.record) : readField(pc, receiver);
  } else {
    note(pc, SeenAccess.Other);
    vm.methodName = pc.key;
  }
  if (method.isNil) {
    runtimeError(
      "attempt to call missing method '%s' of %s",
      pc.key,
      typeName(register(pc.a).plus(1)),
    );
  }
  register(pc.a).set(method);
}

/** @inline */
export function trySetCachedField(pc: Instruction, table: Table, value: Value): bool {
  const cache = pc.fieldCache;
  if (table.shape != cache.shape) return false;
  const extended = cache.other;
  if (!extended) return tryOverwrite(pc, table, table.fieldAt(cache.offset), value);
  if (extended.count > table.count || table.arraySize != 0 || mayInterceptWrites(table))
    return false;
  setShape(table, extended);
  write(pc, table, table.fieldAt(cache.offset), value);
  return true;
}

/** SETTABLEKS and SETGLOBAL. */
export function setField(pc: Instruction): void {
  enterSlowPath(pc);
  const receiver = receiverOf(pc);
  const value = register(pc.a);
  if (value.isCollectable) note(pc, SeenAccess.Object);
  if (receiver.isTable) {
    if (!receiver.table.isFrozen && tryWriteField(pc, receiver.table, value)) return;
  } else if (receiver.isRecord) {
    if (tryWriteRecord(pc, receiver.record, lookUpRecordField(pc, receiver.record))) return;
  }
  note(pc, SeenAccess.Other);
  setIndexed(receiver, pc.constant, value, true);
}

function tryWriteField(pc: Instruction, table: Table, value: Value): bool {
  const shape = table.shape;
  const storage = table.storage;
  const hasArray = table.arraySize != 0;
  const existing = table.isDictionary ? findHinted(pc, table) : findExistingField(table, pc.key);
  if (existing.isNil && !findMetamethod(table.metatable, Metamethod.NewIndex).isNil) return false;
  const slot = existing != ABSENT ? existing : addField(table, pc.key);
  if (existing != ABSENT && existing.isNil) note(pc, SeenAccess.Nil);
  write(pc, table, slot, value);

  const isAdded = existing == ABSENT;
  if (isAdded && (table.storage != storage || hasArray || table.isDictionary))
    note(pc, SeenAccess.Growth);
  if (!observeShape(pc, shape, 0) || table.isDictionary) return true;
  if (isAdded && !observeShape(pc, table.shape, Role.Transition)) return true;
  const cache = pc.fieldCache;
  cache.shape = shape;
  cache.other = isAdded ? table.shape : null;
  cache.offset = i32(slot.address - table.storage);
  return true;
}

/** GETIMPORT, when the constant does not hold. */
export function getImport(pc: Instruction): void {
  enterSlowPath(pc);
  note(pc, SeenAccess.Other);
  const closure = vm.frame.closure;
  const path = pc.plus(1);
  register(pc.a).setTable(closure.environment);
  for (let step = 0; step < path.operand; step++) {
    const name = at(closure.proto.constants, step == 0 ? path.a : step == 1 ? path.b : path.c);
    const result = getIndexed(register(pc.a), name);
    register(pc.a).set(result);
  }
}
