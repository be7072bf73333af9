// The host's budget for live data. Allocation cannot collect, and garbage must not make a script fail,
// so the heap may be overdrawn until the next safepoint. There a whole cycle shows what is really live.
//
// Pages hold more than that: garbage, free cells, the string table and scratch space. They have a limit of
// their own, and a whole cycle is also run when so many are in use that one large allocation might not fit.

import { heapBytes } from "./allocator";
import { collectFully, collectIfDue, scheduleCollector } from "./collector";
import { raiseOutOfMemory } from "../errors";
import { isShortOfPages, limitPages, PAGE_SIZE, usedPageBytes } from "./pages";
import { requestInterrupt, vm } from "../state";

/** The heap may pass its allowance by one part in this many, so that whole cycles stay rare. */
const MARGIN_PARTS: u64 = 16;
/** How far live data may grow after it has passed the budget, for a script to clean up. */
const GRACE: u64 = 64 * 1024;
/** For each byte of the budget. With what urgent work may add, the memory stays within three times it. */
const RESERVED_SHARE: f64 = 2.75;
/** What any VM needs besides: its static data, and some pages of each size class. */
const BASE_BYTES: u64 = 2 << 20;

export function setMemoryBudget(bytes: usize): void {
  vm.memoryBudget = bytes;
  vm.allocationLimit = bytes;
  vm.memoryLimit = clamp(2 * u64(bytes));
  limitPages(u64(RESERVED_SHARE * f64(bytes)) + BASE_BYTES);
  allowPages();
  allow(bytes);
}

/** For when a cycle has ended. */
export function allowPages(): void {
  const budget = u64(vm.memoryBudget);
  const usual = u64((RESERVED_SHARE - 1) * f64(budget)) + BASE_BYTES / 2;
  const bytes = max(usual, u64(usedPageBytes()) + budget / MARGIN_PARTS);
  vm.pageThreshold = u32(bytes / PAGE_SIZE) + 1;
}

/** What the host keeps for the VM, as a part of the budget: see `vm/host-memory.ts`. */
export function setHostShare(bytes: f64): void {
  vm.hostShare = clamp(u64(bytes));
  if (isOverdrawn()) requestInterrupt();
}

/**
 * Each has the whole budget.
 * @inline
 */
function withHostShare(bytes: usize): usize {
  return max(bytes, vm.hostShare);
}

/** @inline */
export function isOverdrawn(): bool {
  return withHostShare(vm.allocatedBytes) > vm.overdraftThreshold || isShortOfPages();
}

/** The collector's work at a safepoint. */
export function collectWithinBudget(): void {
  if (isOverdrawn()) return settleOverdraft();
  collectIfDue();
  const hasRecovered =
    vm.memoryAllowance > vm.memoryBudget && withHostShare(vm.allocatedBytes) <= vm.memoryBudget;
  if (hasRecovered) allow(vm.memoryBudget);
}

/** Only at a safepoint. A script that catches the error and keeps growing cannot catch the next. */
export function settleOverdraft(): void {
  collectFully();
  const live = withHostShare(heapBytes());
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
