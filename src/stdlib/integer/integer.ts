// 64-bit integers. Arithmetic wraps around, and nothing converts to or from a number by itself.

import { BuiltinId } from "../../abi/builtin-id";
import { Table } from "../../heap/objects/table";
import { DECLINED, Tag } from "../../abi/tags";
import { ABSENT, Value } from "../../heap/objects/value";
import {
  argument,
  argumentCount,
  argumentError,
  builtinError,
  checkString,
  checkTag,
  defineField,
  defineFunction,
  defineLibrary,
  push,
  returnValue,
  TWO_TO_THE_63,
} from "../api";
import {
  defineFast,
  giveBoolean,
  giveNumber,
  giveValue,
  isOneNumber,
  laterArgument,
  onNumber,
  returnFastResult,
  returnForTagged,
} from "../fast-forms";
import { checkBase, parseSigned, parseUnsigned } from "./text";

const INTEGER_BITS: i64 = 64;

export function openInteger(): void {
  const library = defineLibrary("integer", 39);
  defineArithmetic(library);
  defineLogic(library);
  defineComparisons(library);
  defineBitFields(library);
  defineFunction(library, "fromstring", fromString);
  defineField(library, "maxsigned").setInteger(i64.MAX_VALUE);
  defineField(library, "minsigned").setInteger(i64.MIN_VALUE);
}

function defineArithmetic(library: Table): void {
  defineFast(library, "create", BuiltinId.IntegerCreate, onNumber, fastCreate);
  defineFast(
    library,
    "tonumber",
    BuiltinId.IntegerToNumber,
    onInteger,
    (result, a, _2, _3, count) =>
      count >= 1 && a.isInteger ? giveNumber(result, f64(a.integer)) : DECLINED,
  );
  defineFast(library, "neg", BuiltinId.IntegerNeg, onInteger, (result, a, _2, _3, count) =>
    count >= 1 && a.isInteger ? giveInteger(result, -a.integer) : DECLINED,
  );
  defineFast(library, "add", BuiltinId.IntegerAdd, onTwoIntegers, (result, a, b, _, count) =>
    areTwoIntegers(a, b, count) ? giveInteger(result, a.integer + b.integer) : DECLINED,
  );
  defineFast(library, "sub", BuiltinId.IntegerSub, onTwoIntegers, (result, a, b, _, count) =>
    areTwoIntegers(a, b, count) ? giveInteger(result, a.integer - b.integer) : DECLINED,
  );
  defineFast(library, "mul", BuiltinId.IntegerMul, onTwoIntegers, (result, a, b, _, count) =>
    areTwoIntegers(a, b, count) ? giveInteger(result, a.integer * b.integer) : DECLINED,
  );
  defineFast(library, "div", BuiltinId.IntegerDiv, divide, (result, a, b, _, count) =>
    haveQuotient(a, b, count) ? giveInteger(result, a.integer / b.integer) : DECLINED,
  );
  defineFast(library, "min", BuiltinId.IntegerMin, onSomeIntegers, (result, a, b, rest, count) =>
    combine(BuiltinId.IntegerMin, result, a, b, rest, count),
  );
  defineFast(library, "max", BuiltinId.IntegerMax, onSomeIntegers, (result, a, b, rest, count) =>
    combine(BuiltinId.IntegerMax, result, a, b, rest, count),
  );
  defineFast(library, "rem", BuiltinId.IntegerRem, divide, (result, a, b, _, count) =>
    haveDivisor(a, b, count) ? giveInteger(result, a.integer % b.integer) : DECLINED,
  );
  defineFast(library, "idiv", BuiltinId.IntegerIdiv, divide, (result, a, b, _, count) =>
    haveQuotient(a, b, count) ? giveInteger(result, floorDivide(a.integer, b.integer)) : DECLINED,
  );
  defineFast(library, "udiv", BuiltinId.IntegerUdiv, divide, (result, a, b, _, count) =>
    haveDivisor(a, b, count) ? giveInteger(result, u64(a.integer) / u64(b.integer)) : DECLINED,
  );
  defineFast(library, "urem", BuiltinId.IntegerUrem, divide, (result, a, b, _, count) =>
    haveDivisor(a, b, count) ? giveInteger(result, u64(a.integer) % u64(b.integer)) : DECLINED,
  );
  defineFast(library, "mod", BuiltinId.IntegerMod, divide, (result, a, b, _, count) =>
    haveDivisor(a, b, count) ? giveInteger(result, modulo(a.integer, b.integer)) : DECLINED,
  );
  defineFast(library, "clamp", BuiltinId.IntegerClamp, clamp, fastClamp);
}

function defineLogic(library: Table): void {
  defineFast(library, "band", BuiltinId.IntegerBand, onAllIntegers, (result, a, b, rest, count) =>
    combine(BuiltinId.IntegerBand, result, a, b, rest, count),
  );
  defineFast(library, "bor", BuiltinId.IntegerBor, onAllIntegers, (result, a, b, rest, count) =>
    combine(BuiltinId.IntegerBor, result, a, b, rest, count),
  );
  defineFast(library, "bnot", BuiltinId.IntegerBnot, onInteger, (result, a, _2, _3, count) =>
    count >= 1 && a.isInteger ? giveInteger(result, ~a.integer) : DECLINED,
  );
  defineFast(library, "bxor", BuiltinId.IntegerBxor, onAllIntegers, (result, a, b, rest, count) =>
    combine(BuiltinId.IntegerBxor, result, a, b, rest, count),
  );
}

function defineComparisons(library: Table): void {
  defineFast(library, "lt", BuiltinId.IntegerLt, onTwoIntegers, (result, a, b, _, count) =>
    areTwoIntegers(a, b, count) ? giveBoolean(result, a.integer < b.integer) : DECLINED,
  );
  defineFast(library, "le", BuiltinId.IntegerLe, onTwoIntegers, (result, a, b, _, count) =>
    areTwoIntegers(a, b, count) ? giveBoolean(result, a.integer <= b.integer) : DECLINED,
  );
  defineFast(library, "ult", BuiltinId.IntegerUlt, onTwoIntegers, (result, a, b, _, count) =>
    areTwoIntegers(a, b, count) ? giveBoolean(result, u64(a.integer) < u64(b.integer)) : DECLINED,
  );
  defineFast(library, "ule", BuiltinId.IntegerUle, onTwoIntegers, (result, a, b, _, count) =>
    areTwoIntegers(a, b, count) ? giveBoolean(result, u64(a.integer) <= u64(b.integer)) : DECLINED,
  );
  defineFast(library, "gt", BuiltinId.IntegerGt, onTwoIntegers, (result, a, b, _, count) =>
    areTwoIntegers(a, b, count) ? giveBoolean(result, a.integer > b.integer) : DECLINED,
  );
  defineFast(library, "ge", BuiltinId.IntegerGe, onTwoIntegers, (result, a, b, _, count) =>
    areTwoIntegers(a, b, count) ? giveBoolean(result, a.integer >= b.integer) : DECLINED,
  );
  defineFast(library, "ugt", BuiltinId.IntegerUgt, onTwoIntegers, (result, a, b, _, count) =>
    areTwoIntegers(a, b, count) ? giveBoolean(result, u64(a.integer) > u64(b.integer)) : DECLINED,
  );
  defineFast(library, "uge", BuiltinId.IntegerUge, onTwoIntegers, (result, a, b, _, count) =>
    areTwoIntegers(a, b, count) ? giveBoolean(result, u64(a.integer) >= u64(b.integer)) : DECLINED,
  );
}

function defineBitFields(library: Table): void {
  defineFast(library, "lshift", BuiltinId.IntegerLshift, onTwoIntegers, (result, a, b, _, count) =>
    areTwoIntegers(a, b, count) ? giveInteger(result, shiftLeft(a.integer, b.integer)) : DECLINED,
  );
  defineFast(library, "rshift", BuiltinId.IntegerRshift, onTwoIntegers, (result, a, b, _, count) =>
    areTwoIntegers(a, b, count) ? giveInteger(result, shiftLeft(a.integer, -b.integer)) : DECLINED,
  );
  defineFast(
    library,
    "arshift",
    BuiltinId.IntegerArshift,
    onTwoIntegers,
    (result, a, b, _, count) =>
      areTwoIntegers(a, b, count)
        ? giveInteger(result, shiftKeepingSign(a.integer, b.integer))
        : DECLINED,
  );
  defineFast(
    library,
    "lrotate",
    BuiltinId.IntegerLrotate,
    onTwoIntegers,
    (result, a, b, _, count) =>
      areTwoIntegers(a, b, count) ? giveInteger(result, rotl(a.integer, b.integer)) : DECLINED,
  );
  defineFast(
    library,
    "rrotate",
    BuiltinId.IntegerRrotate,
    onTwoIntegers,
    (result, a, b, _, count) =>
      areTwoIntegers(a, b, count) ? giveInteger(result, rotr(a.integer, b.integer)) : DECLINED,
  );
  defineFast(library, "extract", BuiltinId.IntegerExtract, extract, fastExtract);
  defineFunction(library, "replace", replace);
  defineFast(library, "btest", BuiltinId.IntegerBtest, onAllIntegers, (result, a, b, rest, count) =>
    combine(BuiltinId.IntegerBtest, result, a, b, rest, count),
  );
  defineFast(library, "countrz", BuiltinId.IntegerCountrz, onInteger, (result, a, _2, _3, count) =>
    count >= 1 && a.isInteger ? giveInteger(result, ctz(a.integer)) : DECLINED,
  );
  defineFast(library, "countlz", BuiltinId.IntegerCountlz, onInteger, (result, a, _2, _3, count) =>
    count >= 1 && a.isInteger ? giveInteger(result, clz(a.integer)) : DECLINED,
  );
  defineFast(library, "bswap", BuiltinId.IntegerBswap, onInteger, (result, a, _2, _3, count) =>
    count >= 1 && a.isInteger ? giveInteger(result, bswap<i64>(a.integer)) : DECLINED,
  );
}

function checkInteger(position: i32): i64 {
  return checkTag(position, Tag.Integer).integer;
}

function onInteger(): i32 {
  return returnForTagged(Tag.Integer, 1);
}

function onTwoIntegers(): i32 {
  return returnForTagged(Tag.Integer, 2);
}

function onSomeIntegers(): i32 {
  return returnForTagged(Tag.Integer, max(argumentCount(), 1));
}

function onAllIntegers(): i32 {
  return returnForTagged(Tag.Integer, argumentCount());
}

/** @inline */
function areTwoIntegers(first: Value, second: Value, count: i32): bool {
  return count >= 2 && first.isInteger && second.isInteger;
}

/** @inline */
function giveInteger(result: Value, value: i64): i32 {
  result.setInteger(value);
  return 1;
}

function fastCreate(result: Value, value: Value, _2: Value, _3: Value, count: i32): i32 {
  if (!isOneNumber(value, count)) return DECLINED;
  const number = value.number;
  const isExact = number >= -TWO_TO_THE_63 && number < TWO_TO_THE_63 && trunc(number) == number;
  return isExact ? giveInteger(result, i64(number)) : giveValue(result, ABSENT);
}

function fromString(): i32 {
  const digits = checkString(1);
  const base = checkBase(2);
  const parsed = base == 10 ? parseSigned(digits) : parseUnsigned(digits, base);
  return returnValue(parsed ? parsed : ABSENT);
}

/** @inline */
function haveDivisor(dividend: Value, divisor: Value, count: i32): bool {
  return areTwoIntegers(dividend, divisor, count) && divisor.integer != 0;
}

/** @inline */
function haveQuotient(dividend: Value, divisor: Value, count: i32): bool {
  return (
    haveDivisor(dividend, divisor, count) &&
    (divisor.integer != -1 || dividend.integer != i64.MIN_VALUE)
  );
}

function divide(): i32 {
  if (onTwoIntegers() == DECLINED) {
    builtinError(checkInteger(2) == 0 ? "division by zero" : "integer overflow");
  }
  return 1;
}

/**
 * As upstream, it takes a quotient between −1 and 0 to 0.
 * @inline
 */
function floorDivide(dividend: i64, divisor: i64): i64 {
  const quotient = dividend / divisor;
  return quotient - i64(quotient < 0 && quotient * divisor != dividend);
}

/** @inline */
function modulo(dividend: i64, divisor: i64): i64 {
  const remainder = dividend % divisor;
  return remainder != 0 && (remainder ^ divisor) < 0 ? remainder + divisor : remainder;
}

function clamp(): i32 {
  if (returnForTagged(Tag.Integer, 3) == DECLINED) {
    argumentError(3, "max must be greater than or equal to min");
  }
  return 1;
}

function fastClamp(result: Value, value: Value, low: Value, high: Value, count: i32): i32 {
  if (count < 3 || !value.isInteger || !low.isInteger || !high.isInteger) return DECLINED;
  if (low.integer > high.integer) return DECLINED;
  return giveInteger(result, min(max(value.integer, low.integer), high.integer));
}

/**
 * `min`, `max`, `band`, `bor`, `bxor` or `btest` of any number of integers.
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
  let total: i64 = id == BuiltinId.IntegerBand || id == BuiltinId.IntegerBtest ? -1 : 0;
  if (count >= 1) {
    if (!first.isInteger) return DECLINED;
    total = first.integer;
  } else if (id == BuiltinId.IntegerMin || id == BuiltinId.IntegerMax) {
    return DECLINED;
  }
  for (let position = 2; position <= count; position++) {
    const operand = laterArgument(second, rest, position);
    if (!operand.isInteger) return DECLINED;
    if (id == BuiltinId.IntegerMin) total = min(total, operand.integer);
    else if (id == BuiltinId.IntegerMax) total = max(total, operand.integer);
    else if (id == BuiltinId.IntegerBor) total |= operand.integer;
    else if (id == BuiltinId.IntegerBxor) total ^= operand.integer;
    else total &= operand.integer;
  }
  return id == BuiltinId.IntegerBtest
    ? giveBoolean(result, total != 0)
    : giveInteger(result, total);
}

/**
 * A negative distance shifts right.
 * @inline
 */
function shiftLeft(value: i64, distance: i64): i64 {
  if (u64(distance) < u64(INTEGER_BITS)) return value << distance;
  return u64(-distance) < u64(INTEGER_BITS) ? value >>> -distance : 0;
}

/** @inline */
function shiftKeepingSign(value: i64, distance: i64): i64 {
  return distance >= 0 ? value >> min(distance, INTEGER_BITS - 1) : shiftLeft(value, -distance);
}

/** @inline */
function isField(start: i64, width: i64): bool {
  return start >= 0 && width > 0 && width <= INTEGER_BITS - start;
}

/** @inline */
function fieldMask(start: i64, width: i64): i64 {
  return (i64(-1) >>> (INTEGER_BITS - width)) << start;
}

/** The mask of the field whose start and width are the arguments from `position` on. */
function checkField(position: i32): i64 {
  const start = checkInteger(position);
  const width: i64 = argument(position + 1).isNil ? 1 : checkInteger(position + 1);
  if (u64(start) >= u64(INTEGER_BITS)) argumentError(position, "field cannot be negative");
  if (width <= 0) argumentError(position + 1, "width must be positive");
  if (!isField(start, width)) builtinError("trying to access non-existent bits");
  return fieldMask(start, width);
}

function extract(): i32 {
  checkInteger(1);
  checkField(2);
  return returnFastResult(argument(3).isNil ? 2 : 3);
}

function fastExtract(result: Value, source: Value, start: Value, size: Value, count: i32): i32 {
  if (!areTwoIntegers(source, start, count) || (count > 2 && !size.isInteger)) return DECLINED;
  const width = count > 2 ? size.integer : 1;
  if (!isField(start.integer, width)) return DECLINED;
  return giveInteger(result, (source.integer & fieldMask(start.integer, width)) >>> start.integer);
}

function replace(): i32 {
  const source = checkInteger(1);
  const bits = checkInteger(2);
  const mask = checkField(3);
  return giveInteger(push(), (source & ~mask) | ((bits << ctz(mask)) & mask));
}
