// An incremental mark-and-sweep collector that never moves an object. It runs only at safepoints,
// where every live value is in a stack or another object: see `interp/interrupt.ts`.
//
// A cycle marks (`marking.ts`, `scanning.ts`), searches weak tables (`weak-tables.ts`), clears the weak
// references that are dead (`weak-clearing.ts`, `weak.ts`), sweeps the string table, and then sweeps the
// pages (`allocator.ts`). Work is counted in bytes.
//
// Stacks have no barrier, so marking ends in rounds, each of which goes back to the roots and to the
// threads that have run. The last round is the first that fits in one step, and leaves few weak entries
// to clear.

import { beginSweep, sweepPage, unmarkFreshPages } from "./allocator";
import { allowPages } from "./budget";
import { clearSomeBits, hasDeferredLeft, hasUnclearedBits, prepareDeferral } from "./deferral";
import { GRANULE } from "../../abi/limits";
import { beginCollectorStep, endCollectorStep } from "../host";
import { hasPiecesLeft } from "./large-tables";
import { initializeMarkBits } from "./mark-bits";
import { dirtyThreads, grayObjects, otherBlack } from "./marking";
import {
  MIN_GROWTH,
  noteEndOfCycle,
  noteEndOfMarking,
  noteWork,
  slackOfHostsCycle,
  WORK_RATIO,
} from "./pace";
import { CACHED_BYTES, isBeyondCaches } from "./prefetching";
import { markRoots, scanGrayObjects, scanThread } from "./scanning";
import { Phase, vm } from "../state";
import { shrinkStringTable, sweepStrings } from "../objects/string";
import { SUSPECT_WORK } from "./suspects";
import { text } from "../text";
import { shrinkRunningStack } from "../objects/thread";
import { verifyMarks } from "./verifier";
import { clearWeakReferences, closeCellsIfDead, threadsWithCells } from "./weak";
import { clearSomeSuspects, hasSortingLeft, sortSuspects } from "./weak-clearing";
import { hasWeakTablesLeft, searchDisturbedTablesAgain, searchWeakPiece } from "./weak-tables";

/** Bytes allocated between two steps of a cycle. */
const STEP_INTERVAL: usize = 64 * 1024;
/** A step pays for more bytes than this only when a part in so many of the heap is unpaid already. */
const USUAL_DEBT: u64 = 2 * u64(STEP_INTERVAL);
const CARRIED_PARTS: u64 = 8;
/**
 * How many times the heap's growth in the last cycle a host starts the next one early. That growth adds
 * to the peak, and much of it survived although it is dead, which has raised the goal by twice as much.
 */
const HEAD_START: u64 = 3;
const PAGE_SWEEP_WORK: usize = 256;
const STRING_SWEEP_WORK: usize = 8;
const CELL_CLOSING_WORK: usize = 64;
/** Some tens of microseconds: what the host gets between two looks at its clock. */
const SHORT_STEP: usize = 8 * 1024;
/** A program may change its stacks faster than they are scanned, so this round takes what it needs. */
const LAST_ROUND = 8;
const UNLIMITED_WORK = usize.MAX_VALUE;
/** Weak entries that take no more work than this to clear are not worth sorting. */
const CLEARING_STEP: usize = 8 * SHORT_STEP;

export function initializeCollector(): void {
  initializeMarkBits();
  vm.black = 1;
  vm.memoryBudget = vm.memoryAllowance = vm.memoryLimit = usize.MAX_VALUE;
  vm.allocationLimit = usize.MAX_VALUE;
  vm.overdraftThreshold = usize.MAX_VALUE;
  vm.threshold = MIN_GROWTH;
  vm.earlyThreshold = usize(earlyPart(MIN_GROWTH));
}

/** Does the work that allocation has run up, if any. */
export function collectIfDue(): void {
  if (vm.allocatedBytes <= vm.threshold) return;
  if (vm.stressWork != 0) {
    stress();
  } else {
    // One large allocation is paid for in the steps that follow, as far as the heap can afford to wait.
    const debt = u64(vm.allocatedBytes - vm.threshold + STEP_INTERVAL) + vm.carriedDebt;
    const affordable = min<u64>(vm.bytesAtStart, roomLeft()) / CARRIED_PARTS;
    vm.carriedDebt = usize(min(debt - min(debt, USUAL_DEBT), affordable));
    collectStep(usize(min<u64>((debt - vm.carriedDebt) * WORK_RATIO, UNLIMITED_WORK)));
  }
}

/**
 * Ends the cycle if `stressWork` allows, and starts the next. The program then runs on among marked
 * objects, so that the verifier catches any missing barrier.
 */
function stress(): void {
  // Short steps do not keep up with large allocations.
  const isBehind = u64(vm.allocatedBytes) > u64(vm.survivingBytes) + 2 * growthOfCycle();
  if (!collectStep(isBehind ? UNLIMITED_WORK : vm.stressWork)) return;
  beginMarking();
  scanGrayObjects(vm.stressWork);
}

/** Advances the cycle, or starts one. Returns whether it has ended. */
export function collectStep(budget: usize): bool {
  work(budget);
  scheduleCollector();
  return vm.phase == Phase.Idle;
}

/** Whether a cycle is under way, or soon will be. */
export function hasWorkAhead(): bool {
  return vm.phase != Phase.Idle || vm.allocatedBytes > vm.earlyThreshold;
}

/** A short step that the host has time for, which puts off as much of what allocation asks for. */
export function collectAhead(): void {
  const startsCycle = vm.phase == Phase.Idle;
  if (startsCycle) vm.isHostsCycle = true;
  const done = work(SHORT_STEP);
  if (vm.phase == Phase.Idle) return scheduleCollector();
  if (vm.stressWork != 0) return;
  const allocated = u64(vm.allocatedBytes);
  const limit = allocated + roomLeft() / 2;
  if (startsCycle) vm.threshold = usize(min(allocated + slackOfHostsCycle(), limit));
  else vm.threshold = max(vm.threshold, usize(min(u64(vm.threshold) + done / WORK_RATIO, limit)));
}

/** Returns the work done, which may be a little more than `budget`. */
function work(budget: usize): u64 {
  const wasUrgent = vm.isUrgent;
  vm.isUrgent = true;
  beginCollectorStep();
  if (vm.phase == Phase.Idle) beginMarking();
  let done: u64 = 0;
  while (done < budget && vm.phase != Phase.Idle) {
    const more = advance(budget - usize(done));
    if (vm.phase != Phase.Idle) noteWork(more);
    done += more;
  }
  endCollectorStep(vm.phase == Phase.Idle);
  vm.isUrgent = wasUrgent;
  return done;
}

/** Frees everything that is unreachable now. */
export function collectFully(): void {
  if (vm.phase != Phase.Idle) collectStep(UNLIMITED_WORK);
  collectStep(UNLIMITED_WORK);
}

/** Leaves the collector idle, after a whole cycle if one is under way or overdue. */
export function finishCycle(): void {
  const isOverdue = u64(vm.allocatedBytes) > u64(vm.survivingBytes) + growthOfCycle();
  if (vm.phase != Phase.Idle || isOverdue) collectStep(UNLIMITED_WORK);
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
  const goal = u64(vm.survivingBytes) + growthOfCycle();
  let pause = u64(STEP_INTERVAL);
  if (vm.phase == Phase.Idle && goal > allocated + pause) pause = goal - allocated;
  // Near the limit, garbage must go before it makes an allocation fail.
  pause = min(pause, roomLeft() / 4);
  vm.earlyThreshold = usize(allocated + earlyPart(pause));
  if (vm.isCollectorStopped) vm.threshold = vm.overdraftThreshold;
  else vm.threshold = vm.stressWork != 0 ? 0 : usize(allocated + pause);
}

function growthOfCycle(): u64 {
  return max(vm.survivingBytes, MIN_GROWTH);
}

function roomLeft(): u64 {
  const limit = min(vm.memoryLimit, vm.overdraftThreshold);
  return u64(max(limit, vm.allocatedBytes) - vm.allocatedBytes);
}

/** The longer a cycle takes, the sooner the host has to start it for the heap to stay within its goal. */
function earlyPart(pause: u64): u64 {
  const part = pause - pause / 4;
  return part - min(part, HEAD_START * vm.growthInCycle);
}

function advance(budget: usize): usize {
  if (hasUnclearedBits()) return clearSomeBits();
  if (vm.phase == Phase.Marking) {
    if (!isAllMarked()) return mark(budget);
    const sorts = hasSortingLeft() && budget / SUSPECT_WORK < vm.suspectCount;
    return sorts ? sortSuspects(budget) : runRound(budget);
  }
  if (vm.unsortedThreadsSize != 0) return closeCellsIfDead() ? CELL_CLOSING_WORK : sizeof<usize>();
  if (vm.phase == Phase.SweepingStrings) {
    const entries = min(u32(budget / STRING_SWEEP_WORK), vm.stringMask) + 1;
    if (sweepStrings(entries)) beginFreeing();
    return usize(entries) * STRING_SWEEP_WORK;
  }
  if (vm.unsweptPages) sweepPage();
  else endCycle();
  return PAGE_SWEEP_WORK;
}

function beginMarking(): void {
  vm.phase = Phase.Marking;
  vm.black = otherBlack();
  vm.barrierColor = vm.black;
  vm.roundCount = 0;
  vm.bytesAtStart = vm.allocatedBytes;
  prepareDeferral(isBeyondCaches());
  markRoots();
}

/** But for what has changed in stacks and roots. */
function isAllMarked(): bool {
  return (
    grayObjects.length == 0 &&
    !hasPiecesLeft() &&
    !hasDeferredLeft() &&
    vm.roundThreadsSize == 0 &&
    !hasWeakTablesLeft()
  );
}

function mark(budget: usize): usize {
  let done = scanGrayObjects(budget);
  while (done < budget && hasWeakTablesLeft()) done += searchWeakPiece();
  return done;
}

function runRound(budget: usize): usize {
  markRoots();
  scanThread(vm.thread);
  vm.roundThreadsSize = dirtyThreads.length;
  searchDisturbedTablesAgain();
  // Each search of a table notes its suspects anew.
  const hasManySuspects = vm.suspectCount > vm.allocatedBytes / GRANULE;
  const isLast = ++vm.roundCount >= LAST_ROUND || hasManySuspects;
  const done = mark(isLast ? UNLIMITED_WORK : max(budget, SHORT_STEP));
  if (!isAllMarked()) return done;
  const affordable = vm.stressWork != 0 ? budget : max(budget, CLEARING_STEP);
  if (isLast || vm.suspectCount <= affordable / SUSPECT_WORK) {
    finishMarking();
    return done;
  }
  vm.roundCount = 0;
  return done + (hasSortingLeft() ? sortSuspects(budget) : clearSomeSuspects(budget));
}

function finishMarking(): void {
  clearWeakReferences();
  if (vm.stressWork != 0) verifyMarks();

  vm.barrierColor = 0;
  vm.spareStack = 0;
  noteEndOfMarking();
  shrinkStringTable();
  vm.stringSweepCursor = 0;
  vm.phase = Phase.SweepingStrings;
  beginSweep();
}

function beginFreeing(): void {
  unmarkFreshPages();
  vm.phase = Phase.SweepingPages;
  vm.growthInCycle = max(vm.allocatedBytes, vm.bytesAtStart) - vm.bytesAtStart;
}

function endCycle(): void {
  vm.phase = Phase.Idle;
  vm.cycleCount++;
  noteEndOfCycle();
  // Any other cycle does not show how long the host will take over a large heap.
  if (!vm.isHostsCycle && isBeyondCaches()) vm.growthInCycle = vm.bytesAtStart / usize(HEAD_START);
  vm.isHostsCycle = false;
  vm.carriedDebt = 0;
  if (vm.allocatedBytes <= CACHED_BYTES) prepareDeferral(false);
  grayObjects.trim();
  dirtyThreads.release();
  if (threadsWithCells.length == 0) threadsWithCells.release();
  text.trim();
  shrinkRunningStack();
  allowPages();
}
