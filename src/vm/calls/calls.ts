import { HostOperation, Status, type Tag } from "../../abi/tags.ts";
import { isCoreException, type Address } from "../../bridge/core.ts";
import { FUEL_ADDRESS } from "../../bridge/heap.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import type { Machine } from "../machine.ts";
import type { CallLimits } from "../types.ts";
import type { Anchors } from "../values/anchors.ts";
import type { Anchor } from "../values/link.ts";
import type { Reader } from "../values/reader.ts";
import type { Writer } from "../values/writer.ts";
import type { Failures } from "./failures.ts";
import { Account, type Meter } from "./meter.ts";

export interface CallOptions {
  readonly all?: boolean;
  /** In place of the VM's. */
  readonly limits?: CallLimits;
  readonly signal?: AbortSignal;
}

/** What carries values and errors between JavaScript and one VM, and holds calls to their limits. */
export interface Boundary {
  readonly machine: Machine;
  readonly anchors: Anchors;
  readonly reader: Reader;
  readonly writer: Writer;
  readonly meter: Meter;
  readonly failures: Failures;
}

export const NO_OPTIONS: CallOptions = {};
/** While code is being compiled, one call from the host in this many looks whether it has come. */
const CALLS_PER_POLL = 16;

/** Every way from the host into a VM leads through here. */
export class Calls implements Boundary {
  readonly machine: Machine;
  readonly anchors: Anchors;
  readonly reader: Reader;
  readonly writer: Writer;
  readonly meter: Meter;
  readonly failures: Failures;
  /** The VM's. Undefined if calls have none. */
  readonly limits: CallLimits | undefined;
  /** How many calls there have been that were not inside another. */
  count = 0;
  /** The host's code is running at an interrupt, where the script's frames are in no state for a call. */
  isInterrupted = false;
  /** The same for any other such place: the error that a use of the VM gets. */
  barred: string | undefined = undefined;
  /** How many uses by the host are in progress, inside one another. */
  #depth = 0;
  #failure: unknown = undefined;

  constructor(boundary: Boundary, limits: CallLimits | undefined) {
    this.machine = boundary.machine;
    this.anchors = boundary.anchors;
    this.reader = boundary.reader;
    this.writer = boundary.writer;
    this.meter = boundary.meter;
    this.failures = boundary.failures;
    this.limits = limits;
  }

  get isRunning(): boolean {
    return this.#depth > 0;
  }

  /** Runs `action`, which may push, and turns the core's exception into a `LuauError`. */
  protect<Result>(action: () => Result): Result {
    const size = this.#enter();
    try {
      return action();
    } catch (thrown) {
      throw isCoreException(thrown) ? this.describeFailure() : thrown;
    } finally {
      this.#leave(size);
    }
  }

  /** This is `protect` written out, since hosts make millions of calls. */
  call(callee: Anchor, args: readonly unknown[], options = NO_OPTIONS): unknown {
    const size = this.#enter();
    try {
      this.writer.pushAnchored(callee);
      const count = 1 + this.writer.pushList(args);
      return this.readResults(this.perform(HostOperation.Call, count, options.limits), options.all);
    } catch (thrown) {
      throw isCoreException(thrown) ? this.describeFailure() : thrown;
    } finally {
      this.#leave(size);
    }
  }

  /** Anchors the object that `push` leaves on the stack. */
  anchor(push: () => void): Anchor {
    return this.protect(() => {
      push();
      this.perform(HostOperation.Keep, 1);
      return this.anchors.add(this.machine.stack.pop());
    });
  }

  /** Anchors an object that is alive, and runs no code for it. */
  hold(tag: Tag, object: Address): Anchor {
    const { stack } = this.machine;
    return this.protect(() => (stack.push(tag, object), this.anchors.add(stack.pop())));
  }

  /** Replaces the top `count` values with the operation's results, and gives their count. */
  perform(operation: HostOperation, count: number, ownLimits?: CallLimits): number {
    const limits = this.limitsFor(ownLimits);
    if (!limits || operation === HostOperation.Keep) return this.#run(operation, count);

    // Collecting for what the host has just made is not the script's time.
    if (this.machine.heap.view.getInt32(FUEL_ADDRESS, true) < 0)
      this.#run(HostOperation.Keep, count);
    this.meter.start(new Account(limits));
    try {
      return this.#run(operation, count);
    } finally {
      this.meter.stop(true);
    }
  }

  /** A call made by a host function is part of the call that is running, unless it has its own. */
  limitsFor(ownLimits: CallLimits | undefined): CallLimits | undefined {
    return ownLimits ?? (this.meter.isIdle ? this.limits : undefined);
  }

  /** Of the top `count` values, the first or all. */
  readResults(count: number, all = false): unknown {
    const first = this.machine.stack.top - count * SIZE_OF.Value;
    if (all) return this.reader.readList(first, count);
    return count === 0 ? undefined : this.reader.read(first);
  }

  /** For when `runForHost` has failed, and the frames are still there. */
  noteFailure(): void {
    this.#failure = this.describeFailure();
  }

  /** What the host is to get for the pending error of the running thread. */
  describeFailure(): unknown {
    return this.failures.describe(this.machine.heap.state(Layout.State.thread));
  }

  #enter(): number {
    const { machine } = this;
    if (this.#depth > 0) {
      if (this.isInterrupted) throw new Error("onInterrupt must not use the VM");
      if (this.barred) throw new Error(this.barred);
      if (this.meter.isAborting) throw this.describeFailure();
    } else if (this.failures.hasRunOutOfMemory) {
      // What the host passes in needs room before the call comes to a safepoint.
      this.failures.hasRunOutOfMemory = false;
      this.count++;
      machine.core.collectIfDue();
    } else if (++this.count % CALLS_PER_POLL === 0) {
      machine.pollCompiler();
    }
    this.#depth++;
    return machine.stack.size;
  }

  #leave(size: number): void {
    // After a crash, the frame may be anywhere.
    if (this.anchors.link.owner) this.machine.stack.truncate(size);
    if (--this.#depth === 0 && this.meter.isAborting) this.meter.clearAbort();
  }

  #run(operation: HostOperation, count: number): number {
    const { core, host } = this.machine;
    const profiler = operation === HostOperation.Call ? this.machine.profiler : undefined;
    const outer = profiler?.enterScript();
    try {
      count = core.runForHost(operation, count);
    } catch (thrown) {
      throw host.onCrash(thrown);
    } finally {
      profiler?.leaveScript(outer!);
    }
    if (count !== Status.Failed) return count;
    const failure = this.#failure;
    this.#failure = undefined;
    throw failure;
  }
}
