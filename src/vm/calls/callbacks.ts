import { isCoreException, type Address } from "../../bridge/core.ts";
import { ADDRESS_OF, SIZE_OF } from "../../generated/layout.ts";
import { Status, Tag } from "../../abi/tags.ts";
import type { Host } from "../host.ts";
import type { HostFunction, Machine } from "../machine.ts";
import type { Dynamic } from "../types.ts";
import type { AsyncCalls } from "./async-call.ts";
import type { Boundary } from "./calls.ts";
import type { Ticker } from "./ticker.ts";

const CANNOT_AWAIT = "cannot await a promise in a synchronous call; use runAsync or .async";

/** The host of a machine whose scripts can call JavaScript. */
export interface CallbackHost extends Host {
  readonly callbacks: Callbacks;
}

/** A host function that passes its arguments to `callback`, in whichever VM runs it. */
export function calling(callback: Function): HostFunction<CallbackHost> {
  return ({ host }, base, count) => host.callbacks.call(callback, base, count);
}

/** The same function is the same closure for as long as scripts can tell. */
export function closureFor(machine: Machine<CallbackHost>, callback: Function): Address {
  const name = typeof callback.name === "string" && callback.name ? callback.name : undefined;
  return (
    machine.hostObjects.find(callback) ?? machine.newHostFunction(name, calling(callback), callback)
  );
}

export function isThenable(value: Dynamic): value is PromiseLike<unknown> {
  return typeof value === "object" && typeof value?.then === "function";
}

/** Lets scripts call JavaScript functions. */
export class Callbacks {
  readonly boundary: Boundary;
  readonly #asyncCalls: AsyncCalls;
  readonly #ticker: Ticker;

  constructor(boundary: Boundary, asyncCalls: AsyncCalls, ticker: Ticker) {
    this.boundary = boundary;
    this.#asyncCalls = asyncCalls;
    this.#ticker = ticker;
  }

  /** The body of what `calling` gives. */
  call(callback: Function, base: Address, count: number): number {
    try {
      return this.settle(this.#invoke(callback, base, count));
    } catch (thrown) {
      return this.fail(thrown);
    }
  }

  /** The body of a host function that works on the stack itself, and may run the host's code. */
  guard(body: () => number): number {
    try {
      const count = body();
      return count === Status.Unwound || this.boundary.meter.mayGoOn() ? count : Status.Failed;
    } catch (thrown) {
      return this.fail(thrown);
    }
  }

  /** Runs the host's code in the middle of a builtin, which only the core's exception may leave. */
  forBuiltin<Result>(action: () => Result): Result {
    const { core, heap } = this.boundary.machine;
    let result!: Result;
    if (this.guard(() => ((result = action()), 0)) === Status.Failed) {
      const isText = heap.tagOf(ADDRESS_OF.pendingError) === Tag.String;
      core.raiseRuntimeError(isText ? heap.objectOf(ADDRESS_OF.pendingError) : heap.intern(""));
    }
    return result;
  }

  /** Returns what the host's code has given, or waits for it. */
  settle(result: unknown): number {
    const { meter, machine } = this.boundary;
    if (typeof result === "number")
      return meter.mayGoOn() ? machine.stack.pushNumber(result) : Status.Failed;
    return isThenable(result) ? this.await(result) : this.finish(result);
  }

  finish(result: unknown): number {
    const { meter, writer } = this.boundary;
    return meter.mayGoOn() ? writer.pushResults(result) : Status.Failed;
  }

  /** The rest of a host function whose promise has settled. */
  wake(): number {
    if (this.boundary.meter.isAborting) return Status.Failed;
    const outcome = this.takeOutcome();
    if (outcome.status === "rejected") return this.fail(outcome.reason);
    return this.guard(() => this.finish(outcome.value));
  }

  /** Of the promise that the host function which is being woken has awaited. */
  takeOutcome(): PromiseSettledResult<unknown> {
    return (this.#asyncCalls.current ?? this.#ticker).takeOutcome();
  }

  fail(thrown: unknown): Status {
    const { failures, meter } = this.boundary;
    // With the core's exception the error is pending already.
    return isCoreException(thrown) || !meter.mayGoOn() ? Status.Failed : failures.raise(thrown);
  }

  /** The usual counts are spelled out, which spares them an array. */
  #invoke(callback: Function, base: Address, size: number): unknown {
    const { reader } = this.boundary;
    if (size === 0) return callback();
    if (size === 1) return callback(reader.read(base));
    if (size === 2) return callback(reader.read(base), reader.read(base + SIZE_OF.Value));
    return callback(...reader.readList(base, size));
  }

  /** For a host function to return. */
  await(thenable: PromiseLike<unknown>): number {
    const { machine, meter } = this.boundary;
    const [asyncCall, ticker] = [this.#asyncCalls.current, this.#ticker];
    const promise = Promise.resolve(thenable);
    // The script may never get to wait for it, and a rejection must not then end the process.
    promise.catch(() => {});
    if (!meter.mayGoOn()) return Status.Failed;
    if (machine.core.canAwaitInTask()) return ticker.await(promise);
    if (asyncCall && machine.core.canPark()) {
      asyncCall.awaited = promise;
      return machine.core.park();
    }
    return machine.stack.failAtCaller(CANNOT_AWAIT);
  }
}
