// How a builtin calls Luau code. It leaves in its frame all that it needs to go on, and passes a negative
// count on as its own. Its continuation then finds the count in the frame. Either way, `takeResult` comes next:
//
//   const count = callBackWith(handler, value);
//   return count < 0 ? count : finish(takeResult(count));
//
// The collector runs during the call, and the stack may move.

import { Status, Tag } from "../abi/tags";
import { copyBytes } from "../heap/bytes";
import { raiseOutOfMemory } from "../heap/errors";
import { tryCall } from "../heap/exceptions";
import { callDepth, reserveSlots } from "../heap/objects/thread";
import { newBuffer } from "../heap/objects/userdata";
import { ABSENT, Value } from "../heap/objects/value";
import { vm } from "../heap/state";
import { reserveText, text } from "../heap/text";
import { callDriven } from "../interp/driver";
import { destination, findIndexed } from "../interp/indexing";
import { callNested, endNestedCall } from "../interp/nested-calls";
import { push, returnValue } from "./api";

/** @inline */
function calleeBelow(argumentCount: i32): Value {
  const callee = vm.top.plus(-1 - argumentCount);
  vm.frame.calleeIndex = callee.slotsAbove(vm.frame.base);
  return callee;
}

/**
 * Calls the value below the top `argumentCount`.
 * @inline
 */
export function callBack(argumentCount: i32): i32 {
  return callNested(calleeBelow(argumentCount), argumentCount);
}

/** @inline */
export function callBackWith(callee: Value, first: Value, second: Value): i32 {
  const slot = vm.top;
  slot.set(callee);
  slot.plus(1).set(first);
  slot.plus(2).set(second);
  vm.top = slot.plus(3);
  return callBack(2);
}

/**
 * Ends the call, and pops all that belongs to it. Its first result is good until the next push.
 * @inline
 */
export function takeResult(count: i32): Value {
  endNestedCall();
  vm.top = vm.frame.base.plus(vm.frame.calleeIndex);
  return count == 0 ? ABSENT : vm.top;
}

/**
 * For a host function: replaces the key on top of the stack with `receiver[key]`. Returns zero or a `Status`,
 * after which its continuation has to call `endIndex`.
 */
export function beginIndex(receiver: Value): i32 {
  const key = vm.top.plus(-1);
  const value = findIndexed(receiver, key);
  if (value) {
    key.set(value);
    return 0;
  }
  const callee = reserveSlots(key, 3);
  callee.plus(2).set(callee);
  callee.plus(1).set(destination.holder);
  callee.set(destination.handler);
  vm.top = callee.plus(3);
  const count = callBack(2);
  if (count >= 0) endIndex(count);
  return min(count, 0);
}

export function endIndex(count: i32): void {
  returnValue(takeResult(count));
}

// The text buffer belongs to the host stack. So a builtin that is building text has a shelf in its frame, to
// which the text moves if the task parks: one slot for a buffer, and one for how much of that is in use.

export const SHELF_SLOTS = 2;
/** In place of a length, if there was no memory for the text. */
const LOST: f64 = -1;

/** @inline */
export function pushShelf(): void {
  push().setNil();
  push().setNumber(0);
}

/** For one that has come from a save. */
export function isShelf(shelf: Value): bool {
  const isBuffer = shelf.tag == Tag.Buffer;
  const room = isBuffer ? shelf.buffer.length : 0;
  return (isBuffer || shelf.isNil) && shelf.plus(1).isWholeWithin(i32(LOST), room);
}

/** `callBack` for a builtin whose text begins at `start`, and whose shelf is at `position`. */
export function callBackInText(argumentCount: i32, start: usize, position: i32): i32 {
  const depth = callDepth();
  const count = callDriven(calleeBelow(argumentCount), argumentCount);
  if (count == Status.Unwound)
    shelveText(start, vm.thread.frames.plus(depth).base.plus(position - 1));
  return count;
}

/** Moves the text from `start` on to the end of what the shelf has. It cannot fail, since the task is parking. */
export function shelveText(start: usize, shelf: Value): void {
  const used = shelf.plus(1);
  if (used.number == LOST || tryCall(addToShelf.index, shelf.address, i32(text.length - start)) < 0)
    used.setNumber(LOST);
  text.length = start;
}

function addToShelf(shelf: Value, length: i32): i32 {
  if (length == 0) return 0;
  const used = i32(shelf.plus(1).number);
  if (shelf.isNil || length > shelf.buffer.length - used) {
    const larger = newBuffer(length + used + (used >> 1));
    if (used > 0) copyBytes(larger.bytes, shelf.buffer.bytes, usize(used));
    shelf.setObject(larger);
  }
  copyBytes(
    shelf.buffer.bytes + usize(used),
    text.data + text.length - usize(length),
    usize(length),
  );
  shelf.plus(1).setNumber(f64(used + length));
  return 0;
}

/**
 * Puts what the shelf has in front of the text that begins at `start`.
 * @inline
 */
export function unshelveText(start: usize, shelf: Value): void {
  if (shelf.plus(1).number != 0) prependShelved(start, shelf);
}

function prependShelved(start: usize, shelf: Value): void {
  if (shelf.plus(1).number == LOST) raiseOutOfMemory();
  const length = usize(shelf.plus(1).number);
  reserveText(length);
  memory.copy(text.data + start + length, text.data + start, text.length - start);
  copyBytes(text.data + start, shelf.buffer.bytes, length);
  text.length += length;
}
