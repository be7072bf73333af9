import { BuiltinId } from "../abi/builtin-id";
import { BUILTIN_STACK_SLOTS, MAX_BUILTIN_VALUES, MAX_NESTING } from "../abi/limits";
import { newClosure } from "../heap/objects/closure";
import { pendingError, vm } from "../heap/state";
import { LuauString } from "../heap/objects/string";
import { ErrorKind, Intrinsic, Protection, Status, Tag, ThreadStatus } from "../abi/tags";
import { appendFormatted, beginText, finishText, literal } from "../heap/text";
import { resetThread, reserveSlots, Thread } from "../heap/objects/thread";
import { moveValuesDown, Value } from "../heap/objects/value";
import { enterBuiltin, leaveBuiltin } from "../interp/calls";
import {
  isYieldable,
  mayResumeDirectly,
  resumeDirectly,
  resumeThread,
  yieldValues,
} from "../interp/coroutines";
import { newCoroutine } from "../interp/embedding";
import { parkAround } from "../interp/parking";
import {
  argument,
  argumentCount,
  builtinError,
  checkTag,
  defineFunction,
  defineLibrary,
  fail,
  newBuiltinClosure,
  push,
  returnBoolean,
  returnNil,
  returnObject,
  returnValue,
} from "./api";
import { currentGlobals } from "./base/globals";

export function openCoroutine(): void {
  const library = defineLibrary("coroutine", 7);
  defineFunction(library, "create", create);
  defineFunction(library, "running", running);
  defineFunction(library, "status", status);
  // All wrapped coroutines share one builtin, which `wrap` finds in its upvalue.
  const wrapper = defineFunction(library, "wrap", wrap, BuiltinId.None, 1);
  const wrapped = newBuiltinClosure(null, resumeWrapped);
  wrapped.builtin.entry = enterWrapped.index;
  wrapped.builtin.continuation = continueWrapped.index;
  wrapper.upvalues.setObject(wrapped);
  defineFunction(library, "yield", yieldArguments, Intrinsic.Yield);
  defineFunction(library, "isyieldable", canYield);
  defineFunction(library, "close", close);
  const resumer = defineFunction(library, "resume", resume).builtin;
  resumer.entry = enterResume.index;
  resumer.continuation = continueResume.index;
}

function checkThread(): Thread {
  return checkTag(1, Tag.Thread).thread;
}

function coroutineForArgument(): Thread {
  return newCoroutine(checkTag(1, Tag.Function).closure, currentGlobals());
}

export function statusName(thread: Thread): LuauString {
  if (thread.status == ThreadStatus.Running) return literal("running");
  if (isWaiting(thread)) return literal("normal");
  return literal(isSuspended(thread) ? "suspended" : "dead");
}

/** @inline */
export function isSuspended(thread: Thread): bool {
  return thread.status == ThreadStatus.Yielded || thread.status == ThreadStatus.Fresh;
}

function isWaiting(thread: Thread): bool {
  return thread.status == ThreadStatus.Resuming || thread.status == ThreadStatus.Parked;
}

function create(): i32 {
  return returnObject(coroutineForArgument());
}

function running(): i32 {
  return vm.thread == vm.mainThread ? returnNil() : returnObject(vm.thread);
}

function status(): i32 {
  return returnObject(statusName(checkThread()));
}

function yieldArguments(): i32 {
  return yieldValues(argumentCount());
}

function canYield(): i32 {
  return returnBoolean(isYieldable());
}

/**
 * Resumes with the top `count` values, and pushes what comes back. Returns how many values that is,
 * or `Status.Failed` with the error pending, or `Status.Unwound` if the thread has parked.
 */
function transfer(thread: Thread, count: i32): i32 {
  if (!isSuspended(thread) || vm.nesting >= MAX_NESTING) {
    const start = beginText();
    if (isSuspended(thread)) appendFormatted("C stack overflow");
    else appendFormatted("cannot resume %s coroutine", statusName(thread));
    pendingError.setString(finishText(start));
    vm.errorKind = ErrorKind.Runtime;
    return Status.Failed;
  }
  if (count > MAX_BUILTIN_VALUES) builtinError("too many arguments to resume");
  vm.top = vm.top.plus(-count);
  return receive(thread, resumeThread(thread, vm.top, count));
}

/**
 * Whether there is nothing unusual about a call that resumes the thread with `count` values from `first` on.
 * @inline
 */
function isUsualResume(thread: Thread, first: Value, count: i32): bool {
  return (
    vm.fuel >= 0 &&
    vm.frame.plus(1).address < vm.frameLimit &&
    first.plus(count + BUILTIN_STACK_SLOTS).address <= vm.stackLimit &&
    vm.nesting < MAX_NESTING &&
    count <= MAX_BUILTIN_VALUES &&
    mayResumeDirectly(thread, count)
  );
}

/** @inline */
function resumeUsually(thread: Thread, callee: Value, first: Value, count: i32): i32 {
  const frame = vm.frame.plus(1);
  frame.base = callee.plus(1);
  frame.protection = u16(Protection.None);
  vm.frame = frame;
  vm.top = first;
  return resumeDirectly(thread, first, count);
}

/**
 * Returns from the builtin with the few values that the thread has left, after `true` if it `reportsSuccess`.
 * @inline
 */
function returnReceived(thread: Thread, count: i32, reportsSuccess: bool): i32 {
  const frame = vm.frame;
  const results = frame.base.plus(i32(reportsSuccess) - 1);
  vm.frame = frame.plus(-1);
  if (reportsSuccess) results.plus(-1).setBoolean(true);
  if (count == 1) results.set(thread.top);
  else moveValuesDown(results, thread.top, count);
  return i32(reportsSuccess) + count;
}

function receive(thread: Thread, count: i32): i32 {
  if (count > 0) {
    if (count >= MAX_BUILTIN_VALUES) builtinError("too many results to resume");
    const results = reserveSlots(vm.top, count);
    moveValuesDown(results, thread.top, count);
    vm.top = results.plus(count);
  }
  return count;
}

function wake(thread: Thread): i32 {
  return receive(thread, resumeThread(thread, vm.top, 0));
}

/** These two entries do all the usual work of their builtins, and copy each value once. */
function enterResume(callee: Value, argumentCount: i32): i32 {
  const thread = callee.plus(1).thread;
  const isThread = argumentCount > 0 && callee.plus(1).tag == Tag.Thread;
  if (!isThread || !isUsualResume(thread, callee.plus(2), argumentCount - 1))
    return enterBuiltin(callee, argumentCount);
  const count = resumeUsually(thread, callee, callee.plus(2), argumentCount - 1);
  if (u32(count) <= u32(BUILTIN_STACK_SLOTS)) return returnReceived(thread, count, true);
  return leaveBuiltin(finishResume(receive(thread, count)));
}

function enterWrapped(callee: Value, argumentCount: i32): i32 {
  const thread = callee.closure.upvalues.thread;
  if (!isUsualResume(thread, callee.plus(1), argumentCount))
    return enterBuiltin(callee, argumentCount);
  const count = resumeUsually(thread, callee, callee.plus(1), argumentCount);
  if (u32(count) <= u32(BUILTIN_STACK_SLOTS)) return returnReceived(thread, count, false);
  return leaveBuiltin(finishWrapped(receive(thread, count)));
}

function resume(): i32 {
  return finishResume(transfer(checkThread(), argumentCount() - 1));
}

export function continueResume(): i32 {
  return finishResume(wake(argument(1).thread));
}

function finishResume(count: i32): i32 {
  if (count < 0) {
    if (count == Status.Unwound) return parkAround(argument(1).thread);
    return vm.isAborting ? count : returnBoolean(false) + returnValue(pendingError);
  }
  argument(1).setBoolean(true);
  return 1 + count;
}

function wrap(): i32 {
  const thread = coroutineForArgument();
  const wrapped = newClosure(vm.frame.closure.upvalues.closure.code, vm.mainThread.globals, 1);
  wrapped.upvalues.setObject(thread);
  return returnObject(wrapped);
}

function resumeWrapped(): i32 {
  return finishWrapped(transfer(vm.frame.closure.upvalues.thread, argumentCount()));
}

export function continueWrapped(): i32 {
  return finishWrapped(wake(vm.frame.closure.upvalues.thread));
}

function finishWrapped(status: i32): i32 {
  if (status >= 0) return status;
  if (status == Status.Unwound) return parkAround(vm.frame.closure.upvalues.thread);
  // The host should still learn that it was memory that ran out.
  const kind = vm.errorKind;
  fail(1);
  if (kind == ErrorKind.Memory) vm.errorKind = kind;
  return status;
}

function close(): i32 {
  const thread = checkThread();
  if (thread.status == ThreadStatus.Running || isWaiting(thread)) {
    builtinError("cannot close %s coroutine", statusName(thread));
  }
  const hasFailed = thread.status == ThreadStatus.Failed;
  push().setBoolean(!hasFailed);
  if (hasFailed) push().set(thread.error);
  resetThread(thread);
  return hasFailed ? 2 : 1;
}
