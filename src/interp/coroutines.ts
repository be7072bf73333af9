// A resume is a nested call on another thread. A yield unwinds the host stack as far as that resume.
// As upstream has it, it may not cross another nested call.

import { runtimeError } from "../heap/errors";
import { tryCall } from "../heap/exceptions";
import { pendingError, vm } from "../heap/state";
import { Status, ThreadStatus } from "../abi/tags";
import { text } from "../heap/text";
import {
  callDepth,
  reserveSlotsOf,
  setNativeDepthLimit,
  switchTo,
  Thread,
} from "../heap/objects/thread";
import { moveValuesDown, Value } from "../heap/objects/value";
import { callValue } from "./calls";
import { drive, nativeRoom, runAfterReturn, runUnwoundFrames } from "./driver";
import { passPauseOn } from "./parking";
import { resumeEntry } from "./resumption";

/** @inline */
export function isYieldable(): bool {
  return vm.nesting == i32(vm.thread.yieldableNesting);
}

/** For a builtin to return: suspends the thread, which yields the builtin's top `count` values. */
export function yieldValues(count: i32): i32 {
  if (!isYieldable()) runtimeError("attempt to yield across metamethod/C-call boundary");
  vm.frame.count = count;
  vm.thread.status = ThreadStatus.Yielded;
  return Status.Unwound;
}

/**
 * Starts or continues a thread that is fresh or has yielded, passing it `count` values. Returns how
 * many values it yielded or returned; they lie just above its `top`, to be taken at once. If it
 * fails, returns `Status.Failed` with the error pending, and its frames stay for a traceback.
 *
 * With `count` as `Status.Failed`, a thread that has yielded fails there with the pending error.
 * A thread that parks gives `Status.Unwound`, and is woken by resuming it with no values.
 */
export function resumeThread(thread: Thread, values: Value, count: i32): i32 {
  return resumeInline(thread, values, count);
}

/**
 * `resumeThread` for the `coroutine` library. Deep in coroutines that resume one another, the
 * processor mispredicts the return from every frame on the host stack, so there should be few.
 * @inline
 */
export function resumeInline(thread: Thread, values: Value, count: i32): i32 {
  // The values then go straight to where that builtin would return them.
  const isDirect =
    count >= 0 &&
    returnsToLuau(thread) &&
    thread.frame.base.plus(count).address <= thread.stackEnd.address;
  if (isDirect) {
    thread.top = thread.frame.base.plus(-1);
    thread.frame = thread.frame.plus(-1);
  }
  if (count > 0) {
    if (!isDirect) reserveSlotsOf(thread, thread.top.slotsAbove(thread.stack) + count);
    moveValuesDown(thread.top, values, count);
    thread.top = thread.top.plus(count);
  }

  const resumer = vm.thread;
  const outerLimit = vm.nativeDepthLimit;
  const room = nativeRoom();
  const nesting = ++vm.nesting;
  const textLength = text.length;
  const isFresh = thread.status == ThreadStatus.Fresh;
  const isParked = thread.status == ThreadStatus.Parked;
  resumer.status = ThreadStatus.Resuming;
  thread.status = ThreadStatus.Running;
  thread.resumer = resumer;
  thread.yieldableNesting = i16(nesting);
  switchTo(thread);

  let status = count;
  if (isDirect) {
    setNativeDepthLimit(callDepth() + room);
    status = tryCall(resumeEntry(), vm.frame.pc.address, count);
    if (status >= 0) status = tryCall(runAfterReturn.index, usize(status), room);
  } else if (isFresh) {
    status = tryCall(start.index, usize(count), room);
  } else if (isParked) {
    const isCutShort = vm.isAborting && vm.frame.isLuau;
    status = isCutShort ? Status.Failed : Status.Continue;
  } else if (count >= 0) {
    vm.frame.count = count;
    status = tryCall(runUnwoundFrames.index, 0, room);
  }
  if (thread.status == ThreadStatus.Running) status = drive(status, 0, room, nesting, textLength);
  status = settle(thread, status);

  switchTo(resumer);
  thread.resumer = null;
  resumer.status = ThreadStatus.Running;
  vm.nesting = nesting - 1;
  text.length = textLength;
  setNativeDepthLimit(outerLimit);
  if (status == Status.Failed) passPauseOn();
  return status;
}

/**
 * Whether the thread has yielded in a builtin that only returns what it is resumed with, to Luau code.
 * @inline
 */
function returnsToLuau(thread: Thread): bool {
  if (thread.status != ThreadStatus.Yielded) return false;
  const caller = thread.frame.plus(-1);
  return thread.frame.closure.builtin.continuation == 0 && caller != thread.frames && caller.isLuau;
}

function start(argumentCount: i32, room: i32): i32 {
  setNativeDepthLimit(room);
  return callValue(vm.thread.stack, argumentCount);
}

/** @inline */
function settle(thread: Thread, status: i32): i32 {
  if (thread.status == ThreadStatus.Yielded) {
    vm.top = vm.top.plus(-vm.frame.count);
    return vm.frame.count;
  }
  if (status >= 0) {
    thread.status = ThreadStatus.Finished;
    vm.top = thread.stack;
    return status;
  }
  if (thread.status == ThreadStatus.Parked) return Status.Unwound;
  thread.status = ThreadStatus.Failed;
  thread.errorKind = u8(vm.errorKind);
  thread.error.set(pendingError);
  return Status.Failed;
}
