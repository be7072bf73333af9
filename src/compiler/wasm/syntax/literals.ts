// The values of number and string tokens.

import { CASE_BIT, Char, digitValue, isDigit } from "../../../heap/characters";
import { parseDecimal } from "../host";
import { byteAt, source, syntaxError } from "../source";
import { NONE } from "../support/list";
import { draft, intern, Text } from "../support/text";
import { IntegerValue, NumberValue, Value } from "../support/value";
import { endOfSpace } from "./lexer";
import { delimiterLength, Token, TokenKind } from "./token";

/** With no more digits than this, a numeral and its power of ten are exact, and so is one division. */
const MAX_EXACT_DIGITS = 15;
const RADIX_PREFIX_LENGTH = 2;
const MAX_UNICODE_DIGITS = 16;
const MAX_CODE_POINT: u32 = 0x10ffff;

export function readNumber(token: Token): Value {
  draft.begin();
  for (let offset = token.start; offset < token.end; offset++) {
    if (byteAt(offset) != Char.Underscore) draft.byte(byteAt(offset));
  }
  const isInteger = draft.at(draft.length - 1) == Char.i;
  if (isInteger) draft.length--;
  const radix = radixOfDraft();
  if (radix == 10 && !isInteger) return readDecimal(token);

  let value: u64 = 0;
  let fits = true;
  for (let index = radix == 10 ? 0 : RADIX_PREFIX_LENGTH; index < draft.length; index++) {
    const digit = digitValue(draft.at(index));
    if (digit >= radix) {
      syntaxError(isInteger ? "Malformed integer" : "Malformed number", token.start);
    }
    if (value > (u64.MAX_VALUE - digit) / radix) fits = false;
    value = value * radix + digit;
  }
  // Upstream reads these into 64 bits, and saturates.
  if (!isInteger) return new NumberValue(f64(fits ? value : u64.MAX_VALUE));
  // Hexadecimal and binary give a bit pattern, and so may set the sign bit.
  if (!fits || (radix == 10 && i64(value) < 0)) syntaxError("Integer overflow", token.start);
  return new IntegerValue(i64(value));
}

function radixOfDraft(): i32 {
  if (draft.length <= RADIX_PREFIX_LENGTH || draft.at(0) != Char.Zero) return 10;
  const letter = draft.at(1) | CASE_BIT;
  return letter == Char.x ? 16 : letter == Char.b ? 2 : 10;
}

function readDecimal(token: Token): Value {
  const length = draft.length;
  const point = endOfDigits(0);
  let end = point < length && draft.at(point) == Char.Dot ? endOfDigits(point + 1) : point;
  if (end == length && length <= MAX_EXACT_DIGITS) {
    let digits: f64 = 0;
    let scale: f64 = 1;
    for (let index = 0; index < length; index++) {
      if (index != point) digits = digits * 10 + f64(draft.at(index) - Char.Zero);
      if (index > point) scale *= 10;
    }
    return new NumberValue(digits / scale);
  }
  if (end + 1 < length && (draft.at(end) | CASE_BIT) == Char.e) {
    const sign = draft.at(end + 1);
    const exponent = sign == Char.Plus || sign == Char.Minus ? end + 2 : end + 1;
    if (exponent < length) end = endOfDigits(exponent);
  }
  if (end != length) syntaxError("Malformed number", token.start);
  return new NumberValue(parseDecimal(draft.bytes, length));
}

function endOfDigits(index: i32): i32 {
  while (index < draft.length && isDigit(draft.at(index))) index++;
  return index;
}

/** The bytes that a string token stands for; null if it has a malformed escape. */
export function readString(token: Token): Text | null {
  const margin = delimiterLength(token);
  const start = token.start + margin;
  const end = token.end - margin;
  if (token.kind == TokenKind.LongString) return readLongString(start, end);
  let offset = start;
  while (offset < end && byteAt(offset) != Char.Backslash) offset++;
  return offset == end ? intern(source + start, end - start) : readEscapedString(start, end);
}

/** Each line ends in a line feed alone, and one at the very start is dropped. */
function readLongString(start: i32, end: i32): Text {
  draft.begin();
  for (let offset = start; offset < end; offset++) {
    const isFirst = offset == start;
    if (byteAt(offset) == Char.Return && byteAt(offset + 1) == Char.Newline) offset++;
    if (!isFirst || byteAt(offset) != Char.Newline) draft.byte(byteAt(offset));
  }
  return draft.finish();
}

function readEscapedString(offset: i32, end: i32): Text | null {
  draft.begin();
  while (offset < end) {
    const byte = byteAt(offset++);
    if (byte != Char.Backslash) draft.byte(byte);
    else if ((offset = readEscape(offset)) == NONE) return null;
  }
  return draft.finish();
}

/** Adds what the escape stands for to the draft. Returns its end, or `NONE` if it is malformed. */
function readEscape(start: i32): i32 {
  const first = byteAt(start);
  if (first == Char.z) return endOfSpace(start + 1);
  if (first == Char.x) {
    if (endOfRun(start + 1, 16, 2) != start + 3) return NONE;
    draft.byte(valueOfRun(start + 1, start + 3, 16));
    return start + 3;
  }
  if (first == Char.u) {
    if (byteAt(start + 1) != Char.OpenBrace) return NONE;
    const end = endOfRun(start + 2, 16, MAX_UNICODE_DIGITS);
    // Upstream keeps only the low 32 bits.
    const codePoint = valueOfRun(start + 2, end, 16);
    if (end == start + 2 || byteAt(end) != Char.CloseBrace || codePoint > MAX_CODE_POINT)
      return NONE;
    appendUtf8(codePoint);
    return end + 1;
  }
  if (isDigit(first)) {
    const end = endOfRun(start, 10, 3);
    const byte = valueOfRun(start, end, 10);
    draft.byte(byte);
    return byte <= u32(u8.MAX_VALUE) ? end : NONE;
  }
  draft.byte(controlCharacter(first));
  return first == Char.Return && byteAt(start + 1) == Char.Newline ? start + 2 : start + 1;
}

function endOfRun(start: i32, radix: i32, longest: i32): i32 {
  let end = start;
  while (end < start + longest && digitValue(byteAt(end)) < radix) end++;
  return end;
}

function valueOfRun(start: i32, end: i32, radix: i32): u32 {
  let value: u32 = 0;
  for (let offset = start; offset < end; offset++)
    value = value * radix + digitValue(byteAt(offset));
  return value;
}

/** The letters of the escapes for the bytes from BEL to CR. */
const CONTROL_LETTERS = "abtnvfr";
const BELL = 7;

function controlCharacter(letter: i32): i32 {
  for (let index = 0; index < CONTROL_LETTERS.length; index++) {
    if (CONTROL_LETTERS.charCodeAt(index) == letter) return BELL + index;
  }
  return letter == Char.Return ? Char.Newline : letter;
}

/** Surrogates are encoded as any other code point is. */
function appendUtf8(codePoint: i32): void {
  const trailing = codePoint < 0x80 ? 0 : codePoint < 0x800 ? 1 : codePoint < 0x10000 ? 2 : 3;
  const lead = trailing == 0 ? 0 : 0xff80 >> trailing;
  draft.byte(lead | (codePoint >> (6 * trailing)));
  for (let shift = 6 * (trailing - 1); shift >= 0; shift -= 6) {
    draft.byte(0x80 | ((codePoint >> shift) & 0x3f));
  }
}
