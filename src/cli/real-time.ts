// The command runs tasks on real time.

import type { Runner } from "../vm/runner.ts";
import type { Session } from "./run.ts";

/** So that a loop around `task.wait()` does not keep a core busy. */
const MIN_PAUSE_MS = 1;
/** How often a sleep looks for Ctrl-C and for compiled code. */
const MAX_PAUSE_MS = 20;

/** Milliseconds until the next tick; undefined if no task is ever going to run. */
export function pauseBeforeTick(runner: Runner): number | undefined {
  const seconds = runner.machine.core.timeToNextTask();
  if (seconds < 0 || seconds === Infinity) return undefined;
  return Math.min(Math.max(seconds * 1000, MIN_PAUSE_MS), MAX_PAUSE_MS);
}

/** Ticks for as long as any task is waiting and `isWanted`. */
export function runTasks({ runner, output }: Session, isWanted = (): boolean => true): void {
  runner.tick();
  for (let pause; isWanted() && (pause = pauseBeforeTick(runner)) !== undefined; runner.tick()) {
    output.flush();
    Atomics.wait(new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)), 0, 0, pause);
  }
}
