// The driver takes over wherever a call did not simply return: it runs the frames that an unwinding
// left behind, and carries errors to protected frames. There is one driver on the host stack for
// each nested call and each running coroutine; it is responsible for the frames above its floor.

import { closeCells } from "../heap/objects/closure";
import { raiseHandlerError, runtimeError } from "../heap/errors";
import { throwException, tryCall } from "../heap/exceptions";
import {
  MAX_CALL_DEPTH,
  MAX_NESTING,
  MAX_NESTING_IN_HANDLER,
  MIN_NATIVE_DEPTH,
} from "../abi/limits";
import { Name, nameOf } from "../heap/objects/names";
import { pendingError, vm } from "../heap/state";
import { ErrorKind, Protection, Status, ThreadStatus } from "../abi/tags";
import { text } from "../heap/text";
import { callDepth, reserveSlots, setNativeDepthLimit, slotsEnd } from "../heap/objects/thread";
import { ABSENT, Value } from "../heap/objects/value";
import { callValue, leaveBuiltin, NOT_STARTED } from "./calls";
import { completeCall } from "./instructions/calls-and-returns";
import { interpret } from "./interpreter";
import { pausesAtBackEdge } from "./interrupt";
import { park, passPauseOn } from "./parking";

/**
 * Calls a value that cannot yield, and throws if it fails. Returns the number of results, and leaves
 * `vm.top` after the last.
 */
export function callNested(callee: Value, argumentCount: i32): i32 {
  return nest(callee, argumentCount);
}

/** @inline */
function nest(callee: Value, argumentCount: i32): i32 {
  const position = callee.slotsAbove(vm.thread.stack);
  const floor = callDepth();
  const nesting = vm.nesting++;
  const outerLimit = vm.nativeDepthLimit;
  const room = nativeRoom();
  if (floor + room != outerLimit) setNativeDepthLimit(floor + room);

  const textLength = text.length;
  const isPlain = callee.isFunction && vm.nesting < MAX_NESTING;
  const entry = isPlain ? callee.closure.code.entry : checkNestingAndCall.index;
  let count = tryCall(entry, callee.address, argumentCount);
  if (count < 0) count = drive(count, floor, room, nesting + 1, textLength);

  // After a failure the nesting stays as it is, for a handler to run on; the catcher resets it.
  if (count < 0) throwException();
  vm.nesting = nesting;
  passPauseOn();
  if (vm.nativeDepthLimit != outerLimit) setNativeDepthLimit(outerLimit);
  vm.top = vm.thread.stack.plus(position + count);
  return count;
}

function checkNestingAndCall(callee: Value, argumentCount: i32): i32 {
  if (vm.nesting >= MAX_NESTING) {
    if (vm.nesting == MAX_NESTING) runtimeError("C stack overflow");
    if (vm.nesting >= MAX_NESTING_IN_HANDLER) raiseHandlerError();
  }
  return callValue(callee, argumentCount);
}

/**
 * How many more Luau frames the host stack can take.
 * @inline
 */
export function nativeRoom(): i32 {
  return max(vm.nativeDepthLimit - callDepth(), MIN_NATIVE_DEPTH);
}

/**
 * The first slot that the top frame does not use, where a nested call can be laid out.
 * @inline
 */
export function freeSlot(): Value {
  return slotsEnd(vm.thread, vm.frame, vm.top);
}

/**
 * Calls `callee` above the top frame with up to three arguments. Returns where the first result is,
 * which stays good until the next call.
 */
export function callWith(
  callee: Value,
  first: Value,
  second: Value | null = null,
  third: Value | null = null,
): Value {
  const top = vm.top.slotsAbove(vm.thread.stack);
  // If this moves the stack, the arguments can still be read where they were.
  const slot = reserveSlots(freeSlot(), 4);
  slot.set(callee);
  slot.plus(1).set(first);
  if (second) slot.plus(2).set(second);
  if (third) slot.plus(3).set(third);
  const count = nest(slot, third ? 3 : second ? 2 : 1);
  const result = count == 0 ? ABSENT : vm.top.plus(-count);
  vm.top = vm.thread.stack.plus(top);
  return result;
}

/**
 * Goes on from a negative `status` until the frame above `floor` returns, an error passes all
 * protected frames, or the thread yields or parks. The last three arguments say how the host stack stands.
 */
export function drive(status: i32, floor: i32, room: i32, nesting: i32, textLength: usize): i32 {
  while (status < 0 && vm.thread.status == ThreadStatus.Running) {
    text.length = textLength;
    if (status == Status.Failed) {
      const catcher = protectedDepth(floor);
      if (catcher == floor || vm.isAborting) break;
      status = catchError(catcher, room);
      if (status < 0) break;
      vm.nesting = nesting;
      passPauseOn();
      if (callDepth() == floor) break;
      deliverResults(status);
    }
    status = tryCall(runUnwoundFrames.index, usize(floor), room);
  }
  return status;
}

/** Runs the frames above `floor`, each with the host stack to itself. */
export function runUnwoundFrames(floor: i32, room: i32): i32 {
  while (true) {
    setNativeDepthLimit(callDepth() + room);
    const count = vm.frame.isLuau ? interpret() : leaveBuiltin(continueBuiltin());
    if (count < 0 || callDepth() == floor) return count;
    if (deliverResults(count) && pausesAtBackEdge()) return park();
  }
}

/**
 * Hands the top frame the results of the call that it was making when it was unwound. Returns
 * what `completeCall` does.
 * @inline
 */
export function deliverResults(count: i32): bool {
  if (vm.frame.isLuau) return completeCall(count);
  vm.frame.count = count;
  return false;
}

/** @inline */
function continueBuiltin(): i32 {
  const builtin = vm.frame.closure.builtin;
  if (vm.frame.count == NOT_STARTED) return call_indirect<i32>(builtin.body);
  // A builtin that yields has no continuation: it returns the values that it is resumed with.
  return builtin.continuation == 0 ? vm.frame.count : call_indirect<i32>(builtin.continuation);
}

/** The depth of the topmost protected frame above `floor`, or `floor`. */
function protectedDepth(floor: i32): i32 {
  let depth = callDepth();
  for (; depth > floor; depth--) {
    const frame = vm.thread.frames.plus(depth);
    if (!frame.isLuau && frame.protection != Protection.None) break;
  }
  return depth;
}

/** Makes the protected frame at `depth` return false and the error. */
function catchError(depth: i32, room: i32): i32 {
  const thread = vm.thread;
  if (thread.frames.plus(depth).protection == Protection.Handle) {
    setNativeDepthLimit(callDepth() + room);
    const failedWith = vm.errorKind;
    if (tryCall(runHandler.index, usize(depth), 0) < 0) {
      if (vm.isAborting) return Status.Failed;
      const isOutOfMemory = failedWith == ErrorKind.Memory && vm.errorKind == ErrorKind.Memory;
      pendingError.setString(nameOf(isOutOfMemory ? Name.OutOfMemory : Name.HandlerError));
    }
  }
  const frame = thread.frames.plus(depth);
  closeCells(frame.base);
  frame.base.plus(-1).setBoolean(false);
  frame.base.set(pendingError);
  pendingError.setNil();
  vm.frame = frame.plus(-1);
  vm.top = frame.base;
  if (depth + 1 < MAX_CALL_DEPTH) thread.hasOverflowed = false;
  return 2;
}

/** The handler runs on top of the frames that failed, so that it can look at them. */
function runHandler(depth: i32, _unused: i32): i32 {
  pendingError.set(callWith(vm.thread.frames.plus(depth).base, pendingError));
  return 0;
}
