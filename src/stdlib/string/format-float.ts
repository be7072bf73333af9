// The `%f`, `%e` and `%g` of C's `printf`, exact in every digit. The functions take a finite value
// without a sign, and return the end of what they wrote.

import {
  bigBitLength,
  bigWord,
  divideBig,
  multiplyAddBig,
  scaleBig,
  setBig,
} from "../../heap/numbers/big-number";
import { Char } from "../../heap/characters";
import {
  DIGIT_SLACK,
  trimZeros,
  WORD_OF_DIGITS,
  writeByte,
  writeDigitWord,
  writeExponent,
  writePositional,
  writeRepeated,
  writeUnsigned,
} from "../../heap/numbers/digits";
import {
  EXACT_INTEGER_LIMIT,
  exponentOf,
  log10OfPowerOfTwo,
  MAX_EXACT_POWER_OF_TEN,
  significandOf,
  timesPowerOfTen,
} from "../../heap/numbers/float";

/** The room that any conversion needs: 309 digits, a point and a precision of 99. */
export const MAX_FLOAT_LENGTH: usize = 409 + DIGIT_SLACK;
/** `%g` uses an exponent below this one. */
const MIN_POSITIONAL_EXPONENT = -4;

const DIGITS = memory.data(i32(MAX_FLOAT_LENGTH), 8);

/** `keepsPoint` is the `#` flag. */
export function writeFixed(target: usize, value: f64, precision: i32, keepsPoint: bool): usize {
  const count = roundToDigits(value, precision);
  return writeMantissa(target, count, count - precision, keepsPoint);
}

export function writeScientific(
  target: usize,
  value: f64,
  precision: i32,
  keepsPoint: bool,
  marker: i32,
): usize {
  const exponent = roundToSignificant(value, precision + 1);
  return writeExponent(writeMantissa(target, precision + 1, 1, keepsPoint), marker, exponent);
}

export function writeGeneral(
  target: usize,
  value: f64,
  precision: i32,
  keepsPoint: bool,
  marker: i32,
): usize {
  const significant = max(precision, 1);
  const exponent = roundToSignificant(value, significant);
  const count = keepsPoint ? significant : trimZeros(DIGITS, significant);
  if (exponent >= MIN_POSITIONAL_EXPONENT && exponent < significant) {
    return writeMantissa(target, count, exponent + 1, keepsPoint);
  }
  return writeExponent(writeMantissa(target, count, 1, keepsPoint), marker, exponent);
}

function writeMantissa(target: usize, count: i32, point: i32, keepsPoint: bool): usize {
  target = writePositional(target, DIGITS, count, point);
  return keepsPoint && point >= count ? writeByte(target, Char.Dot) : target;
}

/** Leaves `count` digits in `DIGITS`, and returns the first one's power of ten. */
function roundToSignificant(value: f64, count: i32): i32 {
  if (value == 0) {
    writeRepeated(DIGITS, Char.Zero, count);
    return 0;
  }
  // The estimate may be one too low, and rounding may carry into a new digit.
  let exponent = log10OfPowerOfTwo(exponentOf(value) + 63 - i32(clz(significandOf(value))));
  while (roundToDigits(value, count - 1 - exponent) > count) exponent++;
  return exponent;
}

/** Leaves `value * 10 ** tens` in `DIGITS`, rounded half to even, and returns how many there are. */
function roundToDigits(value: f64, tens: i32): i32 {
  if (abs(tens) <= MAX_EXACT_POWER_OF_TEN) {
    // Halves this small are doubles, so rounding the product can reach one but never cross it.
    const scaled = timesPowerOfTen(value, tens);
    if (scaled < EXACT_INTEGER_LIMIT / 2 && scaled - floor(scaled) != 0.5) {
      return i32(writeUnsigned(DIGITS, u64(i64(nearest(scaled)))) - DIGITS);
    }
  }
  setBig(significandOf(value));
  const isInexact = scaleBig(exponentOf(value) + 1, tens);
  const hasHalf = divideBig(2) != 0;
  if (hasHalf && (isInexact || bigWord(0) & 1)) multiplyAddBig(1, 1);
  return i32(writeBig(DIGITS) - DIGITS);
}

/** Uses the big number up. */
function writeBig(target: usize): usize {
  if (bigBitLength() <= 64) return writeUnsigned(target, bigWord(0));
  const lastDigits = divideBig(WORD_OF_DIGITS);
  return writeDigitWord(writeBig(target), lastDigits);
}
