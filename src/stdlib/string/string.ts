// The string library, and those of its functions that need no pattern or format.

import { BuiltinId } from "../../abi/builtin-id";
import { copyBytes } from "../../heap/bytes";
import { CASE_BIT, Char, LETTER_COUNT, readByte } from "../../heap/characters";
import { watchTurn } from "../../heap/clock";
import { MAX_STRING_LENGTH } from "../../abi/limits";
import { setTypeMetatable } from "../../heap/objects/metatables";
import { metamethodName, Name, nameOf } from "../../heap/objects/names";
import { byteString, LuauString } from "../../heap/objects/string";
import { fieldSlot, rawSetElement } from "../../heap/objects/table-growth";
import { newTable } from "../../heap/objects/table";
import { DECLINED, Metamethod, Tag } from "../../abi/tags";
import { reserveText } from "../../heap/text";
import { Value } from "../../heap/objects/value";
import {
  argument,
  argumentCount,
  argumentError,
  builtinError,
  chargeElements,
  checkInt,
  checkString,
  defineFunction,
  defineLibrary,
  defineResumable,
  optionalInt,
  push,
  returnNumber,
  returnObject,
  truncateToInt,
} from "../api";
import { BLOCK_SIZE, blockAt, findBytes, lanesFrom, NOT_FOUND } from "./byte-search";
import { defineFast, laterArgument } from "../fast-forms";
import { continueFormat, format } from "./format";
import { pack, packSize, unpack } from "./pack";
import {
  continueFind,
  continueMatch,
  continueNextMatch,
  find,
  gmatch,
  match,
  nextMatch,
} from "./patterns";
import { continueGsub, gsub } from "./substitution";
import {
  absolutePosition,
  defineIteratorFactory,
  endOf,
  requireRoom,
  stringBetween,
  stringOf,
} from "./support";

export function openString(): void {
  const library = defineLibrary("string", 17);
  defineFast(library, "byte", BuiltinId.StringByte, byte, fastByte);
  defineFast(library, "char", BuiltinId.StringChar, char, fastChar);
  defineResumable(library, "find", find, continueFind);
  defineResumable(library, "format", format, continueFormat);
  defineIteratorFactory(library, "gmatch", gmatch, nextMatch).continuation =
    continueNextMatch.index;
  defineResumable(library, "gsub", gsub, continueGsub);
  defineFast(library, "len", BuiltinId.StringLen, len, fastLen);
  defineFunction(library, "lower", lower);
  defineResumable(library, "match", match, continueMatch);
  defineFunction(library, "rep", rep);
  defineFunction(library, "reverse", reverse);
  defineFast(library, "sub", BuiltinId.StringSub, sub, fastSub);
  defineFunction(library, "upper", upper);
  defineFunction(library, "split", split);
  defineFunction(library, "pack", pack);
  defineFunction(library, "packsize", packSize);
  defineFunction(library, "unpack", unpack);

  const metatable = newTable(0, 1);
  fieldSlot(metatable, metamethodName(Metamethod.Index)).setTable(library);
  setTypeMetatable(Tag.String, metatable);
}

function len(): i32 {
  return returnNumber(checkString(1).length);
}

function fastLen(result: Value, subject: Value, _second: Value, _third: Value, count: i32): i32 {
  if (count < 1 || !subject.isString) return DECLINED;
  result.setNumber(subject.string.length);
  return 1;
}

/**
 * The index of the first byte of a range that a script gives as starting at `position`.
 * @inline
 */
function startIndex(subject: LuauString, position: i32): i32 {
  return max(absolutePosition(position, subject.length), 1) - 1;
}

/**
 * The index after the last byte of a range that ends at `position`.
 * @inline
 */
function endIndex(subject: LuauString, position: i32): i32 {
  return min(absolutePosition(position, subject.length), subject.length);
}

/** `string.sub`. */
export function substring(subject: LuauString, first: i32, last: i32): LuauString {
  const start = startIndex(subject, first);
  const length = endIndex(subject, last) - start;
  if (length <= 0) return nameOf(Name.Empty);
  return length == subject.length ? subject : stringOf(subject.bytes + usize(start), length);
}

function sub(): i32 {
  return returnObject(substring(checkString(1), checkInt(2), optionalInt(3, -1)));
}

function fastSub(result: Value, subject: Value, first: Value, last: Value, count: i32): i32 {
  if (count < 2 || !subject.isString || !first.isNumber) return DECLINED;
  if (count > 2 && !last.isNumber) return DECLINED;
  const end = count > 2 ? truncateToInt(last.number) : -1;
  result.setString(substring(subject.string, truncateToInt(first.number), end));
  return 1;
}

function byte(): i32 {
  const subject = checkString(1);
  const first = optionalInt(2, 1);
  const start = startIndex(subject, first);
  const count = max(endIndex(subject, optionalInt(3, first)) - start, 0);
  if (count > 1) requireRoom(count, "string slice too long");
  for (let index = 0; index < count; index++) push().setNumber(subject.byteAt(start + index));
  return count;
}

function fastByte(result: Value, subject: Value, first: Value, last: Value, count: i32): i32 {
  if (count < 1 || !subject.isString) return DECLINED;
  if ((count > 1 && !first.isNumber) || (count > 2 && !last.isNumber)) return DECLINED;
  const position = count > 1 ? truncateToInt(first.number) : 1;
  const start = startIndex(subject.string, position);
  const length =
    endIndex(subject.string, count > 2 ? truncateToInt(last.number) : position) - start;
  if (length != 1) return length > 1 ? DECLINED : 0;
  result.setNumber(subject.string.byteAt(start));
  return 1;
}

// A result whose size is known at the start is written past the end of the text buffer, and interned
// from there.

function char(): i32 {
  const count = argumentCount();
  const target = reserveText(usize(count));
  for (let position = 1; position <= count; position++) {
    const code = checkInt(position);
    if (u32(code) > u8.MAX_VALUE) argumentError(position, "invalid value");
    store<u8>(target + usize(position - 1), code);
  }
  return returnObject(stringOf(target, count));
}

function fastChar(result: Value, first: Value, second: Value, third: Value, count: i32): i32 {
  const target = reserveText(usize(count));
  for (let index = 0; index < count; index++) {
    const value = index == 0 ? first : laterArgument(second, third, index + 1);
    if (!value.isNumber) return DECLINED;
    const code = truncateToInt(value.number);
    if (u32(code) > u8.MAX_VALUE) return DECLINED;
    store<u8>(target + usize(index), code);
  }
  result.setString(stringOf(target, count));
  return 1;
}

function lower(): i32 {
  return returnObject(switchCase(checkString(1), Char.A));
}

function upper(): i32 {
  return returnObject(switchCase(checkString(1), Char.a));
}

/** Changes the case of the letters from `firstLetter` on. */
function switchCase(subject: LuauString, firstLetter: i32): LuauString {
  const end = endOf(subject);
  // The last block may start before the string does, and so may its copy.
  const target = reserveText(usize(subject.length) + BLOCK_SIZE) + BLOCK_SIZE;
  let hasChanged = false;
  for (let at = subject.bytes; at < end; at += BLOCK_SIZE) {
    const block = blockAt(at, end);
    const bytes = v128.load(block);
    const ranks = i8x16.sub(bytes, i8x16.splat(i8(firstLetter)));
    const letters = i8x16.lt_u(ranks, i8x16.splat(i8(LETTER_COUNT)));
    if (lanesFrom(letters, block, at) != 0) hasChanged = true;
    const flips = v128.and(letters, i8x16.splat(i8(CASE_BIT)));
    v128.store(target + (block - subject.bytes), v128.xor(bytes, flips));
  }
  chargeElements(subject.length);
  return hasChanged ? stringOf(target, subject.length) : subject;
}

function reverse(): i32 {
  const subject = checkString(1);
  const length = usize(subject.length);
  const target = reserveText(length + sizeof<u64>());
  for (let done: usize = 0; done < length; done += sizeof<u64>()) {
    store<u64>(target + done, bswap<u64>(load<u64>(endOf(subject) - done - sizeof<u64>())));
  }
  chargeElements(i32(length));
  return returnObject(stringOf(target, subject.length));
}

function rep(): i32 {
  const piece = checkString(1);
  const total = i64(piece.length) * checkInt(2);
  if (total <= 0) return returnObject(nameOf(Name.Empty));
  if (total > MAX_STRING_LENGTH) builtinError("resulting string too large");
  const length = usize(total);
  chargeElements(i32(length));
  const target = reserveText(length);
  copyBytes(target, piece.bytes, usize(piece.length));
  for (let done = usize(piece.length); done < length; done *= 2) {
    copyBytes(target + done, target, min(done, length - done));
  }
  return returnObject(stringOf(target, i32(length)));
}

function split(): i32 {
  const subject = checkString(1);
  const separator = argument(2).isNil ? byteString(Char.Comma) : checkString(2);
  const pieces = newTable(0, 0);
  const piece = push();
  const end = endOf(subject);
  let count = 0;
  let at = subject.bytes;
  if (separator.length == 0) {
    for (; at < end; at++) {
      piece.setString(byteString(readByte(at)));
      rawSetElement(pieces, ++count, piece);
    }
  } else {
    while (true) {
      const found = findBytes(at, end, separator.bytes, usize(separator.length));
      piece.setString(stringBetween(at, found == NOT_FOUND ? end : found));
      rawSetElement(pieces, ++count, piece);
      watchTurn(count);
      if (found == NOT_FOUND) break;
      at = found + usize(separator.length);
    }
  }
  chargeElements(count);
  return returnObject(pieces);
}
