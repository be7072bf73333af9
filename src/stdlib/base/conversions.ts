// Values as text: what `tostring`, `print` and `%*` give.

import { Char } from "../../heap/characters";
import { writeUnsigned } from "../../heap/numbers/digits";
import { typeName } from "../../heap/objects/metatables";
import { Name, nameOf, tagName } from "../../heap/objects/names";
import { MAX_NUMBER_LENGTH } from "../../heap/numbers/number-text";
import { identityHash } from "../../heap/objects/object";
import { LuauString } from "../../heap/objects/string";
import { Tag } from "../../abi/tags";
import {
  appendByte,
  appendLiteral,
  appendNumber,
  appendString,
  beginText,
  finishText,
  numberToString,
  reserveText,
  text,
} from "../../heap/text";
import { vm } from "../../heap/state";
import { Value } from "../../heap/objects/value";
import { argument, builtinError, push } from "../api";
import { takeResult } from "../callbacks";

export const HEX_DIGITS = "0123456789abcdef";

/** What `tostring` gives for a value that has no `__tostring`. */
export function plainValueToString(value: Value): LuauString {
  if (value.isString) return value.string;
  if (value.tag <= Tag.True) return keywordFor(value);
  const start = beginText();
  appendPlainValue(value);
  return finishText(start);
}

/** Lays out a call of `__tostring` on an argument, above a note of which it is. */
export function pushConversion(position: i32, handler: Value): void {
  const value = argument(position);
  push().setNumber(position);
  push().set(handler);
  push().set(value);
}

/** Ends that call, and puts its result in the argument's place. Returns the position. */
export function takeConversion(count: i32): i32 {
  const converted = takeString(count);
  vm.top = vm.top.plus(-1);
  const position = i32(vm.top.number);
  argument(position).setString(converted);
  return position;
}

/** Ends a call of `__tostring`. */
export function takeString(count: i32): LuauString {
  const result = takeResult(count);
  if (result.isNumber) return numberToString(result.number);
  if (!result.isString) builtinError("'__tostring' must return a string");
  return result.string;
}

/** @inline */
function keywordFor(value: Value): LuauString {
  return value.isNil ? tagName(Tag.Nil) : nameOf(value.isTruthy ? Name.True : Name.False);
}

export function appendPlainValue(value: Value): void {
  if (value.isNumber) appendNumber(value.number);
  else if (value.isString) appendString(value.string);
  else if (value.isCollectable) appendIdentity(value);
  else if (value.isVector) appendVector(value);
  else if (value.isInteger) appendInteger(value.integer);
  else appendString(keywordFor(value));
}

/** It looks like an address, but is the same on every tier and host. */
function appendIdentity(value: Value): void {
  appendString(typeName(value));
  appendLiteral(": 0x");
  const identity = u64(identityHash(value.object));
  for (let shift: i64 = 60; shift >= 0; shift -= 4) {
    appendByte(HEX_DIGITS.charCodeAt(i32(identity >> shift) & 15));
  }
}

function appendVector(value: Value): void {
  appendNumber(value.x);
  appendLiteral(", ");
  appendNumber(value.y);
  appendLiteral(", ");
  appendNumber(value.z);
}

function appendInteger(value: i64): void {
  if (value < 0) appendByte(Char.Minus);
  const digits = reserveText(MAX_NUMBER_LENGTH);
  text.length += writeUnsigned(digits, u64(abs(value))) - digits;
}
