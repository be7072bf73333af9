// What the libraries that work on bytes have in common.

import { BuiltinId } from "../../abi/builtin-id";
import { watchBytes } from "../../heap/clock";
import { Builtin, Closure, newClosure } from "../../heap/objects/closure";
import { byteString, intern, LuauString } from "../../heap/objects/string";
import { Char, readByte } from "../../heap/characters";
import { Table } from "../../heap/objects/table";
import { literal } from "../../heap/text";
import { vm } from "../../heap/state";
import {
  BuiltinBody,
  builtinError,
  defineFunction,
  newBuiltinClosure,
  reserveValues,
  TWO_TO_THE_63,
} from "../api";
import { findByte } from "./byte-search";

/** @inline */
export function stringOf(bytes: usize, length: i32): LuauString {
  return length == 1 ? byteString(readByte(bytes)) : intern(bytes, length);
}

/** @inline */
export function stringBetween(start: usize, end: usize): LuauString {
  return stringOf(start, i32(end - start));
}

/** @inline */
export function endOf(value: LuauString): usize {
  return value.bytes + usize(value.length);
}

/** Where the string ends for C, and so for the functions that upstream hands to C. */
export function firstZeroOf(value: LuauString): usize {
  watchBytes(value.length);
  return findByte(value.bytes, endOf(value), Char.Null);
}

/**
 * A position counted from 1, or from the end if it is negative. One before the start becomes 0.
 * @inline
 */
export function absolutePosition(position: i32, length: i32): i32 {
  return position >= 0 ? position : max(position + length + 1, 0);
}

/**
 * `truncateToInt` for 64 bits.
 * @inline
 */
export function truncateToLong(value: f64): i64 {
  return abs(value) < TWO_TO_THE_63 ? i64(value) : i64.MIN_VALUE;
}

/** Makes room to push `count` values, or fails with `reason`. */
export function requireRoom(count: i32, reason: string): void {
  if (!reserveValues(count)) builtinError("stack overflow (%s)", literal(reason));
}

/** Defines a function that returns iterators. Returns the builtin that they share, which is its upvalue. */
export function defineIteratorFactory(
  library: Table,
  name: string,
  factory: BuiltinBody,
  step: BuiltinBody,
): Builtin {
  const closure = defineFunction(library, name, factory, BuiltinId.None, 1);
  closure.upvalues.setObject(newBuiltinClosure(null, step));
  return closure.upvalues.closure.builtin;
}

/** An iterator of the running factory. Its upvalues are the caller's to fill. */
export function newIterator(upvalueCount: i32): Closure {
  return newClosure(vm.frame.closure.upvalues.closure.code, vm.mainThread.globals, upvalueCount);
}
