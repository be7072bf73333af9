// Reads JSON. Each `read` function takes the address of its first byte, pushes one value, and returns the
// address after it. The contents of an array or an object wait on the stack until it ends, so that its table
// is made once, at its size. The text's terminating zero fits nowhere, so it stops every walk.

import { CASE_BIT, Char, digitValue, isDigit, readByte } from "../../heap/characters";
import { copyBytes } from "../../heap/bytes";
import { watchTurn } from "../../heap/clock";
import { allocate } from "../../heap/gc/allocator";
import { parseNumber } from "../../heap/numbers/number-text";
import { MAX_INLINE_FIELDS, MAX_SHAPE_FIELDS } from "../../abi/limits";
import { rootShape, Shape } from "../../heap/objects/shape";
import { intern, LuauString } from "../../heap/objects/string";
import { addEntry, rawSetField } from "../../heap/objects/table-growth";
import {
  allocateTable,
  checkArraySize,
  findField,
  newTable,
  Table,
} from "../../heap/objects/table";
import { reserveSlots } from "../../heap/objects/thread";
import { ABSENT, Value, VALUE_SIZE } from "../../heap/objects/value";
import { vm } from "../../heap/state";
import {
  appendBytes,
  beginText,
  finishText,
  literal,
  numberToString,
  reserveText,
  text,
} from "../../heap/text";
import { argumentCount, builtinError, chargeElements } from "../api";
import { endOf } from "../string/support";
import {
  encodeSequence,
  FIRST_SURROGATE,
  isContinuation,
  isSurrogate,
  MAX_SEQUENCE_LENGTH,
} from "../utf8";
import {
  ESCAPE_LETTERS,
  ESCAPED_BYTES,
  FIRST_NON_ASCII,
  HEX_DIGIT_COUNT,
  indexOfByte,
  MAX_JSON_DEPTH,
  skipPlainText,
} from "./syntax";

const UTF8_MARK = "\xef\xbb\xbf";
const UTF16_MARK: u16 = 0xfeff;
const UNIT_ESCAPE_LENGTH: usize = 2 + HEX_DIGIT_COUNT;
const SURROGATE_BITS = 10;
const FIRST_LOW_SURROGATE = FIRST_SURROGATE + (1 << SURROGATE_BITS);
const FIRST_PAIRED_CODE = 0x10000;
/** A whole number of this many digits is exact as a double. */
const EXACT_DIGITS: usize = 15;

@unmanaged
class Decoder {
  start: usize;
  end: usize;
  valueCount: i32;
  allowsComments: bool;
}

const decoder = changetype<Decoder>(memory.data(offsetof<Decoder>(), 16));

export function pushDecoded(source: LuauString, allowsComments: bool): void {
  chargeElements(source.length);
  const mark = load<u16>(source.bytes);
  if (source.length > 1 && (mark == UTF16_MARK || bswap<u16>(mark) == UTF16_MARK)) {
    source = fromUtf16(source, mark != UTF16_MARK);
  }
  decoder.start =
    source.bytes + (startsWith(source.bytes, UTF8_MARK) ? usize(UTF8_MARK.length) : 0);
  decoder.end = endOf(source);
  decoder.allowsComments = allowsComments;
  decoder.valueCount = 0;

  const first = skipSpace(decoder.start);
  if (allowsComments && first == decoder.end) return pushSlot().setNil();
  const rest = skipSpace(readValue(first, 0));
  if (rest != decoder.end) reject(rest, "trailing characters");
}

/** This is how Windows PowerShell saves text. The mark becomes that of UTF-8. */
function fromUtf16(source: LuauString, isSwapped: bool): LuauString {
  if (source.length & 1) builtinError("invalid JSON: the text is not valid UTF-16");
  const start = beginText();
  for (let at = source.bytes; at < endOf(source); at += 2) {
    watchTurn(i32(at >> 1));
    let code = unitAt(at, isSwapped);
    if (isSurrogate(code)) {
      at += 2;
      code = at < endOf(source) ? joinSurrogates(code, unitAt(at, isSwapped)) : -1;
      if (code < 0) builtinError("invalid JSON: the text is not valid UTF-16");
    }
    appendCodePoint(code);
  }
  return finishText(start);
}

function unitAt(at: usize, isSwapped: bool): i32 {
  return isSwapped ? bswap<u16>(load<u16>(at)) : load<u16>(at);
}

/** Negative unless they are a pair. */
function joinSurrogates(first: i32, second: i32): i32 {
  const high = u32(first - FIRST_SURROGATE);
  const low = u32(second - FIRST_LOW_SURROGATE);
  if ((high | low) >> SURROGATE_BITS != 0) return -1;
  return FIRST_PAIRED_CODE + i32((high << SURROGATE_BITS) | low);
}

function appendCodePoint(code: i32): void {
  const length = encodeSequence(reserveText(MAX_SEQUENCE_LENGTH), code);
  text.length += usize(length);
}

function startsWith(at: usize, word: string): bool {
  for (let index = 0; index < word.length; index++) {
    if (readByte(at + usize(index)) != word.charCodeAt(index)) return false;
  }
  return true;
}

/** @inline */
function pushSlot(): Value {
  const slot = reserveSlots(vm.top, 1);
  vm.top = slot.plus(1);
  return slot;
}

/** @inline */
function skipSpace(at: usize): usize {
  const byte = readByte(at);
  return byte > Char.Space && byte != Char.Slash ? at : skipSomeSpace(at);
}

function skipSomeSpace(at: usize): usize {
  while (true) {
    const byte = readByte(at);
    if (byte == Char.Space || byte == Char.Newline || byte == Char.Return || byte == Char.Tab) at++;
    else if (byte == Char.Slash) at = skipComment(at);
    else return at;
  }
}

function skipComment(start: usize): usize {
  const isLine = startsWith(start, "//");
  if (!isLine && !startsWith(start, "/*")) reject(start, "unexpected '/'");
  if (!decoder.allowsComments) reject(start, "a comment, which only the format 'jsonc' allows,");
  for (let at = start + 2; at < decoder.end; at++) {
    watchTurn(i32(at));
    if (isLine ? endsLine(at) : startsWith(at, "*/")) return isLine ? at : at + 2;
  }
  if (!isLine) reject(start, "unfinished comment");
  return decoder.end;
}

function endsLine(at: usize): bool {
  const byte = readByte(at);
  return byte == Char.Newline || (byte == Char.Return && readByte(at + 1) != Char.Newline);
}

function readValue(at: usize, depth: i32): usize {
  watchTurn(++decoder.valueCount);
  const byte = readByte(at);
  if (byte == Char.Quote) return readString(at);
  if (isDigit(byte) || byte == Char.Minus) return readNumber(at);
  if (byte == Char.OpenBrace) return readObject(at, depth);
  if (byte == Char.OpenBracket) return readArray(at, depth);

  const word = byte == Char.t ? "true" : byte == Char.f ? "false" : "null";
  if (!startsWith(at, word)) reject(at, "expected a value");
  if (byte == Char.n) pushSlot().setNil();
  else pushSlot().setBoolean(byte == Char.t);
  return at + usize(word.length);
}

/** @inline */
function readNumber(start: usize): usize {
  const isNegative = readByte(start) == Char.Minus;
  const first = start + usize(isNegative);
  let at = first;
  let whole: i64 = 0;
  for (; isDigit(readByte(at)); at++) whole = whole * 10 + (readByte(at) - Char.Zero);
  if (at == first || (readByte(first) == Char.Zero && at > first + 1)) {
    reject(start, "invalid number");
  }
  const endOfWhole = at;
  if (readByte(at) == Char.Dot) at = skipDigits(at + 1);
  if ((readByte(at) | CASE_BIT) == Char.e) {
    const sign = readByte(++at);
    at = skipDigits(at + usize(sign == Char.Plus || sign == Char.Minus));
  }

  const slot = pushSlot();
  slot.setNumber(isNegative ? -f64(whole) : f64(whole));
  if (at != endOfWhole || at - first > EXACT_DIGITS) {
    parseNumber(start, i32(at - start), slot);
    if (!isFinite(slot.number)) reject(start, "number out of range");
  }
  return at;
}

/** @inline */
function skipDigits(at: usize): usize {
  if (!isDigit(readByte(at))) reject(at, "invalid number");
  do at++;
  while (isDigit(readByte(at)));
  return at;
}

function readString(quote: usize): usize {
  const first = quote + 1;
  const stop = skipPlainText(first, decoder.end);
  if (readByte(stop) != Char.Quote) return readEscapedString(first);
  const string = intern(first, i32(stop - first));
  pushSlot().setString(string);
  return stop + 1;
}

function readEscapedString(at: usize): usize {
  const start = beginText();
  while (true) {
    watchTurn(++decoder.valueCount);
    const stop = skipPlainText(at, decoder.end);
    appendBytes(at, i32(stop - at));
    const byte = readByte(stop);
    if (byte == Char.Backslash) {
      at = appendUnescaped(stop);
    } else if (byte == Char.Quote) {
      const string = finishText(start);
      pushSlot().setString(string);
      return stop + 1;
    } else if (byte >= FIRST_NON_ASCII) {
      reject(stop, "a byte that is not UTF-8");
    } else {
      reject(stop, "control character in a string");
    }
  }
}

/** Returns the address after the escape. */
function appendUnescaped(at: usize): usize {
  const short = indexOfByte(ESCAPE_LETTERS, readByte(at + 1));
  if (short >= 0) {
    appendCodePoint(ESCAPED_BYTES.charCodeAt(short));
    return at + 2;
  }
  let code = escapedUnitAt(at);
  if (code < 0) reject(at, "invalid escape");
  if (isSurrogate(code)) {
    code = joinSurrogates(code, escapedUnitAt(at + UNIT_ESCAPE_LENGTH));
    if (code < 0) reject(at, "lone surrogate in an escape");
    at += UNIT_ESCAPE_LENGTH;
  }
  appendCodePoint(code);
  return at + UNIT_ESCAPE_LENGTH;
}

/** Negative unless a `\u` escape is there. */
function escapedUnitAt(start: usize): i32 {
  if (!startsWith(start, "\\u")) return -1;
  let unit = 0;
  for (let at = start + 2; at < start + UNIT_ESCAPE_LENGTH; at++) {
    const digit = digitValue(readByte(at));
    if (digit >= 16) return -1;
    unit = unit * 16 + digit;
  }
  return unit;
}

/**
 * From an opening bracket to the first item, or to the closing bracket.
 * @inline
 */
function enter(at: usize, depth: i32): usize {
  if (depth == MAX_JSON_DEPTH) reject(at, "nested too deeply");
  return skipSpace(at + 1);
}

/**
 * From the end of an item to the next one, or to the closing bracket.
 * @inline
 */
function skipSeparator(end: usize, closer: i32): usize {
  const at = skipSpace(end);
  if (readByte(at) == closer) return at;
  if (readByte(at) != Char.Comma) {
    reject(at, closer == Char.CloseBrace ? "expected ',' or '}'" : "expected ',' or ']'");
  }
  const next = skipSpace(at + 1);
  if (readByte(next) == closer && !decoder.allowsComments) reject(at, "trailing comma");
  return next;
}

function readArray(at: usize, depth: i32): usize {
  const below = argumentCount();
  at = enter(at, depth);
  while (readByte(at) != Char.CloseBracket) {
    at = skipSeparator(readValue(at, depth + 1), Char.CloseBracket);
  }
  const count = argumentCount() - below;
  const table = allocateTable(rootShape(0), 0);
  if (count > 0) {
    checkArraySize(count);
    const size = usize(count) * VALUE_SIZE;
    table.array = changetype<Value>(allocate(size));
    table.arraySize = count;
    copyBytes(table.array.address, vm.top.address - size, size);
  }
  replaceWith(table, below);
  return at + 1;
}

function readObject(at: usize, depth: i32): usize {
  const below = argumentCount();
  at = enter(at, depth);
  while (readByte(at) != Char.CloseBrace) {
    if (readByte(at) != Char.Quote) reject(at, "expected a key in double quotes");
    at = skipSpace(readString(at));
    if (readByte(at) != Char.Colon) reject(at, "expected ':'");
    at = skipSeparator(readValue(skipSpace(at + 1), depth + 1), Char.CloseBrace);
  }
  const count = (argumentCount() - below) >> 1;
  const pairs = vm.frame.base.plus(below);
  const shape = knownShapeOf(pairs, count);
  replaceWith(shape ? tableOfShape(shape, pairs) : tableOfPairs(pairs, count), below);
  return at + 1;
}

/** @inline */
function replaceWith(table: Table, below: i32): void {
  vm.top = vm.frame.base.plus(below);
  pushSlot().setTable(table);
}

/**
 * The shape that an earlier object with these keys has left. No shape has a key twice.
 * @inline
 */
function knownShapeOf(pairs: Value, count: i32): Shape | null {
  if (count > MAX_SHAPE_FIELDS) return null;
  let shape: Shape | null = rootShape(count);
  for (let index = 0; shape && index < count; index++) {
    const key = pairs.plus(2 * index).string;
    shape = shape.firstChild;
    while (shape && shape.key != key) shape = shape.nextSibling;
  }
  return shape;
}

/** @inline */
function tableOfShape(shape: Shape, pairs: Value): Table {
  const count = i32(shape.count);
  const isInline = count <= MAX_INLINE_FIELDS;
  const table = allocateTable(shape, isInline ? count : 0);
  if (!isInline) {
    table.storage = allocate(usize(count) * VALUE_SIZE);
    table.count = u8(count);
  }
  const fields = table.fieldAt(0);
  for (let index = 0; index < count; index++) fields.plus(index).set(pairs.plus(2 * index + 1));
  return table;
}

function tableOfPairs(pairs: Value, count: i32): Table {
  const table = newTable(0, count);
  for (let index = 0; index < count; index++) {
    watchTurn(++decoder.valueCount);
    const key = pairs.plus(2 * index);
    // A key that begins with a digit is an id rather than a field, and would make a shape for one table.
    if (isDigit(key.string.byteAt(0)) && findField(table, key.string) == ABSENT) {
      addEntry(table, key);
    }
    rawSetField(table, key.string, key.plus(1));
  }
  return table;
}

/** Columns count characters, as an editor's do. */
function reject(place: usize, problem: string): void {
  let line = 1;
  let column = 1;
  for (let at = decoder.start; at < place; at++) {
    if (!isContinuation(at)) column++;
    if (!endsLine(at)) continue;
    line++;
    column = 1;
  }
  builtinError(
    "invalid JSON: %s at line %s column %s",
    literal(place == decoder.end ? "unexpected end of the text" : problem),
    numberToString(line),
    numberToString(column),
  );
}
