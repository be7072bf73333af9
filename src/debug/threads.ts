// The threads that a client sees: each VM's main thread, and its coroutines and tasks.

import { TaskState, ThreadStatus } from "../abi/tags.ts";
import type { Address } from "../bridge/core.ts";
import { Layout } from "../generated/layout.ts";
import { objectsOf } from "../vm/census.ts";
import { Refusal } from "./fields.ts";
import { depthOf, Frame, isAlive, isLoading, runningThread } from "./stacks.ts";
import type { Target } from "./target.ts";
import { functionName, statusOf } from "./values.ts";

export interface Thread {
  readonly id: number;
  readonly target: Target;
  readonly address: Address;
}

/** The name of `task.wait`. */
const TASK_WAIT = "wait";

export class Threads {
  /** A thread keeps its id from one stop to the next. */
  readonly #ids = new Map<Target, Map<Address, number>>();
  readonly #mainIds = new Map<Target, number>();
  /** Whether a task that the host has spawned can be the main thread, as a script of the command's is. */
  readonly #spawnsMain: boolean;
  #count = 0;

  constructor(spawnsMain: boolean) {
    this.#spawnsMain = spawnsMain;
  }

  add(target: Target): void {
    this.#ids.set(target, new Map());
    this.#mainIds.set(target, ++this.#count);
  }

  delete(target: Target): void {
    this.#ids.delete(target);
    this.#mainIds.delete(target);
  }

  mainOf(target: Target): Thread {
    const mainId = this.#mainIds.get(target)!;
    return { id: mainId, target, address: target.machine.heap.state(Layout.State.mainThread) };
  }

  runningIn(target: Target): Thread {
    return this.#threadAt(target, runningThread(target.machine.heap));
  }

  /** The main one first. Only while scripts are stopped. */
  allIn(target: Target): Thread[] {
    const { heap } = target.machine;
    const root = heap.state(Layout.State.mainThread);
    const isShown = (object: Address): boolean =>
      isAlive(heap, object) &&
      !isLoading(heap, object) &&
      (object !== root || depthOf(heap, root) > 0);
    const addresses = new Set(target.look(() => objectsOf(heap)).filter(isShown));
    const ids = this.#ids.get(target)!;
    for (const address of ids.keys()) if (!addresses.has(address)) ids.delete(address);
    const threads = Array.from(addresses, (address) => this.#threadAt(target, address));
    const main = this.mainOf(target);
    if (!threads.some(({ id }) => id === main.id)) threads.push(main);
    return threads.sort((a, b) => a.id - b.id);
  }

  targetOf(id: number): Target {
    for (const [target, ids] of this.#ids)
      if (this.#mainIds.get(target) === id || [...ids.values()].includes(id)) return target;
    throw new Refusal(`there is no thread ${id}`);
  }

  nameOf({ id, target, address }: Thread): string {
    const { machine } = target;
    const { heap } = machine;
    const prefix = this.#ids.size > 1 ? `${target.name}: ` : "";
    if (id === this.#mainIds.get(target)) return `${prefix}main`;
    const depth = depthOf(heap, address);
    const isFresh = heap.get(Layout.Thread.status, address) === ThreadStatus.Fresh;
    const closure =
      isFresh || depth === 0
        ? heap.objectOf(heap.get(Layout.Thread.stack, address))
        : new Frame(machine, address, 1).closure;
    const code = heap.get(Layout.Closure.code, closure);
    const loaded = machine.protos.get(code);
    const place = loaded && `${target.chunkNameOf(loaded)}:${loaded.proto.lineDefined}`;
    const isTask =
      heap.get(Layout.Thread.taskState, address) !== TaskState.None ||
      heap.get(Layout.Thread.isTask, address) !== 0 ||
      (depth > 0 && functionName(heap, new Frame(machine, address, depth).code) === TASK_WAIT);
    return `${prefix}${isTask ? "task" : "coroutine"} ${functionName(heap, code) ?? place ?? id} (${statusOf(heap, address)})`;
  }

  #threadAt(target: Target, address: Address): Thread {
    const { heap } = target.machine;
    const main = this.mainOf(target);
    const ids = this.#ids.get(target)!;
    if (!ids.has(address)) {
      // See `Thread.keepsResults`.
      const isSpawned = heap.get(Layout.HeapObject.flags, address) !== 0;
      const isMain = this.#spawnsMain
        ? isSpawned && ![...ids.values()].includes(main.id)
        : address === main.address;
      ids.set(address, isMain ? main.id : ++this.#count);
    }
    return { id: ids.get(address)!, target, address };
  }
}
