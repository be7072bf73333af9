// How the host runs scheduled tasks: `beginTick`, then `runTask` for as long as `nextTask` gives one.
// A tick runs what was deferred before it, then the timers that are due, then what those defer.

import { vm } from "../../heap/state";
import { Status, TaskState, ThreadStatus } from "../../abi/tags";
import { reserveSlots, Thread } from "../../heap/objects/thread";
import { moveValuesDown } from "../../heap/objects/value";
import { resumeThread } from "../../interp/coroutines";
import { park, taskToAwaitIn } from "../../interp/parking";
import { reportFailureOf } from "./task";
import {
  addTimer,
  currentTime,
  firstTimer,
  gatherDueTimers,
  Job,
  JobKind,
  newJob,
  openScheduler,
  Queue,
  scheduler,
  spendJob,
} from "./queues";

export function useRealTime(): void {
  scheduler.usesRealTime = true;
}

/** Lets `seconds` pass, and returns whether there is anything to run. It cannot fail. */
export function beginTick(seconds: f64): bool {
  scheduler.hasTicked = true;
  if (!scheduler.isOpen) return false;
  scheduler.now = currentTime() + seconds;
  scheduler.isOpening = true;
  gatherDueTimers();
  return currentQueue().peek() != null;
}

/** In seconds, which may be infinite. Negative if no task is waiting. */
export function timeToNextTask(hasAsyncCalls: bool): f64 {
  if (!scheduler.isOpen) return -1;
  if (scheduler.ready.peek() || scheduler.deferred.peek()) return 0;
  const timer = firstTimer();
  if (timer) return max(timer.due - currentTime(), 0);
  // If an asynchronous call is loading their module, that may be over at any time.
  return hasAsyncCalls && scheduler.blocked.peek() ? 0 : -1;
}

function currentQueue(): Queue {
  if (scheduler.isOpening && scheduler.deferred.peek()) return scheduler.deferred;
  scheduler.isOpening = false;
  return scheduler.ready.peek() ? scheduler.ready : scheduler.deferred;
}

/** The thread that is to run next in this tick. */
export function nextTask(): Thread | null {
  for (let job = currentQueue().peek(); job; job = currentQueue().peek()) {
    if (canRun(job)) return job.thread;
    postponeTask();
  }
  return null;
}

/** A parked thread has to finish what it is doing before it can be resumed for anything else. */
function canRun(job: Job): bool {
  if (job.thread.status != ThreadStatus.Parked || job.jobKind == JobKind.Wake) return true;
  return job.jobKind == JobKind.Wait && job.thread.taskState == TaskState.Asleep;
}

/** The ticket of the promise that the next task awaits, or zero. */
export function ticketOfNextTask(): f64 {
  const job = currentQueue().peek()!;
  return job.jobKind == JobKind.Wake ? job.detail : 0;
}

/** Leaves the next task for the next tick. */
export function postponeTask(): void {
  addTimer(currentQueue().peek()!, scheduler.now);
  currentQueue().shift();
}

/** Pushes the next task's thread and what it is to be resumed with, and returns how many those are. */
export function takeTask(): i32 {
  const queue = currentQueue();
  const job = queue.peek()!;
  const slot = reserveSlots(vm.top, 1 + job.argumentCount);
  spendJob(queue.shift());
  slot.setObject(job.thread);
  moveValuesDown(slot.plus(1), job.firstArgument, job.argumentCount);
  vm.top = slot.plus(1 + job.argumentCount);
  if (job.jobKind == JobKind.Wait) {
    slot.plus(1).setNumber(max(currentTime() - job.detail, job.firstArgument.number));
  }
  return job.argumentCount;
}

/** Returns what `resumeThread` does, but `Status.Failed` only if the host has ended the call. */
export function runTask(): i32 {
  const job = currentQueue().peek()!;
  const thread = job.thread;
  const count = takeTask();
  vm.top = vm.top.plus(-count);
  scheduler.deferDepth = job.jobKind == JobKind.Defer ? i32(job.detail) : 0;
  thread.taskState = u8(TaskState.Running);
  thread.isTask = true;
  const status = resumeThread(thread, vm.top, count);
  thread.isTask = false;
  scheduler.deferDepth = 0;
  return endStretch(thread, status);
}

/** `task.spawn` for the host. The thread is on the stack, under `count` arguments; see `runTask`. */
export function spawnTask(count: i32): i32 {
  vm.top = vm.top.plus(-count);
  const thread = vm.top.plus(-1).thread;
  thread.keepsResults = true;
  thread.taskState = u8(TaskState.Running);
  vm.thread.synchronousCalls++;
  const status = resumeThread(thread, vm.top, count);
  vm.thread.synchronousCalls--;
  return endStretch(thread, status);
}

function endStretch(thread: Thread, status: i32): i32 {
  if (status != Status.Unwound) thread.taskState = u8(TaskState.None);
  else if (thread.taskState == TaskState.Running) hold(thread, 0);
  if (status == Status.Failed) {
    if (vm.isAborting) return status;
    reportFailureOf(thread);
  } else if (thread.status == ThreadStatus.Finished && thread.keepsResults) {
    thread.top = thread.top.plus(status);
  }
  vm.top = vm.top.plus(-1);
  return status == Status.Failed ? 0 : status;
}

/** Whether a promise would suspend a task that `spawn` or a tick is running. */
export function canAwaitInTask(): bool {
  const thread = taskToAwaitIn();
  return thread != null && thread.taskState == TaskState.Running;
}

/** For a host function to return. Each tick then asks the host about `ticket`. */
export function awaitInTask(ticket: f64): i32 {
  hold(taskToAwaitIn()!, ticket);
  return park();
}

// The next two are for a builtin to return, if there is a `taskToAwaitIn`.

/** It goes on in the first later tick that has come to `due`. */
export function parkUntil(due: f64): i32 {
  addTimer(newJob(taskToAwaitIn()!, JobKind.Wake, 0, 0), due);
  return parkForTicks();
}

/** It goes on in a tick, after `unblockTasks`. */
export function blockTask(): i32 {
  openScheduler();
  scheduler.blocked.add(newJob(taskToAwaitIn()!, JobKind.Wake, 0, 0));
  return parkForTicks();
}

function parkForTicks(): i32 {
  const thread = taskToAwaitIn()!;
  thread.taskState = u8(thread.taskState == TaskState.Running ? TaskState.Held : TaskState.Asleep);
  return park();
}

/** For when the load of any module is over. It cannot fail. */
export function unblockTasks(): void {
  while (scheduler.isOpen && scheduler.blocked.peek())
    scheduler.deferred.add(scheduler.blocked.shift());
}

function hold(thread: Thread, ticket: f64): void {
  // The host can spawn a task in a VM whose scripts have never named the library.
  openScheduler();
  addTimer(newJob(thread, JobKind.Wake, ticket, 0), scheduler.now);
  thread.taskState = u8(TaskState.Held);
}
