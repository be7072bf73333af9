// What a protected frame does with an error. The handler of `xpcall` runs on top of the frames that failed,
// so that it can look at them. Meanwhile the protected frame has the depth of the topmost of those as its
// `count`, and in the handler's slot how deep the handler is nested in its thread.

import { MAX_CALL_DEPTH } from "../abi/limits";
import { ErrorKind, Protection, Status } from "../abi/tags";
import { closeCells } from "../heap/objects/closure";
import { Name, nameOf } from "../heap/objects/names";
import {
  callDepth,
  Frame,
  reserveSlots,
  setNativeDepthLimit,
  slotsEnd,
} from "../heap/objects/thread";
import { ABSENT } from "../heap/objects/value";
import { pendingError, vm } from "../heap/state";
import { callNested, isInNestedCall } from "./nested-calls";

/** False, and the error. */
export const CAUGHT_RESULTS = 2;

/** The depth of the topmost protected frame above `floor`, or `floor`. */
export function protectedDepth(floor: i32): i32 {
  let depth = callDepth();
  for (; depth > floor; depth--) {
    const frame = vm.thread.frames.plus(depth);
    if (!frame.isLuau && frame.protection != Protection.None) break;
  }
  return depth;
}

/** Passes the pending error to the handler of the protected frame at `depth`. */
export function callHandler(depth: i32, room: i32): i32 {
  const thread = vm.thread;
  const frame = thread.frames.plus(depth);
  const isOutOfMemory = vm.errorKind == ErrorKind.Memory;
  frame.protection = u16(isOutOfMemory ? Protection.HandlingOutOfMemory : Protection.Handling);
  frame.count = callDepth();
  setNativeDepthLimit(callDepth() + room);
  const callee = reserveSlots(slotsEnd(thread, vm.frame, vm.top), 2);
  callee.set(frame.base);
  callee.plus(1).set(pendingError);
  frame.calleeIndex = callee.slotsAbove(frame.base);
  frame.base.setNumber(f64(vm.nesting + 1 - thread.yieldableNesting));
  return callNested(callee, 1);
}

/** @inline */
function isHandling(frame: Frame): bool {
  return i32(frame.protection) >= Protection.Handling;
}

/** Makes the protected frame at `depth` return. `status` is what its handler has given, if it has one. */
export function catchError(depth: i32, status: i32): void {
  const frame = vm.thread.frames.plus(depth);
  if (status != Status.Failed) {
    pendingError.set(status == 0 ? ABSENT : frame.base.plus(frame.calleeIndex));
  } else if (isHandling(frame)) {
    const isOutOfMemory =
      frame.protection == Protection.HandlingOutOfMemory && vm.errorKind == ErrorKind.Memory;
    pendingError.setString(nameOf(isOutOfMemory ? Name.OutOfMemory : Name.HandlerError));
  }
  closeCells(frame.base);
  frame.base.plus(-1).setBoolean(false);
  frame.base.set(pendingError);
  pendingError.setNil();
  vm.frame = frame.plus(-1);
  vm.top = frame.base;
  if (depth + 1 < MAX_CALL_DEPTH) vm.thread.hasOverflowed = false;
}

/**
 * Works `vm.nesting` out from what it is at `floor`, and from the frames above that up to `last`, which are
 * all making calls. Returns the depth that the innermost handler is running on, or else `floor`.
 */
export function recountNesting(floor: i32, nesting: i32, last: i32): i32 {
  const thread = vm.thread;
  let failedDepth = floor;
  for (let depth = floor + 1; depth <= last; depth++) {
    const frame = thread.frames.plus(depth);
    if (frame.isLuau || !isHandling(frame)) {
      nesting += i32(isInNestedCall(frame));
    } else {
      nesting = thread.yieldableNesting + i32(frame.base.number);
      depth = failedDepth = frame.count;
    }
  }
  vm.nesting = nesting;
  return failedDepth;
}
