// Building records; `interp/instructions/records.ts` explains how the named form does without a table.

import type { Instruction } from "../../../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../../../generated/layout.ts";
import { SeenCall, SeenConstructor } from "../../../../abi/feedback.ts";
import { MAX_EXACT_CELL_SIZE } from "../../../../abi/limits.ts";
import { RecordFlag, TableFlag, Tag } from "../../../../abi/tags.ts";
import type { Node } from "../../ir/graph.ts";
import { fieldAlias } from "../../ir/memory.ts";
import type { SchemaProfile, TargetProfile } from "../../profile.ts";
import type { Builder } from "../builder/builder.ts";
import { allocateObject, fieldOf, initializeObject } from "./objects.ts";
import {
  constantValue,
  hasTag,
  NIL,
  storeValue,
  type ObjectValue,
  type Value,
} from "../builder/values.ts";

/** A record to build, if the shape table has this schema. */
interface Candidate {
  readonly schema: SchemaProfile;
  readonly values: readonly Value[];
}

/** A NEWTABLE or DUPTABLE. `makeTable` translates it for when it does make a table. */
export function translateConstructor(
  b: Builder,
  instruction: Instruction,
  makeTable: () => void,
): void {
  const { seen } = b;
  const { templates } = b.site;
  if (!templates || (templates.length === 0 && seen !== 0)) return makeTable();
  if (b.exitsAsCold(templates.length > 0)) return;

  const { a } = instruction;
  const slow = (): void => void b.runSlowly(instruction);
  if (templates.length === 0) {
    const fast = (): void => (b.check(b.not(hasTag(b, b.read(a - 1), Tag.Table))), makeTable());
    return void b.attempt(false, fast, slow);
  }
  const candidates = templates.map(({ schema, values }) => ({
    schema,
    values: values.map((value) => constantValue(b, value)),
  }));
  const deliver = (record: ObjectValue): void => {
    b.set(Layout.LuauRecord.flags, record.node, RecordFlag.Unfinished);
    b.write(a, record);
  };
  const isConfident = !(seen & (SeenConstructor.Table | SeenConstructor.Many));
  b.attempt(isConfident, () => build(b, b.read(a - 1), candidates, deliver), slow);
}

/**
 * Translates a CALL that has only ever built records, all of one form.
 * Returns false, having done nothing, for any other.
 */
export function translateConstruction(
  b: Builder,
  { a }: Instruction,
  targets: readonly TargetProfile[],
  argumentCount: number | undefined,
  deliver: (record: ObjectValue) => void,
): boolean {
  const schemas = targets.flatMap(({ schema }) => schema ?? []);
  if (schemas.length < targets.length || argumentCount === undefined) return false;

  if (argumentCount === 1 && schemas.every(({ isPositional }) => !isPositional)) {
    const shapeTable = b.expectObject(b.read(a), Tag.Table);
    const record = b.expectObject(b.read(a + 1), Tag.Record);
    b.check(b.op("i32.eq", fieldOf(b, Layout.LuauRecord.flags, record), RecordFlag.Unfinished));
    b.check(b.op("i32.eq", fieldOf(b, Layout.LuauRecord.metatable, record), shapeTable.node));
    b.set(Layout.LuauRecord.flags, record.node, 0);
    b.noteWrite(record.node);
    deliver(record);
    return true;
  }
  if (b.seen & SeenCall.Many || !schemas.every(({ isPositional }) => isPositional)) return false;
  const values = b.readRange(a + 1, argumentCount);
  const candidates = schemas.map((schema) => ({ schema, values }));
  build(b, b.read(a), candidates, deliver);
  return true;
}

function build(
  b: Builder,
  callee: Value,
  candidates: readonly Candidate[],
  deliver: (record: ObjectValue) => void,
): void {
  const shapeTable = b.expectObject(callee, Tag.Table);
  const flags = fieldOf(b, Layout.Table.flags, shapeTable);
  const anchor = b.check(b.op("i32.and", flags, TableFlag.RecordShape));
  const schema = b.get(Layout.ShapeTable.schema, shapeTable.node, anchor);
  const dispatch = ([candidate, ...rest]: readonly Candidate[]): void => {
    const matches = b.op("i32.eq", schema, b.link(candidate!.schema.link));
    const make = (): void => deliver(allocateRecord(b, shapeTable.node, candidate!));
    if (rest.length > 0) return void b.either(matches, make, () => dispatch(rest));
    b.check(matches);
    make();
  };
  dispatch(candidates);
}

function allocateRecord(b: Builder, shapeTable: Node, { schema, values }: Candidate): ObjectValue {
  const offsetOf = (field: number): number => SIZE_OF.LuauRecord + field * SIZE_OF.Value;
  const size = offsetOf(schema.keys.length);
  const record =
    size <= MAX_EXACT_CELL_SIZE
      ? allocateObject(b, Tag.Record, size, 0)
      : initializeObject(b, b.callCore("allocateSlowly", [], size), Tag.Record, 0);
  b.set(Layout.LuauRecord.metatable, record.node, shapeTable);
  b.set(Layout.LuauRecord.schema, record.node, b.link(schema.link));
  schema.keys.forEach((key, field) =>
    storeValue(b, fieldAlias(key), record.node, offsetOf(field), values[field] ?? NIL),
  );
  return record;
}
