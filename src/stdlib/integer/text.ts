// Reads 64-bit integers in any base by the rules of C's `strtoull` and `strtoll`, with nothing but
// spaces allowed after the digits. A result is good until the next call; null means no integer.

import { CASE_BIT, Char, digitValue, isSpace } from "../../heap/characters";
import { watchItems } from "../../heap/clock";
import { LuauString } from "../../heap/objects/string";
import { Value } from "../../heap/objects/value";
import { argumentError, optionalInt } from "../api";

const MAX_BASE = 36;
/** Up to here there is room for another digit in any base. */
const ALWAYS_SAFE = u64(i64.MAX_VALUE) / u64(MAX_BASE + 1);

const parsed = changetype<Value>(memory.data(16, 16));

/** @inline */
export function isBase(base: i32): bool {
  return base >= 2 && base <= MAX_BASE;
}

export function checkBase(position: i32): i32 {
  const base = optionalInt(position, 10);
  if (!isBase(base)) argumentError(position, "base out of range");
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
  watchItems(source.length);
  let at = skipSpaces(source, 0);
  const isNegative = source.byteAt(at) == Char.Minus;
  if (isNegative || source.byteAt(at) == Char.Plus) at++;
  if ((base == 16 || isSigned) && hasHexPrefix(source, at)) {
    at += 2;
    base = 16;
    isSigned = false;
  }
  if (digitValue(source.byteAt(at)) >= base) return null;

  const limit = isSigned ? u64(i64.MAX_VALUE) + u64(isNegative) : u64.MAX_VALUE;
  let magnitude: u64 = 0;
  let isTooLarge = false;
  for (; digitValue(source.byteAt(at)) < base; at++) {
    const digit = u64(digitValue(source.byteAt(at)));
    if (magnitude > ALWAYS_SAFE && magnitude > (limit - digit) / u64(base)) isTooLarge = true;
    magnitude = magnitude * u64(base) + digit;
  }
  if (source.byteAt(skipSpaces(source, at)) != 0) return null;
  parsed.setInteger(isTooLarge ? i64(limit) : isNegative ? -i64(magnitude) : i64(magnitude));
  return parsed;
}

/** @inline */
function skipSpaces(source: LuauString, at: i32): i32 {
  while (isSpace(source.byteAt(at))) at++;
  return at;
}

/** @inline */
function hasHexPrefix(source: LuauString, at: i32): bool {
  return source.byteAt(at) == Char.Zero && (source.byteAt(at + 1) | CASE_BIT) == Char.x;
}
