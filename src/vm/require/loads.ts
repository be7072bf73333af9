// Runs each module once in each environment. A `require` that finds its module loading waits for that load,
// unless the load is waiting for it: that is a cycle.

import { MAX_NESTING } from "../../abi/limits.ts";
import {
  ErrorKind,
  RequireSlot,
  RequireStage as Stage,
  Status,
  Tag,
  TaskState,
  ThreadStatus,
} from "../../abi/tags.ts";
import type { Address } from "../../bridge/core.ts";
import { withoutMemoryLimit } from "../../bridge/unlimited.ts";
import { Layout } from "../../generated/layout.ts";
import { joinBytes, type Bytes } from "../bytes.ts";
import type { Machine } from "../machine.ts";
import { Load } from "./load.ts";
import type { Module } from "./module.ts";
import { fillPlaceholder, newPlaceholder } from "./placeholder.ts";

// With a module's id, these make its keys in an environment's table of results.
export const LOADED = "loaded ";
const LOADING = "loading ";
/** Others may hold it, so a module that has to run again fills the same one. */
const PLACEHOLDER = "placeholder ";
/** The same, once the module has failed. */
const FAILED = "failed ";

export const MODULE_FAILED = "error while running module: ";

/** How a host function waits for a promise. */
export interface Awaiter {
  await(promise: PromiseLike<unknown>): number;
  takeOutcome(): PromiseSettledResult<unknown>;
}

/** A method that gives a number works on the frame of `require`, and gives what that is to return. */
export class Loads {
  readonly #machine: Machine;
  /** Settles when any load is next over, for the asynchronous calls that wait for one. */
  #ending: Promise<void> | undefined = undefined;
  #announceEnding: (() => void) | undefined = undefined;

  constructor(machine: Machine) {
    this.#machine = machine;
    machine.track({ save: () => undefined, restore: () => this.#wakeWaiters() });
  }

  /** The slot of what a module has returned. */
  resultOf(id: string, results: Address): Address | undefined {
    const result = this.#machine.field(results, LOADED + id);
    return this.#machine.heap.tagOf(result) === Tag.Nil ? undefined : result;
  }

  /** The placeholder that a module with exports has left by failing. */
  remainsOf(id: string, results: Address): Address | undefined {
    const { heap } = this.#machine;
    const remains = this.#machine.field(results, FAILED + id);
    return heap.tagOf(remains) === Tag.Table ? heap.objectOf(remains) : undefined;
  }

  keep(id: string, results: Address, result: Address): void {
    const { core, heap } = this.#machine;
    core.rawSetField(results, heap.intern(LOADED + id), result);
  }

  /** The next `require` runs the module again. */
  forget(id: string, results: Address): void {
    for (const prefix of [LOADED, PLACEHOLDER, FAILED])
      this.#machine.setField(results, prefix + id, Tag.Nil);
  }

  /** Gives nothing if the module has to be run. */
  join(id: string, results: Address, request: string, awaiter: Awaiter): number | undefined {
    const machine = this.#machine;
    const { core, stack } = machine;
    const result = this.resultOf(id, results);
    if (result) return stack.pushCopy(result);
    const load = this.#underway(id, results);
    if (!load) return undefined;

    const current = Load.current(machine);
    const cycle = load.pathTo(current);
    const placeholder = load.get("placeholder");
    if (placeholder && (cycle || load.status !== ThreadStatus.Parked)) {
      load.set("takenPlaceholder", placeholder);
      return stack.push(Tag.Table, placeholder);
    }
    const refuse = (reason: string): number =>
      stack.fail(`error requiring module "${request}": ${reason}`);
    if (cycle) {
      // If some module in the cycle has a placeholder, a second time round stops there.
      if (cycle.some((member) => member.get("placeholder"))) return undefined;
      const names = [...cycle, load].map((member) => member.text("name"));
      return refuse(`detected module cycle (${names.join(" -> ")})`);
    }
    if (!core.taskToAwaitIn())
      return refuse("it is still loading, and a synchronous call cannot wait");
    current?.set("awaited", load.address);
    this.enter(Stage.Waiting, load);
    return this.#waitFor(load, awaiter);
  }

  /** Goes on from `Stage.Waiting`. Gives nothing if `require` is to start again. */
  rejoin(awaiter: Awaiter): number | undefined {
    const load = Load.inFrame(this.#machine);
    if (load.isUnderway) return this.#waitFor(load, awaiter);
    const failure = load.bytes("failure");
    return failure && this.#machine.stack.failAtCaller(failure);
  }

  /** Runs a module's top level, which `loadClosure` gives, on a thread of its own. */
  begin(
    { name, id }: Module,
    results: Address,
    usesExport: boolean,
    loadClosure: () => Address,
  ): number {
    const machine = this.#machine;
    const { core, heap, stack } = machine;
    if (heap.state(Layout.State.nesting) >= MAX_NESTING) {
      return stack.failAtCaller(MODULE_FAILED, "C stack overflow");
    }
    const load = new Load(machine, core.newTable(0, 0) >>> 0);
    this.enter(Stage.Running, load);
    load.setText("name", name);
    load.setText("id", id);
    load.set("results", results);
    load.set("task", core.taskToAwaitIn() >>> 0);
    load.set("outer", this.#underway(id, results)?.address);
    if (usesExport) this.#addPlaceholder(load, id, results);
    const thread = core.newHostThread(loadClosure()) >>> 0;
    heap.set(Layout.Thread.taskState, thread, TaskState.Loading);
    load.set("thread", thread);
    stack.push(Tag.Thread, thread);
    Load.current(machine)?.set("awaited", load.address);
    machine.setField(results, LOADING + id, Tag.Table, load.address);
    return this.run();
  }

  /** Goes on from `Stage.Running`, and keeps what the module returns. */
  run(): number {
    const machine = this.#machine;
    const { core, heap, stack } = machine;
    const load = Load.inFrame(machine);
    const thread = heap.objectOf(stack.at(RequireSlot.Thread));
    const count = core.resumeThread(thread, 0, 0);
    if (count === Status.Unwound) return core.parkAround(thread);

    const isOutOfMemory =
      count === Status.Failed && heap.state(Layout.State.errorKind) === ErrorKind.Memory;
    const failure = this.#failureOf(thread, count);
    // It must not go on if it has yielded.
    if (machine.hasYielded(thread)) core.resetThread(thread);
    heap.set(Layout.Thread.taskState, thread, TaskState.None);
    const isCutShort = isOutOfMemory || heap.state(Layout.State.isAborting) !== 0;
    withoutMemoryLimit(heap, () => this.#end(load, isCutShort ? undefined : failure));
    if (!failure) return this.#keep(load, heap.get(Layout.Thread.top, thread));
    stack.failAtCaller(failure);
    if (isOutOfMemory) heap.setState(Layout.State.errorKind, ErrorKind.Memory);
    return Status.Failed;
  }

  /** Notes in the frame where `require` is to go on if it parks. */
  enter(stage: Stage, load?: Load): void {
    const { stack } = this.#machine;
    stack.truncate(RequireSlot.Request);
    stack.pushNumber(stage);
    if (load) stack.push(Tag.Table, load.address);
  }

  #underway(id: string, results: Address): Load | undefined {
    const machine = this.#machine;
    const { heap } = machine;
    const value = machine.field(results, LOADING + id);
    const load =
      heap.tagOf(value) === Tag.Table ? new Load(machine, heap.objectOf(value)) : undefined;
    return load?.isUnderway ? load : undefined;
  }

  /** Where ticks are involved they wake it, so that they need no turn of the event loop, and outlast a restore. */
  #waitFor(load: Load, awaiter: Awaiter): number {
    const { core } = this.#machine;
    if (core.canAwaitInTask() || load.needsTicks) return core.blockTask();
    return awaiter.await(
      (this.#ending ??= new Promise((resolve) => (this.#announceEnding = resolve))),
    );
  }

  #wakeWaiters(): void {
    this.#announceEnding?.();
    this.#ending = this.#announceEnding = undefined;
  }

  #addPlaceholder(load: Load, id: string, results: Address): void {
    const machine = this.#machine;
    const { heap } = machine;
    const earlier = machine.field(results, PLACEHOLDER + id);
    const isTaken = heap.tagOf(earlier) === Tag.Table;
    const placeholder = isTaken ? heap.objectOf(earlier) : newPlaceholder(machine);
    machine.setField(results, PLACEHOLDER + id, Tag.Table, placeholder);
    machine.setField(results, FAILED + id, Tag.Nil);
    load.set("placeholder", placeholder);
    if (isTaken) load.set("takenPlaceholder", placeholder);
  }

  #failureOf(thread: Address, count: number): Bytes | undefined {
    if (count === Status.Failed) {
      const message = this.#machine.pendingMessage();
      return message ? joinBytes(MODULE_FAILED, message) : "unknown error while running module";
    }
    if (this.#machine.hasYielded(thread)) return "module can not yield";
    return count === 1 ? undefined : "module must return a single value";
  }

  /** A module that fails leaves its placeholder behind, as upstream's does. One that is cut short is to run again. */
  #end(load: Load, failure: Bytes | undefined): void {
    const machine = this.#machine;
    const [results, id, outer] = [load.need("results"), load.text("id"), load.get("outer")];
    const placeholder = load.get("placeholder");
    if (load.status === ThreadStatus.Failed) load.set("failedThread", load.get("thread"));
    load.set("thread", undefined);
    Load.current(machine)?.set("awaited", undefined);
    machine.setField(results, LOADING + id, outer ? Tag.Table : Tag.Nil, outer);
    if (failure) load.setText("failure", failure);
    if (failure && placeholder) machine.setField(results, FAILED + id, Tag.Table, placeholder);
    machine.core.unblockTasks();
    this.#wakeWaiters();
  }

  #keep(load: Load, result: Address): number {
    const machine = this.#machine;
    const { heap, stack } = machine;
    const placeholder = load.get("takenPlaceholder");
    if (placeholder && heap.tagOf(result) === Tag.Table) {
      withoutMemoryLimit(heap, () => fillPlaceholder(machine, placeholder, heap.objectOf(result)));
      stack.push(Tag.Table, placeholder);
    } else {
      stack.pushCopy(result);
    }
    this.keep(load.text("id"), load.need("results"), stack.at(stack.size));
    return 1;
  }
}
