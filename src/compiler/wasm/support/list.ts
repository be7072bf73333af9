import { allocate } from "./arena";

/** In place of an index, a register or a count. */
export const NONE = -1;

const ITEM_BYTES = 4;
const FIRST_CAPACITY = 2;

/** A growing array of objects or of 32-bit integers. No index is checked. */
@unmanaged
export class List<T> {
  items: usize = 0;
  length: i32 = 0;
  private capacity: i32 = 0;

  get last(): T {
    return this.at(this.length - 1);
  }

  at(index: i32): T {
    return load<T>(this.items + usize(index * ITEM_BYTES));
  }

  set(index: i32, item: T): void {
    store<T>(this.items + usize(index * ITEM_BYTES), item);
  }

  push(item: T): void {
    if (this.length == this.capacity) this.reserve(1);
    this.set(this.length++, item);
  }

  pushAll(other: List<T>): void {
    this.pushWords(other.items, other.length);
  }

  pushWords(words: usize, count: i32): void {
    if (count == 0) return;
    if (this.length + count > this.capacity) this.reserve(count);
    memory.copy(this.items + usize(this.length * ITEM_BYTES), words, usize(count * ITEM_BYTES));
    this.length += count;
  }

  pop(): T {
    return this.at(--this.length);
  }

  indexOf(item: T): i32 {
    for (let index = 0; index < this.length; index++) if (this.at(index) == item) return index;
    return NONE;
  }

  private reserve(count: i32): void {
    this.capacity = max(max(this.capacity * 2, this.length + count), FIRST_CAPACITY);
    const items = allocate(usize(this.capacity) * ITEM_BYTES);
    const old = this.items;
    this.items = items;
    // Most lists are short, and `memory.copy` leaves wasm for the engine's runtime.
    for (let index = 0; index < this.length; index++) {
      this.set(index, load<T>(old + usize(index * ITEM_BYTES)));
    }
  }
}

export function listOf<T>(item: T): List<T> {
  const list = new List<T>();
  list.push(item);
  return list;
}

export function filledList(length: i32, item: i32): List<i32> {
  const list = new List<i32>();
  while (list.length < length) list.push(item);
  return list;
}
