// Reads by a constant string: fields, methods, globals and imports.

import { Op, type Instruction } from "../../../../decoder/index.ts";
import { Layout } from "../../../../generated/layout.ts";
import { SeenAccess } from "../../../../abi/feedback.ts";
import { Metamethod, NO_FIELD, TableFlag, Tag } from "../../../../abi/tags.ts";
import type { Node } from "../../ir/graph.ts";
import { fieldAlias } from "../../ir/memory.ts";
import { Speculation, type Link, type ShapeProfile } from "../../profile.ts";
import type { Builder } from "../builder/builder.ts";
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
import { cachedField, readGenerically } from "./generic-fields.ts";
import { fieldOf, isNotNil, lacksMetamethod, stringMetatableLacking } from "./objects.ts";
import { byReceiver, knowsAllShapes, loadField, namedSlot, shapeTableOf } from "./record-access.ts";
import type { Arrival } from "../builder/scope.ts";
import {
  componentOf,
  hasTag,
  loadValue,
  NIL,
  number,
  type ObjectValue,
  type Value,
} from "../builder/values.ts";

/** GETTABLEKS, GETGLOBAL and NAMECALL. */
export function translateGetField(b: Builder, instruction: Instruction): void {
  const { seen } = b;
  const hasShapes = b.site.shapes !== undefined;
  if (b.exitsAsCold(seen !== 0 || hasShapes)) return;

  const deliver = (value: Value): void => {
    if (instruction.op === Op.NameCall) {
      b.check(isNotNil(b, value));
      b.write(instruction.a + 1, b.read(instruction.b));
    }
    b.write(instruction.a, value);
  };
  const slow = (): void => void b.runSlowly(instruction);
  const table = (): ObjectValue => b.expectObject(receiverOf(b, instruction), Tag.Table);
  const key = keyOf(b, instruction);
  const { component } = b.scope.profile.constants[instruction.aux]!;
  const hasOnlyTables = !(seen & (SeenAccess.String | SeenAccess.Hashed | SeenAccess.Other));
  const hasOnly = (receivers: SeenAccess): boolean =>
    (seen & ~SeenAccess.Nil) === receivers && shapesAt(b, 0).length === 0;

  if (b.site.schemas) {
    b.attempt(hasOnlyTables, readFromRecord(b, instruction, deliver), slow);
  } else if (hasOnly(SeenAccess.Hashed) && component !== undefined && !b.isGeneric) {
    b.attempt(true, () => deliver(readComponent(b, instruction, component)), slow);
  } else if (hasOnly(SeenAccess.String) && !b.isGeneric) {
    b.attempt(
      true,
      () => lookUp(b, stringMethods(b, b.read(instruction.b)), key, 1, deliver),
      slow,
    );
  } else if (b.isGeneric) {
    b.attempt(false, () => readFromAny(b, instruction, deliver), slow);
  } else if (shapesAt(b, 0).length === 0) {
    b.attempt(false, () => deliver(readThroughInlineCache(b, instruction, table())), slow);
  } else {
    const hasMetOthers = (seen & SeenAccess.Other) !== 0;
    const knowsShapes = !hasMetOthers && b.maySpeculate() && !(seen & SeenAccess.Many);
    if (!knowsShapes) b.speculation = Speculation.Fallback;
    const find = mayBeOwn(shapesAt(b, 0)) ? lookUpInAny : lookUpInCore;
    const forTable = (): void =>
      knowsShapes ? lookUp(b, table(), key, 0, deliver) : deliver(find(b, table(), key));
    b.attempt(!hasMetOthers, () => byType(b, instruction, deliver, forTable), slow);
  }
}

/** For a site that has met tables: first the vectors and the strings, if it has met those too. */
function byType(
  b: Builder,
  instruction: Instruction,
  deliver: (value: Value) => void,
  forTable: () => void,
): void {
  const { seen } = b;
  const { component } = b.scope.profile.constants[instruction.aux]!;
  const receiver = (): Value => receiverOf(b, instruction);
  const forVector = (): void => deliver(readComponent(b, instruction, component!));
  const forString = (): void =>
    deliver(lookUpInAny(b, stringMethods(b, receiver()), keyOf(b, instruction)));
  const forRest = (): void => {
    if (seen & SeenAccess.String) b.either(hasTag(b, receiver(), Tag.String), forString, forTable);
    else forTable();
  };
  if (seen & SeenAccess.Hashed && component !== undefined)
    b.either(hasTag(b, receiver(), Tag.Vector), forVector, forRest);
  else forRest();
}

/** The fast path of a read that has met records, and perhaps tables too. */
function readFromRecord(
  b: Builder,
  instruction: Instruction,
  deliver: (value: Value) => void,
): () => void {
  const key = keyOf(b, instruction);
  const isKnown = knowsAllShapes(b);
  const find = (table: ObjectValue, depth: number): void =>
    isKnown ? lookUp(b, table, key, depth, deliver) : deliver(lookUpInCore(b, table, key));
  const forRecord = (record: ObjectValue): void =>
    instruction.op === Op.NameCall
      ? find(shapeTableOf(b, record), 1)
      : deliver(loadField(b, namedSlot(b, record, key, isKnown)));
  const forTable = (): void => find(b.expectObject(b.read(instruction.b), Tag.Table), 0);
  return () =>
    byReceiver(b, instruction.b, forRecord, shapesAt(b, 0).length > 0 ? forTable : undefined);
}

/** Without feedback the code uses the interpreter's inline cache, which its slow path fills. */
function readThroughInlineCache(b: Builder, instruction: Instruction, table: ObjectValue): Value {
  const [address, isPresent] = cachedField(b, instruction, table);
  return loadValue(b, fieldAlias(keyOf(b, instruction)), address, 0, b.check(isPresent));
}

function readComponent(b: Builder, instruction: Instruction, component: number): Value {
  const vector = b.expectScalar(b.read(instruction.b), Tag.Vector);
  return number(b.op("f64.promote", componentOf(b, vector, component)));
}

/** Besides a table, a method's receiver may well be a string, and that of `x`, `y` or `z` a vector. */
function readFromAny(b: Builder, instruction: Instruction, deliver: (value: Value) => void): void {
  const { component } = b.scope.profile.constants[instruction.aux]!;
  const receiver = (): Value => receiverOf(b, instruction);
  const readIn = (table: ObjectValue): void => deliver(readGenerically(b, instruction, table));
  const forTable = (): void => readIn(b.expectObject(receiver(), Tag.Table));
  const orIf = (tag: Tag, read: () => void): void =>
    void b.either(hasTag(b, receiver(), tag), read, forTable);
  if (instruction.op === Op.NameCall) orIf(Tag.String, () => readIn(stringMethods(b, receiver())));
  else if (instruction.op === Op.GetField && component !== undefined)
    orIf(Tag.Vector, () => deliver(readComponent(b, instruction, component)));
  else forTable();
}

function lookUpInCore(b: Builder, table: ObjectValue, key: Link): Value {
  const address = b.callCore("tryGetField", [], table.node, b.link(key));
  return loadValue(b, fieldAlias(key), address, 0, b.check(address));
}

/** For a key that is likely to be the table's own. */
function lookUpInAny(b: Builder, table: ObjectValue, key: Link): Value {
  const slot = probeForField(b, table, key);
  const address = b.choose(
    isNotNil(b, loadValue(b, fieldAlias(key), slot)),
    () => slot,
    () => b.callCore("tryGetField", [], table.node, b.link(key)),
  );
  return loadValue(b, fieldAlias(key), address, 0, b.check(address));
}

function stringMethods(b: Builder, receiver: Value): ObjectValue {
  b.expect(receiver, Tag.String);
  return indexTableOf(b, stringMetatableLacking(b, Metamethod.NameCall));
}

/** The table that is the metatable's `__index`. */
function indexTableOf(b: Builder, metatable: Node): ObjectValue {
  const present = b.check(metatable);
  const offset = b.get(Layout.Shape.indexOffset, b.get(Layout.Table.shape, metatable, present));
  const anchor = b.check(b.op("i32.ne", offset, NO_FIELD));
  const address = b.offset(b.get(Layout.Table.storage, metatable, present), offset);
  return b.expectObject(
    loadValue(b, fieldAlias(b.request.indexKey), address, 0, anchor),
    Tag.Table,
  );
}

/** Follows the key through the shapes that feedback has seen, from `depth` links down the chain. */
function lookUp(
  b: Builder,
  table: ObjectValue,
  key: Link,
  depth: number,
  deliver: (value: Value) => void,
): void {
  const shapes = shapesAt(b, depth);
  const goesDeeper = shapesAt(b, depth + 1).length > 0;
  const mayBeNil = (b.seen & SeenAccess.Nil) !== 0;
  const hasDictionary = shapes.some((shape) => shape.isDictionary);
  if (shapes.length > MAX_INLINE_SHAPES || (hasDictionary && (goesDeeper || mayBeNil)))
    return deliver((mayBeOwn(shapes) ? lookUpInAny : lookUpInCore)(b, table, key));
  const readEntry = (dictionary: ShapeProfile): void => {
    const [address, anchor] = dictionarySlot(b, table, key, dictionary);
    const value = loadValue(b, fieldAlias(key), address, 0, anchor);
    b.check(isNotNil(b, value));
    deliver(value);
  };
  byKindOfTable(b, table, shapes, readEntry, (others) =>
    lookUpInShapes(b, table, key, others, depth, deliver),
  );
}

function lookUpInShapes(
  b: Builder,
  table: ObjectValue,
  key: Link,
  shapes: readonly ShapeProfile[],
  depth: number,
  deliver: (value: Value) => void,
): void {
  const goesDeeper = shapesAt(b, depth + 1).length > 0;
  const mayBeNil = (b.seen & SeenAccess.Nil) !== 0;
  const having = shapes.filter((shape) => shape.offset !== undefined);
  const lacking = shapes.filter((shape) => shape.offset === undefined);
  const shape = fieldOf(b, Layout.Table.shape, table);
  const finished: Arrival[] = [];
  const missed: Arrival[] = [];

  const readOwn = (anchor: Node): void => {
    const value = loadValue(b, fieldAlias(key), fieldAddress(b, table, shape, having), 0, anchor);
    const found = (): void => (deliver(value), b.arrive(finished));
    if (mayBeNil && goesDeeper) return b.branch(isNotNil(b, value), found, () => b.arrive(missed));
    b.check(
      mayBeNil
        ? b.any(isNotNil(b, value), lacksMetamethod(b, table, Metamethod.Index))
        : isNotNil(b, value),
    );
    found();
  };
  const miss = (): void => (b.check(isOneOf(b, shape, lacking)), b.arrive(missed));
  if (having.length === 0) miss();
  else if (lacking.length === 0) readOwn(b.check(isOneOf(b, shape, having)));
  else b.branch(isOneOf(b, shape, having), () => readOwn(b.block.anchor), miss);

  if (missed.length > 0) {
    b.resume(missed);
    const inherit = (): void =>
      lookUp(
        b,
        indexTableOf(b, fieldOf(b, Layout.Table.metatable, table)),
        key,
        depth + 1,
        deliver,
      );
    const endsHere = (): Node => lacksMetamethod(b, table, Metamethod.Index);
    if (!goesDeeper) {
      b.check(endsHere());
      deliver(NIL);
    } else if (mayBeNil) {
      b.either(endsHere(), () => deliver(NIL), inherit);
    } else {
      inherit();
    }
    b.arrive(finished);
  }
  b.resume(finished);
}

export function translateImport(b: Builder, instruction: Instruction): void {
  const { profile } = b.scope;
  const slow = (): void => void b.runSlowly(instruction);
  if (b.seen === 0 && profile.constants[instruction.d]!.tag !== Tag.Nil) {
    b.attempt(
      true,
      () => (b.expectSafeEnvironment(), b.write(instruction.a, b.constant(instruction.d))),
      slow,
    );
    return;
  }
  const constant = profile.proto.constants[instruction.d]!;
  if (constant.kind !== "import") return slow();
  const fast = (): void => {
    // The constant still holds wherever the environment is safe.
    const flags = fieldOf(b, Layout.Table.flags, b.environment());
    if (profile.constants[instruction.d]!.tag !== Tag.Nil)
      b.check(b.not(b.op("i32.and", flags, TableFlag.SafeEnvironment)));
    // A script's globals mostly inherit what it imports.
    const step = (receiver: Value, name: number, index: number): Value =>
      (index === 0 || b.isGeneric ? lookUpInCore : lookUpInAny)(
        b,
        b.expectObject(receiver, Tag.Table),
        profile.constants[name]!.link!,
      );
    b.write(instruction.a, constant.path.reduce(step, b.environment() as Value));
  };
  b.attempt(true, fast, slow);
}
