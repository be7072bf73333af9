// The host's budget for live data. Allocation cannot collect, and garbage must not make a script fail,
// so the heap may be overdrawn until the next safepoint. There a whole cycle shows what is really live.

import { heapBytes } from "./allocator";
import { collectFully, collectIfDue, scheduleCollector } from "./collector";
import { raiseOutOfMemory } from "../errors";
import { vm } from "../state";

/** The heap may pass its allowance by one part in this many, so that whole cycles stay rare. */
const MARGIN_PARTS: u64 = 16;
/** How far live data may grow after it has passed the budget, for a script to clean up. */
const GRACE: u64 = 64 * 1024;

export function setMemoryBudget(bytes: usize): void {
  vm.memoryBudget = bytes;
  vm.allocationLimit = bytes;
  vm.memoryLimit = clamp(2 * u64(bytes));
  allow(bytes);
}

/** @inline */
export function isOverdrawn(): bool {
  return vm.allocatedBytes > vm.overdraftThreshold;
}

/** The collector's work at a safepoint. */
export function collectWithinBudget(): void {
  if (isOverdrawn()) return settleOverdraft();
  collectIfDue();
  const hasRecovered = vm.memoryAllowance > vm.memoryBudget && vm.allocatedBytes <= vm.memoryBudget;
  if (hasRecovered) allow(vm.memoryBudget);
}

/** Only at a safepoint. A script that catches the error and keeps growing cannot catch the next. */
export function settleOverdraft(): void {
  collectFully();
  const live = heapBytes();
  if (live <= vm.memoryBudget) return allow(vm.memoryBudget);
  if (live <= vm.memoryAllowance) return;
  if (vm.memoryAllowance > vm.memoryBudget) vm.isAborting = true;
  allow(clamp(u64(live) + GRACE));
  raiseOutOfMemory();
}

function allow(bytes: usize): void {
  vm.memoryAllowance = bytes;
  vm.overdraftThreshold = clamp(u64(bytes) + u64(bytes) / MARGIN_PARTS);
  scheduleCollector();
}

function clamp(bytes: u64): usize {
  return usize(min<u64>(bytes, usize.MAX_VALUE));
}
