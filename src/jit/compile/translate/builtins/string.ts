import { BuiltinId } from "../../../../decoder/index.ts";
import { ADDRESS_OF, Layout, SIZE_OF } from "../../../../generated/layout.ts";
import { Tag } from "../../../../abi/tags.ts";
import type { Node } from "../../ir/graph.ts";
import { Alias, BYTES_OF } from "../../ir/memory.ts";
import type { Builder } from "../builder/builder.ts";
import { countWanted, type Wanted } from "../builder/scope.ts";
import { expectPosition, stringLength } from "../objects/elements.ts";
import { fieldOf } from "../objects/objects.ts";
import {
  numberConstant,
  object,
  unsigned,
  type ObjectValue,
  type Value,
} from "../builder/values.ts";
import { pointerAt } from "./base.ts";
import { form, type InlineForms } from "./form.ts";

const MAX_BYTE = 255;
const BYTE_BITS = 8;

function byteAt(b: Builder, string: ObjectValue, index: Node, anchor: Node): Node {
  return b.load(
    { alias: Alias.constant, offset: SIZE_OF.LuauString, width: "u8" },
    b.offset(string.node, index),
    anchor,
  );
}

function byte(
  b: Builder,
  subject: Value,
  first: Value = numberConstant(b, 1),
  last?: Value,
): Value {
  const string = b.expectObject(subject, Tag.String);
  if (last) b.check(b.op("f64.eq", b.expectFloat(first), b.expectFloat(last)));
  return unsigned(
    b,
    byteAt(b, string, ...expectPosition(b, fieldOf(b, Layout.LuauString.length, string), first)),
    MAX_BYTE,
  );
}

function takesRange(argumentCount: number, resultCount: number): boolean {
  return argumentCount === 3 && resultCount > 1;
}

/** `s:byte(i, j)` for a site that takes several results, and so as many bytes as the range should have. */
function byteRange(b: Builder, [subject, first, last]: readonly Value[], wanted: Wanted): Value[] {
  const count = countWanted(wanted)!;
  const string = b.expectObject(subject!, Tag.String);
  const length = fieldOf(b, Layout.LuauString.length, string);
  const [start] = expectPosition(b, length, first!);
  const [end] = expectPosition(b, length, last!);
  const reaches = typeof wanted === "number" ? "i32.le_s" : "i32.eq";
  const anchor = b.check(b.op(reaches, b.op("i32.add", start, count - 1), end));
  return Array.from({ length: count }, (_, index) =>
    unsigned(b, byteAt(b, string, b.op("i32.add", start, index), anchor), MAX_BYTE),
  );
}

function stringOfByte(b: Builder, code: Node): Node {
  const cached = pointerAt(b, Alias.scratch, ADDRESS_OF.BYTE_STRINGS, code, b.block.anchor);
  return b.choose(
    cached,
    () => cached,
    () => b.callCore("byteString", [], code),
  );
}

function char(b: Builder, ...codes: Value[]): Value {
  const bytes = codes.map(
    (code) => b.expectRange(b.expectWhole(code), { min: 0, max: MAX_BYTE }).node,
  );
  if (bytes.length === 1) return object(Tag.String, stringOfByte(b, b.op("i32.wrap", bytes[0]!)));
  const word = bytes.reduce((low, next, index) =>
    b.op("i64.or", low, b.op("i64.shl", next, BYTE_BITS * index)),
  );
  const text = b.op("vector.fromWords", word, b.i64(0));
  return object(Tag.String, b.callCore("internShort", [], text, bytes.length), b.block.anchor);
}

function sub(b: Builder, subject: Value, first: Value, last: Value = numberConstant(b, -1)): Value {
  const string = b.expectObject(subject, Tag.String);
  const [start, end] = [first, last].map((bound) =>
    b.op("i32.wrap", b.expectRange(b.expectWhole(bound)).node),
  ) as [Node, Node];
  const inCore = (): Node => b.callCore("substring", [], string.node, start, end);
  if ((first.refines ?? first) !== (last.refines ?? last))
    return object(Tag.String, inCore(), b.block.anchor);
  // `s:sub(i, i)` is how scripts walk a string.
  const index = b.op("i32.sub", start, 1);
  const isInside = b.op("i32.lt_u", index, fieldOf(b, Layout.LuauString.length, string));
  return object(
    Tag.String,
    b.choose(isInside, () => stringOfByte(b, byteAt(b, string, index, b.block.anchor)), inCore),
  );
}

export const STRING_FORMS: InlineForms = {
  [BuiltinId.StringLen]: form(1, 1, (b, subject) =>
    stringLength(b, b.expectObject(subject, Tag.String)),
  ),
  [BuiltinId.StringByte]: {
    minArguments: 1,
    maxArguments: 3,
    adapts: takesRange,
    translate: (b, args, { wanted }) =>
      takesRange(args.length, countWanted(wanted) ?? 1)
        ? byteRange(b, args, wanted)
        : [byte(b, args[0]!, args[1], args[2])],
  },
  [BuiltinId.StringChar]: form(1, BYTES_OF.i64, char),
  [BuiltinId.StringSub]: form(2, 3, sub),
};
