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
import { EXACT_INTEGER_LIMIT, exactPowerOfTen, hasSignBit } from "./float";
import { shortestDigits, shortestUnit } from "./shortest-decimal";

export { parseNumber } from "./number-parsing";

/** The room that `formatNumber` needs. */
export const MAX_NUMBER_LENGTH: usize = 48;

/** Where the point may fall, counted from the first digit, before an exponent is used instead. */
const MIN_POINT = -5;
const MAX_POINT = 21;
/** Prices, shares and the like have no more, and take a short cut. */
const FEW_DECIMALS = 3;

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
  const scaled = nearest(value * exactPowerOfTen(FEW_DECIMALS));
  // No two numerals of up to 15 digits read as the same double, so one that reads back is the shortest.
  const isShort = scaled < 1e15 && scaled / exactPowerOfTen(FEW_DECIMALS) == value;
  const unit = isShort ? -FEW_DECIMALS : shortestUnit(value);
  const digits = isShort ? u64(i64(scaled)) : shortestDigits(value, unit);
  const length = i32(writeUnsigned(DIGITS, digits) - DIGITS);
  const count = trimZeros(DIGITS, length);
  const point = length + unit;
  if (point >= MIN_POINT && point <= MAX_POINT)
    return writePositional(target, DIGITS, count, point);
  return writeExponent(writePositional(target, DIGITS, count, 1), Char.e, point - 1);
}
