// The format language of `string.pack`, as `docs/observable-behaviour.md` gives it. A format drives a
// `Codec`, which sees only fields and padding.

import { MAX_STRING_LENGTH } from "../../abi/limits";
import { Char, isDigit, readByte } from "../../heap/characters";
import { watchItems } from "../../heap/clock";
import { byteString, LuauString } from "../../heap/objects/string";
import { numberToString } from "../../heap/text";
import { argumentError, builtinError } from "../api";

const MAX_INTEGER_SIZE = 16;

/** The order is used: those up to `Zero` are aligned, and so may follow `X`. */
export enum Kind {
  Signed,
  Unsigned,
  Float,
  /** Its size is that of the length before it. */
  CountedString,
  Zero,
  FixedString,
  TerminatedString,
  AlignToNext,
  AlignmentLimit,
  LittleEndian,
  BigEndian,
  Space,
}

export interface Codec {
  /** How many bytes of data come before the next field. */
  offset(): i32;
  /** Bytes that align what follows. */
  pad(count: i32): void;
  /** An option that stands for no value. */
  blank(size: i32): void;
  field(kind: Kind, size: i32, isBigEndian: bool): void;
}

/** An entry in the table of options, which has one for each byte. */
@unmanaged
class Option {
  kind: u8;
  size: u8;
  /** Whether digits may follow, and replace `size`. */
  takesSize: bool;
  isDefined: bool;
}

const OPTIONS = memory.data(256 * offsetof<Option>(), 4);

/** @inline */
function optionOf(letter: i32): Option {
  return changetype<Option>(OPTIONS + usize(letter) * offsetof<Option>());
}

function define(letters: string, kind: Kind, size: i32, takesSize: bool): void {
  for (let index = 0; index < letters.length; index++) {
    const option = optionOf(letters.charCodeAt(index));
    option.kind = u8(kind);
    option.size = u8(size);
    option.takesSize = takesSize;
    option.isDefined = true;
  }
}

/**
 * On first use, since few programs pack.
 * @noinline
 */
function defineOptions(): void {
  define("b", Kind.Signed, 1, false);
  define("h", Kind.Signed, 2, false);
  define("j", Kind.Signed, 4, false);
  define("l", Kind.Signed, 8, false);
  define("i", Kind.Signed, 4, true);
  define("B", Kind.Unsigned, 1, false);
  define("H", Kind.Unsigned, 2, false);
  define("JT", Kind.Unsigned, 4, false);
  define("L", Kind.Unsigned, 8, false);
  define("I", Kind.Unsigned, 4, true);
  define("f", Kind.Float, 4, false);
  define("dn", Kind.Float, 8, false);
  define("s", Kind.CountedString, 4, true);
  define("z", Kind.TerminatedString, 0, false);
  define("c", Kind.FixedString, 0, true);
  define("x", Kind.Zero, 1, false);
  define("X", Kind.AlignToNext, 0, false);
  define("<=", Kind.LittleEndian, 0, false);
  define(">", Kind.BigEndian, 0, false);
  define("!", Kind.AlignmentLimit, 8, true);
  define(" ", Kind.Space, 0, false);
}

export function runFormat<C extends Codec>(format: LuauString, codec: C): void {
  if (!optionOf(Char.Space).isDefined) defineOptions();
  watchItems(format.length);
  let isBigEndian = false;
  let alignmentLimit = 1;
  let onlyAligns = false;
  for (let at = format.bytes; readByte(at) != Char.Null;) {
    const option = optionOf(readByte(at));
    if (!option.isDefined) invalidOption(readByte(at));
    const kind = i32(option.kind);
    let size = i32(option.size);
    at++;
    if (option.takesSize) {
      const digits = at;
      while (isDigit(readByte(at))) at++;
      if (at == digits + 1 && readByte(digits) != Char.Zero) size = readByte(digits) - Char.Zero;
      else if (at != digits) size = writtenSize(kind, digits, at);
      else if (kind == Kind.FixedString) builtinError("missing size for format option 'c'");
    }

    if (kind > Kind.Zero) {
      if (onlyAligns) nothingToAlignTo();
    } else if (alignmentLimit > 1) {
      codec.pad(paddingAfter(codec.offset(), min(size, alignmentLimit)));
    }

    if (kind <= Kind.TerminatedString && kind != Kind.Zero && !onlyAligns) {
      codec.field(kind, size, isBigEndian);
      continue;
    }
    if (kind == Kind.AlignmentLimit) alignmentLimit = size;
    if (kind == Kind.LittleEndian || kind == Kind.BigEndian) isBigEndian = kind == Kind.BigEndian;
    if (kind != Kind.AlignToNext) codec.blank(i32(kind == Kind.Zero && !onlyAligns));
    onlyAligns = kind == Kind.AlignToNext;
  }
  if (onlyAligns) nothingToAlignTo();
}

/** @noinline */
function writtenSize(kind: Kind, digits: usize, end: usize): i32 {
  let size: i64 = 0;
  for (; digits < end; digits++) {
    size = size * 10 + (readByte(digits) - Char.Zero);
    if (size > MAX_STRING_LENGTH) builtinError("size specifier is too large");
  }
  if (kind != Kind.FixedString && u64(size - 1) >= u64(MAX_INTEGER_SIZE)) sizeError(i32(size));
  return i32(size);
}

/** @noinline */
function invalidOption(letter: i32): void {
  builtinError("invalid format option '%s'", byteString(letter));
}

/** @noinline */
function sizeError(size: i32): void {
  const limit = numberToString(MAX_INTEGER_SIZE);
  builtinError("integral size (%s) out of limits [1,%s]", numberToString(size), limit);
}

/** @noinline */
function paddingAfter(offset: i32, alignment: i32): i32 {
  if (popcnt(alignment) != 1) argumentError(1, "format asks for alignment not power of 2");
  return -offset & (alignment - 1);
}

/** @noinline */
function nothingToAlignTo(): void {
  argumentError(1, "invalid next option for option 'X'");
}
