// Tables indexed by a value: GETTABLE, SETTABLE, their forms for small integers, SETLIST and `#`.

import { Op, type Instruction } from "../../../../decoder/index.ts";
import { ADDRESS_OF, Layout, SIZE_OF } from "../../../../generated/layout.ts";
import { SeenAccess } from "../../../../abi/feedback.ts";
import { MAX_STRING_LENGTH, MAX_TABLE_BITS } from "../../../../abi/limits.ts";
import { Metamethod, ROUNDING_BIAS, Tag } from "../../../../abi/tags.ts";
import type { Node } from "../../ir/graph.ts";
import { Alias, aliasOf, TABLE_WRITES } from "../../ir/memory.ts";
import { Speculation } from "../../profile.ts";
import type { Builder } from "../builder/builder.ts";
import {
  expectWritable,
  fieldOf,
  findInLayout,
  isDictionaryShape,
  isNotNil,
  lacksMetamethod,
  needsBarrier,
  passByAddress,
  valueBarrier,
} from "./objects.ts";
import { byReceiver, keyedSlot, loadField, storeInField, type FieldSlot } from "./record-access.ts";
import {
  asAny,
  floatOf,
  hasTag,
  INT32_RANGE,
  isNumeric,
  knownTag,
  loadValue,
  numberConstant,
  storeValue,
  unsigned,
  whole,
  type ObjectValue,
  type Value,
  type WholeValue,
} from "../builder/values.ts";

export const KEY_KINDS = SeenAccess.Element | SeenAccess.String | SeenAccess.Hashed;
const VALUE_SIZE_BITS = Math.log2(SIZE_OF.Value);

/** A key as a position in an array part, counted from zero. */
interface Position {
  readonly index: Node;
  /** What has to hold for the key to be in the array part. */
  readonly conditions: readonly Node[];
}

export function positionIn(b: Builder, size: Node, key: Value): Position {
  if (key.kind === "whole") {
    if (key.min >= INT32_RANGE.min && key.max <= INT32_RANGE.max) {
      const index = b.op("i32.sub", b.op("i32.wrap", key.node), 1);
      return { index, conditions: [b.op("i32.lt_u", index, size)] };
    }
    const wide = b.op("i64.sub", key.node, 1);
    return {
      index: b.op("i32.wrap", wide),
      conditions: [b.op("i64.lt_u", wide, b.op("i64.extend_u", size))],
    };
  }
  const float = isNumeric(key) ? floatOf(b, key) : b.op("f64.reinterpret", asAny(b, key).payload);
  const rounded = b.op("i32.wrap", b.op("i64.reinterpret", b.op("f64.add", float, ROUNDING_BIAS)));
  const index = b.op("i32.sub", rounded, 1);
  const isExact = b.op("f64.eq", b.op("f64.convert_s.i32", rounded), float);
  return {
    index,
    conditions: [hasTag(b, key, Tag.Number), isExact, b.op("i32.lt_u", index, size)],
  };
}

/** Checks that the key is a position below `size`. Gives the position and the anchor for using it. */
export function expectPosition(b: Builder, size: Node, key: Value): [index: Node, anchor: Node] {
  const numeric = b.expect(key, Tag.Number);
  const { index, conditions } = positionIn(b, size, numeric);
  const anchor = conditions.map((condition) => b.check(condition)).at(-1)!;
  // What is computed from it is mostly the next position, which then needs no conversion.
  if (numeric.kind === "number") {
    const { node } = unsigned(b, b.op("i32.add", index, 1));
    const { node: float, refines } = numeric;
    b.refine(numeric, { ...whole(node, 1, MAX_STRING_LENGTH), float, refines });
  }
  return [index, anchor];
}

export function elementAddress(b: Builder, table: ObjectValue, index: Node): Node {
  return b.offset(fieldOf(b, Layout.Table.array, table), b.op("i32.shl", index, VALUE_SIZE_BITS));
}

export function readKey(b: Builder, { op, c }: Instruction): Value {
  return op === Op.GetTable || op === Op.SetTable ? b.read(c) : numberConstant(b, c + 1);
}

/** The address of the key's slot, or of `ABSENT`, as the core finds it. */
export function findSlot(b: Builder, table: ObjectValue, key: Value): Node {
  if (isNumeric(key)) return b.callCore("findNumber", [], table.node, floatOf(b, key));
  if (key.kind === "object")
    return (key.tag === Tag.String ? findString : findObject)(b, table, key);
  return b.callCore("findSlot", [], table.node, passByAddress(b, 0, key));
}

/** Most keys are in their home node: of a dictionary's hash part, or of the shape's layout. */
function findString(b: Builder, table: ObjectValue, key: ObjectValue): Node {
  const shape = fieldOf(b, Layout.Table.shape, table);
  const storage = fieldOf(b, Layout.Table.storage, table);
  const isDictionary = isDictionaryShape(b, shape);
  // A layout that has not been built is null, which reads as one empty node.
  const hash = b.select(isDictionary, storage, b.get(Layout.Shape.layout, shape));
  return findInLayout(
    b,
    hash,
    key,
    (offset, node) => b.select(isDictionary, node, b.offset(storage, offset)),
    () => b.callCore("findField", [], table.node, key.node),
  );
}

/** Only a dictionary has such keys. Null reads as a hash part of one empty node. */
function findObject(b: Builder, table: ObjectValue, key: ObjectValue): Node {
  const isDictionary = isDictionaryShape(b, fieldOf(b, Layout.Table.shape, table));
  const hash = b.select(isDictionary, fieldOf(b, Layout.Table.storage, table), b.i32(0));
  return findInLayout(
    b,
    hash,
    key,
    (_, node) => node,
    () => b.callCore("findObjectKey", [], hash, key.node),
  );
}

/** The slot's address, found inline if feedback has seen the array part used. */
export function locate(b: Builder, table: ObjectValue, key: Value, kinds = KEY_KINDS): Node {
  const mayBeElement = kinds & SeenAccess.Element && (key.kind === "any" || isNumeric(key));
  if (!mayBeElement) return findSlot(b, table, key);
  const { index, conditions } = positionIn(b, fieldOf(b, Layout.Table.arraySize, table), key);
  return b.choose(
    b.all(...conditions),
    () => elementAddress(b, table, index),
    () => findSlot(b, table, key),
  );
}

/** The feedback to go by. Without any, or when it has proved wrong, anything may happen. */
function keyFeedback(b: Builder): number {
  if (b.seen !== 0 && b.maySpeculate()) return b.seen;
  b.speculation = Speculation.Fallback;
  return b.seen | KEY_KINDS | SeenAccess.Nil | SeenAccess.Growth | SeenAccess.Object;
}

function isConfident(b: Builder): boolean {
  return b.seen !== 0 && !(b.seen & SeenAccess.Other);
}

/** `forTable` is the whole of the fast path, unless the instruction has met records. */
function attemptAccess(
  b: Builder,
  instruction: Instruction,
  forTable: () => void,
  forField: (slot: FieldSlot) => void,
): void {
  const forRecord = (record: ObjectValue): void =>
    forField(keyedSlot(b, record, readKey(b, instruction)));
  const fast = b.site.schemas
    ? (): void => byReceiver(b, instruction.b, forRecord, forTable)
    : forTable;
  b.attempt(isConfident(b), fast, () => void b.runSlowly(instruction));
}

export function translateGetTable(b: Builder, instruction: Instruction): void {
  if (b.exitsAsCold(b.seen !== 0)) return;
  const seen = keyFeedback(b);
  const kinds = seen & KEY_KINDS;
  const fast = (): void => {
    const table = b.expectObject(b.read(instruction.b), Tag.Table);
    let key = readKey(b, instruction);
    if (seen & SeenAccess.Many) {
      const address = b.callCore("tryGetIndexed", [], table.node, passByAddress(b, 0, key));
      return b.write(instruction.a, loadValue(b, Alias.entry, address, 0, b.check(address)));
    }

    let value: Value;
    if (kinds === SeenAccess.Element) {
      const [index, anchor] = expectPosition(b, fieldOf(b, Layout.Table.arraySize, table), key);
      value = loadValue(b, Alias.element, elementAddress(b, table, index), 0, anchor);
    } else {
      if (kinds === SeenAccess.String) key = b.expect(key, Tag.String);
      value = loadValue(b, Alias.entry, locate(b, table, key, kinds), 0, b.block.anchor);
    }
    b.check(
      seen & SeenAccess.Nil
        ? b.any(isNotNil(b, value), lacksMetamethod(b, table, Metamethod.Index))
        : isNotNil(b, value),
    );
    b.write(instruction.a, value);
  };
  attemptAccess(b, instruction, fast, (slot) => b.write(instruction.a, loadField(b, slot)));
}

export function translateSetTable(b: Builder, instruction: Instruction): void {
  if (b.exitsAsCold(b.seen !== 0)) return;
  const seen = keyFeedback(b);
  const fast = (): void => {
    const table = b.expectObject(b.read(instruction.b), Tag.Table);
    const key = readKey(b, instruction);
    const value = b.read(instruction.a);
    const overwrite = (index: Node, anchor: Node): void =>
      store(Alias.element, elementAddress(b, table, index), anchor);
    const store = (alias: Alias, address: Node, anchor: Node): void => {
      expectWritable(b, table);
      expectNoInterception(
        b,
        table,
        seen & SeenAccess.Nil ? undefined : loadValue(b, alias, address, 0, anchor),
      );
      const hasBarrier = needsBarrier(b, value, (seen & SeenAccess.Object) !== 0);
      storeValue(b, alias, address, 0, value);
      if (hasBarrier) valueBarrier(b, table, value);
      b.noteWrite(table.node);
    };
    const inCore = (): void => {
      b.check(
        b.callCore(
          "trySetIndexed",
          TABLE_WRITES,
          table.node,
          passByAddress(b, 0, key),
          passByAddress(b, 1, value),
        ),
      );
      b.noteSideEffect();
    };

    const size = fieldOf(b, Layout.Table.arraySize, table);
    if ((seen & KEY_KINDS) === SeenAccess.Element && !(seen & SeenAccess.Growth))
      return overwrite(...expectPosition(b, size, key));
    if (!(seen & SeenAccess.Growth)) {
      const kinds = seen & KEY_KINDS;
      const address = locate(
        b,
        table,
        kinds === SeenAccess.String ? b.expect(key, Tag.String) : key,
        kinds,
      );
      return store(Alias.entry, address, b.check(b.op("i32.ne", address, ADDRESS_OF.ABSENT)));
    }
    if (!(seen & SeenAccess.Element) || (key.kind !== "any" && !isNumeric(key))) return inCore();
    const { index, conditions } = positionIn(b, size, key);
    const isPlain =
      b.speculation === Speculation.Fallback
        ? lacksMetamethod(b, table, Metamethod.NewIndex)
        : b.i32(1);
    b.either(b.all(...conditions, isPlain), () => overwrite(index, b.block.anchor), inCore, false);
  };
  attemptAccess(b, instruction, fast, (slot) => storeInField(b, slot, b.read(instruction.a)));
}

/**
 * Checks that a write does not go to `__newindex`: by the old value where that has never been nil,
 * which works whatever the metatable, and otherwise by the metatable.
 */
export function expectNoInterception(b: Builder, table: ObjectValue, old: Value | undefined): void {
  b.check(old ? isNotNil(b, old) : lacksMetamethod(b, table, Metamethod.NewIndex));
}

export function translateSetList(b: Builder, instruction: Instruction): void {
  const end =
    instruction.c === 0 ? b.state.openResults!.end : b.slotOf(instruction.b) + instruction.c - 1;
  const slow = (): void => void b.runSlowly(instruction);
  const fast = (): void => {
    const table = b.expectObject(b.read(instruction.a), Tag.Table);
    const values = b.readRange(instruction.b, end! - b.slotOf(instruction.b));
    const first = instruction.aux - 1;
    expectWritable(b, table);
    b.check(b.op("i32.le_u", first + values.length, fieldOf(b, Layout.Table.arraySize, table)));
    const array = fieldOf(b, Layout.Table.array, table);
    values.forEach((value, index) =>
      storeValue(b, Alias.element, array, (first + index) * SIZE_OF.Value, value),
    );
    for (const value of values) valueBarrier(b, table, value);
    b.noteWrite(table.node);
  };
  if (end === undefined) slow();
  else if (b.seen & SeenAccess.Growth && b.maySpeculate()) growThenSet(b, instruction, end, fast);
  else b.attempt(b.scope.profile.hasRun, fast, slow);
  b.state.openResults = undefined;
}

/** A constructor that ends in a call has no room for that call's results. */
function growThenSet(b: Builder, instruction: Instruction, end: number, set: () => void): void {
  const table = b.expectObject(b.read(instruction.a), Tag.Table);
  expectWritable(b, table);
  b.callCore(
    "reserveArray",
    TABLE_WRITES,
    table.node,
    instruction.aux - 1 + end - b.slotOf(instruction.b),
  );
  set();
}

/** The answers that `tableLength` in the core gives without a search; for the rest, that function. */
export function tableLength(b: Builder, table: ObjectValue): WholeValue {
  const size = fieldOf(b, Layout.Table.arraySize, table);
  const array = fieldOf(b, Layout.Table.array, table);
  // Of the key `index + offset`. Index zero reads low memory, where there are only zeros.
  const isPresent = (index: Node, offset = 0): Node => {
    const address = b.select(
      index,
      b.offset(array, b.op("i32.shl", b.op("i32.sub", index, 1), VALUE_SIZE_BITS)),
      b.i32(0),
    );
    return isNotNil(
      b,
      loadValue(b, Alias.element, address, offset * SIZE_OF.Value, b.block.anchor),
    );
  };
  const inCore = (): Node =>
    b.callCore("tableLength", [aliasOf(Layout.Table.boundary)], table.node);
  const whenFull = (): Node => {
    const hashSize = b.get(Layout.Shape.hashSize, fieldOf(b, Layout.Table.shape, table));
    return b.choose(b.not(hashSize), () => size, inCore);
  };
  const whenPartial = (): Node => {
    const last = fieldOf(b, Layout.Table.boundary, table);
    const length = b.op("i32.add", last, isPresent(last, 1));
    const remember = (): Node => (b.set(Layout.Table.boundary, table.node, length), length);
    return b.choose(b.all(isPresent(last), b.not(isPresent(length, 1))), remember, inCore);
  };
  return unsigned(
    b,
    b.choose(b.not(isPresent(size)), whenPartial, whenFull, false),
    2 ** MAX_TABLE_BITS,
  );
}

export function stringLength(b: Builder, string: ObjectValue): WholeValue {
  return unsigned(b, fieldOf(b, Layout.LuauString.length, string), MAX_STRING_LENGTH);
}

export function translateLength(b: Builder, instruction: Instruction): void {
  const operand = (): Value => b.read(instruction.b);
  const ofString = (): void =>
    b.write(instruction.a, stringLength(b, b.expectObject(operand(), Tag.String)));
  const ofTable = (): void => {
    const table = b.expectObject(operand(), Tag.Table);
    b.check(lacksMetamethod(b, table, Metamethod.Length));
    b.write(instruction.a, tableLength(b, table));
  };
  const fast = (): void => {
    if (b.seen === SeenAccess.String || knownTag(operand()) === Tag.String) ofString();
    else if (!(b.seen & SeenAccess.String)) ofTable();
    else b.either(hasTag(b, operand(), Tag.String), ofString, ofTable);
  };
  b.attempt(isConfident(b), fast, () => void b.runSlowly(instruction));
}
