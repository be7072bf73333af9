import { BuiltinId } from "../abi/builtin-id";
import { copyBytes } from "../heap/bytes";
import { DECLINED, Intrinsic, Tag } from "../abi/tags";
import { Buffer, newBuffer } from "../heap/objects/userdata";
import { Value } from "../heap/objects/value";
import {
  argumentError,
  builtinError,
  chargeElements,
  checkInt,
  checkNumber,
  checkString,
  checkTag,
  defineFunction,
  defineLibrary,
  optionalInt,
  returnNumber,
  returnObject,
  truncateToInt,
  truncateToWord,
} from "./api";
import { defineFast, giveNumber, requireNumber, returnFastResult } from "./fast-forms";
import { stringOf, truncateToLong } from "./string/support";

const MAX_BIT_COUNT = 32;

export function openBuffer(): void {
  const library = defineLibrary("buffer", 28);
  defineFunction(library, "create", create);
  defineFunction(library, "fromstring", fromString);
  defineFunction(library, "tostring", toString);
  defineFast(library, "readi8", BuiltinId.BufferReadI8, read, readI8);
  defineFast(library, "readu8", BuiltinId.BufferReadU8, read, readU8);
  defineFast(library, "readi16", BuiltinId.BufferReadI16, read, readI16);
  defineFast(library, "readu16", BuiltinId.BufferReadU16, read, readU16);
  defineFast(library, "readi32", BuiltinId.BufferReadI32, read, readI32);
  defineFast(library, "readu32", BuiltinId.BufferReadU32, read, readU32);
  defineFast(library, "readf32", BuiltinId.BufferReadF32, read, readF32);
  defineFast(library, "readf64", BuiltinId.BufferReadF64, read, readF64);
  defineFast(library, "writei8", BuiltinId.BufferWriteU8, writeNumber, writeU8);
  defineFast(library, "writeu8", BuiltinId.BufferWriteU8, writeNumber, writeU8);
  defineFast(library, "writei16", BuiltinId.BufferWriteU16, writeNumber, writeU16);
  defineFast(library, "writeu16", BuiltinId.BufferWriteU16, writeNumber, writeU16);
  defineFast(library, "writei32", BuiltinId.BufferWriteU32, writeNumber, writeU32);
  defineFast(library, "writeu32", BuiltinId.BufferWriteU32, writeNumber, writeU32);
  defineFast(library, "writef32", BuiltinId.BufferWriteF32, writeNumber, writeF32);
  defineFast(library, "writef64", BuiltinId.BufferWriteF64, writeNumber, writeF64);
  defineFunction(library, "readstring", readString);
  defineFunction(library, "writestring", writeString);
  defineFunction(library, "len", len, Intrinsic.BufferLength);
  defineFunction(library, "copy", copy);
  defineFunction(library, "fill", fill);
  defineFunction(library, "readbits", readBits);
  defineFunction(library, "writebits", writeBits);
  defineFast(library, "readinteger", BuiltinId.BufferReadInteger, read, readI64);
  defineFast(library, "writeinteger", BuiltinId.BufferWriteInteger, writeInteger, writeI64);
}

/** @inline */
function checkBuffer(position: i32): Buffer {
  return checkTag(position, Tag.Buffer).buffer;
}

function outOfBounds(): void {
  builtinError("buffer access out of bounds");
}

/**
 * A negative offset or size is out of bounds too.
 * @inline
 */
function isInBounds(buffer: Buffer, offset: i32, size: i32): bool {
  return u64(u32(offset)) + u64(u32(size)) <= u64(buffer.length);
}

/** The address of a range that is about to be worked on. */
function checkRange(buffer: Buffer, offset: i32, size: i32): usize {
  if (!isInBounds(buffer, offset, size)) outOfBounds();
  chargeElements(size);
  return buffer.bytes + usize(offset);
}

function create(): i32 {
  const size = checkInt(1);
  if (size < 0) argumentError(1, "size");
  const buffer = newBuffer(size);
  chargeElements(size);
  return returnObject(buffer);
}

function fromString(): i32 {
  const source = checkString(1);
  const buffer = newBuffer(source.length);
  copyBytes(checkRange(buffer, 0, source.length), source.bytes, usize(source.length));
  return returnObject(buffer);
}

function toString(): i32 {
  const buffer = checkBuffer(1);
  return returnObject(stringOf(checkRange(buffer, 0, buffer.length), buffer.length));
}

function len(): i32 {
  return returnNumber(checkBuffer(1).length);
}

function readString(): i32 {
  const buffer = checkBuffer(1);
  const offset = checkInt(2);
  const size = checkInt(3);
  if (size < 0) argumentError(3, "size");
  return returnObject(stringOf(checkRange(buffer, offset, size), size));
}

function writeString(): i32 {
  const buffer = checkBuffer(1);
  const offset = checkInt(2);
  const source = checkString(3);
  const count = optionalInt(4, source.length);
  if (count < 0) argumentError(4, "count");
  if (count > source.length) builtinError("string length overflow");
  copyBytes(checkRange(buffer, offset, count), source.bytes, usize(count));
  return 0;
}

function copy(): i32 {
  const target = checkBuffer(1);
  const targetOffset = checkInt(2);
  const source = checkBuffer(3);
  const sourceOffset = optionalInt(4, 0);
  const size = optionalInt(5, source.length - sourceOffset);
  const from = checkRange(source, sourceOffset, size);
  const to = checkRange(target, targetOffset, size);
  if (source == target) memory.copy(to, from, usize(size));
  else copyBytes(to, from, usize(size));
  return 0;
}

function fill(): i32 {
  const buffer = checkBuffer(1);
  const offset = checkInt(2);
  const value = truncateToWord(checkNumber(3));
  const size = optionalInt(4, buffer.length - offset);
  memory.fill(checkRange(buffer, offset, size), u8(value), usize(size));
  return 0;
}

/**
 * The address of eight bytes that hold all the bits and do not pass the end of the buffer. They may
 * start in its header.
 * @inline
 */
function checkBitWindow(buffer: Buffer, offset: i64, count: i32): usize {
  if (offset < 0) outOfBounds();
  if (u32(count) > u32(MAX_BIT_COUNT)) builtinError("bit count is out of range of [0; 32]");
  if (offset > i64(buffer.length) * 8 - count) outOfBounds();
  return buffer.bytes + usize(min(i32(offset >> 3), buffer.length - i32(sizeof<u64>())));
}

/** @inline */
function shiftInWindow(buffer: Buffer, offset: i64, window: usize): u64 {
  return u64(offset - i64(i32(window - buffer.bytes)) * 8);
}

function readBits(): i32 {
  const buffer = checkBuffer(1);
  const offset = truncateToLong(checkNumber(2));
  const count = checkInt(3);
  const window = checkBitWindow(buffer, offset, count);
  const bits = load<u64>(window) >> shiftInWindow(buffer, offset, window);
  return returnNumber(f64(u32(bits & ((u64(1) << count) - 1))));
}

function writeBits(): i32 {
  const buffer = checkBuffer(1);
  const offset = truncateToLong(checkNumber(2));
  const count = checkInt(3);
  const value = u64(truncateToWord(checkNumber(4)));
  const window = checkBitWindow(buffer, offset, count);
  const shift = shiftInWindow(buffer, offset, window);
  const mask = ((u64(1) << count) - 1) << shift;
  store<u64>(window, (load<u64>(window) & ~mask) | ((value << shift) & mask));
  return 0;
}

// Scalars. With their arguments checked, the fast calls decline only what is out of bounds.

function read(): i32 {
  checkPlace();
  return returnAccess(2);
}

function writeNumber(): i32 {
  checkPlace();
  requireNumber(3);
  return returnAccess(3);
}

function writeInteger(): i32 {
  checkPlace();
  checkTag(3, Tag.Integer);
  return returnAccess(3);
}

function checkPlace(): void {
  checkBuffer(1);
  requireNumber(2);
}

function returnAccess(argumentCount: i32): i32 {
  const results = returnFastResult(argumentCount);
  if (results == DECLINED) outOfBounds();
  return results;
}

/**
 * The address of a `T`, or zero if the arguments name none.
 * @inline
 */
function placeOf<T>(buffer: Value, offset: Value): usize {
  if (buffer.tag != Tag.Buffer || !offset.isNumber) return 0;
  const index = truncateToInt(offset.number);
  return isInBounds(buffer.buffer, index, i32(sizeof<T>()))
    ? buffer.buffer.bytes + usize(index)
    : 0;
}

/** @inline */
function loadNumber<T extends number>(
  result: Value,
  buffer: Value,
  offset: Value,
  count: i32,
): i32 {
  const place = count >= 2 ? placeOf<T>(buffer, offset) : 0;
  return place == 0 ? DECLINED : giveNumber(result, f64(load<T>(place)));
}

/** @inline */
function storeNumber<T extends number>(
  buffer: Value,
  offset: Value,
  value: Value,
  count: i32,
): i32 {
  const place = count >= 3 && value.isNumber ? placeOf<T>(buffer, offset) : 0;
  if (place == 0) return DECLINED;
  if (isInteger<T>()) store<T>(place, truncateToWord(value.number) as T);
  else if (sizeof<T>() == sizeof<f32>()) store<f32>(place, f32(value.number));
  else store<f64>(place, value.number);
  return 0;
}

function readI8(result: Value, buffer: Value, offset: Value, _: Value, count: i32): i32 {
  return loadNumber<i8>(result, buffer, offset, count);
}

function readU8(result: Value, buffer: Value, offset: Value, _: Value, count: i32): i32 {
  return loadNumber<u8>(result, buffer, offset, count);
}

function readI16(result: Value, buffer: Value, offset: Value, _: Value, count: i32): i32 {
  return loadNumber<i16>(result, buffer, offset, count);
}

function readU16(result: Value, buffer: Value, offset: Value, _: Value, count: i32): i32 {
  return loadNumber<u16>(result, buffer, offset, count);
}

function readI32(result: Value, buffer: Value, offset: Value, _: Value, count: i32): i32 {
  return loadNumber<i32>(result, buffer, offset, count);
}

function readU32(result: Value, buffer: Value, offset: Value, _: Value, count: i32): i32 {
  return loadNumber<u32>(result, buffer, offset, count);
}

function readF32(result: Value, buffer: Value, offset: Value, _: Value, count: i32): i32 {
  return loadNumber<f32>(result, buffer, offset, count);
}

function readF64(result: Value, buffer: Value, offset: Value, _: Value, count: i32): i32 {
  return loadNumber<f64>(result, buffer, offset, count);
}

function writeU8(_: Value, buffer: Value, offset: Value, value: Value, count: i32): i32 {
  return storeNumber<u8>(buffer, offset, value, count);
}

function writeU16(_: Value, buffer: Value, offset: Value, value: Value, count: i32): i32 {
  return storeNumber<u16>(buffer, offset, value, count);
}

function writeU32(_: Value, buffer: Value, offset: Value, value: Value, count: i32): i32 {
  return storeNumber<u32>(buffer, offset, value, count);
}

function writeF32(_: Value, buffer: Value, offset: Value, value: Value, count: i32): i32 {
  return storeNumber<f32>(buffer, offset, value, count);
}

function writeF64(_: Value, buffer: Value, offset: Value, value: Value, count: i32): i32 {
  return storeNumber<f64>(buffer, offset, value, count);
}

function readI64(result: Value, buffer: Value, offset: Value, _: Value, count: i32): i32 {
  const place = count >= 2 ? placeOf<i64>(buffer, offset) : 0;
  if (place == 0) return DECLINED;
  result.setInteger(load<i64>(place));
  return 1;
}

function writeI64(_: Value, buffer: Value, offset: Value, value: Value, count: i32): i32 {
  const place = count >= 3 && value.tag == Tag.Integer ? placeOf<i64>(buffer, offset) : 0;
  if (place == 0) return DECLINED;
  store<i64>(place, value.integer);
  return 0;
}
