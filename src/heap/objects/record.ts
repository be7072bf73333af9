// A record is a header and its fields' values. Two things describe it: its schema, which says where
// each field is; and its shape table, which scripts call its shape, with its methods and metamethods.
// Declarations that are alike share a schema. Each makes a new shape table every time that it runs.

import { MAX_SHAPE_CHILDREN } from "../../abi/limits";
import { Aggregate, newObject } from "./object";
import { fieldOffset, initializeShape, rootShape, Shape } from "./shape";
import { LuauString } from "./string";
import { initializeTable, Table } from "./table";
import { NO_FIELD, ShapeKind, TableFlag, Tag } from "../../abi/tags";
import { moveValuesDown, Value, VALUE_SIZE } from "./value";

/** Its ancestors add the fields. No table has one of those shapes, or this. */
@unmanaged
export class Schema extends Shape {
  /** What `typeof` gives. */
  name: LuauString;
  /** Records are built from arguments, and not from a table. */
  isPositional: bool;
}

/** A table with `TableFlag.RecordShape`. The schema lies where another has its first fields. */
@unmanaged
export class ShapeTable extends Table {
  schema: Schema;
}

/** `metatable` is the shape table, and `flags` holds `RecordFlag`s. Only a template has no shape table. */
@unmanaged
export class LuauRecord extends Aggregate {
  schema: Schema;

  @inline get fields(): Value {
    return changetype<Value>(this.address + offsetof<LuauRecord>());
  }
  @inline fieldAt(offset: i32): Value {
    return changetype<Value>(this.fields.address + usize(offset));
  }
}

/** `fields` descends from `recordRoot`, or from a root of its own where that tree is full. */
export function schemaOf(fields: Shape, name: LuauString, isPositional: bool): Schema {
  let child = fields.firstChild;
  for (let left = MAX_SHAPE_CHILDREN; child && left > 0; child = child!.nextSibling, left--) {
    if (child.flags != ShapeKind.Schema) continue;
    const known = changetype<Schema>(child);
    if (known.name == name && known.isPositional == isPositional) return known;
  }
  const schema = newObject<Schema>(Tag.Shape, offsetof<Schema>());
  initializeShape(schema, ShapeKind.Schema, fields);
  schema.name = name;
  schema.isPositional = isPositional;
  return schema;
}

export function newShapeTable(schema: Schema): ShapeTable {
  const table = newObject<ShapeTable>(Tag.Table, offsetof<ShapeTable>());
  initializeTable(table, rootShape(0), 0);
  table.flags = u8(TableFlag.RecordShape);
  table.schema = schema;
  return table;
}

/**
 * The fields are the caller's to fill.
 * @inline
 */
export function newRecord(schema: Schema, shapeTable: Table | null): LuauRecord {
  const size = offsetof<LuauRecord>() + usize(schema.count) * VALUE_SIZE;
  const record = newObject<LuauRecord>(Tag.Record, size);
  record.metatable = shapeTable;
  record.schema = schema;
  return record;
}

/** @inline */
export function copyRecord(template: LuauRecord, shapeTable: Table): LuauRecord {
  const schema = template.schema;
  const record = newRecord(schema, shapeTable);
  moveValuesDown(record.fields, template.fields, schema.count);
  return record;
}

/** The slot of a field, or null. */
export function findRecordField(record: LuauRecord, key: LuauString): Value | null {
  const offset = fieldOffset(record.schema, key);
  return offset == NO_FIELD ? null : record.fieldAt(offset);
}
