// Reads what C's `strtod` reads, correctly rounded. The readers of a numeral return where it ends, or
// `MALFORMED`, and leave its value in `numeral`.

import { bigBitLength, bigWord, multiplyAddBig, scaleBig, setBig } from "./big-number";
import { CASE_BIT, Char, digitValue, isDigit, isSpace, readByte } from "../characters";
import { watchItems } from "../clock";
import {
  EXACT_INTEGER_LIMIT,
  log2OfPowerOfTen,
  MAX_EXACT_POWER_OF_TEN,
  nearestDouble,
  timesPowerOfTen,
} from "./float";
import { MAX_WIDE_POWER } from "./known-points";
import { scaleToOdd, widePower } from "./wide-powers";
import { Value } from "../objects/value";

const MALFORMED: usize = 0;

/** A midpoint between doubles has at most 768 digits: of later ones, it only matters if any is set. */
const MAX_SIGNIFICANT_DIGITS = 770;
const DIGITS_PER_U64 = 19;
/** A value below the first power of ten is zero, and one above the second is infinite. */
const MIN_MAGNITUDE = -324;
const MAX_MAGNITUDE = 309;
/** A written exponent stops growing here, where no string has the digits to make up for it. */
const EXPONENT_LIMIT = i64(1) << 40;

/** A numeral's value without its sign, and the exponent written after its digits. */
@unmanaged
class Numeral {
  value: f64;
  exponent: i64;
}

const numeral = changetype<Numeral>(memory.data(offsetof<Numeral>(), 8));

/**
 * Reads all `length` bytes as a number, as `tonumber` does. Returns false if they are none. As in
 * upstream, a zero byte ends the text.
 */
export function parseNumber(bytes: usize, length: i32, result: Value): bool {
  watchItems(length);
  const end = bytes + usize(length);
  let at = skipSpaces(bytes, end);
  const sign = peek(at, end);
  if (sign == Char.Minus || sign == Char.Plus) at++;

  const first = peek(at, end);
  if (first == Char.Zero && (peek(at + 1, end) | CASE_BIT) == Char.x) at = readHex(at + 2, end);
  else if (isDigit(first) || first == Char.Dot) at = readDecimal(at, end);
  else if ((first | CASE_BIT) == Char.i || (first | CASE_BIT) == Char.n) at = readName(at, end);
  else return false;

  if (at == MALFORMED || peek(skipSpaces(at, end), end) != Char.Null) return false;
  result.setNumber(sign == Char.Minus ? -numeral.value : numeral.value);
  return true;
}

/** @inline */
function peek(at: usize, end: usize): i32 {
  return at < end ? readByte(at) : Char.Null;
}

/** @inline */
function skipSpaces(at: usize, end: usize): usize {
  while (isSpace(peek(at, end))) at++;
  return at;
}

/**
 * Reads an exponent if `marker`, in either case, announces one.
 * @inline
 */
function readExponent(at: usize, end: usize, marker: i32): usize {
  numeral.exponent = 0;
  return (peek(at, end) | CASE_BIT) == marker ? readSignedExponent(at + 1, end) : at;
}

function readSignedExponent(at: usize, end: usize): usize {
  const sign = peek(at, end);
  if (sign == Char.Minus || sign == Char.Plus) at++;
  if (!isDigit(peek(at, end))) return MALFORMED;
  let exponent: i64 = 0;
  for (; isDigit(peek(at, end)); at++) {
    exponent = min(exponent * 10 + (readByte(at) - Char.Zero), EXPONENT_LIMIT);
  }
  numeral.exponent = sign == Char.Minus ? -exponent : exponent;
  return at;
}

/** @inline */
function readDecimal(start: usize, end: usize): usize {
  let at = start;
  let digits: u64 = 0;
  for (; isDigit(peek(at, end)); at++) digits = digits * 10 + u64(readByte(at) - Char.Zero);
  let count = i32(at - start);
  let decimals = 0;
  let leadingZeros = 0;
  if (peek(at, end) == Char.Dot) {
    const fraction = ++at;
    if (digits == 0 && count <= DIGITS_PER_U64) {
      while (peek(at, end) == Char.Zero) at++;
      leadingZeros = count + i32(at - fraction);
    }
    for (; isDigit(peek(at, end)); at++) digits = digits * 10 + u64(readByte(at) - Char.Zero);
    decimals = i32(at - fraction);
    count += decimals;
  }
  if (count == 0) return MALFORMED;

  const after = readExponent(at, end, Char.e);
  const exponent = numeral.exponent - decimals;
  if (count - leadingZeros > DIGITS_PER_U64 || abs(exponent) > MAX_WIDE_POWER) {
    numeral.value = convertLong(start, at, exponent);
  } else if (digits <= u64(EXACT_INTEGER_LIMIT) && abs(exponent) <= MAX_EXACT_POWER_OF_TEN) {
    numeral.value = timesPowerOfTen(f64(i64(digits)), i32(exponent));
  } else {
    numeral.value = convertWord(digits, i32(exponent));
  }
  return after;
}

/** `digits * 10 ** exponent`, as Eisel and Lemire convert it. */
function convertWord(digits: u64, exponent: i32): f64 {
  const spare = i32(clz(digits));
  const leading = scaleToOdd(widePower(exponent), digits << spare);
  // The power was rounded up, so the true value may be just below an even product.
  if (leading & 1) return nearestDouble(leading, log2OfPowerOfTen(exponent) + 1 - spare, false);
  setBig(digits);
  return roundBig(exponent, false);
}

/**
 * The digits in a range, read as one integer, times `10 ** exponent`.
 * @noinline
 */
function convertLong(at: usize, end: usize, exponent: i64): f64 {
  let count = 0;
  let isInexact = false;
  setBig(0);
  for (; at < end; at++) {
    const byte = readByte(at);
    if (byte == Char.Dot || (count == 0 && byte == Char.Zero)) continue;
    if (count < MAX_SIGNIFICANT_DIGITS) {
      multiplyAddBig(10, byte - Char.Zero);
      count++;
    } else {
      if (byte != Char.Zero) isInexact = true;
      exponent++;
    }
  }
  if (count == 0 || exponent + count <= MIN_MAGNITUDE) return 0;
  return exponent + count > MAX_MAGNITUDE ? Infinity : roundBig(i32(exponent), isInexact);
}

/**
 * The double nearest to the big number times `10 ** exponent`.
 * @noinline
 */
function roundBig(exponent: i32, isInexact: bool): f64 {
  const twos = 62 - bigBitLength() - log2OfPowerOfTen(exponent);
  if (scaleBig(twos, exponent)) isInexact = true;
  return nearestDouble(bigWord(0), -twos, isInexact);
}

/** @noinline */
function readHex(at: usize, end: usize): usize {
  let significand: u64 = 0;
  let exponent: i64 = 0;
  let hasDigits = false;
  let hasPoint = false;
  let isInexact = false;
  for (; ; at++) {
    const digit = digitValue(peek(at, end));
    if (digit < 16) {
      hasDigits = true;
      if (hasPoint) exponent -= 4;
      if (significand >> 60 == 0) {
        significand = (significand << 4) | u64(digit);
      } else {
        if (digit != 0) isInexact = true;
        exponent += 4;
      }
    } else if (peek(at, end) == Char.Dot && !hasPoint) {
      hasPoint = true;
    } else {
      break;
    }
  }
  if (!hasDigits) return MALFORMED;
  at = readExponent(at, end, Char.p);
  exponent = max<i64>(min<i64>(exponent + numeral.exponent, i16.MAX_VALUE), i16.MIN_VALUE);
  numeral.value = nearestDouble(significand, i32(exponent), isInexact);
  return at;
}

/**
 * `inf`, `infinity`, `nan` or `nan(anything_alphanumeric)`, in any case.
 * @noinline
 */
function readName(at: usize, end: usize): usize {
  if (startsWith(at, end, "inf")) {
    numeral.value = Infinity;
    return at + (startsWith(at, end, "infinity") ? "infinity".length : "inf".length);
  }
  if (!startsWith(at, end, "nan")) return MALFORMED;
  numeral.value = NaN;
  at += "nan".length;
  if (peek(at, end) != Char.OpenParenthesis) return at;
  do at++;
  while (digitValue(peek(at, end)) < 36 || peek(at, end) == Char.Underscore);
  return peek(at, end) == Char.CloseParenthesis ? at + 1 : MALFORMED;
}

function startsWith(at: usize, end: usize, word: string): bool {
  for (let index = 0; index < word.length; index++) {
    if ((peek(at + usize(index), end) | CASE_BIT) != word.charCodeAt(index)) return false;
  }
  return true;
}
