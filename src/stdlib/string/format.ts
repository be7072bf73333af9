// `string.format`, which follows the GNU C library's `printf` wherever upstream hands over to it.

import { CASE_BIT, Char, isDigit, readByte } from "../../heap/characters";
import { watchItems } from "../../heap/clock";
import {
  writeByte,
  writeBytes,
  writeLiteral,
  writeRepeated,
  writeUnsigned,
} from "../../heap/numbers/digits";
import { hasSignBit } from "../../heap/numbers/float";
import { byteString, LuauString } from "../../heap/objects/string";
import { Tag } from "../../abi/tags";
import {
  appendByte,
  appendBytes,
  appendLiteral,
  appendString,
  beginText,
  finishText,
  numberToString,
  reserveText,
  text,
} from "../../heap/text";
import {
  argument,
  argumentCount,
  builtinError,
  checkNumber,
  checkInt,
  checkString,
  returnObject,
  TWO_TO_THE_63,
} from "../api";
import { findByte } from "./byte-search";
import { appendValue } from "../base/conversions";
import { MAX_FLOAT_LENGTH, writeFixed, writeGeneral, writeScientific } from "./format-float";
import { endOf, firstZeroOf, truncateToLong } from "./support";

enum Flag {
  Left = 1,
  Plus = 2,
  Space = 4,
  Alternate = 8,
  Zeros = 16,
}

const MAX_FLAG_COUNT: usize = 5;
/** A width and a precision have at most two digits. */
const MAX_WIDTH = 99;
const NO_PRECISION = -1;
const DEFAULT_FLOAT_PRECISION = 6;

/** What stands between a `%` and its letter. */
@unmanaged
class Modifiers {
  flags: i32;
  width: i32;
  precision: i32;

  @inline has(flag: Flag): bool {
    return (this.flags & flag) != 0;
  }
}

/** Only `%*` runs Luau code, and it has no modifiers. */
const modifiers = changetype<Modifiers>(memory.data(offsetof<Modifiers>(), 4));
/** A sign, or `0x`. */
const PREFIX = memory.data(2);
const BODY = memory.data(i32(MAX_FLOAT_LENGTH), 8);

export function format(): i32 {
  const template = checkString(1);
  watchItems(template.length);
  const end = endOf(template);
  const start = beginText();
  let position = 1;
  for (let at = template.bytes; at < end; at++) {
    if (readByte(at) != Char.Percent) {
      const stop = findByte(at, end, Char.Percent);
      appendBytes(at, i32(stop - at));
      if (stop == end) break;
      at = stop;
    }
    const letter = readByte(++at);
    if (letter == Char.Percent) {
      appendByte(letter);
      continue;
    }
    if (++position > argumentCount())
      builtinError("missing argument #%s", numberToString(position));
    if (letter == Char.Star) appendValue(argument(position));
    else if (letter == Char.s) appendString(checkString(position));
    else appendConversion(readByte((at = readModifiers(at))), position);
  }
  return returnObject(finishText(start));
}

/** Returns where the conversion's letter is. The template's terminating zero stops every loop. */
function readModifiers(at: usize): usize {
  modifiers.flags = 0;
  modifiers.width = 0;
  modifiers.precision = NO_PRECISION;
  if (readByte(at) >= Char.A) return at;

  const firstFlag = at;
  for (; flagFor(readByte(at)) != 0; at++) modifiers.flags |= flagFor(readByte(at));
  if (at - firstFlag > MAX_FLAG_COUNT) builtinError("invalid format (repeated flags)");
  for (const stop = at + 2; at < stop && isDigit(readByte(at)); at++) {
    modifiers.width = modifiers.width * 10 + readByte(at) - Char.Zero;
  }
  if (readByte(at) == Char.Dot) {
    modifiers.precision = 0;
    for (const stop = ++at + 2; at < stop && isDigit(readByte(at)); at++) {
      modifiers.precision = modifiers.precision * 10 + readByte(at) - Char.Zero;
    }
  }
  if (isDigit(readByte(at))) builtinError("invalid format (width or precision too long)");
  return at;
}

/** @inline */
function flagFor(byte: i32): i32 {
  if (byte == Char.Zero) return Flag.Zeros;
  if (byte == Char.Minus) return Flag.Left;
  if (byte == Char.Plus) return Flag.Plus;
  if (byte == Char.Space) return Flag.Space;
  return byte == Char.Hash ? Flag.Alternate : 0;
}

function appendConversion(letter: i32, position: i32): void {
  switch (letter) {
    case Char.d:
    case Char.i:
    case Char.u:
    case Char.o:
    case Char.x:
    case Char.X:
      appendInteger(letter, position);
      break;
    case Char.f:
    case Char.e:
    case Char.E:
    case Char.g:
    case Char.G:
      appendFloat(letter, checkNumber(position));
      break;
    case Char.c:
      appendField(PREFIX, 0, BODY, writeByte(BODY, checkInt(position)), false);
      break;
    case Char.s:
      appendModifiedString(checkString(position));
      break;
    case Char.q:
      appendQuoted(checkString(position));
      break;
    case Char.Star:
      builtinError("'%*' does not take a form");
      break;
    case Char.Null:
      // Upstream's message ends at the zero.
      builtinError("invalid option '%");
      break;
    default:
      builtinError("invalid option '%%s' to 'format'", byteString(letter));
  }
}

/** Appends the prefix, `zeros` zeros and the body, padded to the width. */
function appendField(
  prefixEnd: usize,
  zeros: i32,
  body: usize,
  bodyEnd: usize,
  mayPadWithZeros: bool,
): void {
  const prefixLength = i32(prefixEnd - PREFIX);
  const bodyLength = i32(bodyEnd - body);
  const length = prefixLength + zeros + bodyLength;
  const padding = max(modifiers.width - length, 0);
  let target = reserveText(usize(length + padding));
  text.length += usize(length + padding);

  if (modifiers.has(Flag.Left)) writeRepeated(target + usize(length), Char.Space, padding);
  else if (mayPadWithZeros && modifiers.has(Flag.Zeros)) zeros += padding;
  else if (padding > 0) target = writeRepeated(target, Char.Space, padding);
  if (prefixLength > 0) target = writeBytes(target, PREFIX, prefixLength);
  if (zeros > 0) target = writeRepeated(target, Char.Zero, zeros);
  writeBytes(target, body, bodyLength);
}

/** @inline */
function writeSign(isNegative: bool): usize {
  if (isNegative) return writeByte(PREFIX, Char.Minus);
  if (modifiers.has(Flag.Plus)) return writeByte(PREFIX, Char.Plus);
  return modifiers.has(Flag.Space) ? writeByte(PREFIX, Char.Space) : PREFIX;
}

function appendInteger(letter: i32, position: i32): void {
  const isSigned = letter == Char.d || letter == Char.i;
  const bits = integerArgument(position, isSigned);
  const magnitude = u64(isSigned ? abs(bits) : bits);
  let prefixEnd = isSigned ? writeSign(bits < 0) : PREFIX;

  let end: usize;
  if (magnitude == 0 && modifiers.precision == 0) end = BODY;
  else if (isSigned || letter == Char.u) end = writeUnsigned(BODY, magnitude);
  else end = writeBinaryDigits(magnitude, letter);

  let zeros = max(modifiers.precision - i32(end - BODY), 0);
  if (modifiers.has(Flag.Alternate)) {
    if (letter == Char.o && (magnitude != 0 || end == BODY)) zeros = max(zeros, 1);
    if ((letter | CASE_BIT) == Char.x && magnitude != 0) {
      prefixEnd = writeByte(writeByte(PREFIX, Char.Zero), letter);
    }
  }
  appendField(prefixEnd, zeros, BODY, end, modifiers.precision == NO_PRECISION);
}

/** @inline */
function integerArgument(position: i32, isSigned: bool): i64 {
  if (argument(position).tag == Tag.Integer) return argument(position).integer;
  const value = checkNumber(position);
  // How x86-64 converts to an unsigned integer, also when the value does not fit.
  if (!isSigned && value >= TWO_TO_THE_63)
    return truncateToLong(value - TWO_TO_THE_63) ^ i64.MIN_VALUE;
  return truncateToLong(value);
}

/** Octal or hexadecimal digits, in `BODY`. */
function writeBinaryDigits(value: u64, letter: i32): usize {
  const bitsPerDigit = letter == Char.o ? 3 : 4;
  const ten = letter == Char.X ? Char.A : Char.a;
  const end = BODY + usize((63 - i32(clz(value | 1))) / bitsPerDigit + 1);
  for (let at = end; at > BODY; value >>= bitsPerDigit) {
    const digit = i32(value) & ((1 << bitsPerDigit) - 1);
    store<u8>(--at, digit < 10 ? Char.Zero + digit : ten + digit - 10);
  }
  return end;
}

function appendFloat(letter: i32, value: f64): void {
  const precision =
    modifiers.precision == NO_PRECISION ? DEFAULT_FLOAT_PRECISION : modifiers.precision;
  const keepsPoint = modifiers.has(Flag.Alternate);
  const isCapital = (letter & CASE_BIT) == 0;
  const marker = isCapital ? Char.E : Char.e;
  const size = abs(value);

  let end: usize;
  if (isNaN(value)) end = writeLiteral(BODY, isCapital ? "NAN" : "nan");
  else if (size == Infinity) end = writeLiteral(BODY, isCapital ? "INF" : "inf");
  else if (letter == Char.f) end = writeFixed(BODY, size, precision, keepsPoint);
  else if (letter == marker) end = writeScientific(BODY, size, precision, keepsPoint, marker);
  else end = writeGeneral(BODY, size, precision, keepsPoint, marker);
  appendField(writeSign(hasSignBit(value)), 0, BODY, end, isFinite(value));
}

function appendModifiedString(value: LuauString): void {
  const hasPrecision = modifiers.precision != NO_PRECISION;
  // A string that no modifier can change is spared C's ending at a zero byte.
  let end = !hasPrecision && value.length > MAX_WIDTH ? endOf(value) : firstZeroOf(value);
  if (hasPrecision) end = min(end, value.bytes + usize(modifiers.precision));
  appendField(PREFIX, 0, value.bytes, end, false);
}

function appendQuoted(value: LuauString): void {
  appendByte(Char.Quote);
  for (let index = 0; index < value.length; index++) {
    const byte = value.byteAt(index);
    if (byte == Char.Quote || byte == Char.Backslash || byte == Char.Newline) {
      appendByte(Char.Backslash);
    }
    if (byte == Char.Return) appendLiteral("\\r");
    else if (byte == Char.Null) appendLiteral("\\000");
    else appendByte(byte);
  }
  appendByte(Char.Quote);
}
