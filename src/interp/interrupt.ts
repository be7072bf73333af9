// Interrupts happen at safepoints: calls and back edges, and in the interpreter also after an
// instruction that allocates. There every live value is in the stack, so the collector can run.

import { collectWithinBudget } from "../heap/gc/budget";
import { consultHost, lookAtClock } from "../heap/clock";
import { reportHeat, reportSite } from "../heap/host";
import { Instruction } from "../heap/objects/instruction";
import { FUEL_PER_SLICE, FUEL_REQUEST_BITS, MAX_UNCHECKED_STEPS } from "../abi/limits";
import { clearInterruptRequest, isInterruptRequested, requestInterrupt, vm } from "../heap/state";
import { Site, Status } from "../abi/tags";
import { Value } from "../heap/objects/value";
import { closureOf } from "./instructions/operands";
import { park, passPauseOn, takePause } from "./parking";

/** A charge of this many steps takes far longer than a profiler needs to note who made it. */
const LONG_CHARGE = 256;

/** `vm.top` must cover any values above the top frame's registers. The stack may move. */
export function interrupt(site: Site, argumentCount: i32): void {
  collectWithinBudget();
  clearInterruptRequest();
  if (vm.fuel < 0) startSlice(site, vm.top.plus(-1 - argumentCount).address);
  else if (vm.isTimed && !vm.isPauseDue) consultHost();
  else lookAtClock();
  passPauseOn();
}

function startSlice(site: Site, detail: usize): void {
  vm.steps += f64(FUEL_PER_SLICE - vm.fuel);
  vm.fuel = FUEL_PER_SLICE;
  if (vm.isProfiled) reportSite(site, detail);
  consultHost();
}

/**
 * Ends the slice after at most `steps` more, and returns the count of all steps so far. It also puts
 * `vm.stepLimit` into effect.
 */
export function limitSlice(steps: i32): f64 {
  const wasRequested = isInterruptRequested();
  clearInterruptRequest();
  const cut = max(vm.fuel - steps, 0);
  vm.fuel -= cut;
  vm.steps -= f64(cut);
  const taken = vm.steps + f64(FUEL_PER_SLICE - vm.fuel);
  const floor = taken + f64(vm.fuel + MAX_UNCHECKED_STEPS) - vm.stepLimit;
  vm.fuelFloor = i32(ceil(min(max(floor, f64(i32.MIN_VALUE)), f64(i32.MAX_VALUE))));
  if (wasRequested) requestInterrupt();
  return taken;
}

/** @inline */
export function isNearStepLimit(): bool {
  return (vm.fuel << FUEL_REQUEST_BITS) >> FUEL_REQUEST_BITS < vm.fuelFloor;
}

/** For a builtin that works long without calling Luau code. It never collects. */
export function chargeSteps(count: i32): void {
  const wasRequested = isInterruptRequested();
  clearInterruptRequest();
  vm.fuel -= min(count, 1 << 28);
  if (vm.fuel < 0) startSlice(count < LONG_CHARGE ? Site.Other : Site.LongWork, count);
  if (wasRequested) requestInterrupt();
  passPauseOn();
}

/** An interrupt before a call has its frame. Returns where the callee is afterwards. */
export function interruptCall(callee: Value, argumentCount: i32): Value {
  vm.top = callee.plus(1 + argumentCount);
  interrupt(Site.Call, argumentCount);
  return vm.top.plus(-1 - argumentCount);
}

/** An interrupt of the top frame, which is Luau code about to run `next`. */
export function interruptAt(next: Instruction, site: Site): void {
  vm.frame.pc = next;
  vm.top = vm.frame.base;
  interrupt(site, 0);
}

/**
 * What an instruction that allocates ends with.
 * @inline
 */
export function safepoint(next: Instruction): Instruction {
  if (vm.fuel < 0) interruptAt(next, Site.Other);
  return next;
}

/**
 * Charges a back edge, and says whether it needs `crossBackEdge`.
 * @inline
 */
export function isBackEdgeDue(edge: Instruction, base: Value): bool {
  return --vm.fuel < 0 || edge.loopEntry != 0 || --closureOf(base).proto.heat < 0;
}

/**
 * For a top frame that has just taken the step of a back edge. Returns whether it is to park.
 * @inline
 */
export function pausesAtBackEdge(): bool {
  if (vm.fuel >= 0) return false;
  interruptAt(vm.frame.pc, Site.InterpretedLoop);
  return takePause();
}

/**
 * A back edge in the interpreter that ran out of fuel or heat, or has a compiled loop to enter.
 * Returns what the frame returns, or `Status.Continue`.
 * @inline
 */
export function crossBackEdge(edge: Instruction): i32 {
  vm.frame.pc = edge.target;
  if (pausesAtBackEdge()) return park();
  const proto = vm.frame.closure.proto;
  if (edge.loopEntry == 0 && proto.heat < 0) reportHeat(proto.address, edge.address);
  if (edge.loopEntry == 0 || isNearStepLimit()) return Status.Continue;
  return call_indirect<i32>(edge.loopEntry);
}
