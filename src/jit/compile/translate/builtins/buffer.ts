import { BuiltinId } from "../../../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../../../generated/layout.ts";
import { MAX_BUFFER_LENGTH } from "../../../../abi/limits.ts";
import { Intrinsic, Tag } from "../../../../abi/tags.ts";
import type { Node } from "../../ir/graph.ts";
import { Alias, BYTES_OF, type Width } from "../../ir/memory.ts";
import type { Builder } from "../builder/builder.ts";
import { fieldOf } from "../objects/objects.ts";
import { integer, number, unsigned, whole, type Value } from "../builder/values.ts";
import { wordOf } from "./bit32.ts";
import { form, type InlineForm, type InlineForms } from "./form.ts";

/** Checks that `width` fits at the offset. Gives its address, less the header, and its anchor. */
function locate(
  b: Builder,
  target: Value,
  offset: Value,
  width: Width,
): [address: Node, anchor: Node] {
  const buffer = b.expectObject(target, Tag.Buffer);
  let start = b.expectWhole(offset);
  if (start.min < 0) start = b.expectRange(start, { min: 0, max: MAX_BUFFER_LENGTH });
  const narrow = b.op("i32.wrap", start.node);
  const length = fieldOf(b, Layout.Buffer.length, buffer);
  const fits =
    start.max <= MAX_BUFFER_LENGTH
      ? b.op("i32.le_u", b.op("i32.add", narrow, BYTES_OF[width]), length)
      : b.op(
          "i64.le_u",
          b.op("i64.add", start.node, BYTES_OF[width]),
          b.op("i64.extend_u", length),
        );
  const anchor = b.check(fits);
  return [b.offset(buffer.node, narrow), anchor];
}

function read(width: Width, convert: (b: Builder, loaded: Node) => Value): InlineForm {
  return form(2, 2, (b, buffer, offset) =>
    convert(
      b,
      b.load(
        { alias: Alias.buffer, offset: SIZE_OF.Buffer, width },
        ...locate(b, buffer, offset, width),
      ),
    ),
  );
}

function readInteger(width: Width, isSigned: boolean): InlineForm {
  const count = 2 ** (8 * BYTES_OF[width]);
  return read(width, (b, loaded) =>
    isSigned
      ? whole(b.op("i64.extend_s", loaded), -count / 2, count / 2 - 1)
      : unsigned(b, loaded, count - 1),
  );
}

function write(width: Width, convert: (b: Builder, value: Value) => Node): InlineForm {
  return form(3, 3, (b, buffer, offset, value) => {
    const [address] = locate(b, buffer, offset, width);
    b.store({ alias: Alias.buffer, offset: SIZE_OF.Buffer, width }, address, convert(b, value));
    b.noteSideEffect();
  });
}

export const BUFFER_FORMS: InlineForms = {
  [Intrinsic.BufferLength]: form(1, 1, (b, buffer) =>
    unsigned(
      b,
      fieldOf(b, Layout.Buffer.length, b.expectObject(buffer, Tag.Buffer)),
      MAX_BUFFER_LENGTH,
    ),
  ),
  [BuiltinId.BufferReadI8]: readInteger("i8", true),
  [BuiltinId.BufferReadU8]: readInteger("u8", false),
  [BuiltinId.BufferReadI16]: readInteger("i16", true),
  [BuiltinId.BufferReadU16]: readInteger("u16", false),
  [BuiltinId.BufferReadI32]: readInteger("i32", true),
  [BuiltinId.BufferReadU32]: readInteger("i32", false),
  [BuiltinId.BufferReadF32]: read("f32", (b, loaded) => number(b.op("f64.promote", loaded))),
  [BuiltinId.BufferReadF64]: read("f64", (_, loaded) => number(loaded)),
  [BuiltinId.BufferReadInteger]: read("i64", (_, loaded) => integer(loaded)),
  [BuiltinId.BufferWriteU8]: write("u8", wordOf),
  [BuiltinId.BufferWriteU16]: write("u16", wordOf),
  [BuiltinId.BufferWriteU32]: write("i32", wordOf),
  [BuiltinId.BufferWriteF32]: write("f32", (b, value) => b.op("f32.demote", b.expectFloat(value))),
  [BuiltinId.BufferWriteF64]: write("f64", (b, value) => b.expectFloat(value)),
  [BuiltinId.BufferWriteInteger]: write("i64", (b, value) => b.expectScalar(value, Tag.Integer)),
};
