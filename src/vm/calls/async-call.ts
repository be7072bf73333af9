import type { Address } from "../../bridge/core.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import { MAX_NESTING } from "../../abi/limits.ts";
import { HostOperation, Status, Tag, TaskState, ThreadStatus } from "../../abi/tags.ts";
import { LuauError } from "../error.ts";
import { Activity } from "../profiler/profiler.ts";
import type { Rewindable } from "../rewinding.ts";
import type { Anchor } from "../values/link.ts";
import type { CallOptions, Calls } from "./calls.ts";
import { Account } from "./meter.ts";

/** How long a call runs before the event loop gets a turn. */
const TURN_MS = 4;
const PARKED = Symbol("parked");
/** Parked in `task.wait`, so that ticks go on with it. */
const ASLEEP = Symbol("asleep");
const ENDED = Symbol("ended");

/** One of a call's waits. A snapshot has the parked thread, but cannot have the promise. */
export interface Wait {
  readonly thread: Address;
}

/** The asynchronous calls of one VM that have not ended. */
export class AsyncCalls implements Rewindable<readonly Wait[]> {
  readonly all = new Set<AsyncCall>();
  /** The innermost that is running. */
  current: AsyncCall | undefined = undefined;
  readonly #calls: Calls;

  constructor(calls: Calls) {
    this.#calls = calls;
  }

  start(callee: Anchor, args: readonly unknown[], options: CallOptions): Promise<unknown> {
    return new AsyncCall(this.#calls, this, options).run(callee, args);
  }

  save(): Wait[] {
    return [...this.all].flatMap((call) => call.wait ?? []);
  }

  /**
   * A call that is in the same wait goes on, and any other is rejected. A thread without a call is left to
   * the ticks if that is all that it is waiting for, and otherwise ended as by a signal.
   */
  restore(waits: readonly Wait[]): void {
    const { heap } = this.#calls.machine;
    const orphans = new Set(waits);
    for (const call of this.all) {
      if (call.wait && orphans.delete(call.wait)) continue;
      call.abandon();
      this.all.delete(call);
    }
    // All are anchored before any runs.
    const endings: (() => void)[] = [];
    for (const { thread } of orphans) {
      if (heap.get(Layout.Thread.taskState, thread) === TaskState.Asleep) {
        // One that waits below `require` stays parked.
        const yields = heap.core.isInTaskWait(thread);
        if (yields) heap.set(Layout.Thread.status, thread, ThreadStatus.Yielded);
        heap.set(Layout.Thread.taskState, thread, yields ? TaskState.None : TaskState.Held);
        heap.set(Layout.Thread.isTask, thread, 0);
      } else {
        endings.push(AsyncCall.orphan(this.#calls, this, thread));
      }
    }
    for (const end of endings) end();
  }
}

/** One asynchronous call: a thread that runs in stretches, and is parked between them. */
export class AsyncCall {
  /** What the script is waiting for. Without it, a parked call waits only for its next turn. */
  awaited: Promise<unknown> | undefined = undefined;
  /** Undefined while it runs, and when it is over. */
  wait: Wait | undefined = undefined;
  readonly #calls: Calls;
  readonly #group: AsyncCalls;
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

  constructor(calls: Calls, group: AsyncCalls, options: CallOptions) {
    this.#calls = calls;
    this.#group = group;
    this.#options = options;
    this.#account = new Account(options.limits ?? calls.limits ?? {});
    this.#account.pauseAtMs = TURN_MS;
  }

  async run(callee: Anchor, args: readonly unknown[]): Promise<unknown> {
    const calls = this.#calls;
    const { signal } = this.#options;
    signal?.throwIfAborted();
    const onAbort = (): void => this.cancel(signal!.reason);
    signal?.addEventListener("abort", onAbort);
    this.#group.all.add(this);
    try {
      let result = calls.protect(() => this.#start(callee, args));
      while (result === PARKED || result === ASLEEP) {
        await (result === ASLEEP ? this.#unlessWoken(new Promise(() => {})) : this.#sleep());
        const awakening = this.#awakening;
        this.#awakening = undefined;
        if (awakening?.status === "rejected") throw awakening.reason;
        result = awakening ? awakening.value : this.#goOn();
      }
      return result;
    } finally {
      signal?.removeEventListener("abort", onAbort);
      this.#group.all.delete(this);
      this.#thread?.release();
    }
  }

  /** For a thread that a restore has brought back without its call. Gives the function that ends it. */
  static orphan(calls: Calls, group: AsyncCalls, thread: Address): () => void {
    const call = new AsyncCall(calls, group, {});
    call.#thread = calls.hold(Tag.Thread, thread);
    return () => calls.protect(() => call.#end());
  }

  /** A restore has taken its thread away. */
  abandon(): void {
    const reason = new Error("the VM was restored while the call was waiting");
    if (this.wait) this.#awakening = { status: "rejected", reason };
    this.#wake?.();
  }

  /** The call is to reject with `thrown`. No more of its Luau code runs. */
  cancel(thrown: unknown): void {
    this.#cancellation ??= { thrown };
    this.#wake?.();
    this.#calls.meter.abortIfRunning(this.#cancellation, this.#account);
  }

  /** Of the promise that it has awaited. */
  takeOutcome(): PromiseSettledResult<unknown> {
    const outcome = this.#outcome!;
    this.#outcome = undefined;
    return outcome;
  }

  owns(thread: Address): boolean {
    return this.#thread?.object === thread;
  }

  /** Its `task.wait` is over, and gives the top `count` values. */
  resumeInTick(count: number): void {
    this.#account.pauseAtMs = this.#account.usedMs + TURN_MS;
    try {
      const value = this.#calls.protect(() => this.#advance(count));
      if (value !== ASLEEP) this.#awakening = { status: "fulfilled", value };
    } catch (reason) {
      this.#awakening = { status: "rejected", reason };
    }
    if (this.#awakening) this.#wake?.();
  }

  #goOn(): unknown {
    const { link } = this.#calls.anchors;
    if (!link.owner) throw link.ending();
    return this.#calls.protect(() => this.#advance(0));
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
    const { machine, anchors, writer } = this.#calls;
    const { core, heap, stack } = machine;
    if (heap.state(Layout.State.nesting) >= MAX_NESTING) {
      throw new LuauError("runtime", "C stack overflow");
    }
    const thread = core.newHostThread(callee.address) >>> 0;
    heap.set(Layout.Thread.isTask, thread, 1);
    stack.push(Tag.Thread, thread);
    this.#thread = anchors.add(stack.pop());
    return this.#advance(writer.pushList(args));
  }

  /** Runs a stretch, passing the thread the top `count` values. */
  #advance(count: number): unknown {
    const calls = this.#calls;
    const { machine, meter } = calls;
    const thread = this.#thread!.address;
    const outer = this.#group.current;
    this.#group.current = this;
    this.wait = undefined;
    meter.start(this.#account);
    try {
      if (this.#cancellation) meter.abort(this.#cancellation, this.#account);
      machine.heap.set(Layout.Thread.taskState, thread, TaskState.None);
      const values = machine.stack.top - count * SIZE_OF.Value;
      count = machine.during(Activity.Script, () =>
        machine.core.resumeThread(thread, values, count),
      );
      if (count === Status.Unwound) {
        const isAsleep = machine.heap.get(Layout.Thread.taskState, thread) === TaskState.Asleep;
        this.wait = isAsleep ? (this.#taskWait ??= { thread }) : { thread };
        return isAsleep ? ASLEEP : PARKED;
      }
      this.#checkEnding(thread, count);
    } finally {
      meter.stop(false);
      this.#group.current = outer;
    }
    machine.stack.pushResults(thread, count);
    return calls.readResults(calls.perform(HostOperation.Keep, count), this.#options.all);
  }

  #checkEnding(thread: Address, count: number): void {
    const { machine, failures } = this.#calls;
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

/** A timer is the last resort, since in a browser nested ones wait for 4 ms each. */
function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === "function") return void setImmediate(resolve);
    if (typeof MessageChannel !== "function") return void setTimeout(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.addEventListener("message", () => (port1.close(), resolve()));
    port1.start();
    port2.postMessage(undefined);
  });
}
