import type { Address } from "../../bridge/core.ts";
import { Layout } from "../../generated/layout.ts";
import { HostOperation, TaskState } from "../../abi/tags.ts";
import type { LuauError } from "./error.ts";
import { Account } from "./meter.ts";
import type { Session } from "../runtime.ts";
import type { CallLimits } from "../../api/types.ts";

/** A promise that a scheduled task awaits. The task itself is in the VM's memory, with the ticket. */
interface Awaited {
  outcome?: PromiseSettledResult<unknown>;
  /** The last tick in which a task had its ticket. */
  seenIn: number;
}

/** Unique in the process, so that a ticket in a copy of the memory never names another promise. */
let ticketCount = 0;

/** Runs the tasks of the `task` library: the host's side of `stdlib/task/ticks.ts`. */
export class Ticker {
  isTicking = false;
  readonly #session: Session;
  readonly #onTaskError: (error: LuauError) => void;
  #awaited = new Map<number, Awaited>();
  #tickCount = 0;
  /** For the task that is being woken. */
  #outcome: PromiseSettledResult<unknown> | undefined = undefined;

  constructor(session: Session, onTaskError: (error: LuauError) => void) {
    this.#session = session;
    this.#onTaskError = onTaskError;
    // So a task gets its promise's outcome again after a restore, and in each fork.
    session.machine.track({
      save: () => [...this.#awaited],
      restore: (saved: [number, Awaited][]) => void (this.#awaited = new Map(saved)),
    });
  }

  /** Gives whether any task is still waiting. */
  tick(seconds: number, limits: CallLimits | undefined, slice: CallLimits | undefined): boolean {
    const session = this.#session;
    const { core } = session.machine;
    if (session.isRunning) throw new Error("tick cannot be called from a host function");
    this.#tickCount++;
    if (core.beginTick(seconds)) session.protect(() => this.#runWithin(limits, slice));
    if (this.#awaited.size > 0) this.#forgetUnwanted();
    return core.timeToNextTask() >= 0;
  }

  /** For a host function to return, if `canAwaitInTask`. */
  await(promise: Promise<unknown>): number {
    const ticket = ++ticketCount;
    const awaited: Awaited = { seenIn: this.#tickCount };
    void Promise.allSettled([promise]).then(([outcome]) => (awaited.outcome = outcome));
    this.#awaited.set(ticket, awaited);
    return this.#session.machine.core.awaitInTask(ticket);
  }

  /** The rest of the host function that returned the promise. */
  continueHostFunction(): number {
    const outcome = this.#outcome!;
    this.#outcome = undefined;
    return this.#session.callbacks.settle(outcome);
  }

  reportFailure(thread: Address): void {
    const { failures, callbacks } = this.#session;
    const error = failures.describe(thread) as LuauError;
    const report = this.#onTaskError;
    callbacks.forBuiltin(() => report(error));
  }

  #runWithin(limits: CallLimits | undefined, slice: CallLimits | undefined): void {
    const session = this.#session;
    const { machine, meter } = session;
    this.isTicking = true;
    if (limits) meter.start(new Account(limits));
    try {
      for (let thread; (thread = machine.core.nextTask() >>> 0);) {
        if (machine.heap.get(Layout.Thread.taskState, thread) === TaskState.Asleep) {
          this.#wakeCall(thread);
        } else if (this.#awaited.size > 0 && this.#isPending(machine.core.ticketOfNextTask())) {
          machine.core.postponeTask();
        } else if (!this.#run(slice)) {
          throw session.failures.describe(thread);
        }
      }
      // The last task may have overdrawn the memory.
      session.perform(HostOperation.Keep, 0);
    } finally {
      this.isTicking = false;
      this.#outcome = undefined;
      if (limits) meter.stop(true);
    }
  }

  #run(slice: CallLimits | undefined): boolean {
    const session = this.#session;
    if (!slice) return session.runTask();
    const account = new Account({});
    account.pauseAtMs = slice.timeMs ?? Infinity;
    account.pauseAtSteps = slice.steps ?? Infinity;
    session.meter.start(account);
    try {
      return session.runTask();
    } finally {
      session.meter.stop(true);
    }
  }

  /** Goes on with an asynchronous call whose own thread is in `task.wait`. */
  #wakeCall(thread: Address): void {
    const session = this.#session;
    const { core, heap, stack } = session.machine;
    const { size } = stack;
    const count = core.takeTask();
    [...session.tasks].find((task) => task.owns(thread))!.resumeInTick(count);
    stack.truncate(size);
    if (session.meter.isAborting) throw session.failures.describe(heap.state(Layout.State.thread));
  }

  /** If it is not, the outcome is made ready. */
  #isPending(ticket: number): boolean {
    const awaited = this.#awaited.get(ticket);
    this.#outcome = awaited?.outcome;
    if (!awaited) return false;
    awaited.seenIn = this.#tickCount;
    if (awaited.outcome) this.#awaited.delete(ticket);
    return !awaited.outcome;
  }

  /** A whole tick comes to every task that awaits a promise, unless it has been cancelled. */
  #forgetUnwanted(): void {
    for (const [ticket, { seenIn }] of this.#awaited) {
      if (seenIn !== this.#tickCount) this.#awaited.delete(ticket);
    }
  }
}
