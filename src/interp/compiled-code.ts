// What only compiled code calls. Whatever leaves it has had its frames and registers written back.

import { watchItems } from "../heap/clock";
import { hastenCollector } from "../heap/gc/collector";
import { reportExit } from "../heap/host";
import { FUEL_PER_SLICE, MAX_INLINE_DEPTH, NATIVE_DEPTH, SCRATCH_VALUE_COUNT } from "../abi/limits";
import { shade } from "../heap/gc/marking";
import { HeapObject } from "../heap/objects/object";
import { isInterruptRequested, vm } from "../heap/state";
import { Departure, Site, Status, Tag } from "../abi/tags";
import { callDepth, reserveFrames, reserveSlots } from "../heap/objects/thread";
import { moveValuesDown, padWithNil, Value } from "../heap/objects/value";
import { completeCall } from "./instructions/calls-and-returns";
import { interpret } from "./interpreter";
import { interruptAt, isNearStepLimit, pausesAtBackEdge } from "./interrupt";
import { takeInvalidation } from "./invalidation";
import { endNestedCall, isInNestedCall } from "./nested-calls";
import { park, takePause } from "./parking";

/**
 * What a slice of a compiled loop counts as having allocated. A script may make garbage until a weak
 * reference is gone, and would wait for ever once the JIT had removed the garbage.
 */
const REMOVED_BYTES_PER_SLICE: usize = 512;

/** Values that compiled code passes by address. The collector never looks at them. */
export const SCRATCH_VALUES = memory.data(SCRATCH_VALUE_COUNT * offsetof<Value>(), 16);

/**
 * Leaves a compiled function or loop, whose `inlineDepth` topmost frames are of calls it inlined.
 * `guard` is the guard that failed, or a `Departure`. Returns what the function returns; a loop may also
 * get `Status.Continue`, for the interpreter that entered it.
 */
export function leaveCompiledCode(unit: i32, guard: i32, inlineDepth: i32, isLoop: bool): i32 {
  // Replaced code calls itself directly, and would go on failing until its recursion had ended.
  if (guard >= 0 && reportExit(unit, guard)) return Status.Unwound;
  if (guard == Departure.AtBackEdge && pausesAtBackEdge()) return park();
  for (; inlineDepth > 0; inlineDepth--) {
    const count = interpret();
    if (count < 0) return count;
    const status = completeCall(count);
    if (status != Status.Continue) return status;
  }
  return isLoop ? Status.Continue : interpret();
}

/** An interrupt at the head of a compiled loop. Returns `Status.Stay`, or leaves the code. */
export function interruptCompiledLoop(inlineDepth: i32, isLoop: bool): i32 {
  const weakEpoch = vm.weakEpoch;
  const base = vm.frame.base;
  const steps = vm.steps;
  // The host may have cut the slices short.
  if (!isInterruptRequested() && steps - vm.stepsAtHastening >= FUEL_PER_SLICE) {
    vm.stepsAtHastening = steps;
    hastenCollector(REMOVED_BYTES_PER_SLICE);
  }
  interruptAt(vm.frame.pc, Site.CompiledLoop);
  if (takePause()) return park();
  // The loop may have read from a weak table, and found the stack, once and for all.
  const isStale = vm.weakEpoch != weakEpoch || vm.frame.base != base;
  if (
    takeInvalidation(inlineDepth) ||
    isStale ||
    isNearStepLimit() ||
    (vm.steps != steps && isDueForReentry())
  )
    return leaveCompiledCode(0, Departure.Plain, inlineDepth, isLoop);
  for (; inlineDepth > 0; inlineDepth--) {
    vm.frame = vm.frame.plus(-1);
    if (isInNestedCall(vm.frame)) endNestedCall();
  }
  return Status.Stay;
}

/**
 * The engine swaps in its optimised code only at a call, so young code has to leave and come back. It
 * does at ever longer intervals: whenever its count of slices has just three significant bits.
 */
function isDueForReentry(): bool {
  const count = ++vm.frame.closure.proto.interruptCount;
  return clz(count) + ctz(count) >= 29;
}

/** Where a compiled loop goes when it finds no room for `slots` slots and its inlined frames. */
export function makeRoomForLoop(slots: i32): i32 {
  reserveSlots(vm.frame.base, slots);
  reserveFrames(MAX_INLINE_DEPTH);
  return callDepth() + MAX_INLINE_DEPTH >= vm.nativeDepthLimit ? Status.Unwound : Status.Continue;
}

/** Whether more than `depth` Luau frames lie on the host stack. */
export function isHostStackDeeperThan(depth: i32): bool {
  return NATIVE_DEPTH - (vm.nativeDepthLimit - callDepth()) > depth;
}

export function padArguments(first: Value, count: i32, wanted: i32): void {
  padWithNil(first, count, wanted);
}

/** The same for the results of a call in a register of the top frame. */
export function padResults(register: i32, count: i32, wanted: i32): void {
  padWithNil(vm.frame.base.plus(register), count, wanted);
}

/** Moves the values from `source` up to `vm.top` down to `target`. Returns their count. */
export function moveResults(target: Value, source: Value): i32 {
  return copyValues(target, source, vm.top.slotsAbove(source));
}

/** Makes `count` values the multiple result that begins at `target`. */
export function copyValues(target: Value, source: Value, count: i32): i32 {
  watchItems(count);
  moveValuesDown(target, source, count);
  vm.top = target.plus(count);
  return count;
}

/** The barrier's slow path for a value of unknown type. */
export function shadeValue(tag: Tag, object: HeapObject): void {
  if (tag >= Tag.String) shade(object);
}
