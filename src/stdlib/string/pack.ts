// `string.pack`, `packsize` and `unpack`: a `Codec` each. None of them runs Luau code, so one of each
// is enough. A number is read or written as one word, whatever its size.

import { MAX_STRING_LENGTH } from "../../abi/limits";
import { Char, readByte } from "../../heap/characters";
import { watchBytes } from "../../heap/clock";
import { LuauString } from "../../heap/objects/string";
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
  hasRoom,
  optionalInt,
  push,
  returnNumber,
  returnObject,
} from "../api";
import { findByte } from "./byte-search";
import { Kind, runFormat } from "./pack-format";
import {
  absolutePosition,
  endOf,
  firstZeroOf,
  requireRoom,
  stringOf,
  truncateToLong,
} from "./support";

const WORD_SIZE = 8;

/**
 * How many of a word's bits a field of `size` bytes has no room for.
 * @inline
 */
function spareBits(size: i32): i64 {
  return i64(max(WORD_SIZE - size, 0) * 8);
}

/**
 * Keeps the low `size` bytes, and extends them to a word.
 * @inline
 */
function narrowed(word: i64, size: i32, isSigned: bool): i64 {
  const spare = spareBits(size);
  return isSigned ? (word << spare) >> spare : (word << spare) >>> spare;
}

/**
 * The byte that fills an integer wider than a word.
 * @inline
 */
function extensionOf(word: i64, isSigned: bool): i32 {
  return isSigned && word < 0 ? 0xff : 0;
}

@unmanaged
class Measurer {
  total: i32;

  @inline offset(): i32 {
    return this.total;
  }

  @inline pad(count: i32): void {
    if (count > MAX_STRING_LENGTH - this.total) argumentError(1, "format result too large");
    this.total += count;
  }

  @inline blank(size: i32): void {
    this.pad(size);
  }

  @inline field(kind: Kind, size: i32, _isBigEndian: bool): void {
    if (kind == Kind.CountedString || kind == Kind.TerminatedString) {
      argumentError(1, "variable-length format");
    }
    this.pad(size);
  }
}

export function packSize(): i32 {
  const measurer = changetype<Measurer>(memory.data(offsetof<Measurer>(), 4));
  measurer.total = 0;
  runFormat<Measurer>(checkString(1), measurer);
  return returnNumber(measurer.total);
}

@unmanaged
class Packer {
  /** Where the result begins in the text buffer. */
  start: usize;
  /** The argument that was packed last. */
  position: i32;

  @inline offset(): i32 {
    return i32(text.length - this.start);
  }

  @inline pad(count: i32): void {
    appendCopies(0, count);
  }

  @inline blank(size: i32): void {
    appendCopies(0, size);
  }

  @inline field(kind: Kind, size: i32, isBigEndian: bool): void {
    const position = ++this.position;
    if (kind > Kind.Float) packString(kind, size, isBigEndian, position);
    else appendWord(wordOfArgument(kind, size, position), size, isBigEndian, kind == Kind.Signed);
  }
}

export function pack(): i32 {
  const format = checkString(1);
  // Upstream calls a value that is missing here nil.
  push().setNil();
  const packer = changetype<Packer>(memory.data(offsetof<Packer>(), 4));
  packer.start = beginText();
  packer.position = 1;
  runFormat<Packer>(format, packer);
  return returnObject(finishText(packer.start));
}

/** @inline */
function wordOfArgument(kind: Kind, size: i32, position: i32): i64 {
  const value = checkNumber(position);
  if (kind == Kind.Float) {
    return size == WORD_SIZE ? reinterpret<i64>(value) : i64(reinterpret<u32>(f32(value)));
  }
  const word = truncateToLong(value);
  if (narrowed(word, size, kind == Kind.Signed) != word) {
    argumentError(position, kind == Kind.Signed ? "integer overflow" : "unsigned overflow");
  }
  return word;
}

/** @noinline */
function packString(kind: Kind, size: i32, isBigEndian: bool, position: i32): void {
  const value = checkString(position);
  const problem = whyUnfit(kind, size, value);
  if (problem) argumentError(position, problem);
  if (kind == Kind.CountedString) appendWord(value.length, size, isBigEndian, false);
  appendString(value);
  if (kind == Kind.FixedString) appendCopies(0, size - value.length);
  if (kind == Kind.TerminatedString) appendByte(Char.Null);
}

/** @inline */
function whyUnfit(kind: Kind, size: i32, value: LuauString): string | null {
  if (kind == Kind.FixedString) return value.length > size ? "string longer than given size" : null;
  if (kind == Kind.TerminatedString) {
    return firstZeroOf(value) != endOf(value) ? "string contains zeros" : null;
  }
  const fits = narrowed(value.length, size, false) == value.length;
  return fits ? null : "string length does not fit in given size";
}

/** @inline */
function appendWord(word: i64, size: i32, isBigEndian: bool, isSigned: bool): void {
  const extension = size - WORD_SIZE;
  if (extension > 0 && isBigEndian) appendCopies(extensionOf(word, isSigned), extension);
  store<i64>(reserveText(WORD_SIZE), isBigEndian ? bswap<i64>(word << spareBits(size)) : word);
  text.length += usize(min(size, WORD_SIZE));
  if (extension > 0 && !isBigEndian) appendCopies(extensionOf(word, isSigned), extension);
}

function appendCopies(byte: i32, count: i32): void {
  if (count == 0) return;
  memory.fill(reserveText(usize(count)), u8(byte), usize(count));
  text.length += usize(count);
}

@unmanaged
class Unpacker {
  data: LuauString;
  consumed: i32;
  results: i32;

  @inline offset(): i32 {
    return this.consumed;
  }

  @inline pad(count: i32): void {
    this.take(count);
  }

  @inline blank(size: i32): void {
    this.take(size);
    requireResultRoom();
  }

  @inline field(kind: Kind, size: i32, isBigEndian: bool): void {
    const source = this.take(size);
    requireResultRoom();
    this.results++;
    if (kind > Kind.Float) returnObject(this.stringAt(source, kind, size, isBigEndian));
    else returnNumber(numberOf(readWord(source, size, isBigEndian, kind), kind, size));
  }

  /** Returns the address of the next `count` bytes. */
  @inline take(count: u64): usize {
    if (count > u64(this.data.length - this.consumed)) argumentError(2, "data string too short");
    const source = this.data.bytes + usize(this.consumed);
    this.consumed += i32(count);
    return source;
  }

  stringAt(source: usize, kind: Kind, size: i32, isBigEndian: bool): LuauString {
    if (kind == Kind.FixedString) return stringOf(source, size);
    if (kind == Kind.CountedString) {
      const length = readWord(source, size, isBigEndian, kind);
      return stringOf(this.take(length), i32(length));
    }
    const length = i32(findByte(source, endOf(this.data), Char.Null) - source);
    watchBytes(length);
    this.consumed += length + 1;
    if (this.consumed > this.data.length) argumentError(2, "unfinished string for format 'z'");
    return stringOf(source, length);
  }
}

export function unpack(): i32 {
  const format = checkString(1);
  const unpacker = changetype<Unpacker>(memory.data(offsetof<Unpacker>(), 4));
  const data = checkString(2);
  unpacker.data = data;
  unpacker.consumed = max(absolutePosition(optionalInt(3, 1), data.length), 1) - 1;
  unpacker.results = 0;
  if (unpacker.consumed > data.length) argumentError(3, "initial position out of string");
  runFormat<Unpacker>(format, unpacker);
  return unpacker.results + returnNumber(unpacker.consumed + 1);
}

/**
 * For a value, and the position that comes last. Upstream asks at every option.
 * @inline
 */
function requireResultRoom(): void {
  if (!hasRoom(2)) requireRoom(2, "too many results");
}

/** @inline */
function readWord(source: usize, size: i32, isBigEndian: bool, kind: Kind): i64 {
  const isSigned = kind == Kind.Signed;
  // The load ends with the bytes that are wanted: memory may end after a string, but not before one.
  const end = source + usize(isBigEndian ? size : min(size, WORD_SIZE));
  const loaded = load<i64>(end - WORD_SIZE);
  const low = isBigEndian ? bswap<i64>(loaded) : loaded >>> spareBits(size);
  const word = narrowed(low, size, isSigned);
  if (size > WORD_SIZE)
    checkExtension(isBigEndian ? source : end, size, extensionOf(word, isSigned));
  return word;
}

/** @noinline */
function checkExtension(start: usize, size: i32, expected: i32): void {
  for (let at = start; at < start + usize(size - WORD_SIZE); at++) {
    if (readByte(at) == expected) continue;
    builtinError("%s-byte integer does not fit into Lua Integer", numberToString(size));
  }
}

/** @inline */
function numberOf(word: i64, kind: Kind, size: i32): f64 {
  if (kind != Kind.Float) return kind == Kind.Signed || word >= 0 ? f64(word) : f64(u64(word));
  return size == WORD_SIZE ? reinterpret<f64>(word) : f64(reinterpret<f32>(u32(word)));
}
