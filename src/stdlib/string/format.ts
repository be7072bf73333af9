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
import { Metamethod, Tag } from "../../abi/tags";
import { metamethodOf } from "../../heap/objects/metatables";
import { vm } from "../../heap/state";
import {
  appendByte,
  appendBytes,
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
  push,
  returnObject,
  TWO_TO_THE_63,
} from "../api";
import { BLOCK_SIZE, blockAt, findByte, lanesFrom } from "./byte-search";
import { appendPlainValue, pushConversion, takeConversion } from "../base/conversions";
import { callBackInText, pushShelf, SHELF_SLOTS, unshelveText } from "../callbacks";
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
/** In a width or a precision. */
const MAX_DIGITS = 2;
const MAX_WIDTH = 99;
/** That of a zero byte, `\000`. */
const LONGEST_ESCAPE: usize = 4;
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

/** What `%*` pushes before it calls `__tostring`: a shelf, and where it ends in the template. */
const PUSHED_SLOTS = SHELF_SLOTS + 1;

export function format(): i32 {
  const template = checkString(1);
  watchItems(template.length);
  return formatFrom(template, template.bytes, 1, beginText());
}

export function continueFormat(): i32 {
  const position = takeConversion(vm.frame.count);
  const shelf = (vm.top = vm.top.plus(-PUSHED_SLOTS));
  const start = beginText();
  unshelveText(start, shelf);
  appendString(argument(position).string);
  const template = argument(1).string;
  return formatFrom(
    template,
    template.bytes + usize(shelf.plus(SHELF_SLOTS).number),
    position,
    start,
  );
}

/** `%*`, which ends at `offset` in the template. Returns zero or a `Status`. */
function appendAny(position: i32, offset: usize, start: usize): i32 {
  const handler = metamethodOf(argument(position), Metamethod.ToString);
  if (!handler.isNil) {
    const shelfPosition = argumentCount() + 1;
    pushShelf();
    push().setNumber(f64(offset));
    pushConversion(position, handler);
    const count = callBackInText(1, start, shelfPosition);
    if (count < 0) return count;
    takeConversion(count);
    vm.top = vm.top.plus(-PUSHED_SLOTS);
  }
  appendPlainValue(argument(position));
  return 0;
}

/** `position` is that of the last argument that has been used. */
function formatFrom(template: LuauString, at: usize, position: i32, start: usize): i32 {
  for (const end = endOf(template); at < end; at++) {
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
    if (letter == Char.Star) {
      const status = appendAny(position, at + 1 - template.bytes, start);
      if (status < 0) return status;
    } else if (letter == Char.s) {
      appendString(checkString(position));
    } else {
      appendConversion(readByte((at = readModifiers(at))), position);
    }
  }
  return returnObject(finishText(start));
}

/** Returns where the conversion's letter is. The template's terminating zero is no modifier. */
function readModifiers(start: usize): usize {
  modifiers.flags = 0;
  modifiers.width = 0;
  modifiers.precision = NO_PRECISION;
  let number = 0;
  let digits = 0;
  let hasPoint = false;
  let at = start;
  for (; readByte(at) < Char.A; at++) {
    const byte = readByte(at);
    if (digits == 0 && !hasPoint && flagFor(byte) != 0) {
      if (at - start == MAX_FLAG_COUNT) builtinError("invalid format (repeated flags)");
      modifiers.flags |= flagFor(byte);
    } else if (isDigit(byte)) {
      if (++digits > MAX_DIGITS) builtinError("invalid format (width or precision too long)");
      number = number * 10 + byte - Char.Zero;
    } else {
      if (byte != Char.Dot || hasPoint) break;
      hasPoint = true;
      modifiers.width = number;
      number = digits = 0;
    }
  }
  if (hasPoint) modifiers.precision = number;
  else modifiers.width = number;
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

/** Copies a block at a time, and goes through the bytes only of one that needs escapes or is short. */
function appendQuoted(value: LuauString): void {
  const end = endOf(value);
  appendByte(Char.Quote);
  for (let at = value.bytes; at < end; at += BLOCK_SIZE) {
    const start = reserveText(BLOCK_SIZE * LONGEST_ESCAPE);
    const count = min(end - at, BLOCK_SIZE);
    const block = blockAt(at, end);
    let escapes = lanesFrom(lanesToEscape(v128.load(block)), block, at);
    let target = start;
    if (escapes == 0 && count == BLOCK_SIZE) {
      v128.store(target, v128.load(at));
      target += count;
    } else {
      for (let offset: usize = 0; offset < count; offset++, escapes >>= 1) {
        const byte = readByte(at + offset);
        target = escapes & 1 ? writeEscape(target, byte) : writeByte(target, byte);
      }
    }
    text.length += target - start;
  }
  appendByte(Char.Quote);
}

/** @inline */
function lanesToEscape(bytes: v128): v128 {
  const marks = v128.or(lanesWith(bytes, Char.Quote), lanesWith(bytes, Char.Backslash));
  const breaks = v128.or(lanesWith(bytes, Char.Newline), lanesWith(bytes, Char.Return));
  return v128.or(v128.or(marks, breaks), lanesWith(bytes, Char.Null));
}

/** @inline */
function lanesWith(bytes: v128, byte: i32): v128 {
  return i8x16.eq(bytes, i8x16.splat(i8(byte)));
}

/** @inline */
function writeEscape(target: usize, byte: i32): usize {
  target = writeByte(target, Char.Backslash);
  if (byte == Char.Null) return writeRepeated(target, Char.Zero, i32(LONGEST_ESCAPE) - 1);
  return writeByte(target, byte == Char.Return ? Char.r : byte);
}
