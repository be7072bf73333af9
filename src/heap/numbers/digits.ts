// Writes decimal digits and lays them out. Every function returns the end of what it wrote.

import { copyBytes } from "../bytes";
import { Char, readByte } from "../characters";

/** Digits are written a word at a time, so a target needs this much room beyond the last one. */
export const DIGIT_SLACK: usize = 8;
export const DIGITS_PER_WORD: usize = 8;
export const WORD_OF_DIGITS: u32 = 100_000_000;
const ASCII_ZEROS: u64 = 0x3030303030303030;

/**
 * A digit in each byte, the first in the lowest: all lanes are split at once, by 10,000, 100 and 10.
 * @inline
 */
function spreadDigits(value: u32): u64 {
  const fours = u64(value / 10000) | (u64(value % 10000) << 32);
  const hundreds = ((fours * 10486) >> 20) & 0x0000007f0000007f;
  const twos = hundreds | ((fours - hundreds * 100) << 16);
  const tens = ((twos * 103) >> 10) & 0x000f000f000f000f;
  return tens | ((twos - tens * 10) << 8);
}

/**
 * Exactly `DIGITS_PER_WORD` digits.
 * @inline
 */
export function writeDigitWord(target: usize, value: u32): usize {
  store<u64>(target, spreadDigits(value) | ASCII_ZEROS);
  return target + DIGITS_PER_WORD;
}

export function writeUnsigned(target: usize, value: u64): usize {
  if (value >= WORD_OF_DIGITS) {
    const leading = value / WORD_OF_DIGITS;
    if (leading >= WORD_OF_DIGITS) {
      const first = leading / WORD_OF_DIGITS;
      target = writeLeadingWord(target, u32(first));
      target = writeDigitWord(target, u32(leading - first * WORD_OF_DIGITS));
    } else {
      target = writeLeadingWord(target, u32(leading));
    }
    return writeDigitWord(target, u32(value - leading * WORD_OF_DIGITS));
  }
  return writeLeadingWord(target, u32(value));
}

/**
 * Up to `DIGITS_PER_WORD` digits.
 * @inline
 */
function writeLeadingWord(target: usize, value: u32): usize {
  const digits = spreadDigits(value);
  const zeros = min(ctz(digits) >> 3, DIGITS_PER_WORD - 1);
  store<u64>(target, (digits | ASCII_ZEROS) >> (zeros * 8));
  return target + DIGITS_PER_WORD - usize(zeros);
}

/** @inline */
export function writeByte(target: usize, byte: i32): usize {
  store<u8>(target, byte);
  return target + 1;
}

/** @inline */
export function writeBytes(target: usize, source: usize, count: i32): usize {
  copyBytes(target, source, usize(count));
  return target + usize(count);
}

/** Writes an ASCII literal of the core's own source. */
export function writeLiteral(target: usize, source: string): usize {
  for (let index = 0; index < source.length; index++) {
    target = writeByte(target, source.charCodeAt(index));
  }
  return target;
}

/** Writes nothing for a count below one. */
export function writeRepeated(target: usize, byte: i32, count: i32): usize {
  for (; count > 0; count--) target = writeByte(target, byte);
  return target;
}

/**
 * How many digits are left without the zeros at their end: at least one.
 * @inline
 */
export function trimZeros(digits: usize, count: i32): i32 {
  while (count > i32(DIGITS_PER_WORD)) {
    const zeros = i32(clz(load<u64>(digits + usize(count) - DIGITS_PER_WORD) ^ ASCII_ZEROS)) >> 3;
    count -= zeros;
    if (zeros < i32(DIGITS_PER_WORD)) return count;
  }
  while (count > 1 && readByte(digits + usize(count - 1)) == Char.Zero) count--;
  return count;
}

/** Puts the point after `point` of the digits, padding with zeros. Nothing ends in a point. */
export function writePositional(target: usize, digits: usize, count: i32, point: i32): usize {
  if (point >= count) {
    return writeRepeated(writeBytes(target, digits, count), Char.Zero, point - count);
  }
  const whole = max(point, 0);
  target = whole > 0 ? writeBytes(target, digits, whole) : writeByte(target, Char.Zero);
  target = writeRepeated(writeByte(target, Char.Dot), Char.Zero, -point);
  return writeBytes(target, digits + usize(whole), count - whole);
}

/** Writes `e+05`, with `marker` for the letter. */
export function writeExponent(target: usize, marker: i32, exponent: i32): usize {
  target = writeByte(writeByte(target, marker), exponent < 0 ? Char.Minus : Char.Plus);
  if (abs(exponent) < 10) target = writeByte(target, Char.Zero);
  return writeUnsigned(target, u64(abs(exponent)));
}
