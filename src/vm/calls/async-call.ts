import type { Address } from "../../bridge/core.ts";
import { Layout } from "../../generated/layout.ts";
import { MAX_NESTING } from "../../abi/limits.ts";
import { HostOperation, Status, Tag, TaskState, ThreadStatus } from "../../abi/tags.ts";
import type { Anchor } from "../values/anchors.ts";
import { LuauError } from "./error.ts";
import { Account } from "./meter.ts";
import type { CallOptions, Session } from "../runtime.ts";

/** How long a task runs before the event loop gets a turn. */
const TURN_MS = 4;
const PARKED = Symbol("parked");
/** Parked in `task.wait`, so that ticks go on with it. */
const ASLEEP = Symbol("asleep");
const ENDED = Symbol("ended");

/** One of a call's waits. A snapshot has the parked thread, but cannot have the promise. */
export interface Wait {
  readonly thread: Address;
}

/** One asynchronous call: a thread that runs in stretches, and is parked between them. */
export class Task {
  /** What the script is waiting for. Without it, a parked task waits only for its next turn. */
  awaited: Promise<unknown> | undefined = undefined;
  /** Undefined while it runs, and when it is over. */
  wait: Wait | undefined = undefined;
  readonly #session: Session;
  readonly #options: CallOptions;
  readonly #account: Account;
  #thread: Anchor | undefined = undefined;
  /** Each `task.wait` counts as this one wait, since all that it needs is in the VM's memory. */
  #taskWait: Wait | undefined = undefined;
  #outcome: PromiseSettledResult<unknown> | undefined = undefined;
  /** How the last stretch that a tick ran has ended, unless in another `task.wait`. */
  #awakening: PromiseSettledResult<unknown> | undefined = undefined;
  #cancellation: { readonly thrown: unknown } | undefined = undefined;
  #wake: (() => void) | undefined = undefined;

  constructor(session: Session, options: CallOptions) {
    this.#session = session;
    this.#options = options;
    this.#account = new Account(options.limits ?? session.limits ?? {});
    this.#account.pauseAtMs = TURN_MS;
  }

  async run(callee: Anchor, args: readonly unknown[]): Promise<unknown> {
    const session = this.#session;
    const { signal } = this.#options;
    signal?.throwIfAborted();
    const onAbort = (): void => this.cancel(signal!.reason);
    signal?.addEventListener("abort", onAbort);
    session.tasks.add(this);
    try {
      let result = session.protect(() => this.#start(callee, args));
      while (result === PARKED || result === ASLEEP) {
        await (result === ASLEEP ? this.#unlessWoken(new Promise(() => {})) : this.#sleep());
        const awakening = this.#awakening;
        this.#awakening = undefined;
        if (awakening?.status === "rejected") throw awakening.reason;
        result = awakening ? awakening.value : session.link.open.protect(() => this.#advance(0));
      }
      return result;
    } finally {
      signal?.removeEventListener("abort", onAbort);
      session.tasks.delete(this);
      this.#thread?.release();
    }
  }

  /**
   * For a VM that has been restored to a state with these waits. A call that is in the same wait goes on,
   * and any other is rejected. A thread without a call is left to the ticks if that is all that it is
   * waiting for, and otherwise ended as by a signal.
   */
  static reconcile(session: Session, waits: readonly Wait[]): void {
    const { anchors, machine } = session;
    const { heap, stack } = machine;
    const orphans = new Set(waits);
    for (const task of session.tasks) {
      if (task.wait && orphans.delete(task.wait)) continue;
      const reason = new Error("the VM was restored while the call was waiting");
      if (task.wait) task.#awakening = { status: "rejected", reason };
      task.#wake?.();
      session.tasks.delete(task);
    }
    // All are anchored before any runs.
    const endings: Task[] = [];
    for (const { thread } of orphans) {
      if (heap.get(Layout.Thread.taskState, thread) === TaskState.Asleep) {
        heap.set(Layout.Thread.status, thread, ThreadStatus.Yielded);
        heap.set(Layout.Thread.taskState, thread, TaskState.None);
        heap.set(Layout.Thread.isTask, thread, 0);
        continue;
      }
      const task = new Task(session, {});
      task.#thread = session.protect(
        () => (stack.push(Tag.Thread, thread), anchors.add(stack.pop())),
      );
      endings.push(task);
    }
    for (const task of endings) session.protect(() => task.#end());
  }

  /** The call is to reject with `thrown`. No more of its Luau code runs. */
  cancel(thrown: unknown): void {
    this.#cancellation ??= { thrown };
    this.#wake?.();
    this.#session.meter.abortIfRunning(this.#cancellation, this.#account);
  }

  /** The rest of the host function that returned the promise. */
  continueHostFunction(): number {
    const { callbacks, meter } = this.#session;
    if (meter.isAborting) return Status.Failed;
    const outcome = this.#outcome!;
    this.#outcome = undefined;
    return callbacks.settle(outcome);
  }

  owns(thread: Address): boolean {
    return this.#thread?.object === thread;
  }

  /** Its `task.wait` is over, and gives the top `count` values. */
  resumeInTick(count: number): void {
    this.#account.pauseAtMs = this.#account.usedMs + TURN_MS;
    try {
      const value = this.#session.protect(() => this.#advance(count));
      if (value !== ASLEEP) this.#awakening = { status: "fulfilled", value };
    } catch (reason) {
      this.#awakening = { status: "rejected", reason };
    }
    if (this.#awakening) this.#wake?.();
  }

  #end(): void {
    this.cancel(ENDED);
    try {
      this.#advance(0);
    } catch (thrown) {
      if (thrown !== ENDED) throw thrown;
    } finally {
      this.#thread!.release();
    }
  }

  #start(callee: Anchor, args: readonly unknown[]): unknown {
    const { machine, anchors, writer, globals } = this.#session;
    const { core, heap, stack } = machine;
    if (heap.state(Layout.State.nesting) >= MAX_NESTING) {
      throw new LuauError("runtime", "C stack overflow");
    }
    const thread = core.newCoroutine(callee.address, globals.table) >>> 0;
    heap.set(Layout.Thread.isTask, thread, 1);
    stack.push(Tag.Thread, thread);
    this.#thread = anchors.add(stack.pop());
    return this.#advance(writer.pushList(args));
  }

  /** Runs a stretch, passing the thread the top `count` values. */
  #advance(count: number): unknown {
    const session = this.#session;
    const { machine, meter } = session;
    const thread = this.#thread!.address;
    const outer = session.task;
    session.task = this;
    this.wait = undefined;
    meter.start(this.#account);
    try {
      if (this.#cancellation) meter.abort(this.#cancellation, this.#account);
      machine.heap.set(Layout.Thread.taskState, thread, TaskState.None);
      count = session.resume(thread, count);
      if (count === Status.Unwound) {
        const isAsleep = machine.heap.get(Layout.Thread.taskState, thread) === TaskState.Asleep;
        this.wait = isAsleep ? (this.#taskWait ??= { thread }) : { thread };
        return isAsleep ? ASLEEP : PARKED;
      }
      this.#checkEnding(thread, count);
    } finally {
      meter.stop(false);
      session.task = outer;
    }
    machine.stack.pushResults(thread, count);
    return session.readResults(session.perform(HostOperation.Keep, count), this.#options.all);
  }

  #checkEnding(thread: Address, count: number): void {
    const { machine, failures } = this.#session;
    // A script may have kept the thread, which from here on is a coroutine like any other.
    machine.heap.set(Layout.Thread.isTask, thread, 0);
    if (count === Status.Failed) throw failures.describe(thread);
    if (!machine.hasYielded(thread)) return;
    machine.stack.fail("attempt to yield from outside a coroutine");
    throw failures.describe(thread);
  }

  async #sleep(): Promise<void> {
    const { awaited } = this;
    const account = this.#account;
    this.awaited = undefined;
    if (awaited) [this.#outcome] = (await this.#unlessWoken(Promise.allSettled([awaited]))) ?? [];
    // Promises that are settled already never let the event loop have a turn.
    if (awaited && account.usedMs < account.pauseAtMs) return;
    await this.#unlessWoken(nextTurn());
    account.pauseAtMs = account.usedMs + TURN_MS;
  }

  #unlessWoken<Value>(promise: Promise<Value>): Promise<Value | undefined> {
    return new Promise((resolve) => {
      this.#wake = () => resolve(undefined);
      if (this.#cancellation || this.#awakening) this.#wake();
      void promise.then(resolve);
    });
  }
}

/** A timer would do, but nested ones wait for 4 ms each. */
function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === "function") return void setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.addEventListener("message", () => (port1.close(), resolve()));
    port1.start();
    port2.postMessage(undefined);
  });
}
