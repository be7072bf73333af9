// Where an error is going. Each driver on its way reports it, but it is one error to a client.

import { FUEL_PER_SLICE } from "../abi/limits.ts";
import { Protection, TaskState } from "../abi/tags.ts";
import type { Address } from "../bridge/core.ts";
import { Layout } from "../generated/layout.ts";
import type { Machine } from "../vm/machine.ts";
import { depthOf, Frame } from "./stacks.ts";
import { functionName } from "./values.ts";

export class ErrorWatch {
  readonly #machine: Machine;
  /** Where the last error will be reported again, if it goes on. */
  #repeats: readonly string[] = [];

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  /** For each report. `floor` is the driver's. */
  isNew(floor: number): boolean {
    const machine = this.#machine;
    const { heap, core } = machine;
    const thread = heap.state(Layout.State.thread);
    const steps = core.limitSlice(FUEL_PER_SLICE);
    const placeOf = (owner: Address, depth = depthOf(heap, owner)): string =>
      `${steps} ${owner} ${depth} ${depth && new Frame(machine, owner, depth).closure}`;
    const isNew = !this.#repeats.includes(placeOf(thread));
    const resumer = heap.get(Layout.Thread.resumer, thread);
    if (this.isCaughtIn(thread, floor)) this.#repeats = [];
    else if (floor > 0) this.#repeats = [placeOf(thread), placeOf(thread, floor)];
    else this.#repeats = resumer === 0 ? [] : [placeOf(resumer)];
    return isNew;
  }

  /** Whether a script will get the error, from `pcall`, `xpcall` or `coroutine.resume`. */
  get isCaught(): boolean {
    const machine = this.#machine;
    const { heap } = machine;
    for (let thread = heap.state(Layout.State.thread); !this.isCaughtIn(thread);) {
      const isTask = heap.get(Layout.Thread.taskState, thread) === TaskState.Running;
      if (isTask || heap.get(Layout.Thread.isTask, thread)) return false;
      thread = heap.get(Layout.Thread.resumer, thread);
      if (thread === 0 || depthOf(heap, thread) === 0) return false;
      const { code } = new Frame(machine, thread, depthOf(heap, thread));
      if (heap.get(Layout.Builtin.hostId, code) === 0 && functionName(heap, code) === "resume")
        return true;
    }
    return true;
  }

  /** Whether the thread has a protected frame above `floor`. */
  isCaughtIn(thread: Address, floor = 0): boolean {
    const { heap } = this.#machine;
    for (let depth = depthOf(heap, thread); depth > floor; depth--) {
      const { loaded, address } = new Frame(this.#machine, thread, depth);
      if (!loaded && heap.get(Layout.Frame.protection, address) !== Protection.None) return true;
    }
    return false;
  }
}
