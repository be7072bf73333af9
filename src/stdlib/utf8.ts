// A string's terminating zero is no continuation byte, so it stops every walk over a sequence.

import { readByte } from "../heap/characters";
import { watchItems } from "../heap/clock";
import { vm } from "../heap/state";
import { literal, reserveText } from "../heap/text";
import { coerceToNumber } from "../interp/instructions/arithmetic";
import {
  argument,
  argumentCount,
  argumentError,
  builtinError,
  chargeElements,
  checkInt,
  checkString,
  defineField,
  defineFunction,
  defineLibrary,
  optionalInt,
  push,
  returnNil,
  returnNumber,
  returnObject,
  truncateToInt,
} from "./api";
import { BLOCK_SIZE } from "./string/byte-search";
import { absolutePosition, defineIteratorFactory, requireRoom, stringOf } from "./string/support";

const MAX_CODE_POINT = 0x10ffff;
export const MAX_SEQUENCE_LENGTH = 4;
export const FIRST_SURROGATE = 0xd800;
const SURROGATE_COUNT = 0x800;
const CONTINUATION = 0x80;
const CONTINUATION_BITS = 6;
const CONTINUATION_MASK = (1 << CONTINUATION_BITS) - 1;
export const INVALID = -1;

export function openUtf8(): void {
  const library = defineLibrary("utf8", 5);
  defineFunction(library, "offset", offset);
  defineFunction(library, "codepoint", codePoint);
  defineFunction(library, "char", char);
  defineFunction(library, "len", len);
  defineIteratorFactory(library, "codes", codes, nextCode);
  defineField(library, "charpattern").setString(literal("[\x00-\x7f\xc2-\xf4][\x80-\xbf]*"));
}

/** @inline */
export function isContinuation(at: usize): bool {
  return (readByte(at) & ~CONTINUATION_MASK) == CONTINUATION;
}

/** @inline */
export function isSurrogate(code: i32): bool {
  return u32(code - FIRST_SURROGATE) < u32(SURROGATE_COUNT);
}

/** @inline */
export function encodedLength(code: i32): i32 {
  return code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
}

/**
 * The code point at `at`, or `INVALID`.
 * @inline
 */
function decode(at: usize): i32 {
  return readByte(at) < 0x80 ? readByte(at) : decodeSequence(at);
}

export function decodeSequence(at: usize): i32 {
  const length = clz(~(readByte(at) << 24));
  if (length < 2 || length > MAX_SEQUENCE_LENGTH) return INVALID;
  let code = readByte(at) & (0x7f >> length);
  for (let index = 1; index < length; index++) {
    if (!isContinuation(++at)) return INVALID;
    code = (code << CONTINUATION_BITS) | (readByte(at) & CONTINUATION_MASK);
  }
  return encodedLength(code) != length || code > MAX_CODE_POINT || isSurrogate(code)
    ? INVALID
    : code;
}

/** Returns the length of the sequence. */
export function encodeSequence(target: usize, code: i32): i32 {
  const length = encodedLength(code);
  for (let index = length - 1; index > 0; index--) {
    store<u8>(target + usize(index), CONTINUATION | (code & CONTINUATION_MASK));
    code >>= CONTINUATION_BITS;
  }
  store<u8>(target, length == 1 ? code : (0xff00 >> length) | code);
  return length;
}

function invalidCode(): void {
  builtinError("invalid UTF-8 code");
}

function char(): i32 {
  const target = reserveText(usize(argumentCount() * MAX_SEQUENCE_LENGTH));
  let length = 0;
  for (let position = 1; position <= argumentCount(); position++) {
    const code = checkInt(position);
    if (u32(code) > u32(MAX_CODE_POINT)) argumentError(position, "value out of range");
    length += encodeSequence(target + usize(length), code);
  }
  return returnObject(stringOf(target, length));
}

function len(): i32 {
  const subject = checkString(1);
  const first = absolutePosition(optionalInt(2, 1), subject.length);
  const last = absolutePosition(optionalInt(3, -1), subject.length);
  if (first < 1 || first - 1 > subject.length) argumentError(2, "initial position out of string");
  if (last > subject.length) argumentError(3, "final position out of string");
  chargeElements(last - first);

  const end = subject.bytes + usize(last);
  let count = 0;
  for (let at = subject.bytes + usize(first - 1); at < end;) {
    if (readByte(at) < 0x80 && at + BLOCK_SIZE <= end) {
      const asciiCount = ctz(i8x16.bitmask(v128.load(at)) | (1 << i32(BLOCK_SIZE)));
      at += usize(asciiCount);
      count += asciiCount;
      continue;
    }
    const code = decode(at);
    if (code == INVALID) return returnNil() + returnNumber(i32(at - subject.bytes) + 1);
    at += usize(encodedLength(code));
    count++;
  }
  return returnNumber(count);
}

function codePoint(): i32 {
  const subject = checkString(1);
  const first = absolutePosition(optionalInt(2, 1), subject.length);
  const last = absolutePosition(optionalInt(3, first), subject.length);
  if (first < 1) argumentError(2, "out of range");
  if (last > subject.length) argumentError(3, "out of range");
  if (last > first) requireRoom(last - first + 1, "string slice too long");
  let count = 0;
  for (let index = first - 1; index < last; count++) {
    const code = decode(subject.bytes + usize(index));
    if (code == INVALID) invalidCode();
    push().setNumber(code);
    index += encodedLength(code);
  }
  return count;
}

function offset(): i32 {
  const subject = checkString(1);
  const bytes = subject.bytes;
  const count = checkInt(2);
  const fallback = count >= 0 ? 1 : subject.length + 1;
  const start = absolutePosition(optionalInt(3, fallback), subject.length) - 1;
  if (start < 0 || start > subject.length) argumentError(3, "position out of range");
  if (count != 0 && isContinuation(bytes + usize(start))) {
    builtinError("initial position is a continuation byte");
  }

  // The first character counted forwards is the one at the start.
  let index = start;
  let left = count > 0 ? count - 1 : count;
  for (; left > 0 && index < subject.length; left -= i32(!isContinuation(bytes + usize(index))))
    index++;
  while (index > 0 && (left < 0 || isContinuation(bytes + usize(index)))) {
    index--;
    if (left < 0 && (index == 0 || !isContinuation(bytes + usize(index)))) left++;
  }
  chargeElements(abs(index - start));
  return left == 0 ? returnNumber(index + 1) : returnNil();
}

function codes(): i32 {
  const subject = checkString(1);
  // The iterator has no state, so all loops share the closure.
  push().set(vm.frame.closure.upvalues);
  push().setString(subject);
  push().setNumber(0);
  return 3;
}

function nextCode(): i32 {
  const subject = checkString(1);
  const control = argument(2).isNumber ? argument(2) : coerceToNumber(argument(2));
  // The last character's position is the index of the byte after its first.
  const previous = control ? truncateToInt(control.number) : 0;
  let index = max(previous, 0);
  if (index >= subject.length) return 0;
  if (previous > 0) {
    while (isContinuation(subject.bytes + usize(index))) index++;
    watchItems(index - previous);
    if (index == subject.length) return 0;
  }
  const at = subject.bytes + usize(index);
  const code = decode(at);
  if (code == INVALID || isContinuation(at + usize(encodedLength(code)))) invalidCode();
  return returnNumber(index + 1) + returnNumber(code);
}
