// A task is a thread that the host runs asynchronously. To await a promise, or to give the event loop
// its turn, it is parked together with the coroutines that it is resuming: the innermost unwinds, and
// each resume on the way out parks its own thread. Scripts see a parked thread as "normal". Waking the
// task goes back in through the continuations of those resumes.

import { clearInterruptRequest, requestInterrupt, vm } from "../heap/state";
import { Status, ThreadStatus } from "../heap/tags";

/** Whether nothing but calls and a script's resumes lie between here and a task. */
export function canPark(): bool {
  let nesting = vm.nesting;
  for (let thread = vm.thread; i32(thread.yieldableNesting) == nesting; nesting--) {
    if (thread.isTask) return true;
    thread = thread.resumer!;
    if (thread.frame == thread.frames || thread.frame.closure.builtin.hostId != 0) break;
  }
  return false;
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

/** After an interrupt: whether the Luau frame is to park, so that the event loop gets its turn. */
export function takePause(): bool {
  if (!vm.isPauseDue || !canPark()) return false;
  vm.isPauseDue = false;
  clearInterruptRequest();
  return true;
}
