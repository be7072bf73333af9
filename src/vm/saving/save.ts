// `vm.save`: makes attempts until one meets nothing that cannot be saved, or meets what nothing can be done about.

import { SaveList } from "../../abi/save.ts";
import { RequireSlot, RequireStage, Tag, TaskState, ThreadStatus } from "../../abi/tags.ts";
import type { Address } from "../../bridge/core.ts";
import { withoutMemoryLimit } from "../../bridge/unlimited.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import { LuauError } from "../error.ts";
import type { Machine } from "../machine.ts";
import { clearDeadRegisters } from "./dead-registers.ts";
import { wordsIn } from "./lists.ts";
import type { Parts } from "./parts.ts";
import { Paths } from "./paths.ts";
import { Attempt, type Obstacle, type SavePlan } from "./write.ts";

export interface SaveRequest extends Omit<SavePlan, "ended"> {
  /** If there is one, a task that cannot be saved is left out, and this is told why. */
  readonly onEnded: ((reason: string) => void) | undefined;
}

export function save(parts: Parts, request: SaveRequest): Uint8Array<ArrayBuffer> {
  const { machine, calls } = parts;
  const saving = new Saving(parts, request);
  const file = calls.protect(() => withoutMemoryLimit(machine.heap, () => saving.run()));
  for (const reason of saving.reasons) request.onEnded!(reason);
  return file;
}

class Saving {
  readonly reasons: string[] = [];
  readonly #parts: Parts;
  readonly #request: SaveRequest;
  readonly #ended = new Set<Address>();
  readonly #cleared = new Set<Address>();
  #hasCollected = false;

  constructor(parts: Parts, request: SaveRequest) {
    this.#parts = parts;
    this.#request = request;
  }

  run(): Uint8Array<ArrayBuffer> {
    const { core } = this.#parts.machine;
    for (;;) {
      const attempt = new Attempt(this.#parts, { ...this.#request, ended: this.#ended });
      let mustCollect;
      try {
        const head = attempt.run();
        const parked = wordsIn(this.#parts.machine.heap, SaveList.Notes);
        const obstacles = [...this.#waitsFor(parked), ...attempt.obstacles];
        if (obstacles.length === 0) return attempt.seal(head);
        mustCollect = this.#overcome(obstacles, new Paths(this.#parts, attempt.rootNames), parked);
      } finally {
        core.releaseSaveLists();
      }
      if (mustCollect) core.collectFully();
    }
  }

  /** The threads that wait for something of JavaScript's. */
  #waitsFor(parked: Uint32Array): Obstacle[] {
    const { machine, asyncCalls } = this.#parts;
    const { heap } = machine;
    const waits: Obstacle[] = [];
    const ofCalls = new Set<Address>();
    for (const { thread } of asyncCalls.save()) {
      if (heap.get(Layout.Thread.taskState, thread) === TaskState.Asleep || this.#ended.has(thread))
        continue;
      const chain = chainFrom(machine, thread);
      const state = awaitsPromise(machine, chain.at(-1)!) ? "awaits a promise" : "has not finished";
      waits.push({ object: thread, what: `an asynchronous call that ${state}` });
      for (const member of chain) ofCalls.add(member);
    }
    for (const thread of parked) {
      if (!ofCalls.has(thread) && awaitsPromise(machine, thread))
        waits.push({ object: thread, what: "a task that awaits a promise" });
    }
    return waits;
  }

  /** Returns whether the collector is to run before the next attempt. */
  #overcome(obstacles: readonly Obstacle[], paths: Paths, parked: Uint32Array): boolean {
    const { machine } = this.#parts;
    const { heap } = machine;
    const isThread = (object: Address): boolean =>
      heap.get(Layout.HeapObject.kind, object) === Tag.Thread;
    const resumers = new Map(Array.from(parked, (thread) => [resumedBy(machine, thread), thread]));
    const located = obstacles.map((obstacle) => ({ ...obstacle, path: paths.to(obstacle.object) }));
    // An object that only dead registers or weak tables lead to is garbage.
    const holders = located.flatMap(({ object, path }) => (isThread(object) ? [] : path));
    const cleared = this.#cleared;
    const { size } = cleared;
    for (const thread of holders.filter(isThread)) {
      if (!cleared.has(thread)) clearDeadRegisters(machine, thread);
      cleared.add(thread);
    }
    if (cleared.size > size) return (this.#hasCollected = false);
    if (!this.#hasCollected && holders.some((holder) => isWeak(machine, holder)))
      return (this.#hasCollected = true);

    for (const { object, what, cause, path } of located) {
      let task = isThread(object) ? object : path.find(isThread);
      const reason = (): string => `cannot save ${what} (at ${paths.describe(path)})`;
      if (task === undefined || !this.#request.onEnded)
        throw new LuauError("save", reason(), cause === undefined ? {} : { cause });
      while (resumers.has(task)) task = resumers.get(task)!;
      if (!this.#ended.has(task)) this.reasons.push(reason());
      for (const thread of chainFrom(machine, task)) this.#ended.add(thread);
    }
    return false;
  }
}

function isWeak(machine: Machine, object: Address): boolean {
  const { heap } = machine;
  const isTable = heap.get(Layout.HeapObject.kind, object) === Tag.Table;
  const metatable = isTable ? heap.get(Layout.Table.metatable, object) : 0;
  return metatable !== 0 && heap.tagOf(machine.field(metatable, "__mode")) === Tag.String;
}

/** The top frame of a thread that is parked, if that is a builtin's. */
function parkedBuiltin(
  { heap }: Machine,
  thread: Address,
): { frame: Address; closure: Address } | undefined {
  if (heap.get(Layout.Thread.status, thread) !== ThreadStatus.Parked) return undefined;
  const frame = heap.get(Layout.Thread.frame, thread);
  const closure = heap.objectOf(heap.get(Layout.Frame.base, frame) - SIZE_OF.Value);
  const isBuiltin =
    heap.get(Layout.HeapObject.kind, heap.get(Layout.Closure.code, closure)) === Tag.Builtin;
  return isBuiltin ? { frame, closure } : undefined;
}

/** The thread that a parked one is resuming, or zero. See `Frame.parkedThread`. */
function resumedBy(machine: Machine, thread: Address): Address {
  const top = parkedBuiltin(machine, thread);
  return top ? machine.heap.get(Layout.Frame.pc, top.frame) : 0;
}

function chainFrom(machine: Machine, task: Address): Address[] {
  const chain = [];
  for (let thread = task; thread !== 0; thread = resumedBy(machine, thread)) chain.push(thread);
  return chain;
}

/** A host function parks for nothing else, unless it is `require` and has found its module. */
function awaitsPromise(machine: Machine, thread: Address): boolean {
  const { heap } = machine;
  const top = parkedBuiltin(machine, thread);
  if (!top || heap.get(Layout.Builtin.hostId, heap.get(Layout.Closure.code, top.closure)) === 0)
    return false;
  if (top.closure !== heap.objectOf(machine.field(machine.libraries, "require"))) return true;
  const stage = heap.get(Layout.Frame.base, top.frame) + (RequireSlot.Stage - 1) * SIZE_OF.Value;
  return heap.numberOf(stage) === RequireStage.Resolving;
}
