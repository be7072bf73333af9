import { Proto } from "./objects/closure";
import { FUEL_REQUEST_BITS } from "../abi/limits";
import { Page } from "./gc/pages";
import { Shape } from "./objects/shape";
import { LuauString } from "./objects/string";
import { Table } from "./objects/table";
import { ErrorKind } from "../abi/tags";
import { Frame, Thread } from "./objects/thread";
import { Value } from "./objects/value";

/** A VM's root. It lives in linear memory like everything else: no state is in a wasm global. */
@unmanaged
export class State {
  // The running thread's position, kept here so that a call reaches it with one load.
  frame: Frame;
  /** The end of a builtin's values or of a multiple result. Otherwise stale, but in the stack. */
  top: Value;
  /** A call whose frame would reach this must grow the frames, unwind or fail. */
  frameLimit: usize;
  /** The same for a call within the dispatch loop, which takes none of the host stack. */
  frameEnd: usize;
  stackLimit: usize;
  /** See `lookup-cache.ts`. The mask selects the offset of an entry. */
  lookups: usize;
  lookupMask: usize;
  usedLookupBytes: usize;

  /** Steps left before an interrupt. */
  fuel: i32;
  /** The bit of a colour that makes a write call the barrier: `black` while marking, else none. */
  barrierColor: u8;
  black: u8;
  /** Steps taken in finished slices. */
  steps: f64;

  thread: Thread;
  mainThread: Thread;
  /** The depth in the running thread at which the host stack has to be unwound. */
  nativeDepthLimit: i32;
  /** Nested calls in progress, on all threads. */
  nesting: i32;

  errorKind: ErrorKind;
  /** The method that the last NAMECALL through `__namecall` asked for. */
  methodName: LuauString | null;
  /** What the host and the libraries keep alive. */
  registry: Table;
  /** See `stdlib/base/globals.ts`. The registry has these tables as well. */
  libraries: Table;
  sharedGlobals: Table;
  heirs: Table | null;
  heirCount: i32;
  identityCount: u32;
  /** The `entry` of a proto that is not compiled. */
  interpreterEntry: u32;
  /** The heat that a new proto starts with. */
  initialHeat: i32;

  // Pages and allocation.
  /** No page below this one is free. */
  firstFreePage: u32;
  pageCount: u32;
  freePageCount: u32;
  /** See `budget.ts`. Ordinary work gets no page beyond the limit. More in use than the threshold are an overdraft. */
  pageLimit: u32;
  pageThreshold: u32;
  /** See `holes.ts`. */
  mixesPages: bool;
  hasHoles: bool;
  pages: Page | null;
  unsweptPages: Page | null;
  /** See `mark-bits.ts`. */
  markBits: usize;
  markBitsSize: usize;
  /** Live and not yet swept bytes, with the free runs that size classes have taken. */
  allocatedBytes: usize;
  memoryLimit: usize;
  /** A single allocation above this fails. */
  allocationLimit: usize;
  /** The collector is at work, or the host on what must not fail: the reserve of pages may be used. */
  isUrgent: bool;
  /** For tests: the host is asked before each allocation that takes a run or pages. */
  isRationed: bool;

  // The collector.
  phase: i32;
  /** The collector is due for a step when `allocatedBytes` passes this. */
  threshold: usize;
  /** Bytes that have been allocated, and for which later steps are still to work. */
  carriedDebt: usize;
  /** A host with time to spare starts a cycle from here on. */
  earlyThreshold: usize;
  /** What the last marking found alive, as far as it has been swept. */
  survivingBytes: usize;
  /** `allocatedBytes` when the cycle began, and how much more it was when sweeping began to free any. */
  bytesAtStart: usize;
  growthInCycle: usize;
  /** The host has started the cycle, in time that it had to spare. */
  isHostsCycle: bool;
  isCollectorStopped: bool;
  /** When not zero, every allocation asks for a step of this much work, and cycles are verified. */
  stressWork: usize;
  cycleCount: u32;
  /** Changes whenever the collector has changed a weak table. */
  weakEpoch: u32;
  /** From the first search of one until marking ends: see `weak-tables.ts`. */
  isSearchingWeakTables: bool;
  /** In all lists: see `suspects.ts`. */
  suspectCount: usize;
  /** The bytes of `dirtyThreads` that the current round has still to scan. */
  roundThreadsSize: usize;
  /** How often in a row a round of marking has not fitted in its step. */
  roundCount: i32;
  /** See `giveUpStack`. Nothing marks it, so it is dropped when marking ends. */
  spareStack: usize;
  /** See `closeCellsIfDead`. */
  unsortedThreadsSize: usize;
  scannedShapes: Shape | null;
  protos: Proto | null;

  // The string table.
  strings: usize;
  stringMask: u32;
  stringCount: u32;
  stringSweepCursor: u32;
  /** Zero until strings have collided too much. */
  stringKey: u32;

  // The host's limits.
  /** The call from the host is being ended, so nothing may catch an error. The host clears this. */
  isAborting: bool;
  /** A debugger wants to hear of errors. */
  isDebugged: bool;
  /** The running task is to park as soon as it can. */
  isPauseDue: bool;
  /** The host watches the clock, and wants to hear of the collector's interrupts too. */
  isTimed: bool;
  isProfiled: bool;
  /** Operators take no fuel. This is how much they may do before the profiler hears of one. */
  operatorStepsToLook: i32;
  /** `steps`, when a compiled loop last counted as having allocated. */
  stepsAtHastening: f64;
  /** The count of steps past which the host will end or pause the script. */
  stepLimit: f64;
  /** With less fuel than this, the limit is too near for compiled code. */
  fuelFloor: i32;
  /** See `budget.ts`. The allowance is the budget, or more while live data is above that. */
  memoryBudget: usize;
  memoryAllowance: usize;
  overdraftThreshold: usize;
  hostShare: usize;
}

export const vm = changetype<State>(memory.data(offsetof<State>(), 16));

/** The error being raised. */
export const pendingError = changetype<Value>(memory.data(16, 16));

export enum Phase {
  Idle,
  Marking,
  SweepingStrings,
  SweepingPages,
}

/**
 * Subtracted from the fuel to force an interrupt without losing count of steps. Compiled code may
 * overwrite the fuel and lose the request, which is harmless: the next allocation repeats it.
 */
const REQUEST_BIAS = 1 << (32 - FUEL_REQUEST_BITS);

/** @inline */
export function isInterruptRequested(): bool {
  return vm.fuel < -(REQUEST_BIAS >> 1);
}

export function requestInterrupt(): void {
  if (!isInterruptRequested()) vm.fuel -= REQUEST_BIAS;
}

export function clearInterruptRequest(): void {
  if (isInterruptRequested()) vm.fuel += REQUEST_BIAS;
}
