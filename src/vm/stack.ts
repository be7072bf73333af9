import type { Address } from "../bridge/core.ts";
import type { Heap } from "../bridge/heap.ts";
import { ADDRESS_OF, Layout, SIZE_OF } from "../generated/layout.ts";
import { ErrorKind, Status, Tag } from "../heap/tags.ts";
import { joinBytes, type Bytes } from "./bytes.ts";
import { findCaller } from "./caller.ts";

/**
 * The top frame, as a host function sees it: the counterpart of `stdlib/api.ts`. A push may move the
 * stack, so a slot's address is good only until the next one.
 */
export class Stack {
  readonly #heap: Heap;

  constructor(heap: Heap) {
    this.#heap = heap;
  }

  /** How many values the frame has: the arguments, until something is pushed. */
  get size(): number {
    return (this.#heap.state(Layout.State.top) - this.#base) / SIZE_OF.Value;
  }

  /** The value at `position`, counted from 1; `ABSENT`, which is nil, if there is none. */
  at(position: number): Address {
    return position > this.size ? ADDRESS_OF.ABSENT : this.#base + (position - 1) * SIZE_OF.Value;
  }

  /** A copy of the argument, which must be a string or a number; throws the core's exception. */
  checkString(position: number): Uint8Array {
    return this.#heap.stringBytes(this.#heap.core.checkString(position)).slice();
  }

  optionalString(position: number): Uint8Array | undefined {
    return this.#heap.tagOf(this.at(position)) === Tag.Nil ? undefined : this.checkString(position);
  }

  /** Drops all but the first `size` values. */
  truncate(size: number): void {
    this.#heap.setState(Layout.State.top, this.#base + size * SIZE_OF.Value);
  }

  // Each push gives 1, so that a host function can return it as its result count.

  push(tag: Tag, object: Address = 0): number {
    this.#heap.setValue(this.#heap.core.pushSlot(), tag, object);
    return 1;
  }

  pushBoolean(value: boolean): number {
    return this.push(value ? Tag.True : Tag.False);
  }

  pushNumber(value: number): number {
    this.#heap.setNumber(this.#heap.core.pushSlot(), value);
    return 1;
  }

  pushString(value: Bytes): number {
    return this.push(Tag.String, this.#heap.intern(value));
  }

  /** The value may lie in the stack: one that has moved can still be read where it was. */
  pushCopy(value: Address): number {
    this.#heap.copyValue(this.#heap.core.pushSlot(), value);
    return 1;
  }

  /** Pushes the `count` values that `resumeThread` has just reported. */
  pushResults(thread: Address, count: number): number {
    const first = this.#heap.get(Layout.Thread.top, thread);
    for (let index = 0; index < count; index++) this.pushCopy(first + index * SIZE_OF.Value);
    return count;
  }

  /** For a host function to return: raises `message` as it is. */
  fail(message: Bytes): Status {
    this.#heap.setValue(ADDRESS_OF.pendingError, Tag.String, this.#heap.intern(message));
    this.#heap.setState(Layout.State.errorKind, ErrorKind.Runtime);
    return Status.Failed;
  }

  /** Like `fail`, with the file and line of the calling function before the message. */
  failAtCaller(...message: readonly Bytes[]): Status {
    const caller = findCaller(this.#heap);
    const hasLine = caller?.level === 1 && caller.line > 0;
    const position = hasLine ? [caller.chunkName, `:${caller.line}: `] : [];
    return this.fail(joinBytes(...position, ...message));
  }

  get #base(): Address {
    return this.#heap.get(Layout.Frame.base, this.#heap.state(Layout.State.frame));
  }
}
