// Where compiled code goes when it cannot go on. It has written its frames and registers back.

import { reportExit } from "../heap/host";
import { vm } from "../heap/state";
import { Status } from "../heap/tags";
import { reserveFrames, reserveSlots } from "../heap/thread";
import { MAX_INLINE_DEPTH } from "../heap/limits";
import { completeCall, interpret } from "./interpreter";

/**
 * Leaves a compiled function or loop, whose `inlineDepth` topmost frames are of calls it inlined.
 * `guard` is the guard that failed, or negative. Returns what the function returns; a loop may also
 * get `Status.Continue`, for the interpreter that entered it.
 */
export function leaveCompiledCode(unit: i32, guard: i32, inlineDepth: i32, isLoop: bool): i32 {
  if (guard >= 0) reportExit(unit, guard);
  for (; inlineDepth > 0; inlineDepth--) {
    const count = interpret();
    if (count < 0) return count;
    completeCall(count);
  }
  return isLoop ? Status.Continue : interpret();
}

/** Where a compiled loop goes when it finds no room for `slots` slots and its inlined frames. */
export function makeRoomForLoop(slots: i32): i32 {
  reserveSlots(vm.frame.base, slots);
  reserveFrames(MAX_INLINE_DEPTH);
  return Status.Continue;
}
