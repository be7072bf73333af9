import { POINTER_SIZE } from "../../../../bridge/heap.ts";
import { BuiltinId } from "../../../../decoder/index.ts";
import { ADDRESS_OF, Layout, SIZE_OF } from "../../../../generated/layout.ts";
import { MAX_TABLE_BITS } from "../../../../abi/limits.ts";
import { Intrinsic, Metamethod, Tag } from "../../../../abi/tags.ts";
import type { Node } from "../../ir/graph.ts";
import { Alias, aliasOf, TABLE_WRITES } from "../../ir/memory.ts";
import type { Builder } from "../builder/builder.ts";
import { elementAddress, locate, tableLength } from "../objects/elements.ts";
import {
  expectWritable,
  fieldOf,
  isNotNil,
  lacksMetamethod,
  loadScratch,
  passByAddress,
  referenceBarrier,
  valueBarrier,
} from "../objects/objects.ts";
import {
  asAny,
  isTruthy,
  knownTag,
  loadValue,
  NIL,
  numberConstant,
  object,
  storeValue,
  tagOf,
  whole,
  type Value,
} from "../builder/values.ts";
import { form, type InlineForm, type InlineForms } from "./form.ts";

/** An entry of one of the core's tables of addresses. */
export function pointerAt(
  b: Builder,
  alias: Alias,
  table: number,
  index: Node,
  anchor?: Node,
): Node {
  return b.load(
    { alias, offset: table, width: "i32" },
    b.op("i32.mul", index, POINTER_SIZE),
    anchor,
  );
}

function tagName(b: Builder, value: Value): Value {
  const tag = tagOf(b, value);
  const known = tag.isConstant ? b.request.tagNames[Number(tag.value)] : undefined;
  return object(
    Tag.String,
    known === undefined ? pointerAt(b, Alias.constant, ADDRESS_OF.NAMES, tag) : b.link(known),
  );
}

function typeOf(b: Builder, value: Value): Value {
  if (value.kind === "object" && value.tag === Tag.Record) {
    const schema = fieldOf(b, Layout.LuauRecord.schema, value);
    return object(Tag.String, b.get(Layout.Schema.name, schema));
  }
  const tag = tagOf(b, value);
  const shared = pointerAt(b, aliasOf(Layout.Table.metatable), ADDRESS_OF.TYPE_METATABLES, tag);
  const names = b.op(
    "i32.and",
    b.get(Layout.Shape.metamethods, b.get(Layout.Table.shape, shared)),
    1 << Metamethod.Type,
  );
  const hasOwnName = b.op(
    "i32.and",
    b.op("i32.shl", 1, tag),
    (1 << Tag.Userdata) | (1 << Tag.Record),
  );
  b.check(b.not(b.op("i32.or", hasOwnName, names)));
  return tagName(b, value);
}

function getMetatable(b: Builder, value: Value): Value {
  const table = b.expectObject(value, knownTag(value) === Tag.Record ? Tag.Record : Tag.Table);
  b.check(lacksMetamethod(b, table, Metamethod.Metatable));
  const metatable = fieldOf(b, Layout.Table.metatable, table);
  const tag = b.select(metatable, b.i32(Tag.Table), b.i32(Tag.Nil));
  return {
    kind: "any",
    payload: b.op("i64.extend_u", metatable),
    tagWord: b.op("i64.extend_u", tag),
  };
}

function setMetatable(b: Builder, target: Value, value: Value): Value {
  const table = b.expectObject(target, Tag.Table);
  const metatable = b.expectObject(value, Tag.Table);
  expectWritable(b, table);
  b.check(b.not(fieldOf(b, Layout.Table.metatable, table)));
  b.set(Layout.Table.metatable, table.node, metatable.node);
  referenceBarrier(b, table, metatable.node);
  b.noteWrite(table.node);
  return table;
}

function append(b: Builder, target: Value, value: Value): void {
  const table = b.expectObject(target, Tag.Table);
  expectWritable(b, table);
  const length = b.op("i32.wrap", tableLength(b, table).node);
  const inPlace = (): void => {
    storeValue(b, Alias.element, elementAddress(b, table, length), 0, value);
    valueBarrier(b, table, value);
  };
  const grow = (): void =>
    void b.callCore(
      "rawSetElement",
      TABLE_WRITES,
      table.node,
      b.op("i32.add", length, 1),
      passByAddress(b, 0, value),
    );
  b.either(
    b.op("i32.lt_u", length, fieldOf(b, Layout.Table.arraySize, table)),
    inPlace,
    grow,
    false,
  );
  b.noteWrite(table.node);
}

function removeLast(b: Builder, target: Value): Value {
  const table = b.expectObject(target, Tag.Table);
  expectWritable(b, table);
  const length = b.op("i32.wrap", tableLength(b, table).node);
  const address = elementAddress(b, table, b.op("i32.sub", length, 1));
  const last = loadValue(b, Alias.element, address, 0, b.check(length));
  storeValue(b, Alias.element, address, 0, NIL);
  b.noteWrite(table.node);
  return last;
}

function next(b: Builder, [target, key = NIL]: readonly Value[]): Value[] {
  const table = b.expectObject(target!, Tag.Table);
  const position =
    key.kind === "nil"
      ? b.i32(0)
      : b.callCore("tryPositionAfter", [], table.node, passByAddress(b, 0, key));
  b.check(b.op("i32.le_s", 0, position));
  // The core leaves the pair alone when there is no further entry.
  const [pair] = [0, 1].map((index) => passByAddress(b, index, NIL));
  b.callCore("nextEntry", [Alias.scratch], table.node, position, pair!);
  return [loadScratch(b, 0), loadScratch(b, 1)];
}

/** What `ipairs` gives. A loop calls it only where the globals are not safe. */
function nextElement(b: Builder, [target, control]: readonly Value[]): Value[] {
  const table = b.expectObject(target!, Tag.Table);
  const { node } = b.expectRange(b.expectWhole(control!), { min: 0, max: 2 ** MAX_TABLE_BITS });
  const key = whole(b.op("i64.add", node, 1), 1, 2 ** MAX_TABLE_BITS + 1);
  const value = loadValue(b, Alias.entry, locate(b, table, key), 0, b.block.anchor);
  const { payload, tagWord } = asAny(b, key);
  const unlessOver = (word: Node): Node => b.select(isNotNil(b, value), word, b.i64(0));
  return [{ kind: "any", payload: unlessOver(payload), tagWord: unlessOver(tagWord) }, value];
}

/** `pairs` and `ipairs`, which give their iterator, the table and where to start. */
function startIteration(control: (b: Builder) => Value): InlineForm {
  return {
    minArguments: 1,
    maxArguments: 1,
    translate: (b, [table], { closure }) => [
      loadValue(b, Alias.upvalue, closure!.node, SIZE_OF.Closure, closure!.proof),
      b.expect(table!, Tag.Table),
      control(b),
    ],
  };
}

export const BASE_FORMS: InlineForms = {
  [BuiltinId.Assert]: {
    minArguments: 1,
    maxArguments: Infinity,
    translate: (b, args) => (b.check(isTruthy(b, args[0]!)), args),
  },
  [BuiltinId.Type]: form(1, 1, tagName),
  [BuiltinId.Typeof]: form(1, 1, typeOf),
  [BuiltinId.GetMetatable]: form(1, 1, getMetatable),
  [BuiltinId.SetMetatable]: form(2, 2, setMetatable),
  [BuiltinId.RawGet]: form(2, 2, (b, table, key) =>
    loadValue(b, Alias.entry, locate(b, b.expectObject(table, Tag.Table), key), 0, b.block.anchor),
  ),
  [BuiltinId.RawLen]: form(1, 1, (b, table) => tableLength(b, b.expectObject(table, Tag.Table))),
  [BuiltinId.TableInsert]: form(2, 2, append),
  [Intrinsic.TableRemove]: form(1, 1, removeLast),
  [Intrinsic.Next]: { minArguments: 1, maxArguments: 2, translate: next },
  [Intrinsic.IpairsNext]: { minArguments: 2, maxArguments: 2, translate: nextElement },
  [Intrinsic.Pairs]: startIteration(() => NIL),
  [Intrinsic.Ipairs]: startIteration((b) => numberConstant(b, 0)),
};
