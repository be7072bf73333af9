import { rootOf, type Node } from "../ir/graph.ts";
import {
  Alias,
  BYTES_OF,
  groupOf,
  groupsAround,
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

/** For each group. Bounds the work for each store in a long straight run of code. */
const MAX_ENTRIES = 200;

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
  /** By the group of their alias class. The lists are never changed, so paths can share them. */
  readonly #groups: Map<string, readonly Entry[]>;

  constructor(groups?: ReadonlyMap<string, readonly Entry[]>) {
    this.#groups = new Map(groups);
  }

  /** What holds at the end of every one of the paths. */
  static common([first, ...others]: readonly KnownMemory[]): KnownMemory {
    const known = new KnownMemory(first!.#groups);
    for (const other of others) {
      known.#groups.forEach((entries, group) => {
        if (entries === other.#groups.get(group)) return;
        known.#forget(group, ({ address, access, value }) => other.find(address, access) !== value);
      });
    }
    return known;
  }

  /** The value there, perhaps of another type of the same size. */
  find(address: Node, access: Access): Node | undefined {
    return this.#groups
      .get(groupOf(access.alias))
      ?.findLast((entry) => entry.address === address && isSamePlace(entry.access, access))?.value;
  }

  remember(address: Node, access: Access, value: Node): void {
    const group = groupOf(access.alias);
    const entries = this.#groups.get(group)?.slice(1 - MAX_ENTRIES) ?? [];
    entries.push({ address, access, value });
    this.#groups.set(group, entries);
  }

  store(address: Node, access: Access, value: Node, objects: PrivateObjects): void {
    const isStale = (entry: Entry): boolean =>
      mayOverlap(entry.access.alias, access.alias) && !isApart(entry, address, access, objects);
    for (const group of groupsAround(access.alias)) this.#forget(group, isStale);
    // A narrow store to a buffer drops bits that the value still has.
    if (access.alias !== Alias.buffer || BYTES_OF[access.width] >= BYTES_OF.i32)
      this.remember(address, access, value);
  }

  overwrite(writes: Writes): void {
    const groups = writes === "everything" ? this.#groups.keys() : writes.flatMap(groupsAround);
    for (const group of groups)
      this.#forget(group, (entry) => overwrites(writes, entry.access.alias));
  }

  #forget(group: string, isStale: (entry: Entry) => boolean): void {
    const entries = this.#groups.get(group);
    if (!entries?.some(isStale)) return;
    const kept = entries.filter((entry) => !isStale(entry));
    if (kept.length > 0) this.#groups.set(group, kept);
    else this.#groups.delete(group);
  }
}

function isSamePlace(first: Access, second: Access): boolean {
  const isWord = ({ width }: Access): boolean => BYTES_OF[width] === BYTES_OF.i64;
  return (
    first.offset === second.offset &&
    first.alias === second.alias &&
    (first.width === second.width || (isWord(first) && isWord(second)))
  );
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
