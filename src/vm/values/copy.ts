// `toJS`. It does not recurse, since a script decides how deep its tables go: a table gets its container
// when it is first met, and its turn in a queue to have that filled.
//
// To look each table up in a `Map` would be a third of the work. So while the copy lasts, a table's header
// has its position in the queue in place of its hash, which nothing needs meanwhile.

import type { Address } from "../../bridge/core.ts";
import { TAG_OFFSET, type Heap } from "../../bridge/heap.ts";
import { KEY_TAG_MASK, ShapeKind, Tag } from "../../abi/tags.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import type { ContainerKind, Dynamic } from "../types.ts";
import type { CopyPlan, Kinds, Place } from "./copy-options.ts";
import {
  CONTAINER_BYTES,
  ENTRY_BYTES,
  JSON_BYTES_PER_CHARACTER,
  jsonLengthOf,
  refuseCopy,
  SLOT_BYTES,
  STRING_BYTES,
} from "./copy-size.ts";
import { describeKey, pathOf, type Part } from "./paths.ts";
import type { Reader } from "./reader.ts";
import type { Fields, Shapes } from "./shapes.ts";
import { LONG_STRING } from "./texts.ts";

type Container = unknown[] | Map<unknown, unknown> | Record<string, unknown>;

/** A table or a record, and what it becomes. */
interface Pending extends Part {
  readonly object: Address;
  /** To be put back in its header. */
  readonly hash: number;
  readonly isRecord: boolean;
  readonly kind: ContainerKind;
  readonly container: Dynamic;
  readonly place: Place | undefined;
}

const VALUE_SIZE = SIZE_OF.Value;
const NODE_SIZE = SIZE_OF.Node;
const FIRST_NODE = SIZE_OF.HashPart;
const NODE_COUNT = Layout.HashPart.size.offset;
const KEY = Layout.Node.keyPayload.offset;
const KEY_LINK = Layout.Node.link.offset;
const KIND = Layout.HeapObject.kind.offset;
const HASH = Layout.HeapObject.hash.offset;
const FLAGS = Layout.HeapObject.flags.offset;
const FIELD_COUNT = Layout.HeapObject.count.offset;
const SHAPE = Layout.Table.shape.offset;
const STORAGE = Layout.Table.storage.offset;
const ARRAY = Layout.Table.array.offset;
const ARRAY_SIZE = Layout.Table.arraySize.offset;
const STRING_LENGTH = Layout.LuauString.length.offset;
const DATA_PROPERTY = { writable: true, enumerable: true, configurable: true };

/** One deep copy. It runs no code of the script's or the host's, so nothing is collected meanwhile. */
export class Copy {
  readonly #heap: Heap;
  readonly #reader: Reader;
  readonly #shapes: Shapes;
  readonly #plan: CopyPlan;
  readonly #queue: Pending[] = [];
  /** What else is made only once, however often it is met: buffers, handles and long strings. */
  #others: Map<Address, unknown> | undefined = undefined;
  /** A table is copied for each place of `at` in which it is met, since they may want different things. */
  #placed: Map<Place, Map<Address, Pending>> | undefined = undefined;
  readonly #limit: number;
  /** See `copy-size.ts`. */
  #bytes = 0;
  #hasShared = false;
  #lastShape: Address = 0;
  #lastFields: Fields | undefined = undefined;

  constructor(heap: Heap, reader: Reader, shapes: Shapes, plan: CopyPlan, limit: number) {
    this.#limit = limit;
    this.#heap = heap;
    this.#reader = reader;
    this.#shapes = shapes;
    this.#plan = plan;
  }

  /** Of a table or a record. */
  of(root: Address): Container {
    try {
      const copy = this.#containerOf(root, undefined, "table", this.#plan.root);
      // The loop also visits those that are added while it runs.
      for (const pending of this.#queue) {
        if (pending.isRecord) this.#fillFromRecord(pending);
        else this.#fillFromTable(pending);
      }
      const isRepeated = this.#hasShared && this.#plan.isForJson;
      this.#charge(isRepeated ? jsonLengthOf(copy) * JSON_BYTES_PER_CHARACTER : 0);
      return copy;
    } finally {
      const { view } = this.#heap;
      for (const { object, hash, place } of this.#queue) {
        if (!place) view.setInt32(object + HASH, hash, true);
      }
    }
  }

  #containerOf(object: Address, parent: Part | undefined, key: unknown, place?: Place): Container {
    const { view } = this.#heap;
    const queue = this.#queue;
    const hash = view.getInt32(object + HASH, true);
    const marked = hash >= 0 && hash < queue.length ? queue[hash] : undefined;
    const known = place ? this.#metAt(place).get(object) : marked;
    if (known?.object === object && known.place === place) {
      this.#hasShared = true;
      return known.container;
    }
    this.#charge(CONTAINER_BYTES);

    const isRecord = view.getUint8(object + KIND) === Tag.Record;
    const keys = isRecord ? "named" : keysOf(view, object);
    const kind = place?.kind ?? (isRecord ? "object" : this.#plan.kinds[keys]);
    if (kind === "array" && keys !== "list" && keys !== "empty") {
      refuse({ parent, key }, "an array", "its keys are not 1 to n");
    }
    const container = kind === "object" ? {} : kind === "array" ? [] : new Map();
    const pending = { parent, key, object, hash, isRecord, kind, container, place };
    const position = queue.push(pending) - 1;
    if (place) this.#metAt(place).set(object, pending);
    else view.setInt32(object + HASH, position, true);
    return container;
  }

  #charge(bytes: number): void {
    if ((this.#bytes += bytes) > this.#limit) refuseCopy(this.#limit);
  }

  #metAt(place: Place): Map<Address, Pending> {
    const all = (this.#placed ??= new Map());
    return all.get(place) ?? all.set(place, new Map()).get(place);
  }

  #fillFromRecord(pending: Pending): void {
    const { object } = pending;
    const schema = this.#heap.get(Layout.LuauRecord.schema, object);
    this.#fillFields(pending, schema, object + SIZE_OF.LuauRecord, false);
  }

  #fillFromTable(pending: Pending): void {
    const { view } = this.#heap;
    const { object: table } = pending;
    const size = view.getInt32(table + ARRAY_SIZE, true);
    const shape = view.getUint32(table + SHAPE, true);
    const storage = view.getUint32(table + STORAGE, true);
    const isDictionary = view.getUint8(shape + FLAGS) === ShapeKind.Dictionary;
    const hasFields = view.getUint8(shape + FIELD_COUNT) > 0;
    if (size > 0) this.#fillElements(pending, view.getUint32(table + ARRAY, true), size);
    if (isDictionary) this.#fillEntries(pending, storage);
    else if (hasFields) this.#fillFields(pending, shape, storage, size > 0);
  }

  #fillElements(pending: Pending, array: Address, size: number): void {
    const { kind, container } = pending;
    this.#charge(size * (kind === "array" ? SLOT_BYTES : ENTRY_BYTES));
    for (let index = 0; index < size; index++) {
      const value = this.#copy(array + index * VALUE_SIZE, pending, index + 1);
      if (value === undefined) continue;
      if (kind === "array") container[index] = value;
      else put(pending, index + 1, value);
    }
  }

  #fillFields(pending: Pending, shape: Address, storage: Address, hasElements: boolean): void {
    if (shape !== this.#lastShape) this.#lastFields = this.#shapes.fieldsOf(shape);
    this.#lastShape = shape;
    const { names, offsets, hasInheritedName, longNameBytes } = this.#lastFields!;
    this.#charge(names.length * SLOT_BYTES + longNameBytes);
    const { container } = pending;
    // With elements, a name such as "1" may be there already.
    const isPlain = pending.kind === "object" && !hasInheritedName && !hasElements;
    for (let index = 0; index < names.length; index++) {
      const name = names[index]!;
      const value = this.#copy(storage + offsets[index]!, pending, name);
      if (value === undefined && !pending.isRecord) continue;
      if (isPlain) container[name] = value;
      else put(pending, name, value);
    }
  }

  #fillEntries(pending: Pending, hashPart: Address): void {
    const heap = this.#heap;
    const count = heap.view.getInt32(hashPart + NODE_COUNT, true);
    this.#charge(count * ENTRY_BYTES);
    for (let index = 0, node = hashPart + FIRST_NODE; index < count; index++, node += NODE_SIZE) {
      if (isNil(heap.view, node)) continue;
      const key = this.#copyTagged(node + KEY, keyTagOf(heap.view, node), pending, undefined);
      put(pending, key, this.#copy(node, pending, key));
    }
  }

  #copy(value: Address, parent: Pending, key: unknown): unknown {
    const { view } = this.#heap;
    const tag: Tag = view.getInt32(value + TAG_OFFSET, true);
    if (tag === Tag.Number) return view.getFloat64(value, true);
    return tag === Tag.Nil ? undefined : this.#copyTagged(value, tag, parent, key);
  }

  /** `key` is undefined for a value that is itself a key. */
  #copyTagged(value: Address, tag: Tag, parent: Pending, key: unknown): unknown {
    const heap = this.#heap;
    if (tag < Tag.String) return this.#reader.readTagged(value, tag);
    const object = heap.view.getUint32(value, true);
    if (tag === Tag.String && heap.view.getInt32(object + STRING_LENGTH, true) < LONG_STRING) {
      this.#bytes += STRING_BYTES;
      return this.#reader.texts.of(object);
    }
    if (tag === Tag.Table || tag === Tag.Record) {
      const place = key === undefined ? undefined : parent.place?.under(key);
      return this.#containerOf(object, parent, key, place);
    }

    const others = (this.#others ??= new Map());
    let copy = others.get(object);
    this.#hasShared ||= copy !== undefined;
    if (copy === undefined) {
      const length = tag === Tag.String ? heap.view.getInt32(object + STRING_LENGTH, true) : 0;
      this.#charge(CONTAINER_BYTES + length);
      copy = tag === Tag.Buffer ? this.#copyBuffer(object) : this.#reader.readTagged(value, tag);
      others.set(object, copy);
    }
    return copy;
  }

  #copyBuffer(buffer: Address): unknown {
    const bytes = this.#heap.bufferBytes(buffer);
    if (this.#plan.isForJson) this.#charge(bytes.length * SLOT_BYTES);
    return this.#plan.isForJson ? Array.from(bytes) : bytes.slice();
  }
}

function isNil(view: DataView, value: Address): boolean {
  return view.getInt32(value + TAG_OFFSET, true) === Tag.Nil;
}

function keyTagOf(view: DataView, node: Address): Tag {
  return view.getInt32(node + KEY_LINK, true) & KEY_TAG_MASK;
}

/** What sort of keys a table has. */
function keysOf(view: DataView, table: Address): keyof Kinds {
  const array = view.getUint32(table + ARRAY, true);
  const shape = view.getUint32(table + SHAPE, true);
  const storage = view.getUint32(table + STORAGE, true);
  let indices = 0;
  let highest = 0;
  let hasNames = false;
  for (let index = view.getInt32(table + ARRAY_SIZE, true); index > 0; index--) {
    if (!isNil(view, array + (index - 1) * VALUE_SIZE) && indices++ === 0) highest = index;
  }
  if (view.getUint8(shape + FLAGS) === ShapeKind.Dictionary) {
    const end = storage + FIRST_NODE + view.getInt32(storage + NODE_COUNT, true) * NODE_SIZE;
    for (let node = storage + FIRST_NODE; node < end; node += NODE_SIZE) {
      if (isNil(view, node)) continue;
      const tag = keyTagOf(view, node);
      const index = tag === Tag.Number ? view.getFloat64(node + KEY, true) : 0;
      if (tag === Tag.String) hasNames = true;
      else if (!Number.isInteger(index) || index < 1) return "mixed";
      else [indices, highest] = [indices + 1, Math.max(highest, index)];
    }
  } else {
    for (let index = view.getUint8(shape + FIELD_COUNT); index > 0 && !hasNames; index--) {
      hasNames = !isNil(view, storage + (index - 1) * VALUE_SIZE);
    }
  }
  if (indices === 0) return hasNames ? "named" : "empty";
  return hasNames || highest > indices ? "mixed" : "list";
}

function put(pending: Pending, key: Dynamic, value: unknown): void {
  const { kind, container } = pending;
  if (kind === "array") return void (container[key - 1] = value);
  if (kind === "map") return void container.set(key, value);

  if (typeof key !== "string" && typeof key !== "number" && typeof key !== "bigint") {
    refuse(pending, "an object", `it has the key ${describeKey(key)}`);
  }
  const name = key as string | number;
  if (!(name in container)) container[name] = value;
  else if (Object.hasOwn(container, name))
    refuse(pending, "an object", `two of its keys are "${key}"`);
  // Assigning to an inherited name such as `__proto__` would run its setter.
  else Object.defineProperty(container, name, { ...DATA_PROPERTY, value });
}

function refuse(part: Part, container: string, reason: string): never {
  throw new TypeError(`cannot copy ${pathOf(part)} as ${container}: ${reason}`);
}
