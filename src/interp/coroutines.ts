// A resume is a nested call on another thread. A yield unwinds the host stack as far as that resume.
// As upstream has it, it may not cross another nested call.

import { runtimeError } from "../heap/errors";
import { tryCall } from "../heap/exceptions";
import { pendingError, vm } from "../heap/state";
import { Status, ThreadStatus } from "../abi/tags";
import { text } from "../heap/text";
import {
  reserveSlotsOf,
  setLimitsOf,
  setNativeDepthLimit,
  switchTo,
  Thread,
} from "../heap/objects/thread";
import { moveValuesDown, Value } from "../heap/objects/value";
import { callValue } from "./calls";
import { drive, nativeRoom, runAfterReturn, runUnwoundFrames } from "./driver";
import { passPauseOn } from "./parking";
import { resumeEntryOf } from "./resumption";

/** @inline */
export function isYieldable(): bool {
  return vm.nesting == i32(vm.thread.yieldableNesting);
}

/** For a builtin to return: suspends the thread, which yields the builtin's top `count` values. */
export function yieldValues(count: i32): i32 {
  if (!isYieldable()) runtimeError("attempt to yield across metamethod/C-call boundary");
  const thread = vm.thread;
  const frame = vm.frame;
  const caller = frame.plus(-1);
  frame.count = count;
  thread.status = ThreadStatus.Yielded;
  if (frame.closure.builtin.continuation == 0 && caller != thread.frames && caller.isLuau)
    thread.yieldingProto = caller.closure.proto;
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
  if (count >= 0 && mayResumeDirectly(thread, count)) return resumeDirectly(thread, values, count);
  if (count > 0) {
    reserveSlotsOf(thread, thread.top.slotsAbove(thread.stack) + count);
    moveValuesDown(thread.top, values, count);
    thread.top = thread.top.plus(count);
  }
  const outerLimit = vm.nativeDepthLimit;
  const room = nativeRoom();
  const nesting = vm.nesting + 1;
  const textLength = text.length;
  const before = thread.status;
  enterThread(thread, nesting);

  let status = count;
  if (before == ThreadStatus.Fresh) {
    status = tryCall(start.index, usize(count), room);
  } else if (before == ThreadStatus.Parked) {
    const isCutShort = vm.isAborting && vm.frame.isLuau;
    status = isCutShort ? Status.Failed : Status.Continue;
  } else if (count >= 0) {
    vm.frame.count = count;
    status = tryCall(runUnwoundFrames.index, 0, room);
  }
  return finish(thread, status, room, nesting, textLength, outerLimit);
}

/** @inline */
export function mayResumeDirectly(thread: Thread, count: i32): bool {
  if (!thread.yieldingProto || thread.status != ThreadStatus.Yielded) return false;
  return thread.frame.base.plus(count).address <= thread.stackEnd.address;
}

/**
 * `resumeThread` for the usual case: the values go to where the builtin that yielded would return them, and its
 * caller goes on. Deep in coroutines that resume one another, the processor mispredicts the return from every
 * frame on the host stack, so there should be few.
 * @inline
 */
export function resumeDirectly(thread: Thread, values: Value, count: i32): i32 {
  const entry = resumeEntryOf(thread.yieldingProto!);
  const frame = thread.frame.plus(-1);
  const results = frame.plus(1).base.plus(-1);
  const outerLimit = vm.nativeDepthLimit;
  const room = nativeRoom();
  const nesting = vm.nesting + 1;
  const textLength = text.length;
  if (count == 1) results.set(values);
  else moveValuesDown(results, values, count);
  thread.frame = frame;
  thread.top = results.plus(count);
  enterThread(thread, nesting);
  setLimitsOf(thread, thread.depthOf(frame) + room);

  let status = tryCall(entry, frame.pc.address, count);
  if (thread.status != ThreadStatus.Yielded) {
    if (status >= 0) status = tryCall(runAfterReturn.index, usize(status), room);
    return finish(thread, status, room, nesting, textLength, outerLimit);
  }
  const yielded = takeYielded();
  leaveThread(thread, nesting, textLength, outerLimit);
  return yielded;
}

/** @inline */
function enterThread(thread: Thread, nesting: i32): void {
  const resumer = vm.thread;
  switchTo(thread);
  vm.nesting = nesting;
  resumer.status = ThreadStatus.Resuming;
  thread.status = ThreadStatus.Running;
  thread.resumer = resumer;
  thread.yieldingProto = null;
  thread.yieldableNesting = i16(nesting);
}

/** @inline */
function leaveThread(thread: Thread, nesting: i32, textLength: usize, outerLimit: i32): void {
  const resumer = thread.resumer!;
  switchTo(resumer);
  thread.resumer = null;
  resumer.status = ThreadStatus.Running;
  vm.nesting = nesting - 1;
  text.length = textLength;
  setLimitsOf(resumer, outerLimit);
}

/** Drives the thread until it stops, and goes back to its resumer. */
function finish(
  thread: Thread,
  status: i32,
  room: i32,
  nesting: i32,
  textLength: usize,
  outerLimit: i32,
): i32 {
  if (thread.status == ThreadStatus.Running) status = drive(status, 0, room, nesting, textLength);
  status = settle(thread, status);
  leaveThread(thread, nesting, textLength, outerLimit);
  if (status == Status.Failed) passPauseOn();
  return status;
}

/** @inline */
function takeYielded(): i32 {
  const count = vm.frame.count;
  vm.top = vm.top.plus(-count);
  return count;
}

function start(argumentCount: i32, room: i32): i32 {
  setNativeDepthLimit(room);
  return callValue(vm.thread.stack, argumentCount);
}

/** @inline */
function settle(thread: Thread, status: i32): i32 {
  if (thread.status == ThreadStatus.Yielded) return takeYielded();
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
