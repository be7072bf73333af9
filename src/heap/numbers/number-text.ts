// Numbers as `tostring` writes them and as `tonumber` reads them.

import { Char } from "../characters";
import {
  trimZeros,
  writeByte,
  writeExponent,
  writeLiteral,
  writePositional,
  writeUnsigned,
} from "./digits";
import { EXACT_INTEGER_LIMIT, hasSignBit } from "./float";
import { shortestDigits, shortestUnit } from "./shortest-decimal";

export { parseNumber } from "./number-parsing";

/** The room that `formatNumber` needs. */
export const MAX_NUMBER_LENGTH: usize = 48;

/** Where the point may fall, counted from the first digit, before an exponent is used instead. */
const MIN_POINT = -5;
const MAX_POINT = 21;

const DIGITS = memory.data(i32(MAX_NUMBER_LENGTH), 8);

/** Writes the shortest text that reads back as `value`, and returns its length. */
export function formatNumber(target: usize, value: f64): i32 {
  if (isNaN(value)) return i32(writeLiteral(target, "nan") - target);
  const start = hasSignBit(value) ? writeByte(target, Char.Minus) : target;
  const size = abs(value);
  const isWhole = size < EXACT_INTEGER_LIMIT && trunc(size) == size;
  return i32(
    (isWhole ? writeUnsigned(start, u64(i64(size))) : writeShortest(start, size)) - target,
  );
}

function writeShortest(target: usize, value: f64): usize {
  if (value == Infinity) return writeLiteral(target, "inf");
  const unit = shortestUnit(value);
  const length = i32(writeUnsigned(DIGITS, shortestDigits(value, unit)) - DIGITS);
  const count = trimZeros(DIGITS, length);
  const point = length + unit;
  if (point >= MIN_POINT && point <= MAX_POINT)
    return writePositional(target, DIGITS, count, point);
  return writeExponent(writePositional(target, DIGITS, count, 1), Char.e, point - 1);
}
