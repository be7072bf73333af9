import type { Address } from "../../bridge/core.ts";
import { Layout } from "../../generated/layout.ts";
import { HostOperation, Status, Tag, TaskState } from "../../abi/tags.ts";
import { MAX_NESTING } from "../../abi/limits.ts";
import { LuauError } from "../error.ts";
import { Activity } from "../profiler/profiler.ts";
import type { CallLimits } from "../types.ts";
import type { Anchor } from "../values/link.ts";
import { OBJECT_BYTES } from "../host-memory.ts";
import type { AsyncCalls } from "./async-call.ts";
import type { Calls } from "./calls.ts";
import { Account } from "./meter.ts";

/** A promise that a scheduled task awaits. The task itself is in the VM's memory, with the ticket. */
interface Awaited {
  outcome?: PromiseSettledResult<unknown>;
  /** The last tick in which a task had its ticket. */
  seenIn: number;
}

/** A task whose failure goes to whoever is spawning it. */
interface Watch {
  readonly thread: Address;
  error?: LuauError;
}

/** Unique in the process, so that a ticket in a copy of the memory never names another promise. */
let ticketCount = 0;

/** Runs the tasks of the `task` library: the host's side of `stdlib/task/ticks.ts`. */
export class Ticker {
  readonly #calls: Calls;
  readonly #asyncCalls: AsyncCalls;
  #awaited = new Map<number, Awaited>();
  #tickCount = 0;
  #watch: Watch | undefined = undefined;
  /** For the task that is being woken. */
  #outcome: PromiseSettledResult<unknown> | undefined = undefined;

  constructor(calls: Calls, asyncCalls: AsyncCalls) {
    this.#calls = calls;
    this.#asyncCalls = asyncCalls;
    calls.machine.hostMemory?.include(() => this.#awaited.size * OBJECT_BYTES);
    // So a task gets its promise's outcome again after a restore, and in each fork.
    calls.machine.track({
      save: () => [...this.#awaited],
      restore: (saved: [number, Awaited][]) => void (this.#awaited = new Map(saved)),
    });
  }

  /** Gives whether any task is still waiting. */
  tick(seconds: number, limits: CallLimits | undefined, slice: CallLimits | undefined): boolean {
    const calls = this.#calls;
    const { core } = calls.machine;
    if (calls.isRunning) throw new Error("tick cannot be called from a host function");
    this.#tickCount++;
    if (core.beginTick(seconds)) calls.protect(() => this.#runWithin(limits, slice));
    else calls.machine.pollCompiler();
    if (this.#awaited.size > 0) this.#forgetUnwanted();
    return this.timeToNextTask() !== Infinity;
  }

  timeToNextTask(): number {
    const seconds = this.#calls.machine.core.timeToNextTask(Number(this.#asyncCalls.all.size > 0));
    return seconds < 0 ? Infinity : seconds;
  }

  /** Runs a function as a task until it ends or waits, and gives its thread. If it `throws`, that is what a failure in that time does. */
  spawn(
    callee: Anchor,
    args: readonly unknown[],
    ownLimits: CallLimits | undefined,
    throws = false,
  ): Anchor {
    const calls = this.#calls;
    const { machine, meter, writer, failures } = calls;
    const { core, heap, stack } = machine;
    return calls.anchor(() => {
      if (heap.state(Layout.State.nesting) >= MAX_NESTING) {
        throw new LuauError("runtime", "C stack overflow");
      }
      const thread = core.newHostThread(callee.address) >>> 0;
      stack.push(Tag.Thread, thread);
      const count = writer.pushList(args);
      const limits = calls.limitsFor(ownLimits);
      if (limits) meter.start(new Account(limits));
      const watch: Watch | undefined = throws ? (this.#watch = { thread }) : undefined;
      try {
        const status = machine.during(Activity.Script, () => core.spawnTask(count));
        if (status === Status.Failed) throw failures.describe(thread);
        if (watch?.error) throw watch.error;
      } finally {
        if (watch) this.#watch = undefined;
        if (limits) meter.stop(true);
      }
      stack.push(Tag.Thread, thread);
    });
  }

  /** Gives whether the task's error is for `spawn` to throw. */
  takesFailure(thread: Address, error: LuauError): boolean {
    if (this.#watch?.thread === thread) this.#watch.error = error;
    return this.#watch?.error === error;
  }

  /** For a host function to return, if `canAwaitInTask`. */
  await(promise: Promise<unknown>): number {
    const ticket = ++ticketCount;
    const awaited: Awaited = { seenIn: this.#tickCount };
    void Promise.allSettled([promise]).then(([outcome]) => (awaited.outcome = outcome));
    this.#awaited.set(ticket, awaited);
    this.#calls.machine.hostMemory?.noteGrowth(OBJECT_BYTES);
    return this.#calls.machine.core.awaitInTask(ticket);
  }

  /** Of the promise that the task which is being woken has awaited. */
  takeOutcome(): PromiseSettledResult<unknown> {
    const outcome = this.#outcome!;
    this.#outcome = undefined;
    return outcome;
  }

  #runWithin(limits: CallLimits | undefined, slice: CallLimits | undefined): void {
    const calls = this.#calls;
    const { machine, meter } = calls;
    if (limits) meter.start(new Account(limits));
    try {
      for (let thread; (thread = machine.core.nextTask() >>> 0);) {
        if (machine.heap.get(Layout.Thread.taskState, thread) === TaskState.Asleep) {
          this.#wakeCall(thread);
        } else if (this.#awaited.size > 0 && this.#isPending(machine.core.ticketOfNextTask())) {
          machine.core.postponeTask();
        } else if (!this.#run(slice)) {
          throw calls.failures.describe(thread);
        }
      }
      // The last task may have overdrawn the memory.
      calls.perform(HostOperation.Keep, 0);
    } finally {
      this.#outcome = undefined;
      if (limits) meter.stop(true);
    }
  }

  #run(slice: CallLimits | undefined): boolean {
    const calls = this.#calls;
    if (!slice) return this.#runTask();
    const account = new Account({});
    account.pauseAtMs = slice.timeMs ?? Infinity;
    account.pauseAtSteps = slice.steps ?? Infinity;
    calls.meter.start(account);
    try {
      return this.#runTask();
    } finally {
      calls.meter.stop(true);
    }
  }

  /** Gives false if a limit has ended the task. */
  #runTask(): boolean {
    const { machine } = this.#calls;
    return machine.during(Activity.Script, machine.core.runTask) !== Status.Failed;
  }

  /** Goes on with an asynchronous call whose own thread is in `task.wait`. */
  #wakeCall(thread: Address): void {
    const calls = this.#calls;
    const { core, stack } = calls.machine;
    const { size } = stack;
    const count = core.takeTask();
    [...this.#asyncCalls.all].find((call) => call.owns(thread))!.resumeInTick(count);
    stack.truncate(size);
    if (calls.meter.isAborting) throw calls.describeFailure();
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
