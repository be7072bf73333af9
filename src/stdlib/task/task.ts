// The `task` library. `ticks.ts` runs what it schedules.

import { raiseString } from "../../heap/errors";
import { reportTaskFailure } from "../../heap/host";
import { MAX_NESTING } from "../../abi/limits";
import { Name, nameOf } from "../../heap/objects/names";
import { pendingError, vm } from "../../heap/state";
import { newTable, Table } from "../../heap/objects/table";
import { Status, Tag, TaskState, ThreadStatus } from "../../abi/tags";
import { appendFormatted, beginText, finishText, literal, numberToString } from "../../heap/text";
import { giveUpStack, resetThread, Thread } from "../../heap/objects/thread";
import { moveValuesDown } from "../../heap/objects/value";
import { isYieldable, resumeThread, yieldValues } from "../../interp/coroutines";
import { newCoroutine } from "../../interp/embedding";
import { park, parkAround, parkedWithin, taskToAwaitIn } from "../../interp/parking";
import {
  argument,
  argumentCount,
  builtinError,
  checkNumber,
  checkTag,
  defineFunction,
  fail,
  push,
  returnNumber,
  TWO_TO_THE_63,
  wrongType,
} from "../api";
import { currentGlobals } from "../base/globals";
import { isSuspended, statusName } from "../coroutine";
import {
  abandonWait,
  addTimer,
  currentTime,
  firstTimer,
  Job,
  JobKind,
  newJob,
  newWaitJob,
  openScheduler,
  scheduler,
} from "./queues";
import { canAwaitInTask, parkUntil, unblockTasks } from "./ticks";

/** Roblox's limit on deferred tasks that lead to one another within a tick. */
const MAX_DEFER_DEPTH = 80;
const CANNOT_WAIT = "cannot wait in a synchronous call; use task.spawn, runAsync or .async";
/** Lune has no limit. A chain goes on in the next tick after that many if a timer is due, or else after these. */
const MAX_LUNE_DEFER_DEPTH = 10000;
/** In seconds. Lune takes a wait that its clock cannot hold for the shortest. */
const MIN_LUNE_WAIT = 0.001;
const LUNE_WAIT_LIMIT = 2 * TWO_TO_THE_63;

export function openTask(followsLune: bool): Table {
  openScheduler();
  scheduler.followsLune = followsLune;
  const library = newTable(0, 5);
  defineFunction(library, "spawn", spawn).builtin.continuation = continueSpawn.index;
  defineFunction(library, "defer", defer);
  defineFunction(library, "delay", delay);
  defineFunction(library, "wait", wait).builtin.continuation = continueWait.index;
  defineFunction(library, "cancel", cancel);
  return library;
}

/** A thread, or a function, which is replaced by a new thread for it. */
function checkTask(position: i32): Thread {
  const value = argument(position);
  if (value.isFunction) value.setObject(newCoroutine(value.closure, currentGlobals()));
  if (value.tag != Tag.Thread) wrongType(position, literal("function or thread"));
  return value.thread;
}

/** Nil, NaN and what is negative are all the shortest. */
function checkDuration(): f64 {
  const seconds = argument(1).isNil ? 0 : checkNumber(1);
  if (!scheduler.followsLune) return seconds > 0 ? seconds : 0;
  return seconds > MIN_LUNE_WAIT && seconds < LUNE_WAIT_LIMIT ? seconds : MIN_LUNE_WAIT;
}

/** For the task at `position` and the arguments after it. The task's thread is left on top. */
function jobForArguments(position: i32, kind: JobKind, detail: f64): Job {
  const job = newJob(checkTask(position), kind, detail, argumentCount() - position);
  vm.top = vm.frame.base.plus(position);
  moveValuesDown(job.firstArgument, vm.top, job.argumentCount);
  return job;
}

function spawn(): i32 {
  const thread = checkTask(1);
  if (vm.nesting >= MAX_NESTING) builtinError("C stack overflow");
  const count = argumentCount() - 1;
  vm.top = vm.frame.base.plus(1);
  if (isSuspended(thread)) {
    thread.taskState = u8(TaskState.Running);
    return finishSpawn(thread, resumeThread(thread, vm.top, count));
  }
  if (scheduler.followsLune) return 1;
  const start = beginText();
  appendFormatted("cannot resume %s coroutine", statusName(thread));
  pendingError.setString(finishText(start));
  fail(1);
  reportFailureOf(vm.thread);
  return 1;
}

export function continueSpawn(): i32 {
  const thread = argument(1).thread;
  return finishSpawn(thread, resumeThread(thread, vm.top, 0));
}

function finishSpawn(thread: Thread, status: i32): i32 {
  // A pause takes the spawner along, so that things keep their order. A promise does not.
  if (status == Status.Unwound)
    return thread.taskState == TaskState.Running ? parkAround(thread) : 1;
  thread.taskState = u8(TaskState.None);
  if (status != Status.Failed) return 1;
  if (vm.isAborting) return status;
  reportFailureOf(thread);
  return 1;
}

/** The error is pending. */
export function reportFailureOf(thread: Thread): void {
  reportTaskFailure(thread.address);
  pendingError.setNil();
}

function defer(): i32 {
  const depth = scheduler.deferDepth + 1;
  const isDeep = depth > MAX_DEFER_DEPTH;
  if (isDeep && !scheduler.followsLune) {
    const limit = numberToString(MAX_DEFER_DEPTH);
    builtinError("Maximum re-entrancy depth (%s) exceeded calling task.defer", limit);
  }
  if (isDeep && (depth > MAX_LUNE_DEFER_DEPTH || isTimerDue())) {
    addTimer(jobForArguments(1, JobKind.Delay, 0), currentTime());
  } else {
    scheduler.deferred.add(jobForArguments(1, JobKind.Defer, f64(depth)));
  }
  return 1;
}

function isTimerDue(): bool {
  const timer = firstTimer();
  return timer != null && timer.due <= currentTime();
}

function delay(): i32 {
  const duration = checkDuration();
  addTimer(jobForArguments(2, JobKind.Delay, 0), currentTime() + duration);
  return 1;
}

function wait(): i32 {
  const duration = checkDuration();
  const thread = vm.thread;
  if (thread == vm.mainThread) builtinError(CANNOT_WAIT);
  vm.top = vm.frame.base;
  if (isYieldable()) {
    if (thread.taskState == TaskState.Loading) return waitInModule(duration);
    const job = newWaitJob(duration);
    addTimer(job, job.detail + duration);
    // The thread of an asynchronous call is the host's to resume, so it parks.
    if (thread.isTask && thread.taskState == TaskState.None) {
      thread.taskState = u8(TaskState.Asleep);
      return park();
    }
  }
  return yieldValues(0);
}

/** A module cannot yield, so the task that has required it parks. The frame keeps the start and the duration. */
function waitInModule(duration: f64): i32 {
  if (!taskToAwaitIn()) builtinError(CANNOT_WAIT);
  push().setNumber(currentTime());
  push().setNumber(duration);
  // A host may await its scripts' modules before it starts to tick. The next turn has to do for them.
  if (duration == 0 && !scheduler.hasTicked && !canAwaitInTask()) return park();
  return parkUntil(currentTime() + duration);
}

export function continueWait(): i32 {
  if (vm.isAborting) raiseString(nameOf(Name.Empty));
  if (vm.thread.taskState != TaskState.Loading) return argumentCount();
  return returnNumber(max(currentTime() - argument(1).number, argument(2).number));
}

/** For a thread that has yielded or parked. */
export function isInTaskWait(thread: Thread): bool {
  return !thread.frame.isLuau && thread.frame.closure.builtin.continuation == continueWait.index;
}

function cancel(): i32 {
  const thread = checkTag(1, Tag.Thread).thread;
  if (!tryCancel(thread)) builtinError("cannot cancel %s thread", statusName(thread));
  return 0;
}

/** Returns false for a thread that is running, or that an asynchronous call owns. */
export function tryCancel(thread: Thread): bool {
  const status = thread.status;
  if (status == ThreadStatus.Finished || status == ThreadStatus.Failed) return true;
  if (
    !isSuspended(thread) &&
    (status != ThreadStatus.Parked || thread.taskState != TaskState.Held)
  ) {
    return false;
  }
  for (let next: Thread | null = thread; next;) {
    const closing: Thread = next;
    next = parkedWithin(closing);
    if (closing.taskState == TaskState.Loading) unblockTasks();
    resetThread(closing);
    abandonWait(closing);
    giveUpStack(closing);
    closing.taskState = u8(TaskState.None);
  }
  return true;
}
