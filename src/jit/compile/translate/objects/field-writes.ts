// Writes by a constant string: fields and globals.

import { type Instruction } from "../../../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../../../generated/layout.ts";
import { SeenAccess } from "../../../../abi/feedback.ts";
import { Tag } from "../../../../abi/tags.ts";
import type { Node } from "../../ir/graph.ts";
import { aliasOf, fieldAlias, TABLE_WRITES } from "../../ir/memory.ts";
import { Speculation, type Link, type ShapeProfile } from "../../profile.ts";
import type { Builder } from "../builder/builder.ts";
import { expectNoInterception } from "./elements.ts";
import {
  byKindOfTable,
  dictionarySlot,
  fieldAddress,
  isOneOf,
  keyOf,
  MAX_INLINE_SHAPES,
  mayBeOwn,
  probeForField,
  receiverOf,
  shapesAt,
} from "./fields.ts";
import { writeGenerically } from "./generic-fields.ts";
import {
  expectWritable,
  fieldOf,
  isNotNil,
  needsBarrier,
  passByAddress,
  referenceBarrier,
  valueBarrier,
} from "./objects.ts";
import { byReceiver, knowsAllShapes, namedSlot, storeInField } from "./record-access.ts";
import { loadValue, storeValue, type ObjectValue, type Value } from "../builder/values.ts";

/** SETTABLEKS and SETGLOBAL. */
export function translateSetField(b: Builder, instruction: Instruction): void {
  const { seen } = b;
  const shapes = shapesAt(b, 0);
  if (b.exitsAsCold(seen !== 0 || b.site.shapes !== undefined)) return;
  const key = keyOf(b, instruction);
  const isKnown = (shape: ShapeProfile): boolean =>
    shape.isDictionary
      ? !(seen & (SeenAccess.Nil | SeenAccess.Growth))
      : shape.offset !== undefined || shape.transition !== undefined;
  const isInline =
    b.maySpeculate() &&
    !(seen & SeenAccess.Many) &&
    shapes.length > 0 &&
    shapes.length <= MAX_INLINE_SHAPES &&
    shapes.every(isKnown);
  if (shapes.length > 0 && !isInline) b.speculation = Speculation.Fallback;

  const fast = (): void => {
    const table = b.expectObject(receiverOf(b, instruction), Tag.Table);
    const value = b.read(instruction.a);
    if (b.isGeneric) return writeGenerically(b, instruction, table, value);
    if (isInline) {
      return byKindOfTable(
        b,
        table,
        shapes,
        (dictionary) => storeEntry(b, table, key, value, dictionary),
        (others) => storeField(b, table, key, value, others),
      );
    }
    storeInAny(b, table, key, value, shapes);
  };
  const slow = (): void => void b.runSlowly(instruction);
  const isConfident = !(seen & SeenAccess.Other);
  if (b.site.schemas) {
    const areSchemasKnown = knowsAllShapes(b);
    const forRecord = (record: ObjectValue): void =>
      storeInField(b, namedSlot(b, record, key, areSchemasKnown), b.read(instruction.a));
    const forTable = shapes.length > 0 ? fast : undefined;
    b.attempt(isConfident, () => byReceiver(b, instruction.b, forRecord, forTable), slow);
  } else if (shapes.length > 0 || b.isGeneric) {
    b.attempt(isConfident, fast, slow);
  } else {
    // Only the slow path notes what a site meets, for the next compilation.
    slow();
  }
}

function storeInAny(
  b: Builder,
  table: ObjectValue,
  key: Link,
  value: Value,
  shapes: readonly ShapeProfile[],
): void {
  const inCore = (): void => {
    b.check(
      b.callCore("trySetField", TABLE_WRITES, table.node, b.link(key), passByAddress(b, 0, value)),
    );
    b.noteSideEffect();
  };
  if (!mayBeOwn(shapes)) return inCore();
  const slot = probeForField(b, table, key);
  const isPresent = isNotNil(b, loadValue(b, fieldAlias(key), slot));
  b.either(isPresent, () => overwrite(b, table, key, slot, value), inCore, false);
}

function overwrite(b: Builder, table: ObjectValue, key: Link, slot: Node, value: Value): void {
  expectWritable(b, table);
  storeValue(b, fieldAlias(key), slot, 0, value);
  valueBarrier(b, table, value);
  b.noteWrite(table.node);
}

function storeEntry(
  b: Builder,
  table: ObjectValue,
  key: Link,
  value: Value,
  dictionary: ShapeProfile,
): void {
  const [address, anchor] = dictionarySlot(b, table, key, dictionary);
  expectNoInterception(b, table, loadValue(b, fieldAlias(key), address, 0, anchor));
  overwrite(b, table, key, address, value);
}

function storeField(
  b: Builder,
  table: ObjectValue,
  key: Link,
  value: Value,
  shapes: readonly ShapeProfile[],
): void {
  const hasBarrier = needsBarrier(b, value, (b.seen & SeenAccess.Object) !== 0);
  const shape = fieldOf(b, Layout.Table.shape, table);
  const having = shapes.filter((candidate) => candidate.offset !== undefined);
  const cases = [
    ...(having.length > 0 ? [having] : []),
    ...shapes.filter((candidate) => candidate.transition).map((candidate) => [candidate]),
  ];

  const store = (group: readonly ShapeProfile[], anchor: Node): void => {
    const { transition } = group[0]!;
    const address = transition
      ? addField(b, table, transition)
      : fieldAddress(b, table, shape, group);
    if (!transition)
      expectNoInterception(
        b,
        table,
        b.seen & SeenAccess.Nil ? undefined : loadValue(b, fieldAlias(key), address, 0, anchor),
      );
    storeValue(b, fieldAlias(key), address, 0, value);
  };
  const dispatch = ([group, ...rest]: readonly (readonly ShapeProfile[])[]): void => {
    const matches = isOneOf(b, shape, group!);
    if (rest.length === 0) store(group!, b.check(matches));
    else
      b.either(
        matches,
        () => store(group!, b.block.anchor),
        () => dispatch(rest),
      );
  };
  dispatch(cases);
  if (hasBarrier) valueBarrier(b, table, value);
  b.noteWrite(table.node);
}

/** Gives the table its next shape, and returns the address of the new field. */
function addField(
  b: Builder,
  table: ObjectValue,
  { shape, offset, wasFull }: NonNullable<ShapeProfile["transition"]>,
): Node {
  expectNoInterception(b, table, undefined);
  if (wasFull) b.check(b.not(fieldOf(b, Layout.Table.arraySize, table)));
  const hasRoom = b.op("i32.lt_u", offset / SIZE_OF.Value, fieldOf(b, Layout.Table.count, table));
  const growth = [aliasOf(Layout.Table.storage), aliasOf(Layout.Table.count)];
  b.when(b.not(hasRoom), () => b.callCore("growFields", growth, table.node, b.link(shape)));
  b.set(Layout.Table.shape, table.node, b.link(shape));
  referenceBarrier(b, table, b.link(shape));
  return b.offset(fieldOf(b, Layout.Table.storage, table), offset);
}
