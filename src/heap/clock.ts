// The host reads its clock once in some thousands of steps, so an operation whose work has no bound
// must either be charged in steps (`interp/interrupt.ts`) or be watched here. Watching costs no steps,
// which suits work that differs between tiers or with the heap's history. It throws if time is up, so
// it belongs only where running out of memory would be safe too.

import { raiseString } from "./errors";
import { checkTime, refuel, reportSite } from "./host";
import { Name, nameOf } from "./objects/names";
import { vm } from "./state";
import { Site } from "../abi/tags";

// Either of these takes as long as hundreds of steps, and longer than a look at the clock.
/** Bytes that are copied, compared or hashed, many at a time. */
const MANY_BYTES = 4096;
const BYTES_PER_STEP = 16;
/** Values, nodes or characters that are taken one by one. */
export const MANY_ITEMS = 256;

/** Lets the host check its limits and install code, and throws if it ends the call. */
export function consultHost(): void {
  refuel();
  if (vm.isAborting) raiseAbort();
}

/** Unlike `consultHost`, this changes nothing in the heap. Urgent work goes on whatever the time. */
export function lookAtClock(): void {
  if (!vm.isTimed) return;
  checkTime();
  if (vm.isAborting && !vm.isUrgent) raiseAbort();
}

function raiseAbort(): void {
  raiseString(nameOf(Name.Empty));
}

/** @inline */
export function watchBytes(count: i32): void {
  if (count >= MANY_BYTES) lookAtClock();
}

/** @inline */
export function watchItems(count: i32): void {
  if (count >= MANY_ITEMS) lookAtClock();
}

/**
 * For the turn numbered `turn` of a loop that may be long.
 * @inline
 */
export function watchTurn(turn: i32): void {
  if ((turn & (MANY_ITEMS - 1)) == 0) lookAtClock();
}

/**
 * `watchItems` for a search to end with. No value has to be saved for a call in that place.
 * @inline
 */
export function afterSearch<Result>(count: i32, result: Result): Result {
  return count < MANY_ITEMS ? result : afterLongSearch<Result>(result);
}

function afterLongSearch<Result>(result: Result): Result {
  lookAtClock();
  return result;
}

/**
 * `watchBytes` for an operator on strings, which a profiler hears of too.
 * @inline
 */
export function watchOperator(bytes: i32): void {
  if (bytes >= MANY_BYTES) noteLongOperator(bytes / BYTES_PER_STEP);
}

function noteLongOperator(steps: i32): void {
  if (vm.isProfiled && (vm.operatorStepsToLook -= steps) < 0) reportSite(Site.LongWork, steps);
  lookAtClock();
}
