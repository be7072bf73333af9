import { ADDRESS_OF, Layout } from "../../generated/layout.ts";
import { FUEL_PER_SLICE, MAX_UNCHECKED_STEPS } from "../../abi/limits.ts";
import type { Machine } from "../machine.ts";
import type { CallLimits } from "../types.ts";

/** Why a call is being ended: a limit, or something to throw to the host as it is. */
export type Abort = { readonly timeout: string } | { readonly thrown: unknown };

/** Steps between two looks at the clock. */
const TIMED_SLICE = 5000;
const IS_ABORTING = ADDRESS_OF.vm + Layout.State.isAborting.offset;
const IS_PAUSE_DUE = ADDRESS_OF.vm + Layout.State.isPauseDue.offset;
const IS_TIMED = ADDRESS_OF.vm + Layout.State.isTimed.offset;
const STEP_LIMIT = ADDRESS_OF.vm + Layout.State.stepLimit.offset;

/** A debugger stops the whole thread, and so also the VMs whose host functions have called the one that it is in. */
let excusedMs = 0;

function clock(): number {
  return performance.now() - excusedMs;
}

/** What one call has used of its limits. An asynchronous call runs in many stretches. */
export class Account {
  readonly timeMs: number;
  readonly steps: number;
  usedMs = 0;
  usedSteps = 0;
  // The `usedMs` and `usedSteps` at which its turn is over.
  pauseAtMs = Infinity;
  pauseAtSteps = Infinity;
  // Of the stretch that is running.
  startedAt = 0;
  firstStep = 0;

  constructor({ timeMs = Infinity, steps = Infinity }: CallLimits) {
    this.timeMs = timeMs;
    this.steps = steps;
  }

  get isTimed(): boolean {
    return this.timeMs !== Infinity || this.pauseAtMs !== Infinity;
  }
}

/** Holds running calls to their limits. A call made inside another counts towards both. */
export class Meter {
  readonly #machine: Machine;
  /** Outermost first. */
  readonly #accounts: Account[] = [];
  /** When the clock next matters. */
  #alarm = Infinity;
  /** What the core has as its `stepLimit`. */
  #stepLimit = Infinity;
  #abort: Abort | undefined = undefined;
  #abortedAccount: Account | undefined = undefined;

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  get isIdle(): boolean {
    return this.#accounts.length === 0;
  }

  get isAborting(): boolean {
    return this.#machine.heap.bytes[IS_ABORTING] !== 0;
  }

  /** Undefined while `isAborting` means that the core has done it, for want of memory. */
  get abortReason(): Abort | undefined {
    return this.#abort;
  }

  start(account: Account): void {
    account.firstStep = this.#machine.core.limitSlice(FUEL_PER_SLICE);
    if (account.isTimed) account.startedAt = clock();
    this.#accounts.push(account);
    this.#schedule(account.firstStep);
  }

  /** `isFinal` spares a call that will not go on a look at the clock. */
  stop(isFinal: boolean): void {
    const account = this.#accounts.pop()!;
    // Then the next call into the core does for `#schedule` too.
    if (this.isIdle) this.#setStepLimit(Infinity);
    const step = this.#machine.core.limitSlice(FUEL_PER_SLICE);
    account.usedSteps += step - account.firstStep;
    if (!isFinal) account.usedMs += clock() - account.startedAt;
    if (this.#abortedAccount === account) this.clearAbort();
    this.#machine.heap.bytes[IS_PAUSE_DUE] = 0;
    this.#schedule(step);
  }

  /** For a debugger: neither the time nor the steps that `action` takes count towards the running calls' limits. */
  excuse<Result>(action: () => Result): Result {
    const { core, heap } = this.#machine;
    const [startedAt, step] = [clock(), core.limitSlice(FUEL_PER_SLICE)];
    const accounts = this.#accounts.splice(0);
    const isPauseDue = heap.bytes[IS_PAUSE_DUE]!;
    heap.bytes[IS_PAUSE_DUE] = 0;
    this.#schedule(step);
    try {
      return action();
    } finally {
      const taken = core.limitSlice(FUEL_PER_SLICE) - step;
      heap.setState(Layout.State.steps, heap.state(Layout.State.steps) - taken);
      heap.bytes[IS_PAUSE_DUE] = isPauseDue;
      this.#accounts.push(...accounts);
      this.#schedule(step);
      excusedMs = performance.now() - startedAt;
    }
  }

  /** Ends the call that has this account, or else all calls. */
  abort(reason: Abort, account?: Account): void {
    const depthOf = (some: Account | undefined): number => this.#accounts.indexOf(some!);
    if (this.isAborting && depthOf(this.#abortedAccount) <= depthOf(account)) return;
    this.#abort = reason;
    this.#abortedAccount = account;
    this.#machine.heap.setState(Layout.State.isAborting, 1);
  }

  abortIfRunning(reason: Abort, account: Account): void {
    if (this.#accounts.includes(account)) this.abort(reason, account);
  }

  clearAbort(): void {
    this.#abort = this.#abortedAccount = undefined;
    this.#machine.heap.bytes[IS_ABORTING] = 0;
  }

  /** For after what takes time but no steps: the host's own code, or a long operation. */
  mayGoOn(): boolean {
    if (this.#alarm !== Infinity && clock() >= this.#alarm) {
      this.check();
      // A pause needs an interrupt.
      this.#machine.core.limitSlice(0);
    }
    return !this.isAborting;
  }

  /** For each interrupt. */
  check(): void {
    if (this.isIdle) return;
    const { core, heap } = this.#machine;
    const step = core.limitSlice(FUEL_PER_SLICE);
    const now = this.#alarm === Infinity ? 0 : clock();
    for (const account of this.#accounts) {
      const usedMs = account.usedMs + now - account.startedAt;
      const usedSteps = account.usedSteps + step - account.firstStep;
      if (usedSteps > account.steps) {
        this.abort({ timeout: `script exceeded its limit of ${account.steps} steps` }, account);
      } else if (usedMs >= account.timeMs) {
        this.abort({ timeout: `script exceeded its time limit of ${account.timeMs} ms` }, account);
      }
      if (usedMs >= account.pauseAtMs || usedSteps > account.pauseAtSteps) {
        heap.setState(Layout.State.isPauseDue, 1);
      }
    }
    this.#schedule(step);
  }

  #schedule(step: number): void {
    const { core, heap } = this.#machine;
    const isPauseDue = heap.bytes[IS_PAUSE_DUE] !== 0;
    let alarm = Infinity;
    let slice = FUEL_PER_SLICE;
    let stepLimit = Infinity;
    for (const account of this.#accounts) {
      const { timeMs, pauseAtMs, startedAt, usedMs, steps, usedSteps, firstStep } = account;
      alarm = Math.min(alarm, startedAt + Math.min(timeMs, pauseAtMs) - usedMs);
      const start = firstStep - usedSteps;
      const turn = Math.min(steps, account.pauseAtSteps);
      stepLimit = Math.min(stepLimit, start + turn);
      // The last steps are taken one by one, in the interpreter.
      slice = Math.min(slice, start + (isPauseDue ? steps : turn) - MAX_UNCHECKED_STEPS - step);
    }
    if (alarm !== Infinity) slice = Math.min(slice, TIMED_SLICE);
    const isNewLimit = stepLimit !== this.#stepLimit;
    if (isNewLimit) this.#setStepLimit(stepLimit);
    if (isNewLimit || slice < FUEL_PER_SLICE) core.limitSlice(Math.max(slice, 0));
    this.#alarm = alarm;
    heap.bytes[IS_TIMED] = alarm === Infinity ? 0 : 1;
  }

  #setStepLimit(step: number): void {
    this.#stepLimit = step;
    this.#machine.heap.view.setFloat64(STEP_LIMIT, step, true);
  }
}
