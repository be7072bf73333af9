// The driver takes over wherever a call did not simply return: it runs the frames that an unwinding
// left behind, and carries errors to protected frames. There is one driver on the host stack for each
// running coroutine and each call that has to come back; it is responsible for the frames above its floor.

import { throwException, tryCall } from "../heap/exceptions";
import { reportError } from "../heap/host";
import { MAX_NESTING, MIN_NATIVE_DEPTH } from "../abi/limits";
import { vm } from "../heap/state";
import { Protection, Status, Tag, ThreadStatus } from "../abi/tags";
import { text } from "../heap/text";
import { callDepth, setLimitsOf, setNativeDepthLimit } from "../heap/objects/thread";
import { Value } from "../heap/objects/value";
import { leaveBuiltin, NOT_STARTED } from "./calls";
import {
  callHandler,
  catchError,
  CAUGHT_RESULTS,
  protectedDepth,
  recountNesting,
} from "./catching";
import { interpret } from "./interpreter";
import { callNested, endNestedCall } from "./nested-calls";
import { passPauseOn } from "./parking";
import { resumeEntryOf } from "./resumption";

/**
 * `callNested` with a driver of its own, for a caller that has something on the host stack. It always comes
 * back, and with `Status.Unwound` only if the thread has parked.
 * @inline
 */
export function callDriven(callee: Value, argumentCount: i32): i32 {
  const floor = callDepth();
  const nesting = vm.nesting + 1;
  const outerLimit = vm.nativeDepthLimit;
  const room = nativeRoom();
  if (floor + room != outerLimit) setNativeDepthLimit(floor + room);

  const textLength = text.length;
  const isPlain = callee.isFunction && nesting < MAX_NESTING;
  if (isPlain) vm.nesting = nesting;
  const entry = isPlain ? callee.closure.code.entry : enterNested.index;
  let count = tryCall(entry, callee.address, argumentCount);
  if (count < 0) count = drive(count, floor, room, nesting, textLength);
  if (vm.nativeDepthLimit != outerLimit) setNativeDepthLimit(outerLimit);
  return count;
}

function enterNested(callee: Value, argumentCount: i32): i32 {
  return callNested(callee, argumentCount);
}

/**
 * A call for JavaScript, whose frames cannot be unwound, so that nothing in it can park. It throws if the call
 * fails. Returns the number of results, and leaves `vm.top` after the last.
 */
export function callSynchronously(callee: Value, argumentCount: i32): i32 {
  const thread = vm.thread;
  const position = callee.slotsAbove(thread.stack);
  thread.synchronousCalls++;
  const count = callDriven(callee, argumentCount);
  thread.synchronousCalls--;
  // After a failure the nesting stays as it is, for a handler to run on; the catcher resets it.
  if (count < 0) throwException();
  endNestedCall();
  passPauseOn();
  vm.top = thread.stack.plus(position + count);
  return count;
}

/**
 * How many more Luau frames the host stack can take.
 * @inline
 */
export function nativeRoom(): i32 {
  return max(vm.nativeDepthLimit - callDepth(), MIN_NATIVE_DEPTH);
}

/**
 * Goes on from a negative `status` until the frame above `floor` returns, an error passes all protected
 * frames, or the thread yields or parks. `Status.Continue` wakes a thread that has parked. The last three
 * arguments say how the host stack stands.
 */
export function drive(status: i32, floor: i32, room: i32, nesting: i32, textLength: usize): i32 {
  // A handler's results are the driver's to take, so while one runs the frames below it do not.
  let stop = floor;
  if (status == Status.Continue) {
    stop = recountNesting(floor, nesting, callDepth() - 1);
    status = Status.Unwound;
  }
  while ((status < 0 || stop != floor) && vm.thread.status == ThreadStatus.Running) {
    text.length = textLength;
    if (status == Status.Unwound) {
      status = tryCall(runUnwoundFrames.index, usize(stop), room);
      continue;
    }
    if (vm.isDebugged && status == Status.Failed) reportError(floor);
    const catcher = protectedDepth(floor);
    if (status == Status.Failed && (catcher == floor || vm.isAborting)) break;
    if (vm.thread.frames.plus(catcher).protection == Protection.Handle) {
      stop = callDepth();
      status = tryCall(callHandler.index, usize(catcher), room);
      continue;
    }
    catchError(catcher, status);
    stop = vm.nesting == nesting ? floor : recountNesting(floor, nesting, callDepth());
    passPauseOn();
    status = callDepth() == stop ? CAUGHT_RESULTS : tryCall(runAfterCatch.index, usize(stop), room);
  }
  return status;
}

/** Runs the frames above `floor`, each with the host stack to itself. */
export function runUnwoundFrames(floor: i32, room: i32): i32 {
  setNativeDepthLimit(callDepth() + room);
  return handDown(vm.frame.isLuau ? interpret() : leaveBuiltin(continueBuiltin()), floor, room);
}

function runAfterCatch(floor: i32, room: i32): i32 {
  return handDown(CAUGHT_RESULTS, floor, room);
}

/** For a coroutine whose top frame has just returned `count` results. */
export function runAfterReturn(count: i32, room: i32): i32 {
  return handDown(count, 0, room);
}

/**
 * Gives the top frame the results of the call that it was making when it was unwound, and its own to the next.
 * @inline
 */
function handDown(count: i32, floor: i32, room: i32): i32 {
  const thread = vm.thread;
  while (count >= 0) {
    const frame = vm.frame;
    const depth = thread.depthOf(frame);
    if (depth == floor) break;
    const code = frame.closure.proto;
    setLimitsOf(thread, depth + room);
    if (code.kind == Tag.Proto) {
      count = call_indirect<i32>(resumeEntryOf(code), frame.pc, count);
    } else {
      frame.count = count;
      count = leaveBuiltin(continueBuiltin());
    }
  }
  return count;
}

/** @inline */
function continueBuiltin(): i32 {
  const builtin = vm.frame.closure.builtin;
  if (vm.frame.count == NOT_STARTED) return call_indirect<i32>(builtin.body);
  // A builtin that yields has no continuation: it returns the values that it is resumed with.
  return builtin.continuation == 0 ? vm.frame.count : call_indirect<i32>(builtin.continuation);
}
