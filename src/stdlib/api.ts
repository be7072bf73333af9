// The narrow API that libraries are written on.
//
// A builtin is a `() => i32`. It finds its arguments in the top frame, pushes its results, and
// returns how many of the topmost values they are. It may push `BUILTIN_STACK_SLOTS` values without
// asking; `reserveValues` makes room for more.
//
// The collector runs only inside calls to Luau code (`callbacks.ts`), and while the task is parked.
// Across those, keep objects on the stack, and hold no `Value`: the stack moves.

import { BuiltinId } from "../abi/builtin-id";
import { watchItems } from "../heap/clock";
import { Closure, newClosure } from "../heap/objects/closure";
import { appendPosition, raiseString } from "../heap/errors";
import { tryCall } from "../heap/exceptions";
import { HeapObject } from "../heap/objects/object";
import { MAX_BUILTIN_VALUES } from "../abi/limits";
import { typeName } from "../heap/objects/metatables";
import { metamethodName, tagName } from "../heap/objects/names";
import { rootShape } from "../heap/objects/shape";
import { pendingError, vm } from "../heap/state";
import { intern, LuauString } from "../heap/objects/string";
import { fieldSlot, moveFields } from "../heap/objects/table-growth";
import { allocateTable, Table } from "../heap/objects/table";
import { ErrorKind, Metamethod, ROUNDING_BIAS, Status, Tag } from "../abi/tags";
import {
  appendFormatted,
  appendLiteral,
  appendNumber,
  appendString,
  beginText,
  finishText,
  literal,
  numberToString,
} from "../heap/text";
import { callDepth, growStack } from "../heap/objects/thread";
import { ABSENT, Value } from "../heap/objects/value";
import { coerceToNumber } from "../interp/instructions/arithmetic";
import { newBuiltin } from "../interp/embedding";
import { chargeSteps } from "../interp/interrupt";

export type BuiltinBody = () => i32;

const ELEMENTS_PER_STEP = 8;
const MIN_CHARGED_ELEMENTS = 256;

const TWO_TO_THE_51 = 2251799813685248.0;
export const TWO_TO_THE_63 = 9223372036854775808.0;

/**
 * How many values the frame has: the arguments, until something is pushed.
 * @inline
 */
export function argumentCount(): i32 {
  return vm.top.slotsAbove(vm.frame.base);
}

/**
 * The argument at `position`, counted from 1 as messages count; `ABSENT` if there is none.
 * @inline
 */
export function argument(position: i32): Value {
  const slot = vm.frame.base.plus(position - 1);
  return slot.address < vm.top.address ? slot : ABSENT;
}

/** @inline */
export function checkAny(position: i32): Value {
  const value = argument(position);
  if (value == ABSENT) builtinError("missing argument #%s", numberToString(position));
  return value;
}

/** @inline */
export function checkTag(position: i32, tag: Tag): Value {
  const value = argument(position);
  if (value.tag != tag) wrongType(position, tagName(tag));
  return value;
}

/** @inline */
export function checkTable(position: i32): Table {
  return checkTag(position, Tag.Table).table;
}

/**
 * A number, or a string that reads as one.
 * @inline
 */
export function checkNumber(position: i32): f64 {
  const value = argument(position);
  return value.isNumber ? value.number : coerceArgumentToNumber(position);
}

function coerceArgumentToNumber(position: i32): f64 {
  const number = coerceToNumber(argument(position));
  if (!number) wrongType(position, tagName(Tag.Number));
  return number!.number;
}

/**
 * Truncates as upstream does on x86-64, where what does not fit becomes the lowest integer.
 * @inline
 */
export function truncateToInt(value: f64): i32 {
  return abs(value) < 2147483648.0 ? lowWordOf(value) : i32.MIN_VALUE;
}

/**
 * Truncates to 64 bits in the same way, and keeps the low 32.
 * @inline
 */
export function truncateToWord(value: f64): u32 {
  if (abs(value) < TWO_TO_THE_51) return u32(lowWordOf(value));
  return abs(value) < TWO_TO_THE_63 ? u32(i64(value)) : 0;
}

/**
 * For a number below 2⁵¹. It is much faster than a saturating conversion.
 * @inline
 */
function lowWordOf(value: f64): i32 {
  return i32(reinterpret<i64>(trunc(value) + ROUNDING_BIAS));
}

/** @inline */
export function checkInt(position: i32): i32 {
  return truncateToInt(checkNumber(position));
}

/** @inline */
export function optionalInt(position: i32, fallback: i32): i32 {
  return argument(position).isNil ? fallback : checkInt(position);
}

/**
 * A string. A number is converted in its slot.
 * @inline
 */
export function checkString(position: i32): LuauString {
  const value = argument(position);
  return value.isString ? value.string : coerceArgumentToString(position);
}

function coerceArgumentToString(position: i32): LuauString {
  const value = argument(position);
  if (!value.isNumber) wrongType(position, tagName(Tag.String));
  value.setString(numberToString(value.number));
  return value.string;
}

/**
 * A new slot on top of the stack, to be set at once.
 * @inline
 */
export function push(): Value {
  const slot = vm.top;
  vm.top = slot.plus(1);
  return slot;
}

/**
 * Whether a few values can be pushed as things are.
 * @inline
 */
export function hasRoom(count: i32): bool {
  return (
    vm.top.plus(count).address <= vm.stackLimit && argumentCount() + count <= MAX_BUILTIN_VALUES
  );
}

/** Makes room to push `count` values. Returns false if there may not or cannot be so many. */
export function reserveValues(count: i32): bool {
  if (count > MAX_BUILTIN_VALUES || argumentCount() + count > MAX_BUILTIN_VALUES) return false;
  watchItems(count);
  if (vm.top.plus(count).address <= vm.stackLimit) return true;
  return tryCall(growForValues.index, vm.top.address, count) >= 0;
}

function growForValues(top: Value, count: i32): i32 {
  growStack(top, count);
  return count;
}

/**
 * Counts work on `count` elements or bytes towards the time limits. A few are not worth a call.
 * @inline
 */
export function chargeElements(count: i32): void {
  if (count >= MIN_CHARGED_ELEMENTS) chargeSteps(count / ELEMENTS_PER_STEP);
}

// Each of these pushes one result and gives the count, so that a builtin can return it.

/** @inline */
export function returnNil(): i32 {
  push().setNil();
  return 1;
}

/** @inline */
export function returnBoolean(value: bool): i32 {
  push().setBoolean(value);
  return 1;
}

/** @inline */
export function returnNumber(value: f64): i32 {
  push().setNumber(value);
  return 1;
}

/** @inline */
export function returnObject(value: HeapObject): i32 {
  push().setObject(value);
  return 1;
}

/** @inline */
export function returnValue(value: Value): i32 {
  push().set(value);
  return 1;
}

/** Appends `file:line: ` for the function `level` frames below the running one, if that has a line. */
export function appendCallerPosition(level: i32): void {
  if (u32(level) >= u32(callDepth())) return;
  const frame = vm.frame.plus(-level);
  if (frame.isLuau && frame.line > 0) appendPosition(frame);
}

/**
 * For a builtin to return: fails with the pending error, without the cost of an exception. Text gets
 * the position of the function `level` frames down, unless that is zero.
 */
export function fail(level: i32): i32 {
  if (level > 0 && (pendingError.isString || pendingError.isNumber)) {
    const start = beginText();
    appendCallerPosition(level);
    if (pendingError.isString) appendString(pendingError.string);
    else appendNumber(pendingError.number);
    pendingError.setString(finishText(start));
  }
  vm.errorKind = ErrorKind.Runtime;
  return Status.Failed;
}

/** The part of a string before its first zero byte, which is all that upstream's C functions see. */
export function beforeZero(value: LuauString): LuauString {
  let length = 0;
  while (value.byteAt(length) != 0) length++;
  watchItems(length);
  return length == value.length ? value : intern(value.bytes, length);
}

/** Raises an error at the builtin's caller. Each `%s` stands for the next of the strings. */
export function builtinError(
  template: string,
  first: LuauString | null = null,
  second: LuauString | null = null,
  third: LuauString | null = null,
): void {
  const start = beginText();
  appendCallerPosition(1);
  appendFormatted(template, first, second, third);
  raiseString(finishText(start));
}

/** Raises "invalid argument #2 to 'name' (reason)". */
export function argumentError(
  position: i32,
  reason: string,
  first: LuauString | null = null,
  second: LuauString | null = null,
): void {
  raiseAboutArgument("invalid", position, reason, first, second);
}

export function wrongType(position: i32, expected: LuauString): void {
  const value = argument(position);
  if (value == ABSENT) raiseAboutArgument("missing", position, "%s expected", expected, null);
  argumentError(position, "%s expected, got %s", expected, typeName(value));
}

function raiseAboutArgument(
  problem: string,
  position: i32,
  reason: string,
  first: LuauString | null,
  second: LuauString | null,
): void {
  const start = beginText();
  appendCallerPosition(1);
  appendLiteral(problem);
  appendFormatted(" argument #%s", numberToString(position));
  let name = vm.frame.closure.code.name;
  if (name == metamethodName(Metamethod.NameCall)) name = vm.methodName;
  if (name) appendFormatted(" to '%s'", name);
  appendLiteral(" (");
  appendFormatted(reason, first, second);
  appendLiteral(")");
  raiseString(finishText(start));
}

/**
 * A builtin closure. Its upvalues are the caller's to fill. `id`, a `BuiltinId` or an `Intrinsic`,
 * lets the JIT recognise it; only `openLibraries` may give one, so that it has one address in all VMs.
 */
export function newBuiltinClosure(
  name: LuauString | null,
  body: BuiltinBody,
  upvalueCount: i32 = 0,
  id: i32 = BuiltinId.None,
): Closure {
  const builtin = newBuiltin(name, body.index);
  builtin.count = u8(id);
  return newClosure(builtin, vm.mainThread.globals, upvalueCount);
}

// Libraries are defined before the first collection, so these need no barrier.

/** The slot of a new field of a library. */
/** Enough for the largest library, and for the globals. */
const LIBRARY_FIELDS = 54;

export function defineField(library: Table, name: string): Value {
  return fieldSlot(library, literal(name));
}

export function defineFunction(
  library: Table,
  name: string,
  body: BuiltinBody,
  id: i32 = BuiltinId.None,
  upvalueCount: i32 = 0,
): Closure {
  const key = literal(name);
  const closure = newBuiltinClosure(key, body, upvalueCount, id);
  fieldSlot(library, key).setObject(closure);
  return closure;
}

/** A function that may call Luau code or park, and then goes on in `continuation`. */
export function defineResumable(
  library: Table,
  name: string,
  body: BuiltinBody,
  continuation: BuiltinBody,
): void {
  defineFunction(library, name, body).builtin.continuation = continuation.index;
}

/** Growing by steps would go through a dozen size classes, and make a page of each resident. */
export function makeRoomForLibrary(empty: Table): void {
  moveFields(empty, 0, LIBRARY_FIELDS);
}

/** A new global table. `size` is the room that upstream gives it, which decides its order. */
export function defineLibrary(name: string, size: i32): Table {
  const library = allocateTable(rootShape(size), 0);
  makeRoomForLibrary(library);
  defineField(vm.mainThread.globals, name).setTable(library);
  return library;
}
