// A task is a thread that the host runs, for an asynchronous call or in a tick. To await a promise, or
// when its turn is over, it is parked together with the coroutines that it is resuming: the innermost
// unwinds, and each resume on the way out parks its own thread. Scripts see a parked thread as
// "normal". Waking the task goes back in through the continuations of those resumes.

import { clearInterruptRequest, requestInterrupt, vm } from "../heap/state";
import { Status, TaskState, ThreadStatus } from "../abi/tags";
import { Thread } from "../heap/objects/thread";

/** Whether nothing but calls and a script's resumes lie between here and a task. */
export function canPark(): bool {
  return nearestTask(false) != null;
}

/** A thread that `task.spawn` has resumed awaits a promise alone, while its spawner goes on. */
export function taskToAwaitIn(): Thread | null {
  return nearestTask(true);
}

function nearestTask(countsSpawned: bool): Thread | null {
  let nesting = vm.nesting;
  for (let thread = vm.thread; i32(thread.yieldableNesting) == nesting; nesting--) {
    if (thread.isTask || (countsSpawned && thread.taskState == TaskState.Running)) return thread;
    thread = thread.resumer!;
    if (thread.frame == thread.frames || thread.frame.closure.builtin.hostId != 0) break;
  }
  return null;
}

/** For the top frame to return. If it is a builtin's, its continuation runs when the task wakes. */
export function park(): i32 {
  vm.thread.status = ThreadStatus.Parked;
  if (!vm.frame.isLuau) vm.frame.count = 0;
  return Status.Unwound;
}

/**
 * Only a call of Luau code or a back edge can pause, so whatever else finds a pause due passes it on.
 * @inline
 */
export function passPauseOn(): void {
  if (vm.isPauseDue && canPark()) requestInterrupt();
}

/** After an interrupt: whether the Luau frame is to park, because its task's turn is over. */
export function takePause(): bool {
  if (!vm.isPauseDue || !canPark()) return false;
  vm.isPauseDue = false;
  clearInterruptRequest();
  return true;
}
