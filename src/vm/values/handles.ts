/// <reference lib="esnext.disposable" preserve="true" />

// What JavaScript holds of Luau's objects.

import { Layout, SIZE_OF } from "../../generated/layout.ts";
import { Tag, ThreadStatus, TRAVERSAL_END } from "../../abi/tags.ts";
import { LuauBufferView, type TypedArray, type TypedArrayClass } from "./buffer-view.ts";
import { DEFAULT_PLAN, JSON_PLAN, planOf, type CopyPlan } from "./copy-options.ts";
import type { Anchor } from "./link.ts";
import type { CopyOptions, Dynamic } from "../types.ts";

/** Where the engine has no `Symbol.dispose`, this is the symbol that compilers of `using` look for. */
export const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for("Symbol.dispose");

let anchorOfHandle: (handle: LuauHandle) => Anchor;
const functionAnchors = new WeakMap<object, Anchor>();

/** The anchor behind a handle of any kind, functions included. @internal */
export function anchorOf(value: unknown): Anchor | undefined {
  return value instanceof LuauHandle ? anchorOfHandle(value) : functionAnchors.get(value as object);
}

function isSameObject(anchor: Anchor, other: unknown): boolean {
  const otherAnchor = anchorOf(other);
  return otherAnchor?.link === anchor.link && otherAnchor.address === anchor.address;
}

/**
 * Keeps one of a VM's objects alive, and stands for it when passed back in. A userdata made by
 * `newproxy` comes out as just this.
 */
export class LuauHandle {
  readonly #anchor: Anchor;

  static {
    anchorOfHandle = (handle) => handle.#anchor;
  }

  /** Only a VM makes handles. @internal */
  constructor(anchor: Anchor) {
    this.#anchor = anchor;
  }

  /** Whether `other` is a handle of the same object. */
  equals(other: unknown): boolean {
    return isSameObject(this.#anchor, other);
  }

  /** For `JSON.stringify`. It is a `TypeError` unless the object is data: a table, a record or a buffer. */
  toJSON(): unknown {
    const type = this.#anchor.tag === Tag.Thread ? "thread" : "userdata";
    throw new TypeError(`cannot write a Luau ${type} as JSON`);
  }

  /** Lets go of the object now, and not only when JavaScript collects the handle. `using` does this too. */
  dispose(): void {
    this.#anchor.release();
  }

  [DISPOSE](): void {
    this.dispose();
  }
}

/** A table of a VM. Iterating it gives `[key, value]` pairs. */
export class LuauTable extends LuauHandle {
  /** `table[key]`, with metamethods. */
  get<Value = Dynamic>(key: unknown): Value {
    const anchor = anchorOfHandle(this);
    return anchor.link.open.get(anchor, key) as Value;
  }

  /** `table[key] = value`, with metamethods. */
  set(key: unknown, value: unknown): this {
    const anchor = anchorOfHandle(this);
    anchor.link.open.set(anchor, key, value);
    return this;
  }

  /** `rawlen(table)`. */
  get length(): number {
    const anchor = anchorOfHandle(this);
    return anchor.link.open.machine.core.tableLength(anchor.address);
  }

  /** Its metatable, whatever `__metatable` says. */
  get metatable(): LuauTable | undefined {
    const { link, address } = anchorOfHandle(this);
    const metatable = link.open.machine.heap.get(Layout.Table.metatable, address);
    return metatable === 0 ? undefined : new LuauTable(link.open.hold(Tag.Table, metatable));
  }

  /** Gives the entries that `next` would, in its order. */
  *[Symbol.iterator](): IterableIterator<[key: Dynamic, value: Dynamic]> {
    const anchor = anchorOfHandle(this);
    for (let position = 0; ;) {
      const step = anchor.link.open.next(anchor, position);
      position = step.position;
      if (position === TRAVERSAL_END) return;
      yield step.entry;
    }
  }

  /**
   * A deep copy, cycles included: an array if the keys are 1 to n or there are none, an object if they
   * are all strings, and otherwise a `Map`, unless the options say. Records become objects, and buffers
   * `Uint8Array`s.
   */
  toJS<Copy = Dynamic>(options?: CopyOptions): Copy {
    return copyOf(this, options === undefined ? DEFAULT_PLAN : planOf(options)) as Copy;
  }

  /** What `JSON.stringify` writes: `toJS({ mixed: "object" })`, with buffers as arrays of bytes. */
  override toJSON(): unknown {
    return copyOf(this, JSON_PLAN);
  }
}

/** A record of a VM. */
export class LuauRecord extends LuauHandle {
  /** `record[field]`. An unknown field is an error. */
  get<Value = Dynamic>(field: string): Value {
    const anchor = anchorOfHandle(this);
    return anchor.link.open.get(anchor, field) as Value;
  }

  /** `record[field] = value`. An unknown field is an error. */
  set(field: string, value: unknown): this {
    const anchor = anchorOfHandle(this);
    anchor.link.open.set(anchor, field, value);
    return this;
  }

  /** A deep copy, as of a table: an object with every field, in the order of their declaration. */
  toJS<Copy = Dynamic>(options?: CopyOptions): Copy {
    return copyOf(this, options === undefined ? DEFAULT_PLAN : planOf(options)) as Copy;
  }

  /** What `JSON.stringify` writes: `toJS({ mixed: "object" })`, with buffers as arrays of bytes. */
  override toJSON(): unknown {
    return copyOf(this, JSON_PLAN);
  }
}

function copyOf(handle: LuauHandle, plan: CopyPlan): unknown {
  const anchor = anchorOfHandle(handle);
  return anchor.link.open.copy(anchor, plan);
}

/** A buffer of a VM. */
export class LuauBuffer extends LuauHandle {
  /** The buffer's own bytes, good only until the next use of the VM. To keep them, use `view`. */
  get bytes(): Uint8Array {
    const { link, address } = anchorOfHandle(this);
    return link.open.machine.heap.bufferBytes(address);
  }

  /** Its bytes as elements of `type`, such as `Float32Array`. The view is valid for as long as this handle is. */
  view<Elements extends TypedArray>(
    type: TypedArrayClass<Elements>,
    byteOffset = 0,
    length?: number,
  ): LuauBufferView<Elements> {
    return new LuauBufferView(anchorOfHandle(this), type, byteOffset, length);
  }

  /** What `JSON.stringify` writes: an array of its bytes. */
  override toJSON(): unknown {
    return Array.from(this.bytes);
  }
}

/**
 * How a thread stands. One that is `"waiting"` goes on in a tick, or when its promise has settled. One that
 * is `"suspended"` has yielded or has not started, and goes on only if something resumes it.
 */
export type LuauThreadStatus = "running" | "waiting" | "suspended" | "finished" | "failed";

/** A coroutine or a task of a VM. */
export class LuauThread extends LuauHandle {
  /** How it stands. */
  get status(): LuauThreadStatus {
    const { link, address } = anchorOfHandle(this);
    const { core, heap } = link.open.machine;
    switch (heap.get(Layout.Thread.status, address) as ThreadStatus) {
      case ThreadStatus.Fresh:
        return "suspended";
      case ThreadStatus.Yielded:
        return core.isInTaskWait(address) ? "waiting" : "suspended";
      case ThreadStatus.Parked:
        return "waiting";
      case ThreadStatus.Finished:
        return "finished";
      case ThreadStatus.Failed:
        return "failed";
      default:
        return "running";
    }
  }

  /** What a task from `spawn` has returned, unless a script resumed it last and so got the values. */
  get results(): Dynamic[] {
    if (this.status !== "finished") return [];
    const { link, address } = anchorOfHandle(this);
    const { heap } = link.open.machine;
    const first = heap.get(Layout.Thread.stack, address);
    return link.open.read(first, (heap.get(Layout.Thread.top, address) - first) / SIZE_OF.Value);
  }

  /** A line for each of its frames, innermost first. */
  get traceback(): string {
    const anchor = anchorOfHandle(this);
    return anchor.link.open.traceback(anchor);
  }

  /** The globals of the script that it was started for. */
  get globals(): LuauTable {
    const { link, address } = anchorOfHandle(this);
    const globals = link.open.machine.heap.get(Layout.Thread.globals, address);
    return new LuauTable(link.open.hold(Tag.Table, globals));
  }

  /** Ends it, as `task.cancel` does. That cannot be done while it runs, or to an asynchronous call. */
  cancel(): void {
    const { link, address } = anchorOfHandle(this);
    if (link.open.machine.core.tryCancel(address)) return;
    throw new Error("cannot cancel a thread that is running, or that is an asynchronous call's");
  }
}

/** A function of a VM. Calling it gives the first result. `Luau.run` takes one too, and has options. */
export interface LuauFunction<Args extends unknown[] = Dynamic[], Result = Dynamic> extends Pick<
  LuauHandle,
  "equals" | "dispose" | typeof Symbol.dispose
> {
  /** Calls it. It cannot wait, and the VM's limits apply. */
  (...args: Args): Result;
  /** Calls it so that it can await promises, and gives the event loop its turns. */
  async(...args: Args): Promise<Result>;
}

/** @internal */
export function newHandle(anchor: Anchor): LuauHandle | LuauFunction {
  if (anchor.tag === Tag.Table) return new LuauTable(anchor);
  if (anchor.tag === Tag.Record) return new LuauRecord(anchor);
  if (anchor.tag === Tag.Function) return newFunction(anchor);
  if (anchor.tag === Tag.Thread) return new LuauThread(anchor);
  return anchor.tag === Tag.Buffer ? new LuauBuffer(anchor) : new LuauHandle(anchor);
}

function newFunction(anchor: Anchor): LuauFunction {
  const luauFunction = ((...args) => anchor.link.open.call(anchor, args)) as LuauFunction;
  luauFunction.async = async (...args) => anchor.link.open.callAsync(anchor, args);
  luauFunction.equals = (other) => isSameObject(anchor, other);
  luauFunction.dispose = luauFunction[DISPOSE] = () => anchor.release();
  functionAnchors.set(luauFunction, anchor);
  return luauFunction;
}
