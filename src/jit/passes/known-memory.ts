import { rootOf, type Node } from "../ir/graph.ts";
import {
  Alias,
  BYTES_OF,
  groupOf,
  mayOverlap,
  overwrites,
  type Access,
  type Writes,
} from "../ir/memory.ts";

interface Entry {
  readonly address: Node;
  readonly access: Access;
  readonly value: Node;
}

/** Bounds the work for each store in a long straight run of code. */
const MAX_ENTRIES = 400;

/** Which allocations can so far be reached only through their own node. */
export class PrivateObjects {
  /** Each with the private objects that have been stored in it. */
  readonly #contents = new Map<Node, Node[]>();

  add(allocation: Node): void {
    this.#contents.set(allocation, []);
  }

  has(root: Node): boolean {
    return this.#contents.has(root);
  }

  noteStore(address: Node, value: Node): void {
    const holder = this.#contents.get(rootOf(address));
    if (holder) holder.push(rootOf(value));
    else this.release(value);
  }

  /** A load whose result is unknown may give any pointer that its object holds. */
  noteUnknownLoad(address: Node): void {
    for (const held of this.#contents.get(rootOf(address)) ?? []) this.release(held);
  }

  release(value: Node): void {
    const root = rootOf(value);
    const contents = this.#contents.get(root);
    this.#contents.delete(root);
    for (const held of contents ?? []) this.release(held);
  }

  releaseAll(): void {
    this.#contents.clear();
  }
}

/** The values that memory is known to hold at one point. */
export class KnownMemory {
  readonly #entries: Map<string, Entry>;

  constructor(entries: Iterable<[string, Entry]> = []) {
    this.#entries = new Map(entries);
  }

  /** What holds at the end of every one of the paths. */
  static common([first, ...others]: readonly KnownMemory[]): KnownMemory {
    const known = new KnownMemory(first!.#entries);
    for (const other of others)
      known.#forget((entry, key) => other.#entries.get(key)?.value !== entry.value);
    return known;
  }

  /** The value there, perhaps of another type of the same size. */
  find(address: Node, access: Access): Node | undefined {
    return this.#entries.get(keyOf(address, access))?.value;
  }

  remember(address: Node, access: Access, value: Node): void {
    if (this.#entries.size >= MAX_ENTRIES) this.#entries.delete(this.#entries.keys().next().value!);
    this.#entries.set(keyOf(address, access), { address, access, value });
  }

  store(address: Node, access: Access, value: Node, objects: PrivateObjects): void {
    this.#forget(
      (entry) =>
        mayOverlap(entry.access.alias, access.alias) && !isApart(entry, address, access, objects),
    );
    // A narrow store to a buffer drops bits that the value still has.
    if (access.alias !== Alias.buffer || BYTES_OF[access.width] >= BYTES_OF.i32)
      this.remember(address, access, value);
  }

  overwrite(writes: Writes): void {
    if (writes.length > 0) this.#forget((entry) => overwrites(writes, entry.access.alias));
  }

  #forget(isStale: (entry: Entry, key: string) => boolean): void {
    for (const [key, entry] of this.#entries) if (isStale(entry, key)) this.#entries.delete(key);
  }
}

function keyOf(address: Node, { alias, offset, width }: Access): string {
  return `${address.id} ${offset} ${BYTES_OF[width] === BYTES_OF.i64 ? "" : width} ${alias}`;
}

function isApart(entry: Entry, address: Node, access: Access, objects: PrivateObjects): boolean {
  const known = entry.access;
  const areRangesApart =
    known.offset + BYTES_OF[known.width] <= access.offset ||
    access.offset + BYTES_OF[access.width] <= known.offset;
  if (entry.address === address) return areRangesApart;

  const first = rootOf(entry.address);
  const second = rootOf(address);
  if (first === second) return false;
  if (
    objects.has(first) ||
    objects.has(second) ||
    (first.op === "allocate" && second.op === "allocate")
  )
    return true;
  // Two array parts are the same one or do not overlap.
  return (
    areRangesApart &&
    groupOf(access.alias) === Alias.element &&
    entry.address.op === "load" &&
    address.op === "load"
  );
}
