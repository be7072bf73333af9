import type { Address } from "../bridge/core.ts";
import { writeNumber, writeValue, type Heap } from "../bridge/heap.ts";
import { ADDRESS_OF, Layout, SIZE_OF } from "../generated/layout.ts";
import { ErrorKind, Status, Tag } from "../abi/tags.ts";
import { joinBytes, type Bytes } from "./bytes.ts";
import { findCaller } from "./caller.ts";

// Every call across the boundary comes through here, so these are read without `Heap.get`.
const TOP = ADDRESS_OF.vm + Layout.State.top.offset;
const FRAME = ADDRESS_OF.vm + Layout.State.frame.offset;
const STACK_LIMIT = ADDRESS_OF.vm + Layout.State.stackLimit.offset;
const BASE_OFFSET = Layout.Frame.base.offset;
const VALUE_SIZE = SIZE_OF.Value;

/**
 * The top frame, as a host function sees it: the counterpart of `stdlib/api.ts`. A push may move the
 * stack, so a slot's address is good only until the next one.
 */
export class Stack {
  readonly #heap: Heap;

  constructor(heap: Heap) {
    this.#heap = heap;
  }

  get base(): Address {
    const { view } = this.#heap;
    return view.getUint32(view.getUint32(FRAME, true) + BASE_OFFSET, true);
  }

  /** The end of the frame's values. */
  get top(): Address {
    return this.#heap.view.getUint32(TOP, true);
  }

  /** How many values the frame has: the arguments, until something is pushed. */
  get size(): number {
    return (this.top - this.base) / VALUE_SIZE;
  }

  /** The value at `position`, counted from 1; `ABSENT`, which is nil, if there is none. */
  at(position: number): Address {
    return position > this.size ? ADDRESS_OF.ABSENT : this.base + (position - 1) * VALUE_SIZE;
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
    this.#heap.view.setUint32(TOP, this.base + size * VALUE_SIZE, true);
  }

  /** Drops the top value, which can be read where it was until the next push. */
  pop(): Address {
    const slot = this.top - VALUE_SIZE;
    this.#heap.view.setUint32(TOP, slot, true);
    return slot;
  }

  // Each push gives 1, so that a host function can return it as its result count.

  push(tag: Tag, object: Address = 0): number {
    const slot = this.#pushSlot();
    writeValue(this.#heap.view, slot, tag, object);
    return 1;
  }

  pushBoolean(value: boolean): number {
    return this.push(value ? Tag.True : Tag.False);
  }

  pushNumber(value: number): number {
    const slot = this.#pushSlot();
    writeNumber(this.#heap.view, slot, value);
    return 1;
  }

  pushString(value: Bytes): number {
    return this.push(Tag.String, this.#heap.intern(value));
  }

  /** The value may lie in the stack: one that has moved can still be read where it was. */
  pushCopy(value: Address): number {
    this.#heap.copyValue(this.#pushSlot(), value);
    return 1;
  }

  /** Pushes the `count` values that `resumeThread` has just reported. */
  pushResults(thread: Address, count: number): number {
    const first = this.#heap.get(Layout.Thread.top, thread);
    for (let index = 0; index < count; index++) this.pushCopy(first + index * VALUE_SIZE);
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
    return this.fail(joinBytes(this.callerPosition(), ...message));
  }

  /** `file:line: `, or nothing if the caller is no Luau code or has no lines. */
  callerPosition(): Bytes {
    const caller = findCaller(this.#heap);
    const hasLine = caller?.level === 1 && caller.line > 0;
    return hasLine ? joinBytes(caller.chunkName, `:${caller.line}: `) : "";
  }

  /** The caller writes it at once. */
  #pushSlot(): Address {
    const { view } = this.#heap;
    const slot = view.getUint32(TOP, true);
    if (slot >= view.getUint32(STACK_LIMIT, true)) return this.#heap.core.pushSlot() >>> 0;
    view.setUint32(TOP, slot + VALUE_SIZE, true);
    return slot;
  }
}
