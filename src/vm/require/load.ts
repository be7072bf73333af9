// One run of a module's top level. A task may park in the middle of it, so it is a table in the heap, which
// the frame of the `require` that began it keeps, as do those that wait for it.

import { RequireSlot, Tag, TaskState, ThreadStatus } from "../../abi/tags.ts";
import type { Address } from "../../bridge/core.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import { textOf, type Bytes } from "../bytes.ts";
import type { Machine } from "../machine.ts";

const TAGS = {
  /** The environment's table of what its modules have returned. */
  results: Tag.Table,
  /** The one that runs the top level. It is dropped when the load is over. */
  thread: Tag.Thread,
  /** The same, once an error has ended it. Its frames say where that was. */
  failedThread: Tag.Thread,
  /** The thread of the task or asynchronous call that it runs in, if any. */
  task: Tag.Thread,
  /** The load that it has last begun, or waited for. */
  awaited: Tag.Table,
  /** The load of the same module that it runs inside, in a cycle that goes round twice. */
  outer: Tag.Table,
  /** For a module that uses `export`. */
  placeholder: Tag.Table,
  /** The same, once a module in a cycle with this one has been given it. */
  takenPlaceholder: Tag.Table,
  name: Tag.String,
  id: Tag.String,
  /** Why it has failed, unless a limit or a signal has cut it short. */
  failure: Tag.String,
} as const;

type Field = keyof typeof TAGS;
type TextField = "name" | "id" | "failure";

const RUNNING: ReadonlySet<ThreadStatus> = new Set([
  ThreadStatus.Running,
  ThreadStatus.Resuming,
  ThreadStatus.Parked,
]);

export class Load {
  readonly address: Address;
  readonly #machine: Machine;

  constructor(machine: Machine, address: Address) {
    this.#machine = machine;
    this.address = address;
  }

  /** The one in the frame of the running `require`. */
  static inFrame(machine: Machine): Load {
    return new Load(machine, machine.heap.objectOf(machine.stack.at(RequireSlot.Load)));
  }

  /** The innermost that the running code is a part of. A task that a module spawns is on its own. */
  static current(machine: Machine): Load | undefined {
    const { heap } = machine;
    for (let thread = heap.state(Layout.State.thread); thread !== 0;) {
      const state = heap.get(Layout.Thread.taskState, thread);
      if (state === TaskState.Running || heap.get(Layout.Thread.isTask, thread)) break;
      thread = heap.get(Layout.Thread.resumer, thread);
      if (state !== TaskState.Loading) continue;
      const base = heap.get(Layout.Frame.base, heap.get(Layout.Thread.frame, thread));
      return new Load(machine, heap.objectOf(base + (RequireSlot.Load - 1) * SIZE_OF.Value));
    }
    return undefined;
  }

  /** A task that is cancelled takes its loads with it, and nothing tells them. */
  get isUnderway(): boolean {
    return RUNNING.has(this.status!);
  }

  get status(): ThreadStatus | undefined {
    const thread = this.get("thread");
    return thread && this.#machine.heap.get(Layout.Thread.status, thread);
  }

  /** Whether it is ticks that run it, and not an asynchronous call. */
  get needsTicks(): boolean {
    const task = this.get("task");
    const state = task && this.#machine.heap.get(Layout.Thread.taskState, task);
    return state === TaskState.Running || state === TaskState.Held;
  }

  /** This load and those that it is waiting for, if they lead to `last`. */
  pathTo(last: Load | undefined): Load[] | undefined {
    const path: Load[] = [this];
    while (path.at(-1)!.address !== last?.address) {
      const awaited = path.at(-1)!.get("awaited");
      const next = awaited && new Load(this.#machine, awaited);
      if (!next || !next.isUnderway || path.some(({ address }) => address === awaited))
        return undefined;
      path.push(next);
    }
    return path;
  }

  /** A save can have put anything in the table, and can have let a script get at it. */
  get(field: Field): Address | undefined {
    const { heap } = this.#machine;
    const value = this.#machine.field(this.address, field);
    return heap.tagOf(value) === TAGS[field] ? heap.objectOf(value) : undefined;
  }

  /** For a field that every load has. */
  need(field: Field): Address {
    const object = this.get(field);
    const isSound = object && !(TAGS[field] === Tag.Table && this.#machine.heap.isFrozen(object));
    if (isSound) return object;
    throw new Error(`the load of a module has lost its ${field}`);
  }

  set(field: Field, object: Address | undefined): void {
    if (this.#machine.heap.isFrozen(this.address)) return;
    this.#machine.setField(this.address, field, object ? TAGS[field] : Tag.Nil, object);
  }

  bytes(field: TextField): Uint8Array | undefined {
    const string = this.get(field);
    return string === undefined ? undefined : this.#machine.heap.stringBytes(string).slice();
  }

  text(field: TextField): string {
    return textOf(this.#machine.heap.stringBytes(this.need(field)));
  }

  setText(field: TextField, text: Bytes): void {
    this.set(field, this.#machine.heap.intern(text));
  }
}
