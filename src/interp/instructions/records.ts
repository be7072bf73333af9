// Building records, which is what a call of a shape table does.
//
// `Person { name = n }` means a call with a table, but mostly none is made. Where the loader has found
// that a table is only there to be the argument (`constructor-links.ts`), and all its keys are
// fields, the record is begun in its place. The same instructions fill it in, and the call finishes it.

import { Op } from "../../abi/op";
import { Proto } from "../../heap/objects/closure";
import { runtimeError } from "../../heap/errors";
import { Role, SeenCall, SeenConstructor } from "../../abi/feedback";
import { CallSite, Instruction } from "../../heap/objects/instruction";
import { typeName } from "../../heap/objects/metatables";
import {
  copyRecord,
  findRecordField,
  LuauRecord,
  newRecord,
  Schema,
} from "../../heap/objects/record";
import { fieldOffset } from "../../heap/objects/shape";
import { vm } from "../../heap/state";
import { Table } from "../../heap/objects/table";
import { NO_FIELD, RecordFlag, TRAVERSAL_END } from "../../abi/tags";
import { nextEntry } from "../../heap/objects/traversal";
import { ABSENT, moveValuesDown, padWithNil, Value } from "../../heap/objects/value";
import { countCall, including } from "../observations";
import { note } from "./operands";
import { missingFieldError } from "../type-errors";

/** A key and its value. */
const entry = changetype<Value>(memory.data(32, 16));

/**
 * A CALL of a value that is no function. Returns whether that was a shape table, and is done.
 * @inline
 */
export function tryConstruct(pc: Instruction, callee: Value, argumentCount: i32): bool {
  if (callee.isShapeTable && tryConstructWithoutTable(callee, argumentCount)) {
    countCall(pc, callee.record.schema);
    return true;
  }
  note(pc, SeenCall.Other);
  return false;
}

/** Replaces a shape table with the record that the arguments after it make. */
export function construct(callee: Value, argumentCount: i32): void {
  if (tryConstructWithoutTable(callee, argumentCount)) return;
  const schema = callee.shapeTable.schema;
  const argument = argumentCount == 0 ? ABSENT : callee.plus(1);
  if (!argument.isTable) {
    runtimeError("%s is built from a table of its fields, got %s", schema.name, typeName(argument));
  }
  const record = newBlankRecord(schema, callee.table);
  if (!tryCopyEntries(record, argument.table)) {
    if (entry.isString) missingFieldError(schema, entry.string);
    runtimeError("%s is built from named fields, got a %s key", schema.name, typeName(entry));
  }
  callee.setObject(record);
}

/** @inline */
function tryConstructWithoutTable(callee: Value, argumentCount: i32): bool {
  const schema = callee.shapeTable.schema;
  const first = callee.plus(1);
  if (schema.isPositional) {
    const record = newRecord(schema, callee.table);
    moveValuesDown(record.fields, first, min(argumentCount, i32(schema.count)));
    padWithNil(record.fields, argumentCount, schema.count);
    callee.setObject(record);
    return true;
  }
  if (argumentCount != 1 || !first.isRecord) return false;
  const begun = first.record;
  if (begun.flags != RecordFlag.Unfinished || begun.metatable != callee.table) return false;
  begun.flags = 0;
  callee.set(first);
  return true;
}

function newBlankRecord(schema: Schema, shapeTable: Table | null): LuauRecord {
  const record = newRecord(schema, shapeTable);
  padWithNil(record.fields, 0, schema.count);
  return record;
}

/** Returns false at a key that is no field, and leaves it in `entry`. */
function tryCopyEntries(record: LuauRecord, table: Table): bool {
  for (let position = 0; (position = nextEntry(table, position, entry)) != TRAVERSAL_END;) {
    const slot = entry.isString ? findRecordField(record, entry.string) : null;
    if (!slot) return false;
    slot.set(entry.plus(1));
  }
  return true;
}

/**
 * A NEWTABLE or DUPTABLE that is linked to the call of a shape table. Returns whether it began a record.
 * @noinline
 */
export function tryBeginRecord(pc: Instruction, target: Value): bool {
  const shapeTable = target.plus(-1).shapeTable;
  const template = templateFor(vm.frame.closure.proto, pc, shapeTable.schema);
  if (!template) return false;
  const record = copyRecord(template, shapeTable);
  record.flags = u8(RecordFlag.Unfinished);
  target.setObject(record);
  return true;
}

/**
 * A record with what the instruction would put in its table, or null if it has to make that table.
 * @inline
 */
export function templateFor(proto: Proto, pc: Instruction, schema: Schema): LuauRecord | null {
  if (schema.isPositional) return null;
  for (let seen = changetype<CallSite>(pc).observations; seen; seen = seen!.next) {
    const template = changetype<LuauRecord>(seen.subject);
    if (template.schema == schema) return template;
  }
  return newTemplate(proto, pc, schema);
}

function newTemplate(proto: Proto, pc: Instruction, schema: Schema): LuauRecord | null {
  for (let step = pc.plus(pc.c); step.op == Op.SetField; step = step.plus(step.c)) {
    if (fieldOffset(schema, step.key) == NO_FIELD) return null;
  }
  const template = newBlankRecord(schema, null);
  if (pc.op == Op.CopyTable && !tryCopyEntries(template, pc.constant.table)) return null;
  const site = changetype<CallSite>(pc);
  const list = including(proto, site.observations, template, Role.Template);
  if (list) site.observations = list;
  else note(pc, SeenConstructor.Many);
  return template;
}
