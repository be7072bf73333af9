// A limit on steps has to stop compiled code just where it would stop the interpreter, which looks at
// the fuel at every step. Compiled code looks only on entry and at the end of each turn of a loop. So
// within `MAX_UNCHECKED_STEPS` of a limit the core enters no compiled code, and that which is running
// asks how near the limit is before it takes more steps than it knows to be left.

import { Layout } from "../../../../generated/layout.ts";
import { FUEL_REQUEST_BITS, MAX_UNCHECKED_STEPS } from "../../../../abi/limits.ts";
import { Departure } from "../../../../abi/tags.ts";
import type { Builder } from "./builder.ts";

/** Leaves, unless `count` more steps are sure to be within the limit. */
export function reserveSteps(b: Builder, count: number, departure = Departure.Plain): void {
  const { state } = b;
  if (!b.isReachable || state.uncheckedSteps + count <= MAX_UNCHECKED_STEPS) return;
  if (state.steps + count > MAX_UNCHECKED_STEPS) b.chargeSteps(state.steps);
  const shifted = b.op("i32.shl", b.immediate("charge", "i32", 0), FUEL_REQUEST_BITS);
  const fuel = b.op("i32.shr_s", shifted, FUEL_REQUEST_BITS);
  b.guard(b.op("i32.le_s", b.getState(Layout.State.fuelFloor), fuel), departure);
  state.uncheckedSteps = state.steps;
}

export function stepIntoCall(b: Builder): void {
  reserveSteps(b, 1);
  b.state.steps++;
  b.state.uncheckedSteps++;
}

/** For a back edge to `pc`, which need not close a loop: it may begin one, or lead out of the unit. */
export function stepBackTo(b: Builder, pc: number): void {
  const { state } = b;
  b.moveTo(pc);
  state.steps++;
  if (b.scope.openLoops.has(pc) || ++state.uncheckedSteps <= MAX_UNCHECKED_STEPS) return;
  state.checkpoint = undefined;
  reserveSteps(b, 0, Departure.AtBackEdge);
}
