// Most small functions are written once, as their fast call. The ordinary call only checks the
// arguments, raising errors and converting strings, and then runs that too.

import { vm } from "../heap/state";
import { Closure } from "../heap/objects/closure";
import { LuauString } from "../heap/objects/string";
import { Table } from "../heap/objects/table";
import { DECLINED, Tag } from "../abi/tags";
import { Value } from "../heap/objects/value";
import { enterBuiltin, maySkipFrame } from "../interp/calls";
import { runWithoutFrame } from "../interp/instructions/calls-and-returns";
import { FastCall, registerFastCall, runFastCall } from "../interp/instructions/fast-calls";
import {
  argument,
  argumentCount,
  BuiltinBody,
  checkNumber,
  checkTag,
  defineFunction,
  push,
} from "./api";

export function defineFast(
  library: Table,
  name: string,
  id: i32,
  body: BuiltinBody,
  fastCall: FastCall,
): Closure {
  registerFastCall(id, fastCall);
  const closure = defineFunction(library, name, body, id);
  closure.code.entry = enterFastBuiltin.index;
  return closure;
}

/** A call that cannot tell its target beforehand, or its count of arguments, needs no frame either. */
function enterFastBuiltin(callee: Value, count: i32): i32 {
  const results = maySkipFrame()
    ? runWithoutFrame(callee.closure.code.count, callee, count)
    : DECLINED;
  return results != DECLINED ? results : enterBuiltin(callee, count);
}

/**
 * Returns the result of the builtin's fast call on the first `count` arguments. A caller that has not
 * ruled out `DECLINED` must turn it into an error.
 */
export function returnFastResult(count: i32): i32 {
  const base = vm.frame.base;
  return runFastCall(vm.frame.closure.code.count, push(), base, base.plus(1), base.plus(2), count);
}

/** Makes the argument a number in its slot, or fails. */
export function requireNumber(position: i32): f64 {
  const number = checkNumber(position);
  argument(position).setNumber(number);
  return number;
}

/** Ends a builtin that takes `count` numbers. */
export function returnForNumbers(count: i32): i32 {
  for (let position = 1; position <= count; position++) requireNumber(position);
  return returnFastResult(count);
}

/** Ends a builtin that takes `count` values of one type. */
export function returnForTagged(tag: Tag, count: i32): i32 {
  for (let position = 1; position <= count; position++) checkTag(position, tag);
  return returnFastResult(count);
}

export function onNumber(): i32 {
  return returnForNumbers(1);
}

/** Where both are wrong, upstream complains of the second. */
export function onTwoNumbers(): i32 {
  requireNumber(2);
  return returnForNumbers(2);
}

export function onAllNumbers(): i32 {
  return returnForNumbers(argumentCount());
}

/** @inline */
export function isOneNumber(first: Value, count: i32): bool {
  return count >= 1 && first.isNumber;
}

/** @inline */
export function areTwoNumbers(first: Value, second: Value, count: i32): bool {
  return count >= 2 && first.isNumber && second.isNumber;
}

/** @inline */
export function areThreeNumbers(first: Value, second: Value, third: Value, count: i32): bool {
  return count >= 3 && first.isNumber && second.isNumber && third.isNumber;
}

/**
 * A fast call's argument at `position`, from the second on.
 * @inline
 */
export function laterArgument(second: Value, third: Value, position: i32): Value {
  return position == 2 ? second : third.plus(position - 3);
}

// Each of these writes a fast call's result and gives the count.

/** @inline */
export function giveNumber(result: Value, value: f64): i32 {
  result.setNumber(value);
  return 1;
}

/** @inline */
export function giveBoolean(result: Value, value: bool): i32 {
  result.setBoolean(value);
  return 1;
}

/** @inline */
export function giveString(result: Value, value: LuauString): i32 {
  result.setString(value);
  return 1;
}

/** @inline */
export function giveValue(result: Value, value: Value): i32 {
  result.set(value);
  return 1;
}
