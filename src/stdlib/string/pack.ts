// `string.pack`, `packsize` and `unpack`.

import { CASE_BIT, Char, isDigit, readByte } from "../../heap/characters";
import { watchBytes, watchItems } from "../../heap/clock";
import { MAX_STRING_LENGTH } from "../../abi/limits";
import { byteString, LuauString } from "../../heap/objects/string";
import {
  appendByte,
  appendString,
  beginText,
  finishText,
  numberToString,
  reserveText,
  text,
} from "../../heap/text";
import {
  argumentError,
  builtinError,
  checkNumber,
  checkString,
  optionalInt,
  push,
  returnNumber,
  returnObject,
} from "../api";
import { findByte } from "./byte-search";
import {
  absolutePosition,
  endOf,
  firstZeroOf,
  requireRoom,
  stringOf,
  truncateToLong,
} from "./support";

const MAX_INTEGER_SIZE = 16;
const DEFAULT_INTEGER_SIZE = 4;
const NATIVE_ALIGNMENT = 8;
const WORD_SIZE = 8;

enum Field {
  Signed,
  Unsigned,
  Float,
  FixedString,
  /** Its size is that of the length before it. */
  CountedString,
  TerminatedString,
  Padding,
  Alignment,
  /** A space, or an option for later fields. */
  Setting,
}

/** Walks a format, which ends at its first zero byte. */
@unmanaged
class FormatReader {
  at: usize;
  isBigEndian: bool;
  maxAlignment: i32;
  /** The size of the last field read, and the padding that goes before it. */
  size: i32;
  padding: i32;

  @inline get isDone(): bool {
    return readByte(this.at) == Char.Null;
  }

  begin(format: LuauString): void {
    watchItems(format.length);
    this.at = format.bytes;
    this.isBigEndian = false;
    this.maxAlignment = 1;
  }

  /** Reads the field that comes after `offset` bytes of data. */
  next(offset: i32): Field {
    const field = this.readOption();
    let alignment = field == Field.FixedString ? 0 : this.size;
    if (field == Field.Alignment) {
      if (this.isDone || this.readOption() == Field.FixedString || this.size == 0) {
        argumentError(1, "invalid next option for option 'X'");
      }
      alignment = this.size;
      this.size = 0;
    }
    alignment = max(min(alignment, this.maxAlignment), 1);
    if (popcnt(alignment) != 1) argumentError(1, "format asks for alignment not power of 2");
    this.padding = -offset & (alignment - 1);
    return field;
  }

  readOption(): Field {
    const letter = readByte(this.at++);
    const integer = letter & CASE_BIT ? Field.Signed : Field.Unsigned;
    switch (letter) {
      case Char.b:
      case Char.B:
        return this.sized(integer, 1);
      case Char.h:
      case Char.H:
        return this.sized(integer, 2);
      case Char.j:
      case Char.J:
      case Char.T:
        return this.sized(integer, 4);
      case Char.l:
      case Char.L:
        return this.sized(integer, 8);
      case Char.i:
      case Char.I:
        return this.sized(integer, this.readIntegerSize(DEFAULT_INTEGER_SIZE));
      case Char.f:
        return this.sized(Field.Float, 4);
      case Char.d:
      case Char.n:
        return this.sized(Field.Float, 8);
      case Char.s:
        return this.sized(Field.CountedString, this.readIntegerSize(DEFAULT_INTEGER_SIZE));
      case Char.c:
        if (!isDigit(readByte(this.at))) builtinError("missing size for format option 'c'");
        return this.sized(Field.FixedString, this.readSize());
      case Char.z:
        return this.sized(Field.TerminatedString, 0);
      case Char.x:
        return this.sized(Field.Padding, 1);
      case Char.X:
        return this.sized(Field.Alignment, 0);
      case Char.Less:
      case Char.Equals:
      case Char.Greater:
        this.isBigEndian = letter == Char.Greater;
        break;
      case Char.Exclamation:
        this.maxAlignment = this.readIntegerSize(NATIVE_ALIGNMENT);
        break;
      case Char.Space:
        break;
      default:
        builtinError("invalid format option '%s'", byteString(letter));
    }
    return this.sized(Field.Setting, 0);
  }

  @inline sized(field: Field, size: i32): Field {
    this.size = size;
    return field;
  }

  readSize(): i32 {
    let size: i64 = 0;
    while (isDigit(readByte(this.at))) {
      size = size * 10 + (readByte(this.at++) - Char.Zero);
      if (size > MAX_STRING_LENGTH) builtinError("size specifier is too large");
    }
    return i32(size);
  }

  readIntegerSize(fallback: i32): i32 {
    const size = isDigit(readByte(this.at)) ? this.readSize() : fallback;
    if (size < 1 || size > MAX_INTEGER_SIZE) {
      builtinError(
        "integral size (%s) out of limits [1,%s]",
        numberToString(size),
        numberToString(MAX_INTEGER_SIZE),
      );
    }
    return size;
  }

  /** Where the byte of the given significance lies in the last field. */
  @inline offsetOfByte(significance: i32): usize {
    return usize(this.isBigEndian ? this.size - 1 - significance : significance);
  }
}

/** None of these functions runs Luau code. */
const reader = changetype<FormatReader>(memory.data(offsetof<FormatReader>(), 4));

export function packSize(): i32 {
  reader.begin(checkString(1));
  let total = 0;
  while (!reader.isDone) {
    const field = reader.next(total);
    if (field == Field.CountedString || field == Field.TerminatedString) {
      argumentError(1, "variable-length format");
    }
    const size = reader.padding + reader.size;
    if (size > MAX_STRING_LENGTH - total) argumentError(1, "format result too large");
    total += size;
  }
  return returnNumber(total);
}

export function pack(): i32 {
  reader.begin(checkString(1));
  // Upstream calls a value that is missing here nil.
  push().setNil();
  const start = beginText();
  let position = 1;
  while (!reader.isDone) {
    const field = reader.next(i32(text.length - start));
    appendZeros(reader.padding);
    if (field >= Field.Padding) appendZeros(reader.size);
    else if (field >= Field.FixedString) packString(field, ++position);
    else packNumber(field, ++position);
  }
  return returnObject(finishText(start));
}

/** @inline */
function appendZeros(count: i32): void {
  if (count == 0) return;
  memory.fill(reserveText(usize(count)), 0, usize(count));
  text.length += usize(count);
}

function packNumber(field: Field, position: i32): void {
  const value = checkNumber(position);
  if (field == Field.Float) {
    appendBits(reader.size == 4 ? u64(reinterpret<u32>(f32(value))) : reinterpret<u64>(value));
    return;
  }
  const integer = truncateToLong(value);
  if (field == Field.Unsigned) {
    if (!fitsUnsigned(integer)) argumentError(position, "unsigned overflow");
    appendBits(integer);
  } else {
    if (signExtend(integer) != integer) argumentError(position, "integer overflow");
    appendBits(integer, integer < 0);
  }
}

/** @inline */
function fitsUnsigned(value: u64): bool {
  return reader.size >= WORD_SIZE || value >> (reader.size * 8) == 0;
}

/** @inline */
function signExtend(value: i64): i64 {
  const spare = max(WORD_SIZE - reader.size, 0) * 8;
  return (value << spare) >> spare;
}

function packString(field: Field, position: i32): void {
  const value = checkString(position);
  if (field == Field.FixedString) {
    if (value.length > reader.size) argumentError(position, "string longer than given size");
    appendString(value);
    appendZeros(reader.size - value.length);
  } else if (field == Field.CountedString) {
    if (!fitsUnsigned(value.length))
      argumentError(position, "string length does not fit in given size");
    appendBits(value.length);
    appendString(value);
  } else {
    if (firstZeroOf(value) != endOf(value)) argumentError(position, "string contains zeros");
    appendString(value);
    appendByte(Char.Null);
  }
}

/** Fills the field, with the sign where it is wider than the bits. */
function appendBits(bits: u64, isNegative: bool = false): void {
  const target = reserveText(usize(reader.size));
  text.length += usize(reader.size);
  for (let index = 0; index < reader.size; index++) {
    const byte = index < WORD_SIZE ? i32(bits >> (index * 8)) : -i32(isNegative);
    store<u8>(target + reader.offsetOfByte(index), byte);
  }
}

function readBits(source: usize, isSigned: bool): u64 {
  let bits: u64 = 0;
  for (let index = 0; index < reader.size; index++) {
    const byte = readByte(source + reader.offsetOfByte(index));
    if (index < WORD_SIZE) {
      bits |= u64(byte) << (index * 8);
    } else if (byte != (isSigned && i64(bits) < 0 ? 0xff : 0)) {
      builtinError("%s-byte integer does not fit into Lua Integer", numberToString(reader.size));
    }
  }
  return bits;
}

export function unpack(): i32 {
  reader.begin(checkString(1));
  const data = checkString(2);
  const offset = max(absolutePosition(optionalInt(3, 1), data.length), 1) - 1;
  if (offset > data.length) argumentError(3, "initial position out of string");
  const end = endOf(data);
  let at = data.bytes + usize(offset);
  let count = 0;
  while (!reader.isDone) {
    const field = reader.next(i32(at - data.bytes));
    if (usize(reader.padding + reader.size) > end - at) argumentError(2, "data string too short");
    at += usize(reader.padding);
    // This value, and the position that comes last.
    requireRoom(2, "too many results");
    if (field < Field.Padding) count++;
    if (field < Field.FixedString) returnNumber(unpackNumber(field, at));
    else if (field < Field.Padding) at += unpackString(field, at, end);
    at += usize(reader.size);
  }
  return count + returnNumber(i32(at - data.bytes) + 1);
}

function unpackNumber(field: Field, source: usize): f64 {
  const bits = readBits(source, field == Field.Signed);
  if (field == Field.Signed) return f64(signExtend(bits));
  if (field == Field.Unsigned) return f64(bits);
  return reader.size == 4 ? f64(reinterpret<f32>(u32(bits))) : reinterpret<f64>(bits);
}

/** Pushes the string, and returns how many bytes it takes beyond the field's size. */
function unpackString(field: Field, at: usize, end: usize): usize {
  if (field == Field.FixedString) {
    returnObject(stringOf(at, reader.size));
    return 0;
  }
  if (field == Field.CountedString) {
    const length = readBits(at, false);
    const content = at + usize(reader.size);
    if (length > u64(end - content)) argumentError(2, "data string too short");
    returnObject(stringOf(content, i32(length)));
    return usize(length);
  }
  const zero = findByte(at, end, Char.Null);
  watchBytes(i32(zero - at));
  if (zero == end) argumentError(2, "unfinished string for format 'z'");
  returnObject(stringOf(at, i32(zero - at)));
  return zero + 1 - at;
}
