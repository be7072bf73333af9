// SETTABLEKS and SETGLOBAL. They use the two caches as the reads in `field-reads.ts` do. A frozen table
// has a shape of its own, which no write ever caches.

import { Role, SeenAccess } from "../../abi/feedback";
import { Op } from "../../abi/op";
import { HostMembers, Metamethod } from "../../abi/tags";
import { Instruction } from "../../heap/objects/instruction";
import { findLookup, homeLookup, rememberLookup } from "../../heap/objects/lookup-cache";
import { findMetamethod } from "../../heap/objects/metatables";
import { Shape } from "../../heap/objects/shape";
import { addField, findExistingField, growFields } from "../../heap/objects/table-growth";
import { setShape, Table } from "../../heap/objects/table";
import { ABSENT, Value } from "../../heap/objects/value";
import { needsBarrier } from "../../heap/gc/marking";
import {
  cacheField,
  findHinted,
  hasMetOtherShapes,
  hintedNode,
  holdsKeyOf,
  isCachedRecord,
  lookUpRecordField,
  receiverOf,
} from "./field-caches";
import { Form } from "./forms";
import { findMember, isHostInstance, runAccessor } from "../host-members";
import { writeIndexed } from "../indexing";
import { observeShape } from "../observations";
import { at, enterSlowPath, note, register } from "./operands";
import {
  hasWrittenPlainly,
  mayInterceptWrites,
  tryOverwrite,
  tryOverwritePlainly,
  write,
} from "./slots";

/** @inline */
export function trySetOwnField(pc: Instruction, base: Value, table: Table): bool {
  const cache = pc.fieldCache;
  if (table.shape != cache.shape) return false;
  return tryOverwrite(pc, table, table.fieldAt(cache.offset), at(base, pc.a));
}

/** @inline */
export function trySetCachedField(pc: Instruction, base: Value): bool {
  const receiver = at(base, pc.b);
  return receiver.isTable && trySetOwnField(pc, base, receiver.table);
}

/** @inline */
export function trySetPlainField(pc: Instruction, base: Value): bool {
  const receiver = at(base, pc.b);
  if (!receiver.isTable) return false;
  const table = receiver.table;
  const cache = pc.fieldCache;
  if (table.shape != cache.shape) return false;
  return tryOverwritePlainly(table.fieldAt(cache.offset), at(base, pc.a));
}

/** @inline */
export function tryAddField(pc: Instruction, base: Value): bool {
  const receiver = at(base, pc.b);
  if (!receiver.isTable) return false;
  const table = receiver.table;
  const cache = pc.fieldCache;
  if (table.shape != cache.shape) return false;
  const extended = changetype<Shape>(cache.other);
  // While the collector is marking, the new shape may need a barrier too.
  if (extended.count > table.count || !canAddField(table) || needsBarrier(table)) return false;
  const value = at(base, pc.a);
  table.shape = extended;
  table.fieldAt(cache.offset).set(value);
  note(pc, i32(value.isCollectable) * SeenAccess.Object);
  return true;
}

/**
 * With an array part, adding a key may change the sizes of both parts.
 * @inline
 */
export function canAddField(table: Table): bool {
  return table.arraySize == 0 && !mayInterceptWrites(table);
}

/** @inline */
export function trySetPolymorphicField(pc: Instruction, base: Value): bool {
  const receiver = at(base, pc.b);
  if (!receiver.isTable) return false;
  const table = receiver.table;
  const shape = table.shape;
  const lookup = homeLookup(shape, pc.address);
  if (!lookup.isFor(shape, pc.address) || lookup.extended) return false;
  return tryOverwrite(pc, table, table.fieldAt(lookup.offset), at(base, pc.a));
}

/** @inline */
export function trySetDictionaryField(pc: Instruction, base: Value): bool {
  const receiver = at(base, pc.b);
  return receiver.isTable && trySetEntry(pc, base, receiver.table);
}

/** @inline */
export function trySetEntry(pc: Instruction, base: Value, table: Table): bool {
  if (!table.isDictionary || table.isFrozen) return false;
  const node = hintedNode(pc, table);
  return holdsKeyOf(pc, node) && tryOverwrite(pc, table, node.value, at(base, pc.a));
}

/** @inline */
export function trySetRecordField(pc: Instruction, base: Value): bool {
  const receiver = at(base, pc.b);
  if (!isCachedRecord(receiver, pc.fieldCache)) return false;
  const record = receiver.record;
  write(pc, record, record.fieldAt(pc.fieldCache.offset), at(base, pc.a));
  return true;
}

/**
 * SETTABLEKS, when its fast path has given up. It writes or adds a field that the lookup cache knows of.
 * @noinline
 */
export function writeKnownField(pc: Instruction, base: Value): Instruction {
  const receiver = at(base, pc.b);
  if (!receiver.isTable) return setField(pc);
  const table = receiver.table;
  const lookup = findLookup(table.shape, pc.address);
  if (!lookup.shape) return setField(pc);
  const extended = lookup.extended;
  if (!extended) {
    const isDone = tryOverwrite(pc, table, table.fieldAt(lookup.offset), at(base, pc.a));
    return isDone ? pc.plus(2) : setField(pc);
  }
  if (!canAddField(table)) return setField(pc);
  if (extended.count > table.count) {
    enterSlowPath(pc);
    note(pc, SeenAccess.Growth);
    growFields(table, extended);
  }
  setShape(table, extended);
  write(pc, table, table.fieldAt(extended.lastOffset), at(base, pc.a));
  return pc.plus(2);
}

/** SETTABLEKS and SETGLOBAL. */
export function setField(pc: Instruction): Instruction {
  enterSlowPath(pc);
  const receiver = receiverOf(pc);
  const value = register(pc.a);
  if (value.isCollectable) note(pc, SeenAccess.Object);
  if (receiver.isTable) {
    if (!receiver.table.isFrozen && tryWriteField(pc, receiver.table, value)) return pc.plus(2);
  } else if (receiver.isRecord) {
    const slot = lookUpRecordField(pc, receiver.record, Form.SetRecordField);
    if (slot) {
      write(pc, receiver.record, slot, value);
      return pc.plus(2);
    }
  }
  note(pc, SeenAccess.Other);
  const setter = isHostInstance(receiver)
    ? findMember(receiver, HostMembers.Setters, pc.key)
    : ABSENT;
  if (!setter.isNil) return runAccessor(pc, setter, receiver, value);
  return writeIndexed(pc, receiver, pc.constant);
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
  cacheWrite(pc, shape, table, slot, isAdded);
  return true;
}

/** `shape` is what the table had before the write. */
function cacheWrite(pc: Instruction, shape: Shape, table: Table, slot: Value, isAdded: bool): void {
  const isRepeated = pc.fieldCache.observations != null;
  const isGlobal = pc.op == Op.SetGlobal;
  let isObserved = observeShape(pc, shape, 0);
  if (table.isDictionary) {
    if (shape != table.shape) return;
    if (isGlobal) pc.quicken(Form.SetDictionaryGlobal);
    else if (!hasMetOtherShapes(pc, shape)) pc.quicken(Form.SetDictionaryField);
    return;
  }
  if (isAdded && isObserved) isObserved = observeShape(pc, table.shape, Role.Transition);
  const offset = i32(slot.address - table.storage);
  const extended = isAdded ? table.shape : null;
  if (isGlobal) {
    if (isObserved && !isAdded) cacheField(pc, Op.SetGlobal, shape, offset, null);
    return;
  }
  if (isRepeated) rememberLookup(shape, pc.address, offset, extended);
  if (!isAdded && hasMetOtherShapes(pc, shape)) return pc.quicken(Form.SetPolymorphicField);
  const form = isAdded ? Form.AddField : hasWrittenPlainly(pc) ? Form.SetPlainField : Op.SetField;
  if (isObserved) cacheField(pc, form, shape, offset, extended);
}
