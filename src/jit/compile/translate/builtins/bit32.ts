import { BuiltinId } from "../../../../decoder/index.ts";
import { ROUNDING_BIAS, Tag } from "../../../../abi/tags.ts";
import type { Node } from "../../ir/graph.ts";
import type { Operator } from "../../ir/operators.ts";
import { Speculation } from "../../profile.ts";
import { MAX_EXACT, type Builder } from "../builder/builder.ts";
import {
  boolean,
  floatOf,
  UINT32_RANGE,
  unsigned,
  type Value,
  type WholeValue,
} from "../builder/values.ts";
import { form, type InlineForm, type InlineForms } from "./form.ts";

const WORD_BITS = 32;

/** The low 32 bits of a number, less any fraction. */
export function wordOf(b: Builder, value: Value): Node {
  const { speculation } = b;
  const numeric = b.expect(value, Tag.Number);
  if (numeric.kind !== "whole" && !b.maySpeculate(Speculation.WholeArguments))
    return truncate(b, floatOf(b, numeric));
  b.speculation = Speculation.WholeArguments;
  const { node } = b.expectWhole(numeric);
  b.speculation = speculation;
  return b.op("i32.wrap", node);
}

/** Any number will do: as in the core, one that 64 bits cannot hold gives zero. */
function truncate(b: Builder, float: Node): Node {
  const size = b.op("f64.abs", float);
  const byBias = (): Node =>
    b.op("i64.reinterpret", b.op("f64.add", b.op("f64.trunc", float), ROUNDING_BIAS));
  const byConversion = (): Node =>
    b.op("i64.trunc_s.f64", b.select(b.op("f64.lt", size, 2 ** 63), float, b.f64(0)));
  return b.op("i32.wrap", b.choose(b.op("f64.lt", size, MAX_EXACT), byBias, byConversion));
}

/** The most that the value's word can be. */
function boundOf(value: Value): number {
  return value.kind === "whole" && value.min >= 0
    ? Math.min(value.max, UINT32_RANGE.max)
    : UINT32_RANGE.max;
}

function within(b: Builder, value: Value, min: number, max: number): WholeValue {
  return b.expectRange(b.expectWhole(value), { min, max });
}

function combine(b: Builder, operator: Operator, args: readonly Value[]): Node {
  return args.map((arg) => wordOf(b, arg)).reduce((left, right) => b.op(operator, left, right));
}

function union(operator: Operator): InlineForm {
  return form(1, Infinity, (b, ...args) => {
    const bits = WORD_BITS - Math.clz32(Math.max(...args.map(boundOf)));
    return unsigned(b, combine(b, operator, args), 2 ** bits - 1);
  });
}

/** wasm wraps a shift's distance and Luau does not, so the shift is done in 64 bits, which allows 32. */
function shift(operator: Operator, narrow: Operator, extend: Operator): InlineForm {
  return form(2, 2, (b, value, by) => {
    const word = wordOf(b, value);
    const { node, min, max } = within(b, by, 0, 2 * WORD_BITS - 1);
    const shifted =
      max < WORD_BITS
        ? b.op(narrow, word, b.op("i32.wrap", node))
        : b.op("i32.wrap", b.op(operator, b.op(extend, word), node));
    const bound =
      narrow === "i32.shl" ? boundOf(value) * 2 ** max : Math.floor(boundOf(value) / 2 ** min);
    return unsigned(
      b,
      shifted,
      narrow === "i32.shr_s" ? UINT32_RANGE.max : Math.min(bound, UINT32_RANGE.max),
    );
  });
}

function rotate(operator: Operator): InlineForm {
  return form(2, 2, (b, value, by) =>
    unsigned(
      b,
      b.op(operator, wordOf(b, value), b.op("i32.wrap", b.expectRange(b.expectWhole(by)).node)),
    ),
  );
}

/** The start of a bit field, a mask of its width, and the most that the mask can be. */
function bitField(
  b: Builder,
  start: Value,
  width: Value | undefined,
): [start: Node, mask: Node, bound: number] {
  const from = b.op("i32.wrap", within(b, start, 0, WORD_BITS - 1).node);
  if (!width) return [from, b.i32(1), 1];
  const size = within(b, width, 1, WORD_BITS);
  const bits = b.op("i32.wrap", size.node);
  b.check(b.op("i32.le_u", b.op("i32.add", from, bits), WORD_BITS));
  return [from, b.op("i32.shr_u", -1, b.op("i32.sub", WORD_BITS, bits)), 2 ** size.max - 1];
}

function extract(b: Builder, value: Value, start: Value, width?: Value): Value {
  const [from, mask, bound] = bitField(b, start, width);
  return unsigned(b, b.op("i32.and", b.op("i32.shr_u", wordOf(b, value), from), mask), bound);
}

/** The compiler has packed a constant field into one number: (width − 1) × 32 + start. */
function extractPacked(b: Builder, value: Value, field: Value): Value {
  const packed = within(b, field, 0, WORD_BITS * WORD_BITS - 1);
  const word = b.op("i32.wrap", packed.node);
  const mask = b.op(
    "i32.shr_u",
    -1,
    b.op("i32.sub", WORD_BITS - 1, b.op("i32.shr_u", word, Math.log2(WORD_BITS))),
  );
  const bound = 2 ** (Math.floor(packed.max / WORD_BITS) + 1) - 1;
  return unsigned(b, b.op("i32.and", b.op("i32.shr_u", wordOf(b, value), word), mask), bound);
}

function replace(b: Builder, value: Value, bits: Value, start: Value, width?: Value): Value {
  const [from, mask] = bitField(b, start, width);
  const kept = b.op("i32.and", wordOf(b, value), b.op("i32.xor", b.op("i32.shl", mask, from), -1));
  return unsigned(
    b,
    b.op("i32.or", kept, b.op("i32.shl", b.op("i32.and", wordOf(b, bits), mask), from)),
  );
}

function swapBytes(b: Builder, value: Value): Value {
  const word = wordOf(b, value);
  const half = (operator: Operator, mask: number): Node =>
    b.op("i32.and", b.op(operator, word, 8), mask);
  return unsigned(b, b.op("i32.or", half("i32.rotl", 0x00ff00ff), half("i32.rotr", 0xff00ff00)));
}

export const BIT32_FORMS: InlineForms = {
  [BuiltinId.Bit32Band]: form(1, Infinity, (b, ...args) =>
    unsigned(b, combine(b, "i32.and", args), Math.min(...args.map(boundOf))),
  ),
  [BuiltinId.Bit32Btest]: form(1, Infinity, (b, ...args) =>
    boolean(b.op("i32.ne", combine(b, "i32.and", args), 0)),
  ),
  [BuiltinId.Bit32Bor]: union("i32.or"),
  [BuiltinId.Bit32Bxor]: union("i32.xor"),
  [BuiltinId.Bit32Bnot]: form(1, 1, (b, value) =>
    unsigned(b, b.op("i32.xor", wordOf(b, value), -1)),
  ),
  [BuiltinId.Bit32Lshift]: shift("i64.shl", "i32.shl", "i64.extend_u"),
  [BuiltinId.Bit32Rshift]: shift("i64.shr_u", "i32.shr_u", "i64.extend_u"),
  [BuiltinId.Bit32Arshift]: shift("i64.shr_s", "i32.shr_s", "i64.extend_s"),
  [BuiltinId.Bit32Lrotate]: rotate("i32.rotl"),
  [BuiltinId.Bit32Rrotate]: rotate("i32.rotr"),
  [BuiltinId.Bit32Extract]: form(2, 3, extract),
  [BuiltinId.Bit32ExtractK]: form(2, 2, extractPacked),
  [BuiltinId.Bit32Replace]: form(3, 4, replace),
  [BuiltinId.Bit32Countlz]: form(1, 1, (b, value) =>
    unsigned(b, b.op("i32.clz", wordOf(b, value)), WORD_BITS),
  ),
  [BuiltinId.Bit32Countrz]: form(1, 1, (b, value) =>
    unsigned(b, b.op("i32.ctz", wordOf(b, value)), WORD_BITS),
  ),
  [BuiltinId.Bit32Byteswap]: form(1, 1, swapBytes),
};
