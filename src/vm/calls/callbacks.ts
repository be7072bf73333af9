import { isCoreException, type Address } from "../../bridge/core.ts";
import { ADDRESS_OF, SIZE_OF } from "../../generated/layout.ts";
import { Status, Tag } from "../../abi/tags.ts";
import type { HostFunction, Machine } from "../machine.ts";
import type { Session } from "../runtime.ts";
import type { Dynamic } from "../../api/types.ts";

const CANNOT_AWAIT_IN_CALL = "cannot await a promise in a synchronous call; use runAsync or .async";
const CANNOT_AWAIT_HERE = "cannot await a promise across a metamethod/C-call boundary";

export function sessionOf(machine: Machine): Session {
  return machine.owner as Session;
}

/** A host function that passes its arguments to `callback`, in whichever VM runs it. */
export function calling(callback: Function): HostFunction {
  return (machine) => sessionOf(machine).callbacks.call(callback);
}

/** Lets scripts call JavaScript functions. */
export class Callbacks {
  readonly #session: Session;

  constructor(session: Session) {
    this.#session = session;
  }

  /** The same function is the same closure for as long as scripts can tell. */
  closureFor(callback: Function): Address {
    const { machine } = this.#session;
    const name = typeof callback.name === "string" && callback.name ? callback.name : undefined;
    return (
      machine.hostObjects.find(callback) ??
      machine.newHostFunction(name, calling(callback), callback)
    );
  }

  /** The body of what `calling` gives. */
  call(callback: Function): number {
    try {
      const result: Dynamic = this.#invoke(callback);
      const isPromise = typeof result === "object" && typeof result?.then === "function";
      return isPromise ? this.#await(result) : this.finish(result);
    } catch (thrown) {
      return this.fail(thrown);
    }
  }

  /** The body of a host function that works on the stack itself, and may run the host's code. */
  guard(body: () => number): number {
    try {
      const count = body();
      return this.#session.meter.mayGoOn() ? count : Status.Failed;
    } catch (thrown) {
      return this.fail(thrown);
    }
  }

  /** Runs the host's code in the middle of a builtin, which only the core's exception may leave. */
  forBuiltin<Result>(action: () => Result): Result {
    const { core, heap } = this.#session.machine;
    let result!: Result;
    if (this.guard(() => ((result = action()), 0)) === Status.Failed) {
      const isText = heap.tagOf(ADDRESS_OF.pendingError) === Tag.String;
      core.raiseRuntimeError(isText ? heap.objectOf(ADDRESS_OF.pendingError) : heap.intern(""));
    }
    return result;
  }

  finish(result: unknown): number {
    const { meter, writer } = this.#session;
    return meter.mayGoOn() ? writer.pushResults(result) : Status.Failed;
  }

  /** The rest of a host function whose promise has settled. */
  settle(outcome: PromiseSettledResult<unknown>): number {
    if (outcome.status === "rejected") return this.fail(outcome.reason);
    return this.guard(() => this.finish(outcome.value));
  }

  fail(thrown: unknown): Status {
    const { failures, meter } = this.#session;
    // With the core's exception the error is pending already.
    return isCoreException(thrown) || !meter.mayGoOn() ? Status.Failed : failures.raise(thrown);
  }

  /** The usual counts are spelled out, which spares them an array. */
  #invoke(callback: Function): unknown {
    const { reader, machine } = this.#session;
    const { base, size } = machine.stack;
    if (size === 0) return callback();
    if (size === 1) return callback(reader.read(base));
    if (size === 2) return callback(reader.read(base), reader.read(base + SIZE_OF.Value));
    return callback(...reader.readList(base, size));
  }

  #await(thenable: PromiseLike<unknown>): number {
    const { machine, meter, task, ticker } = this.#session;
    const promise = Promise.resolve(thenable);
    // The script may never get to wait for it, and a rejection must not then end the process.
    promise.catch(() => {});
    if (!meter.mayGoOn()) return Status.Failed;
    if (machine.core.canAwaitInTask()) return ticker.await(promise);
    if (task && machine.core.canPark()) {
      task.awaited = promise;
      return machine.core.park();
    }
    return machine.stack.failAtCaller(
      task || ticker.isTicking ? CANNOT_AWAIT_HERE : CANNOT_AWAIT_IN_CALL,
    );
  }
}
