// The instructions of `access.ts`, when their receiver is a record. They share its inline caches: a
// schema stands there in place of a table's shape.

import { Role, SeenAccess } from "../abi/feedback";
import { CallSite, FieldCache, Instruction } from "../heap/objects/instruction";
import { findRecordField, LuauRecord } from "../heap/objects/record";
import { Table } from "../heap/objects/table";
import { ABSENT, Value } from "../heap/objects/value";
import { observe, observeShape } from "./observations";
import { note } from "./operands";
import { indexError, missingFieldError } from "./type-errors";

/** The slot of a field, which has to exist. */
export function recordSlot(receiver: Value, key: Value): Value {
  if (!key.isString) indexError(receiver, key);
  const slot = findRecordField(receiver.record, key.string);
  if (!slot) missingFieldError(receiver.record.schema, key.string);
  return slot!;
}

/** @inline */
export function isCachedRecord(receiver: Value, cache: FieldCache): bool {
  return receiver.isRecord && receiver.record.schema == cache.shape;
}

/**
 * The method as the instruction's cache finds it, or nil.
 * @inline
 */
export function cachedMethod(receiver: Value, cache: FieldCache): Value {
  if (!receiver.isRecord || cache.shape) return ABSENT;
  const methods = changetype<Table>(receiver.record.metatable);
  return methods.shape == cache.other ? methods.fieldAt(cache.offset) : ABSENT;
}

/** The slot for GETTABLEKS or SETTABLEKS, or null. */
export function lookUpRecordField(pc: Instruction, record: LuauRecord): Value | null {
  const slot = findRecordField(record, pc.key);
  if (slot && observeShape(pc, record.schema, Role.Schema)) {
    const cache = pc.fieldCache;
    cache.shape = record.schema;
    cache.other = null;
    cache.offset = i32(slot.address - record.fields.address);
  }
  return slot;
}

/** The slot for GETTABLE or SETTABLE, or null. */
export function lookUpRecordKey(pc: Instruction, record: LuauRecord, key: Value): Value | null {
  if (!key.isString) return null;
  note(pc, SeenAccess.String);
  // Compiled code asks only whether there have been records.
  if (!changetype<CallSite>(pc).observations) observe(pc, record.schema, Role.Schema);
  return findRecordField(record, key.string);
}
