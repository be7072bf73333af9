// Reads 64-bit integers in any base by the rules of C's `strtoull` and `strtoll`, with nothing but
// spaces allowed after the digits. A result is good until the next call; null means no integer.

import { LuauString } from "../heap/string";
import { Value } from "../heap/value";
import { argumentError, optionalInt } from "./api";

const MAX_BASE = 36;
const LOWER_CASE_BIT = 0x20;

const parsed = changetype<Value>(memory.data(16, 16));

export function checkBase(position: i32): i32 {
  const base = optionalInt(position, 10);
  if (base < 2 || base > MAX_BASE) argumentError(position, "base out of range");
  return base;
}

/** A minus sign wraps around, and what is too large becomes all ones. */
export function parseUnsigned(source: LuauString, base: i32): Value | null {
  return parse(source, base, false);
}

/** Decimal digits are signed and stop at the limits. After `0x` they are hexadecimal and unsigned. */
export function parseSigned(source: LuauString): Value | null {
  return parse(source, 10, true);
}

function parse(source: LuauString, base: i32, isSigned: bool): Value | null {
  let at = skipSpaces(source, 0);
  const isNegative = source.byteAt(at) == "-".charCodeAt(0);
  if (isNegative || source.byteAt(at) == "+".charCodeAt(0)) at++;
  if ((base == 16 || isSigned) && hasHexPrefix(source, at)) {
    at += 2;
    base = 16;
    isSigned = false;
  }
  if (digitValue(source.byteAt(at)) >= base) return null;

  const limit = isSigned ? u64(i64.MAX_VALUE) + u64(isNegative) : u64.MAX_VALUE;
  const lastSafe = limit / u64(base);
  let magnitude: u64 = 0;
  let isTooLarge = false;
  for (; digitValue(source.byteAt(at)) < base; at++) {
    const digit = u64(digitValue(source.byteAt(at)));
    if (magnitude > lastSafe || magnitude * u64(base) > limit - digit) isTooLarge = true;
    magnitude = magnitude * u64(base) + digit;
  }
  if (source.byteAt(skipSpaces(source, at)) != 0) return null;
  parsed.setInteger(isTooLarge ? i64(limit) : isNegative ? -i64(magnitude) : i64(magnitude));
  return parsed;
}

function skipSpaces(source: LuauString, at: i32): i32 {
  while (isSpace(source.byteAt(at))) at++;
  return at;
}

/** @inline */
function isSpace(byte: i32): bool {
  return byte == " ".charCodeAt(0) || (byte >= "\t".charCodeAt(0) && byte <= "\r".charCodeAt(0));
}

/** @inline */
function hasHexPrefix(source: LuauString, at: i32): bool {
  return (
    source.byteAt(at) == "0".charCodeAt(0) &&
    (source.byteAt(at + 1) | LOWER_CASE_BIT) == "x".charCodeAt(0)
  );
}

/** `MAX_BASE` for a byte that is no digit in any base. */
function digitValue(byte: i32): i32 {
  const digit = byte - "0".charCodeAt(0);
  if (u32(digit) < 10) return digit;
  const letter = (byte | LOWER_CASE_BIT) - "a".charCodeAt(0);
  return u32(letter) < u32(MAX_BASE - 10) ? letter + 10 : MAX_BASE;
}
