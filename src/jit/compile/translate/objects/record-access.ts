// The fields of records, for the instructions that have met any.

import { Layout, SIZE_OF } from "../../../../generated/layout.ts";
import { SeenAccess } from "../../../../abi/feedback.ts";
import { Tag } from "../../../../abi/tags.ts";
import type { Node } from "../../ir/graph.ts";
import { Alias, fieldAlias } from "../../ir/memory.ts";
import { Speculation, type Link } from "../../profile.ts";
import type { Builder } from "../builder/builder.ts";
import { isOneOf, offsetAmong } from "./fields.ts";
import { fieldOf, findInLayout, needsBarrier, valueBarrier } from "./objects.ts";
import {
  hasTag,
  loadValue,
  object,
  storeValue,
  type ObjectValue,
  type Value,
} from "../builder/values.ts";

export interface FieldSlot {
  readonly record: ObjectValue;
  readonly alias: Alias;
  readonly address: Node;
  readonly anchor: Node;
}

/** Whether an access by constant key can rely on the shapes that it has met. If not, it speculates less. */
export function knowsAllShapes(b: Builder): boolean {
  if (b.maySpeculate() && !(b.seen & SeenAccess.Many)) return true;
  b.speculation = Speculation.Fallback;
  return false;
}

/** Translates an access for a record, and for a table too if there is a way given for that. */
export function byReceiver(
  b: Builder,
  register: number,
  forRecord: (record: ObjectValue) => void,
  forTable: (() => void) | undefined,
): void {
  const asRecord = (): void => forRecord(b.expectObject(b.read(register), Tag.Record));
  if (forTable) b.either(hasTag(b, b.read(register), Tag.Record), asRecord, forTable);
  else asRecord();
}

export function shapeTableOf(b: Builder, record: ObjectValue): ObjectValue {
  return object(Tag.Table, fieldOf(b, Layout.LuauRecord.metatable, record));
}

/** The field that a constant key names. */
export function namedSlot(b: Builder, record: ObjectValue, key: Link, isKnown: boolean): FieldSlot {
  const alias = fieldAlias(key);
  if (!isKnown) return { ...keyedSlot(b, record, object(Tag.String, b.link(key))), alias };
  const schemas = b.site.schemas!;
  const schema = fieldOf(b, Layout.LuauRecord.schema, record);
  const anchor = b.check(isOneOf(b, schema, schemas));
  const address = b.offset(firstField(b, record), offsetAmong(b, schema, schemas));
  return { record, alias, address, anchor };
}

export function keyedSlot(b: Builder, record: ObjectValue, key: Value): FieldSlot {
  const name = b.expectObject(key, Tag.String);
  const address = findInLayout(
    b,
    b.get(Layout.Shape.layout, fieldOf(b, Layout.LuauRecord.schema, record)),
    name,
    (offset) => b.offset(firstField(b, record), offset),
    () => b.callCore("findRecordField", [], record.node, name.node),
  );
  return { record, alias: Alias.entry, address, anchor: b.check(address) };
}

function firstField(b: Builder, record: ObjectValue): Node {
  return b.offset(record.node, SIZE_OF.LuauRecord);
}

export function loadField(b: Builder, { alias, address, anchor }: FieldSlot): Value {
  return loadValue(b, alias, address, 0, anchor);
}

export function storeInField(
  b: Builder,
  { record, alias, address }: FieldSlot,
  value: Value,
): void {
  const hasBarrier = needsBarrier(b, value, (b.seen & SeenAccess.Object) !== 0);
  storeValue(b, alias, address, 0, value);
  if (hasBarrier) valueBarrier(b, record, value);
  b.noteWrite(record.node);
}
