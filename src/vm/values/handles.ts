/// <reference lib="esnext.disposable" preserve="true" />

// What JavaScript holds of Luau's objects.

import { Layout, SIZE_OF } from "../../generated/layout.ts";
import { Tag, TRAVERSAL_END } from "../../abi/tags.ts";
import type { Anchor } from "./anchors.ts";
import type { Dynamic } from "../../api/types.ts";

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
 * Keeps one of a VM's objects alive, and stands for it when passed back in. A coroutine, and a userdata
 * made by `newproxy`, come out as just this.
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

  /** Lets go of the object now, and not only when JavaScript collects the handle. */
  dispose(): void {
    this.#anchor.release();
  }

  [DISPOSE](): void {
    this.dispose();
  }
}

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

  /** Gives the entries that `next` would, in its order. */
  *[Symbol.iterator](): IterableIterator<[key: Dynamic, value: Dynamic]> {
    const anchor = anchorOfHandle(this);
    for (let position = 0; ;) {
      const session = anchor.link.open;
      const step = session.protect(() => session.reader.readEntry(anchor.address, position));
      position = step.position;
      if (position === TRAVERSAL_END) return;
      yield step.entry;
    }
  }

  /**
   * A deep copy, cycles included: an array if the keys are 1 to n or there are none, an object if they
   * are all strings, and otherwise a `Map`. Records become objects, and buffers `Uint8Array`s.
   */
  toJS<Copy = Dynamic>(): Copy {
    return copyOf(anchorOfHandle(this)) as Copy;
  }
}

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
  toJS<Copy = Dynamic>(): Copy {
    return copyOf(anchorOfHandle(this)) as Copy;
  }
}

function copyOf(anchor: Anchor): unknown {
  const session = anchor.link.open;
  return session.protect(() => session.reader.copy(anchor.address));
}

export class LuauBuffer extends LuauHandle {
  /** The buffer's own bytes. Ask again after any use of the VM: its memory may have moved. */
  get bytes(): Uint8Array {
    const { link, address } = anchorOfHandle(this);
    const { heap } = link.open.machine;
    return heap.slice(address + SIZE_OF.Buffer, heap.get(Layout.Buffer.length, address));
  }
}

/** Calling it gives the first result. `Luau.run` takes one too, and has options. */
export interface LuauFunction<Args extends unknown[] = Dynamic[], Result = Dynamic> extends Pick<
  LuauHandle,
  "equals" | "dispose" | typeof Symbol.dispose
> {
  (...args: Args): Result;
  /** Calls it so that it can await promises, and gives the event loop its turns. */
  async(...args: Args): Promise<Result>;
}

/** @internal */
export function newHandle(anchor: Anchor): LuauHandle | LuauFunction {
  if (anchor.tag === Tag.Table) return new LuauTable(anchor);
  if (anchor.tag === Tag.Record) return new LuauRecord(anchor);
  if (anchor.tag === Tag.Function) return newFunction(anchor);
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
