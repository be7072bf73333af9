import { rootOf, type Node } from "../ir/graph.ts";
import {
  Alias,
  BUCKET_COUNT,
  BYTES_OF,
  IMMUTABLE_BUCKET,
  mayOverlap,
  type Access,
  type Writes,
} from "../ir/memory.ts";
import { filled } from "../ir/tables.ts";

/** What one place holds. Entries are never changed, so paths can share the lists that they make. */
interface Entry {
  readonly address: Node;
  readonly access: Access;
  readonly value: Node;
  readonly older: List;
  /** Of the list that it heads. */
  readonly length: number;
}

type List = Entry | undefined;

/** For each bucket. Bounds the work for each store in a long straight run of code. */
const MAX_ENTRIES = 300;
/** How many a full bucket keeps, so that it is not cut at every store. */
const KEPT_ENTRIES = 200;

/** Which allocations can so far be reached only through their own node. */
export class PrivateObjects {
  /** Each with the objects that have been stored in it. */
  readonly #contents = new Map<Node, Node[]>();

  add(allocation: Node): void {
    this.#contents.set(allocation, []);
  }

  has(root: Node): boolean {
    return root.op === "allocate" && this.#contents.has(root);
  }

  noteStore(address: Node, value: Node): void {
    const stored = rootOf(value);
    if (!this.has(stored)) return;
    const holder = this.#contents.get(rootOf(address));
    if (holder) holder.push(stored);
    else this.release(stored);
  }

  /** A load whose result is unknown may give any pointer that its object holds. */
  noteUnknownLoad(address: Node): void {
    const root = rootOf(address);
    if (this.has(root)) this.releaseEach(this.#contents.get(root)!);
  }

  release(value: Node): void {
    const root = rootOf(value);
    if (!this.has(root)) return;
    const contents = this.#contents.get(root)!;
    this.#contents.delete(root);
    this.releaseEach(contents);
  }

  releaseEach(values: readonly Node[]): void {
    for (let index = 0; index < values.length; index++) this.release(values[index]!);
  }

  releaseAll(): void {
    this.#contents.clear();
  }
}

/** The values that memory is known to hold at one point: a list for each bucket of alias classes. */
export type KnownMemory = List[];

export function unknownMemory(): KnownMemory {
  return filled(BUCKET_COUNT, undefined);
}

/** The value there, perhaps of another type of the same size. */
export function findValue(memory: KnownMemory, address: Node, access: Access): Node | undefined {
  return findEntry(memory[access.alias.bucket], address, access)?.value;
}

export function remember(memory: KnownMemory, address: Node, access: Access, value: Node): void {
  const { bucket } = access.alias;
  let list = memory[bucket];
  if (list?.length === MAX_ENTRIES)
    list = without(list, ({ length }) => length <= MAX_ENTRIES - KEPT_ENTRIES);
  memory[bucket] = prepend(address, access, value, list);
}

export function applyStore(memory: KnownMemory, store: Node, objects: PrivateObjects): void {
  const address = store.args[0]!;
  const access = store.access!;
  const { alias } = access;
  for (let entry = memory[alias.bucket]; entry !== undefined; entry = entry.older) {
    if (mayOverlap(entry.access.alias, alias) && !isApart(entry, address, access, objects)) {
      forgetOverwritten(memory, store, objects);
      break;
    }
  }
  // A narrow store to a buffer drops bits that the value still has.
  if (alias !== Alias.buffer || BYTES_OF[access.width] >= BYTES_OF.i32)
    remember(memory, address, access, store.args[1]!);
}

function forgetOverwritten(
  memory: KnownMemory,
  { args, access }: Node,
  objects: PrivateObjects,
): void {
  const { alias } = access!;
  memory[alias.bucket] = without(
    memory[alias.bucket],
    (entry) => mayOverlap(entry.access.alias, alias) && !isApart(entry, args[0]!, access!, objects),
  );
}

export function applyWrites(memory: KnownMemory, writes: Writes): void {
  if (writes === "everything") return void memory.fill(undefined, IMMUTABLE_BUCKET + 1);
  writes.forEach((alias) => {
    if (alias.bucket === IMMUTABLE_BUCKET) return;
    memory[alias.bucket] = without(memory[alias.bucket], ({ access }) =>
      mayOverlap(access.alias, alias),
    );
  });
}

/** Keeps what also holds at the end of another path. */
export function intersect(memory: KnownMemory, other: KnownMemory): void {
  for (let bucket = 0; bucket < BUCKET_COUNT; bucket++)
    if (memory[bucket] !== other[bucket]) memory[bucket] = common(memory[bucket], other[bucket]);
}

function common(list: List, other: List): List {
  if (list === undefined) return undefined;
  const match = findEntry(other, list.address, list.access);
  if (match === list) return list;
  return relinked(list, common(list.older, other), match?.value === list.value);
}

function without(list: List, isStale: (entry: Entry) => boolean): List {
  return list && relinked(list, without(list.older, isStale), !isStale(list));
}

function relinked(entry: Entry, older: List, isKept: boolean): List {
  if (!isKept) return older;
  return older === entry.older ? entry : prepend(entry.address, entry.access, entry.value, older);
}

function prepend(address: Node, access: Access, value: Node, older: List): Entry {
  return { address, access, value, older, length: older === undefined ? 1 : older.length + 1 };
}

function findEntry(list: List, address: Node, { alias, offset, width }: Access): List {
  for (let entry = list; entry !== undefined; entry = entry.older) {
    const known = entry.access;
    if (entry.address !== address || known.offset !== offset || known.alias !== alias) continue;
    if (
      known.width === width ||
      (BYTES_OF[known.width] === BYTES_OF.i64 && BYTES_OF[width] === BYTES_OF.i64)
    )
      return entry;
  }
  return undefined;
}

function isApart(entry: Entry, address: Node, access: Access, objects: PrivateObjects): boolean {
  const known = entry.access;
  const areRangesApart =
    known.offset < access.offset
      ? known.offset + BYTES_OF[known.width] <= access.offset
      : access.offset + BYTES_OF[access.width] <= known.offset;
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
    access.alias === Alias.element &&
    entry.address.op === "load" &&
    address.op === "load"
  );
}
