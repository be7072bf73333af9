// A task is a thread that the host runs, for an asynchronous call or in a tick. To await a promise, or
// when its turn is over, it is parked together with the coroutines that it is resuming: the innermost
// unwinds, and each resume on the way out parks its own thread. Scripts see a parked thread as
// "normal". Waking the task goes back in through the continuations of those resumes.

import { clearInterruptRequest, requestInterrupt, vm } from "../heap/state";
import { Status, TaskState, ThreadStatus } from "../abi/tags";
import { Thread } from "../heap/objects/thread";

/** Whether a task is running, and no synchronous call from the host lies between here and it. */
export function canPark(): bool {
  return nearestTask(false) != null;
}

/** A thread that `task.spawn` has resumed awaits a promise alone, while its spawner goes on. */
export function taskToAwaitIn(): Thread | null {
  return nearestTask(true);
}

function nearestTask(countsSpawned: bool): Thread | null {
  let thread: Thread | null = vm.thread;
  for (; thread && thread.synchronousCalls == 0; thread = thread.resumer) {
    if (thread.isTask || (countsSpawned && thread.taskState == TaskState.Running)) return thread;
  }
  return null;
}

/** For the top frame to return. If it is a builtin's, its continuation runs when the task wakes. */
export function park(): i32 {
  vm.thread.status = ThreadStatus.Parked;
  if (!vm.frame.isLuau) {
    vm.frame.count = 0;
    vm.frame.parkedThread = null;
  }
  return Status.Unwound;
}

/** The same for a builtin that has resumed `thread`, which has parked. The builtin has to keep it alive. */
export function parkAround(thread: Thread): i32 {
  const status = park();
  vm.frame.parkedThread = thread;
  return status;
}

/** The thread that a parked one is resuming, if any. */
export function parkedWithin(thread: Thread): Thread | null {
  const frame = thread.frame;
  return thread.status == ThreadStatus.Parked && !frame.isLuau ? frame.parkedThread : null;
}

/**
 * Only a call of Luau code, a back edge or a search can pause. Whatever else finds a pause due passes it on.
 * @inline
 */
export function passPauseOn(): void {
  if (vm.isPauseDue && canPark()) requestInterrupt();
}

/** After an interrupt: whether the top frame is to park, because its task's turn is over. */
export function takePause(): bool {
  if (!vm.isPauseDue || !canPark()) return false;
  vm.isPauseDue = false;
  clearInterruptRequest();
  return true;
}
