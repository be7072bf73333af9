// What the reads and the writes by constant key share.

import { Role } from "../../abi/feedback";
import { Op } from "../../abi/op";
import { Tag } from "../../abi/tags";
import { findStringKey, Node } from "../../heap/objects/hash-part";
import { FieldCache, Instruction } from "../../heap/objects/instruction";
import { findRecordField, LuauRecord } from "../../heap/objects/record";
import { Shape } from "../../heap/objects/shape";
import { LuauString } from "../../heap/objects/string";
import { Table } from "../../heap/objects/table";
import { ABSENT, Value } from "../../heap/objects/value";
import { vm } from "../../heap/state";
import { observeShape } from "../observations";
import { register } from "./operands";

const globals = changetype<Value>(memory.data(16, 16));

/** The table that GETGLOBAL and SETGLOBAL work on, or else register B. */
export function receiverOf(pc: Instruction): Value {
  if (pc.op != Op.GetGlobal && pc.op != Op.SetGlobal) return register(pc.b);
  globals.setTable(vm.frame.closure.environment);
  return globals;
}

/** The form says what the cache means, so the two change together. */
export function cacheField(
  pc: Instruction,
  form: i32,
  shape: Shape | null,
  offset: i32,
  other: Shape | null,
): void {
  pc.quicken(form);
  const cache = pc.fieldCache;
  cache.shape = shape;
  cache.offset = offset;
  cache.other = other;
}

/** Whether a table of another shape has been the receiver. */
export function hasMetOtherShapes(pc: Instruction, shape: Shape): bool {
  for (let seen = pc.fieldCache.observations; seen; seen = seen!.next) {
    if (seen.depth == 0 && seen.subject != shape) return true;
  }
  return false;
}

/**
 * The node of a dictionary in whose place the instruction last found its key.
 * @inline
 */
export function hintedNode(pc: Instruction, table: Table): Node {
  return table.hashPart.home(pc.operand);
}

/** @inline */
export function holdsKeyOf(pc: Instruction, node: Node): bool {
  return node.keyObject == pc.key && node.keyTag == Tag.String;
}

/** The slot of the instruction's key in a dictionary. It renews the hint. */
export function findHinted(pc: Instruction, table: Table): Value {
  return findAndHint(pc, table, pc.key);
}

export function findAndHint(pc: Instruction, table: Table, key: LuauString): Value {
  const hash = table.hashPart;
  const slot = findStringKey(hash, key);
  if (slot != ABSENT) pc.operand = i32((slot.address - hash.nodeAt(0).address) / offsetof<Node>());
  return slot;
}

/**
 * A record's schema stands in the cache in place of a table's shape.
 * @inline
 */
export function isCachedRecord(receiver: Value, cache: FieldCache): bool {
  return receiver.isRecord && receiver.record.schema == cache.shape;
}

/** The slot of the instruction's key, or null. `form` is the instruction's form for records. */
export function lookUpRecordField(pc: Instruction, record: LuauRecord, form: i32): Value | null {
  const slot = findRecordField(record, pc.key);
  if (slot && observeShape(pc, record.schema, Role.Schema))
    cacheField(pc, form, record.schema, i32(slot.address - record.fields.address), null);
  return slot;
}
