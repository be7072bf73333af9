import type { Address } from "../../bridge/core.ts";
import { VECTOR_OFFSETS } from "../../bridge/heap.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import { Tag, TRAVERSAL_END } from "../../abi/tags.ts";
import type { Machine } from "../machine.ts";
import type { Anchors } from "./anchors.ts";
import { newHandle } from "./handles.ts";
import { Vector } from "./plain-values.ts";
import { bytesToString } from "./strings.ts";
import type { Dynamic } from "../types.ts";

const TAG_OFFSET = Layout.Value.tagWord.offset;
/** A copy decodes a string this long only once, however often the table holds it. */
const LONG_STRING = 64;

type Container = unknown[] | Map<unknown, unknown> | Record<string, unknown>;

/** Turns Luau's values into JavaScript's. It runs no code of either, so nothing is collected. */
export class Reader {
  readonly #machine: Machine;
  readonly #anchors: Anchors;

  constructor(machine: Machine, anchors: Anchors) {
    this.#machine = machine;
    this.#anchors = anchors;
  }

  read(value: Address): unknown {
    const { view } = this.#machine.heap;
    const tag: Tag = view.getInt32(value + TAG_OFFSET, true);
    return tag === Tag.Number ? view.getFloat64(value, true) : this.#readOther(value, tag);
  }

  readList(first: Address, count: number): unknown[] {
    const values: unknown[] = [];
    for (let index = 0; index < count; index++) {
      values.push(this.read(first + index * SIZE_OF.Value));
    }
    return values;
  }

  /** One step of a traversal. It leaves two values on the stack. */
  readEntry(table: Address, from: number): { position: number; entry: [unknown, unknown] } {
    const { core, stack } = this.#machine;
    stack.push(Tag.Nil);
    stack.push(Tag.Nil);
    const pair = stack.top - 2 * SIZE_OF.Value;
    const position = core.nextEntry(table, from, pair);
    const entry = position === TRAVERSAL_END ? [] : this.readList(pair, 2);
    return { position, entry: entry as [unknown, unknown] };
  }

  /** Of a table or a record. It does not recurse, since a script decides how deep they go. */
  copy(root: Address): Container {
    const { heap } = this.#machine;
    const tables = new Map([[root, this.#containerFor(root)]]);
    const others = new Map<Address, unknown>();
    const copy = (value: Address): unknown => {
      const tag = heap.tagOf(value);
      const object = heap.objectOf(value);
      if (tag === Tag.Table || tag === Tag.Record) {
        if (!tables.has(object)) tables.set(object, this.#containerFor(object));
        return tables.get(object);
      }
      const isShort =
        tag === Tag.String && heap.get(Layout.LuauString.length, object) < LONG_STRING;
      if (tag < Tag.String || isShort) return this.read(value);
      if (!others.has(object)) {
        others.set(object, tag === Tag.Buffer ? this.#copyBuffer(object) : this.read(value));
      }
      return others.get(object);
    };
    // Tables repeat one another's keys, which are costly to decode and for the engine to intern.
    const names = new Map<Address, unknown>();
    const copyKey = (key: Address): unknown => {
      if (tables.size === 1 || heap.tagOf(key) !== Tag.String) return copy(key);
      const string = heap.objectOf(key);
      let name = names.get(string);
      if (name === undefined) names.set(string, (name = copy(key)));
      return name;
    };
    // The loop also visits the tables that are added while it runs.
    for (const [table, container] of tables) {
      if (this.#isRecord(table))
        this.#forEachField(table, (name, value) => put(container, name, copy(value)));
      else
        this.#machine.forEachEntry(table, (key, value) =>
          put(container, copyKey(key), copy(value)),
        );
    }
    return tables.get(root)!;
  }

  #isRecord(object: Address): boolean {
    return this.#machine.heap.get(Layout.HeapObject.kind, object) === Tag.Record;
  }

  #forEachField(record: Address, visit: (name: string, value: Address) => void): void {
    const { heap } = this.#machine;
    heap.keysOf(heap.get(Layout.LuauRecord.schema, record)).forEach((key, index) => {
      visit(
        bytesToString(heap.stringBytes(key)),
        record + SIZE_OF.LuauRecord + index * SIZE_OF.Value,
      );
    });
  }

  #copyBuffer(buffer: Address): Uint8Array {
    const { heap } = this.#machine;
    return heap.slice(buffer + SIZE_OF.Buffer, heap.get(Layout.Buffer.length, buffer)).slice();
  }

  #containerFor(table: Address): Container {
    if (this.#isRecord(table)) return {};
    const { heap } = this.#machine;
    let count = 0;
    let strings = 0;
    let highest = 0;
    this.#machine.forEachEntry(table, (key) => {
      const tag = heap.tagOf(key);
      const index = tag === Tag.Number ? heap.numberOf(key) : 0;
      count++;
      if (tag === Tag.String) strings++;
      highest = Math.max(highest, Number.isInteger(index) && index > 0 ? index : Infinity);
    });
    return highest === count ? [] : strings === count ? {} : new Map();
  }

  #readOther(value: Address, tag: Tag): unknown {
    const { heap, hostObjects } = this.#machine;
    switch (tag) {
      case Tag.Nil:
        return undefined;
      case Tag.False:
      case Tag.True:
        return tag === Tag.True;
      case Tag.Integer:
        return heap.view.getBigInt64(value, true);
      case Tag.Vector: {
        const [x, y, z] = VECTOR_OFFSETS.map((at) => heap.view.getFloat32(value + at, true));
        return new Vector(x!, y!, z);
      }
      case Tag.String:
        return bytesToString(heap.stringBytes(heap.objectOf(value)));
      case Tag.Userdata: {
        const instance = hostObjects.get(heap.get(Layout.Userdata.hostId, heap.objectOf(value)));
        if (instance) return instance;
        break;
      }
      case Tag.Function: {
        const code = heap.get(Layout.Closure.code, heap.objectOf(value));
        if (heap.get(Layout.Code.kind, code) !== Tag.Builtin) break;
        // Ours, such as `require`, stand for nothing but their own bodies.
        const id = heap.get(Layout.Builtin.hostId, code);
        if (hostObjects.originalOf(id) !== hostObjects.get(id)) return hostObjects.originalOf(id);
      }
    }
    return newHandle(this.#anchors.add(value));
  }
}

function put(container: Container, key: Dynamic, value: unknown): void {
  if (Array.isArray(container)) container[key - 1] = value;
  else if (container instanceof Map) container.set(key, value);
  else if (!(key in container)) container[key] = value;
  // Assigning to an inherited name such as `__proto__` would run its setter.
  else Object.defineProperty(container, key, { ...DATA_PROPERTY, value });
}

const DATA_PROPERTY = { writable: true, enumerable: true, configurable: true };
