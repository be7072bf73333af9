// GETTABLEKS, GETGLOBAL, NAMECALL and GETIMPORT: reads by a key that the program spells out.
//
// A read tries three ways in turn. Its inline cache holds one shape. `readKnownField` and its like
// follow `__index` tables through the lookup cache. The slow path does everything, records what it met
// and fills both caches; it takes only its instruction, so compiled code calls the very same function.

import { MAX_OBSERVED_DEPTH, Role, SeenAccess } from "../../abi/feedback";
import { Op } from "../../abi/op";
import { HostMembers, Metamethod, NO_FIELD, Tag } from "../../abi/tags";
import { Instruction } from "../../heap/objects/instruction";
import { findLookup, homeLookup, rememberLookup } from "../../heap/objects/lookup-cache";
import {
  findMetamethod,
  metamethodOf,
  metatableOf,
  typeMetatable,
} from "../../heap/objects/metatables";
import { fieldOffset, Shape } from "../../heap/objects/shape";
import { LuauString } from "../../heap/objects/string";
import { findField, Table } from "../../heap/objects/table";
import { ABSENT, Value, Z_OFFSET } from "../../heap/objects/value";
import { vm } from "../../heap/state";
import {
  cacheField,
  findHinted,
  findAndHint,
  hintedNode,
  holdsKeyOf,
  hasMetOtherShapes,
  isCachedRecord,
  lookUpRecordField,
  receiverOf,
} from "./field-caches";
import { Form } from "./forms";
import { ListAt, observeOwner } from "../handler-observations";
import { findMember, isHostInstance, observeMember, runAccessor } from "../host-members";
import { destination, findIndexed, readIndexed, readThrough, tryGetField } from "../indexing";
import {
  callMetamethod,
  finishRead,
  noteOf,
  placeCallee,
  restoreTop,
  saveTop,
} from "../metamethod-calls";
import { observeShape } from "../observations";
import { at, enterSlowPath, environmentOf, LEAVE, note, register } from "./operands";
import { tryReadOptional } from "./slots";

/** `__index` links that the lookup cache follows. An import has this many sites for each of its names. */
const MAX_KNOWN_DEPTH: usize = 10;

/** @inline */
export function tryGetOwnField(pc: Instruction, base: Value, table: Table): bool {
  const cache = pc.fieldCache;
  return table.shape == cache.shape && at(base, pc.a).setUnlessNil(table.fieldAt(cache.offset));
}

/** @inline */
export function tryGetOptionalField(pc: Instruction, base: Value): bool {
  const receiver = at(base, pc.b);
  if (!receiver.isTable) return false;
  const table = receiver.table;
  const cache = pc.fieldCache;
  return (
    table.shape == cache.shape && tryReadOptional(pc, base, table, table.fieldAt(cache.offset))
  );
}

/** @inline */
export function tryGetCachedField(pc: Instruction, base: Value): bool {
  const receiver = at(base, pc.b);
  return receiver.isTable && tryGetOwnField(pc, base, receiver.table);
}

/** @inline */
export function tryGetPolymorphicField(pc: Instruction, base: Value): bool {
  const receiver = at(base, pc.b);
  if (!receiver.isTable) return false;
  const table = receiver.table;
  const shape = table.shape;
  const lookup = homeLookup(shape, pc.address);
  if (!lookup.isFor(shape, pc.address)) return false;
  const offset = lookup.offset;
  return offset >= 0 && at(base, pc.a).setUnlessNil(table.fieldAt(offset));
}

/** @inline */
export function tryGetDictionaryField(pc: Instruction, base: Value): bool {
  const receiver = at(base, pc.b);
  return receiver.isTable && tryGetEntry(pc, base, receiver.table);
}

/** @inline */
export function tryGetEntry(pc: Instruction, base: Value, table: Table): bool {
  if (!table.isDictionary) return false;
  const node = hintedNode(pc, table);
  return holdsKeyOf(pc, node) && at(base, pc.a).setUnlessNil(node.value);
}

/** @inline */
export function tryGetRecordField(pc: Instruction, base: Value): bool {
  const receiver = at(base, pc.b);
  if (!isCachedRecord(receiver, pc.fieldCache)) return false;
  at(base, pc.a).set(receiver.record.fieldAt(pc.fieldCache.offset));
  return true;
}

/**
 * Operand C is where the component lies in a value.
 * @inline
 */
export function tryGetVectorComponent(pc: Instruction, base: Value): bool {
  const receiver = at(base, pc.b);
  if (!receiver.isVector) return false;
  at(base, pc.a).setNumber(load<f32>(receiver.address + usize(pc.c)));
  return true;
}

/** @inline */
export function tryNameCallInherited(pc: Instruction, base: Value): bool {
  const receiver = at(base, pc.b);
  if (!receiver.isTable) return false;
  const table = receiver.table;
  if (table.shape != pc.fieldCache.shape) return false;
  const metatable = table.metatable;
  return metatable != null && tryMethodThroughIndex(pc, base, receiver, metatable);
}

/** @inline */
export function tryNameCallString(pc: Instruction, base: Value): bool {
  const receiver = at(base, pc.b);
  const metatable = typeMetatable(Tag.String);
  if (!receiver.isString || !metatable || metatable.shape.mayHave(Metamethod.NameCall))
    return false;
  return tryMethodThroughIndex(pc, base, receiver, metatable);
}

/** @inline */
function tryMethodThroughIndex(
  pc: Instruction,
  base: Value,
  receiver: Value,
  metatable: Table,
): bool {
  const indexOffset = metatable.shape.indexOffset;
  if (indexOffset == NO_FIELD) return false;
  const handler = metatable.fieldAt(indexOffset);
  return handler.isTable && tryMethodOf(pc, base, receiver, handler.table, pc.fieldCache.other);
}

/** @inline */
export function tryNameCallOwn(pc: Instruction, base: Value): bool {
  const receiver = at(base, pc.b);
  return receiver.isTable && tryMethodOf(pc, base, receiver, receiver.table, pc.fieldCache.shape);
}

/** @inline */
export function tryNameCallRecord(pc: Instruction, base: Value): bool {
  const receiver = at(base, pc.b);
  if (!receiver.isRecord) return false;
  return tryMethodOf(pc, base, receiver, receiver.record.metatable!, pc.fieldCache.other);
}

/** @inline */
function tryMethodOf(
  pc: Instruction,
  base: Value,
  receiver: Value,
  owner: Table,
  shape: Shape | null,
): bool {
  if (owner.shape != shape) return false;
  const method = owner.fieldAt(pc.fieldCache.offset);
  if (method.isNil) return false;
  prepareMethodCall(at(base, pc.a), method, receiver);
  return true;
}

/** @inline */
function prepareMethodCall(callee: Value, method: Value, receiver: Value): void {
  callee.plus(1).set(receiver);
  callee.set(method);
}

/** @inline */
export function tryGetImport(pc: Instruction, base: Value): bool {
  return environmentOf(base).isSafeEnvironment && at(base, pc.a).setUnlessNil(pc.constant);
}

/**
 * `table[key]` if the lookup cache has every shape on the way, and no function is to be called; else null.
 * @inline
 */
function findKnown(pc: Instruction, table: Table, key: Value, site: usize): Value | null {
  for (const end = site + MAX_KNOWN_DEPTH; site < end; site++) {
    const shape = table.shape;
    let lookup = homeLookup(shape, site);
    if (!lookup.isFor(shape, site)) {
      lookup = findLookup(shape, site);
      if (!lookup.shape) break;
    }
    const offset = lookup.offset;
    if (offset >= 0) {
      const field = table.fieldAt(offset);
      if (!field.isNil) return field;
      note(pc, SeenAccess.Nil);
    } else if (table.isDictionary) {
      enterSlowPath(pc);
      const slot = findAndHint(pc, table, key.string);
      if (!slot.isNil) return slot;
      if (slot != ABSENT) note(pc, SeenAccess.Nil);
    }
    const metatable = table.metatable;
    let handler = ABSENT;
    if (metatable) {
      const indexOffset = metatable.shape.indexOffset;
      if (indexOffset != NO_FIELD) {
        handler = metatable.fieldAt(indexOffset);
      } else if (metatable.isDictionary) {
        enterSlowPath(pc);
        handler = findMetamethod(metatable, Metamethod.Index);
        if (handler.isTable) note(pc, SeenAccess.Many);
      }
    }
    if (!handler.isTable) {
      if (!handler.isNil) break;
      note(pc, SeenAccess.Nil);
      return ABSENT;
    }
    table = handler.table;
  }
  return null;
}

/** Makes that path known. The slow path has just taken it. */
function rememberPath(table: Table, key: LuauString, site: usize): void {
  for (const end = site + MAX_KNOWN_DEPTH; site < end; site++) {
    const offset = table.isDictionary ? NO_FIELD : fieldOffset(table.shape, key);
    rememberLookup(table.shape, site, offset, null);
    const handler = findMetamethod(table.metatable, Metamethod.Index);
    if (!handler.isTable || !findField(table, key).isNil) return;
    table = handler.table;
  }
}

/**
 * GETTABLEKS and GETGLOBAL, when the inline cache has missed.
 * @noinline
 */
export function readKnownField(pc: Instruction, base: Value): Instruction {
  const receiver = at(base, pc.b);
  const isGlobal = pc.op == Op.GetGlobal;
  if (!isGlobal && !receiver.isTable) return getField(pc);
  const table = isGlobal ? environmentOf(base) : receiver.table;
  const field = findKnown(pc, table, pc.constant, pc.address);
  if (!field) return getField(pc);
  if (field.isNil && pc.form == Op.GetField) pc.quicken(Form.GetOptionalField);
  at(base, pc.a).set(field);
  return pc.plus(2);
}

/**
 * NAMECALL, when the inline cache has missed.
 * @noinline
 */
export function readKnownMethod(pc: Instruction, base: Value): Instruction {
  const receiver = at(base, pc.b);
  if (!receiver.isTable) return nameCall(pc);
  const method = findKnown(pc, receiver.table, pc.constant, pc.address);
  if (!method || method.isNil) return nameCall(pc);
  prepareMethodCall(at(base, pc.a), method, receiver);
  return pc.plus(2);
}

/**
 * GETIMPORT, when the constant does not hold.
 * @noinline
 */
export function getImport(pc: Instruction): Instruction {
  enterSlowPath(pc);
  const isRepeated = pc.seen != 0;
  note(pc, SeenAccess.Other);
  register(pc.a).setTable(vm.frame.closure.environment);
  return importFrom(pc, 0, isRepeated);
}

/** For when an `__index` function on the way has returned. */
export function continueImport(pc: Instruction, result: Value): Instruction {
  return importFrom(pc, takeImported(pc, result) + 1, false);
}

/** Returns the step that it was for. */
function takeImported(pc: Instruction, result: Value): i32 {
  const step = i32(noteOf(result).integer);
  register(pc.a).set(result);
  restoreTop(result);
  return step;
}

function importFrom(pc: Instruction, step: i32, isRepeated: bool): Instruction {
  const constants = vm.frame.closure.proto.constants;
  const path = pc.plus(1);
  for (; step < path.operand; step++) {
    const name = at(constants, step == 0 ? path.a : step == 1 ? path.b : path.c);
    const site = pc.address + usize(step) * MAX_KNOWN_DEPTH;
    const receiver = register(pc.a);
    let result = receiver.isTable ? findKnown(pc, receiver.table, name, site) : null;
    if (!result) {
      if (receiver.isTable && isRepeated) rememberPath(receiver.table, name.string, site);
      result = findIndexed(receiver, name);
    }
    if (result) {
      register(pc.a).set(result);
    } else {
      const callee = placeCallee();
      saveTop(pc, callee);
      noteOf(callee).setInteger(step);
      result = callMetamethod(callee, destination.handler, destination.holder, name);
      if (!result) return LEAVE;
      takeImported(pc, result);
    }
  }
  return pc.plus(2);
}

/** GETTABLEKS and GETGLOBAL. */
export function getField(pc: Instruction): Instruction {
  enterSlowPath(pc);
  const receiver = receiverOf(pc);
  const getter = isHostInstance(receiver)
    ? findMember(receiver, HostMembers.Getters, pc.key)
    : ABSENT;
  if (!getter.isNil) return runAccessor(pc, getter, receiver, null);
  const component = receiver.isVector ? componentNamed(pc.key) : NO_FIELD;
  if (component == NO_FIELD) return readField(pc, receiver);
  note(pc, SeenAccess.Hashed);
  pc.quicken(Form.GetVectorComponent);
  pc.c = u16(component == 2 ? Z_OFFSET : usize(component) * sizeof<f32>());
  tryGetVectorComponent(pc, vm.frame.base);
  return pc.plus(2);
}

/** 0, 1 or 2 for x, y or z in either case; else `NO_FIELD`. */
export function componentNamed(key: LuauString): i32 {
  const component = (key.byteAt(0) | 0x20) - "x".charCodeAt(0);
  return key.length == 1 && u32(component) < 3 ? component : NO_FIELD;
}

export function nameCall(pc: Instruction): Instruction {
  enterSlowPath(pc);
  const receiver = register(pc.a).plus(1);
  receiver.set(register(pc.b));
  if (receiver.isRecord) return readRecordMethod(pc, receiver);
  const method = receiver.isTable ? ABSENT : metamethodOf(receiver, Metamethod.NameCall);
  if (method.isNil) return readField(pc, receiver);
  note(pc, SeenAccess.Other);
  observeOwner(pc, ListAt.Aux, receiver);
  vm.methodName = pc.key;
  register(pc.a).set(method);
  return pc.plus(2);
}

function readField(pc: Instruction, receiver: Value): Instruction {
  if (pc.seen & SeenAccess.Other && receiver.isTable) {
    // A proxy has nothing for the caches.
    const handler = findMetamethod(receiver.table.metatable, Metamethod.Index);
    if (handler.isFunction && findField(receiver.table, pc.key).isNil)
      return readThrough(pc, handler, receiver, pc.constant);
  }
  let result: Value | null = null;
  if (receiver.isTable) {
    // Most instructions that run at all run once, or meet one shape. Those stay out of the lookup cache.
    const isRepeated = pc.fieldCache.observations != null;
    result = lookUpField(pc, receiver, receiver.table, 0);
    if (pc.op == Op.GetField) pc.quicken(formForTable(pc, receiver.table));
    else if (pc.op == Op.GetGlobal && receiver.table.isDictionary)
      pc.quicken(Form.GetDictionaryGlobal);
    if (result && isRepeated) rememberPath(receiver.table, pc.key, pc.address);
  } else if (receiver.isRecord) {
    result = lookUpRecordField(pc, receiver.record, Form.GetRecordField);
  } else if (receiver.isString) {
    note(pc, SeenAccess.String);
    const methods = findMetamethod(metatableOf(receiver), Metamethod.Index);
    if (methods.isTable) result = lookUpField(pc, receiver, methods.table, 1);
  } else if (isHostInstance(receiver)) {
    const method = findMember(receiver, HostMembers.Methods, pc.key);
    if (!method.isNil) {
      observeMember(pc, receiver, HostMembers.Methods);
      result = method;
    }
  }
  if (result) return finishRead(pc, result);
  note(pc, SeenAccess.Other);
  return readIndexed(pc, receiver, pc.constant);
}

const shapeTable = changetype<Value>(memory.data(16, 16));

/** A record's methods are what indexing its shape table gives. */
function readRecordMethod(pc: Instruction, receiver: Value): Instruction {
  const record = receiver.record;
  observeShape(pc, record.schema, Role.Schema);
  const method = lookUpField(pc, receiver, record.metatable!, 1);
  if (method) return finishRead(pc, method);
  note(pc, SeenAccess.Other);
  shapeTable.setTable(record.metatable!);
  return readIndexed(pc, shapeTable, pc.constant);
}

/** Follows the key through `__index` tables. Null means that it takes more than that. */
function lookUpField(pc: Instruction, receiver: Value, table: Table, depth: i32): Value | null {
  const key = pc.key;
  let canCache: bool = true;
  for (; depth <= MAX_OBSERVED_DEPTH; depth++) {
    canCache = observeShape(pc, table.shape, depth) && canCache && !table.isDictionary;
    const slot = table.isDictionary ? findHinted(pc, table) : findField(table, key);
    if (canCache && slot != ABSENT) cacheRead(pc, receiver, table, depth, slot);
    if (!slot.isNil) return slot;
    const handler = findMetamethod(table.metatable, Metamethod.Index);
    if (slot != ABSENT || handler.isNil) {
      canCache = false;
      note(pc, SeenAccess.Nil);
    }
    if (handler.isNil) return slot;
    if (!handler.isTable) return null;
    if (table.metatable!.isDictionary) note(pc, SeenAccess.Many);
    table = handler.table;
  }
  note(pc, SeenAccess.Many);
  return tryGetField(table, key);
}

function formForTable(pc: Instruction, table: Table): i32 {
  if (hasMetOtherShapes(pc, table.shape)) return Form.GetPolymorphicField;
  if (table.isDictionary) return Form.GetDictionaryField;
  return pc.seen & SeenAccess.Nil ? Form.GetOptionalField : Op.GetField;
}

/** Only a method is cached through `__index`, and only one link away. */
function cacheRead(pc: Instruction, receiver: Value, owner: Table, depth: i32, slot: Value): void {
  const offset = i32(slot.address - owner.storage);
  const isMethod = pc.op == Op.NameCall;
  if (depth == 0) {
    cacheField(pc, isMethod ? Form.NameCallOwn : pc.op, owner.shape, offset, null);
  } else if (depth == 1 && isMethod) {
    if (receiver.isTable) cacheField(pc, Op.NameCall, receiver.table.shape, offset, owner.shape);
    else if (receiver.isString) cacheField(pc, Form.NameCallString, null, offset, owner.shape);
    else cacheField(pc, Form.NameCallRecord, null, offset, owner.shape);
  }
}
