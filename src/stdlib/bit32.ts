import { BuiltinId } from "../abi/builtin-id";
import { DECLINED } from "../abi/tags";
import { Value } from "../heap/objects/value";
import { registerFastCall } from "../interp/instructions/fast-calls";
import {
  argument,
  argumentError,
  builtinError,
  checkInt,
  defineLibrary,
  optionalInt,
  truncateToInt,
  truncateToWord,
} from "./api";
import {
  areThreeNumbers,
  areTwoNumbers,
  defineFast,
  giveBoolean,
  giveNumber,
  isOneNumber,
  onAllNumbers,
  onNumber,
  onTwoNumbers,
  requireNumber,
  returnForNumbers,
} from "./fast-forms";

const WORD_BITS = 32;

export function openBit32(): void {
  const library = defineLibrary("bit32", 15);
  defineFast(
    library,
    "arshift",
    BuiltinId.Bit32Arshift,
    () => returnForNumbers(2),
    (result, x, by, _, count) =>
      areTwoNumbers(x, by, count) ? giveWord(result, shiftKeepingSign(word(x), int(by))) : DECLINED,
  );
  defineFast(library, "band", BuiltinId.Bit32Band, onAllNumbers, (result, x, y, rest, count) =>
    combine(BuiltinId.Bit32Band, result, x, y, rest, count),
  );
  defineFast(library, "bnot", BuiltinId.Bit32Bnot, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveWord(result, ~word(x)) : DECLINED,
  );
  defineFast(library, "bor", BuiltinId.Bit32Bor, onAllNumbers, (result, x, y, rest, count) =>
    combine(BuiltinId.Bit32Bor, result, x, y, rest, count),
  );
  defineFast(library, "bxor", BuiltinId.Bit32Bxor, onAllNumbers, (result, x, y, rest, count) =>
    combine(BuiltinId.Bit32Bxor, result, x, y, rest, count),
  );
  defineFast(library, "btest", BuiltinId.Bit32Btest, onAllNumbers, (result, x, y, rest, count) =>
    combine(BuiltinId.Bit32Btest, result, x, y, rest, count),
  );
  defineFast(library, "extract", BuiltinId.Bit32Extract, extract, fastExtract);
  defineFast(library, "lrotate", BuiltinId.Bit32Lrotate, onTwoNumbers, (result, x, by, _, count) =>
    areTwoNumbers(x, by, count) ? giveWord(result, rotl<u32>(word(x), int(by))) : DECLINED,
  );
  defineFast(library, "lshift", BuiltinId.Bit32Lshift, onTwoNumbers, (result, x, by, _, count) =>
    areTwoNumbers(x, by, count) ? giveWord(result, shiftLeft(word(x), int(by))) : DECLINED,
  );
  defineFast(library, "replace", BuiltinId.Bit32Replace, replace, fastReplace);
  defineFast(library, "rrotate", BuiltinId.Bit32Rrotate, onTwoNumbers, (result, x, by, _, count) =>
    areTwoNumbers(x, by, count) ? giveWord(result, rotr<u32>(word(x), int(by))) : DECLINED,
  );
  defineFast(library, "rshift", BuiltinId.Bit32Rshift, onTwoNumbers, (result, x, by, _, count) =>
    areTwoNumbers(x, by, count) ? giveWord(result, shiftLeft(word(x), -int(by))) : DECLINED,
  );
  defineFast(library, "countlz", BuiltinId.Bit32Countlz, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveWord(result, clz(word(x))) : DECLINED,
  );
  defineFast(library, "countrz", BuiltinId.Bit32Countrz, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveWord(result, ctz(word(x))) : DECLINED,
  );
  defineFast(library, "byteswap", BuiltinId.Bit32Byteswap, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveWord(result, bswap<u32>(word(x))) : DECLINED,
  );
  registerFastCall(BuiltinId.Bit32ExtractK, fastExtractConstant);
}

/** @inline */
function word(value: Value): u32 {
  return truncateToWord(value.number);
}

/** @inline */
function int(value: Value): i32 {
  return truncateToInt(value.number);
}

/** @inline */
function giveWord(result: Value, value: u32): i32 {
  return giveNumber(result, f64(value));
}

/**
 * A negative distance shifts right.
 * @inline
 */
function shiftLeft(value: u32, distance: i32): u32 {
  if (u32(distance) < u32(WORD_BITS)) return value << distance;
  return u32(-distance) < u32(WORD_BITS) ? value >> -distance : 0;
}

/** @inline */
function shiftKeepingSign(value: u32, distance: i32): u32 {
  if (distance >= 0) return u32(i32(value) >> min(distance, WORD_BITS - 1));
  return shiftLeft(value, -distance);
}

/**
 * `band`, `bor`, `bxor` or `btest` of any number of words.
 * @inline
 */
function combine(
  id: BuiltinId,
  result: Value,
  first: Value,
  second: Value,
  rest: Value,
  count: i32,
): i32 {
  let bits: u32 = id == BuiltinId.Bit32Bor || id == BuiltinId.Bit32Bxor ? 0 : u32.MAX_VALUE;
  if (count >= 1) {
    if (!first.isNumber) return DECLINED;
    bits = word(first);
  }
  if (count >= 2) {
    if (!second.isNumber) return DECLINED;
    bits = combineTwo(id, bits, word(second));
  }
  for (; count > 2; count--, rest = rest.plus(1)) {
    if (!rest.isNumber) return DECLINED;
    bits = combineTwo(id, bits, word(rest));
  }
  return id == BuiltinId.Bit32Btest ? giveBoolean(result, bits != 0) : giveWord(result, bits);
}

/** @inline */
function combineTwo(id: BuiltinId, left: u32, right: u32): u32 {
  if (id == BuiltinId.Bit32Bor) return left | right;
  return id == BuiltinId.Bit32Bxor ? left ^ right : left & right;
}

/** @inline */
function isField(start: i32, width: i32): bool {
  return start >= 0 && width > 0 && width <= WORD_BITS - start;
}

/** @inline */
function lowBits(width: i32): u32 {
  return u32.MAX_VALUE >> (WORD_BITS - width);
}

/** Ends a builtin whose last arguments, from `position` on, are a field's start and its width. */
function returnForField(position: i32): i32 {
  for (let earlier = 1; earlier < position; earlier++) requireNumber(earlier);
  const start = checkInt(position);
  const width = optionalInt(position + 1, 1);
  if (start < 0) argumentError(position, "field cannot be negative");
  if (width <= 0) argumentError(position + 1, "width must be positive");
  if (!isField(start, width)) builtinError("trying to access non-existent bits");
  return returnForNumbers(argument(position + 1).isNil ? position : position + 1);
}

function extract(): i32 {
  return returnForField(2);
}

function replace(): i32 {
  return returnForField(3);
}

function fastExtract(result: Value, source: Value, field: Value, size: Value, count: i32): i32 {
  if (!areTwoNumbers(source, field, count) || (count > 2 && !size.isNumber)) return DECLINED;
  const start = int(field);
  const width = count > 2 ? int(size) : 1;
  if (!isField(start, width)) return DECLINED;
  return giveWord(result, (word(source) >> start) & lowBits(width));
}

/** The compiler has packed a constant field into one number: (width − 1) × 32 + start. */
function fastExtractConstant(
  result: Value,
  source: Value,
  field: Value,
  _: Value,
  count: i32,
): i32 {
  if (!areTwoNumbers(source, field, count)) return DECLINED;
  const packed = word(field);
  const width = i32(packed / u32(WORD_BITS)) + 1;
  return giveWord(result, (word(source) >> (packed % u32(WORD_BITS))) & lowBits(width));
}

function fastReplace(result: Value, source: Value, bits: Value, field: Value, count: i32): i32 {
  const size = field.plus(1);
  if (!areThreeNumbers(source, bits, field, count) || (count > 3 && !size.isNumber))
    return DECLINED;
  const start = int(field);
  const width = count > 3 ? int(size) : 1;
  if (!isField(start, width)) return DECLINED;
  const mask = lowBits(width) << start;
  return giveWord(result, (word(source) & ~mask) | ((word(bits) << start) & mask));
}
