// An incremental mark-and-sweep collector that never moves an object. It runs only at safepoints,
// where every live value is in a stack or another object: see `interp/interrupt.ts`.
//
// A cycle marks (`marking.ts`, `scanning.ts`), finishes marking in one go (here and in `weak.ts`),
// sweeps the string table, and then sweeps the pages (`allocator.ts`). Work is counted in bytes.

import { beginSweep, sweepPage } from "./allocator";
import { grayObjects } from "./marking";
import { markRoots, scanGrayObjects, scanThread } from "./scanning";
import { Phase, vm } from "./state";
import { shrinkStringTable, sweepStrings } from "./string";
import { text } from "./text";
import { shrinkRunningStack } from "./thread";
import { verifyMarks } from "./verifier";
import { clearWeakReferences, markCellsOfDeadThreads } from "./weak";

/** A cycle begins when the heap is twice what last survived, or this much more if that is larger. */
const MIN_GROWTH: usize = 512 * 1024;
/** Bytes allocated between two steps of a cycle. */
const STEP_INTERVAL: usize = 64 * 1024;
/** Work done for each byte allocated. A short cycle means little floating garbage. */
const WORK_RATIO: u64 = 6;
const PAGE_SWEEP_WORK: usize = 256;
const STRING_SWEEP_WORK: usize = 8;
const UNLIMITED_WORK = usize.MAX_VALUE;

/** The two colours that take turns at meaning "marked" add up to this. No object has this one. */
const NO_COLOR: u8 = 3;

export function initializeCollector(): void {
  vm.black = 1;
  vm.barrierColor = NO_COLOR;
  vm.memoryBudget = vm.memoryAllowance = vm.memoryLimit = usize.MAX_VALUE;
  vm.allocationLimit = usize.MAX_VALUE;
  vm.overdraftThreshold = usize.MAX_VALUE;
  vm.threshold = MIN_GROWTH;
}

/** Does the work that allocation has run up, if any. */
export function collectIfDue(): void {
  if (vm.allocatedBytes <= vm.threshold) return;
  if (vm.stressWork != 0) {
    stress();
  } else {
    const debt = u64(vm.allocatedBytes - vm.threshold + STEP_INTERVAL);
    collectStep(usize(min<u64>(debt * WORK_RATIO, UNLIMITED_WORK)));
  }
}

/**
 * Ends the cycle if `stressWork` allows, and starts the next. The program then runs on among marked
 * objects, so that the verifier catches any missing barrier.
 */
function stress(): void {
  if (!collectStep(vm.stressWork)) return;
  beginMarking();
  scanGrayObjects(vm.stressWork);
}

/** Advances the cycle, or starts one. Returns whether it has ended. */
export function collectStep(budget: usize): bool {
  if (vm.phase == Phase.Idle) beginMarking();
  while (budget > 0 && vm.phase != Phase.Idle) budget -= min(budget, advance(budget));
  scheduleCollector();
  return vm.phase == Phase.Idle;
}

/** Frees everything that is unreachable now. */
export function collectFully(): void {
  if (vm.phase != Phase.Idle) collectStep(UNLIMITED_WORK);
  collectStep(UNLIMITED_WORK);
}

export function setCollectorStopped(isStopped: bool): void {
  vm.isCollectorStopped = isStopped;
  scheduleCollector();
  if (!isStopped) vm.threshold = min(vm.threshold, vm.allocatedBytes);
}

/** Brings the next step nearer, as allocating `bytes` would. */
export function hastenCollector(bytes: usize): void {
  if (!vm.isCollectorStopped) vm.threshold -= min(vm.threshold, bytes);
}

export function scheduleCollector(): void {
  const allocated = u64(vm.allocatedBytes);
  const goal = u64(vm.survivingBytes) + max(vm.survivingBytes, MIN_GROWTH);
  let pause = u64(STEP_INTERVAL);
  if (vm.phase == Phase.Idle && goal > allocated + pause) pause = goal - allocated;
  // Near the limit, garbage must go before it makes an allocation fail.
  const limit = min(vm.memoryLimit, vm.overdraftThreshold);
  pause = min(pause, (max<u64>(limit, allocated) - allocated) / 4);
  if (vm.isCollectorStopped) vm.threshold = vm.overdraftThreshold;
  else vm.threshold = vm.stressWork != 0 ? 0 : usize(allocated + pause);
}

function advance(budget: usize): usize {
  if (vm.phase == Phase.Marking) {
    if (grayObjects.length != 0) return scanGrayObjects(budget);
    finishMarking();
    return 0;
  }
  if (vm.phase == Phase.SweepingStrings) {
    const entries = min(u32(budget / STRING_SWEEP_WORK), vm.stringMask) + 1;
    if (sweepStrings(entries)) vm.phase = Phase.SweepingPages;
    return usize(entries) * STRING_SWEEP_WORK;
  }
  if (vm.unsweptPages) sweepPage();
  else endCycle();
  return PAGE_SWEEP_WORK;
}

function beginMarking(): void {
  vm.phase = Phase.Marking;
  vm.black = NO_COLOR - vm.black;
  vm.barrierColor = vm.black;
  markRoots();
}

function finishMarking(): void {
  markRoots();
  scanThread(vm.thread);
  for (let thread = vm.dirtyThreads; thread; thread = thread!.nextDirty) {
    thread.isDirty = false;
    scanThread(thread);
  }
  vm.dirtyThreads = null;
  markCellsOfDeadThreads();
  scanGrayObjects(UNLIMITED_WORK);
  clearWeakReferences();
  if (vm.stressWork != 0) verifyMarks();

  vm.barrierColor = NO_COLOR;
  shrinkStringTable();
  vm.stringSweepCursor = 0;
  vm.phase = Phase.SweepingStrings;
  beginSweep();
}

function endCycle(): void {
  vm.phase = Phase.Idle;
  vm.cycleCount++;
  grayObjects.trim();
  text.trim();
  shrinkRunningStack();
}
