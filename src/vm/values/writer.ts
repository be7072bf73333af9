import type { Address } from "../../bridge/core.ts";
import { writeNumber } from "../../bridge/heap.ts";
import { ADDRESS_OF, Layout, SIZE_OF } from "../../generated/layout.ts";
import { MAX_BUFFER_LENGTH, MAX_BUILTIN_VALUES } from "../../abi/limits.ts";
import { Tag } from "../../abi/tags.ts";
import type { Machine } from "../machine.ts";
import type { Dynamic } from "../types.ts";
import { anchorOf } from "./handles.ts";
import type { Anchor, Link } from "./link.ts";
import { pathOf, type Part } from "./paths.ts";
import { Tuple, Vector } from "./plain-values.ts";
import type { Shapes } from "./shapes.ts";
import { internText } from "./strings.ts";
import { BY_NAME, Transfer, type Unfilled } from "./transfer.ts";

/** How the instances of a declared class go in: as userdata with this metatable, or by value. */
export type Passage = Address | ((instance: Dynamic) => unknown);

/** Makes the objects that stand in a VM for JavaScript's own, which are not copied. */
export interface Wrappers {
  closureFor(callback: Function): Address;
  /** Hears of each function and instance that goes in. */
  readonly hostNames: { meet(value: object, parent: Part | undefined, key: unknown): void };
  /** Undefined if no class is declared with this prototype, or with one that it inherits from. */
  passageOf(prototype: object | null): Passage | undefined;
}

const VALUE_SIZE = SIZE_OF.Value;
const STORAGE = Layout.Table.storage.offset;
const ARRAY = Layout.Table.array.offset;
const COLOR = Layout.HeapObject.color.offset;
const BARRIER_COLOR = ADDRESS_OF.vm + Layout.State.barrierColor.offset;
const SCRATCH = ADDRESS_OF.HOST_VALUE;
/** Deeper tables wait in a list, so that no value is too deep for the engine's stack. */
const MAX_RECURSION = 8;

/**
 * Pushes JavaScript's values as Luau's. Any of this may throw the core's exception.
 *
 * A getter or a conversion may run Luau code, and so the collector. Each table is therefore in its parent or on
 * the stack before it is filled, and is filled with the barrier.
 */
export class Writer {
  readonly #machine: Machine;
  readonly #link: Link;
  readonly #shapes: Shapes;
  readonly #wrappers: Wrappers;

  constructor(machine: Machine, link: Link, shapes: Shapes, wrappers: Wrappers) {
    this.#machine = machine;
    this.#link = link;
    this.#shapes = shapes;
    this.#wrappers = wrappers;
  }

  /** Errors call the value by `name`, or by that index of `list`. */
  push(value: unknown, name: string | number = "value", list = "args"): void {
    const { stack } = this.#machine;
    if (typeof value === "number") stack.pushNumber(value);
    else if (value === undefined) stack.push(Tag.Nil);
    else if (typeof value === "boolean") stack.pushBoolean(value);
    else if (typeof value === "string") stack.push(Tag.String, this.intern(value));
    else this.#pushDeeply(value, name, list);
  }

  pushList(values: readonly unknown[], name = "args"): number {
    const { length } = values;
    if (length > MAX_BUILTIN_VALUES) {
      throw new RangeError(`cannot pass more than ${MAX_BUILTIN_VALUES} values at once`);
    }
    let count = 0;
    for (; count < length; count++) this.push(values[count], count, name);
    return count;
  }

  /** Pushes what a host function returned, and gives the count. */
  pushResults(result: unknown): number {
    if (result instanceof Tuple) return this.pushList(result.values, "results");
    this.push(result, "result");
    return 1;
  }

  pushAnchored(anchor: Anchor): void {
    this.#machine.stack.push(anchor.tag, anchor.address);
  }

  intern(text: string): Address {
    return internText(this.#machine.heap, text);
  }

  #pushDeeply(value: unknown, name: string | number, list: string): void {
    const transfer = new Transfer();
    const parent = typeof name === "number" ? { parent: undefined, key: list } : undefined;
    this.#pushPart(value, transfer, parent, name);
    // The loop also visits the tables that are added while it runs.
    for (const unfilled of transfer.postponed) this.#fill(unfilled, transfer);
  }

  #pushPart(value: unknown, transfer: Transfer, parent: Part | undefined, key: unknown): void {
    const unfilled = this.#write(SCRATCH, value, transfer, parent, key);
    this.#machine.stack.pushCopy(SCRATCH);
    if (unfilled) this.#fill(unfilled, transfer);
  }

  #fill(unfilled: Unfilled, transfer: Transfer): void {
    if (transfer.depth === MAX_RECURSION) return void transfer.postponed.push(unfilled);
    transfer.depth++;
    if (!unfilled.values) this.#fillFromMap(unfilled, transfer);
    else if (unfilled.start === BY_NAME) this.#fillByName(unfilled, transfer);
    else this.#fillSlots(unfilled, transfer);
    transfer.depth--;
  }

  #fillSlots(unfilled: Unfilled, transfer: Transfer): void {
    const { heap } = this.#machine;
    const { table, keys, values, start, end } = unfilled;
    let slot = heap.view.getUint32(table + (keys ? STORAGE : ARRAY), true) + start * VALUE_SIZE;
    for (let index = start; index < end; index++, slot += VALUE_SIZE) {
      const value = values![index];
      if (typeof value === "number") writeNumber(heap.view, slot, value);
      else this.#store(slot, value, transfer, unfilled, keys ? keys[index] : index);
    }
  }

  #fillByName(unfilled: Unfilled, transfer: Transfer): void {
    const { core, stack } = this.#machine;
    unfilled.keys!.forEach((key, index) => {
      this.#pushPart(unfilled.values![index], transfer, unfilled, key);
      core.rawSetField(unfilled.table, this.intern(key), stack.pop());
    });
  }

  #fillFromMap(unfilled: Unfilled, transfer: Transfer): void {
    const { core, stack } = this.#machine;
    for (const [key, value] of unfilled.source) {
      if (key === undefined || key === null || Number.isNaN(key)) {
        throw new TypeError(`cannot pass a Map with the key ${key} to Luau${at(unfilled)}`);
      }
      // A table in a key that got no entry would be reachable from nowhere.
      if (value === undefined || value === null) continue;
      this.#pushPart(key, transfer, unfilled, key);
      this.#pushPart(value, transfer, unfilled, key);
      const valueSlot = stack.pop();
      core.rawSet(unfilled.table, stack.pop(), valueSlot);
    }
  }

  /** Writes to a slot of the table of `owner`. */
  #store(slot: Address, value: unknown, transfer: Transfer, owner: Unfilled, key: unknown): void {
    const { core, heap } = this.#machine;
    const unfilled = this.#write(slot, value, transfer, owner, key);
    const { bytes } = heap;
    if (bytes[owner.table + COLOR]! & bytes[BARRIER_COLOR]!) {
      core.shadeValue(heap.tagOf(slot), heap.objectOf(slot));
    }
    if (unfilled) this.#fill(unfilled, transfer);
  }

  /** Writes to the slot only once the host's own code has run. Gives the table, if it makes one. */
  #write(
    slot: Address,
    value: unknown,
    transfer: Transfer,
    parent?: Part,
    key?: unknown,
  ): Unfilled | void {
    const { heap } = this.#machine;
    if (typeof value === "string") return heap.setValue(slot, Tag.String, this.intern(value));
    if (value === undefined || value === null) return heap.setValue(slot, Tag.Nil);
    if (typeof value === "object") return this.#writeObject(slot, value, transfer, parent, key);
    if (typeof value === "number") return heap.setNumber(slot, value);
    if (typeof value === "boolean") return heap.setValue(slot, value ? Tag.True : Tag.False);
    if (typeof value === "function") {
      const anchor = anchorOf(value);
      if (anchor?.link === this.#link) return heap.setValue(slot, anchor.tag, anchor.address);
      this.#wrappers.hostNames.meet(value, parent, key);
      return heap.setValue(slot, Tag.Function, this.#wrappers.closureFor(value));
    }
    if (typeof value !== "bigint")
      throw new TypeError(`cannot pass a symbol to Luau${at({ parent, key })}`);
    if (BigInt.asIntN(64, value) === value) return heap.setInteger(slot, value);
    throw new RangeError(`${value} does not fit in a signed 64-bit integer${at({ parent, key })}`);
  }

  #writeObject(
    slot: Address,
    value: object,
    transfer: Transfer,
    parent?: Part,
    key?: unknown,
  ): Unfilled | void {
    const prototype = Object.getPrototypeOf(value);
    const isOrdinary = prototype === Object.prototype || prototype === Array.prototype;
    if (isOrdinary && value !== globalThis)
      return this.#writeTable(slot, value, false, transfer, parent, key);

    const { heap } = this.#machine;
    const passage = this.#wrappers.passageOf(prototype);
    if (typeof passage === "number") {
      this.#wrappers.hostNames.meet(value, parent, key);
      return heap.setValue(slot, Tag.Userdata, this.#userdataFor(value, passage));
    }
    if (passage) return this.#writeByValue(slot, value, passage, transfer, parent, key);
    if (value instanceof Vector) return heap.setVector(slot, value.x, value.y, value.z);
    if (Array.isArray(value) || isMap(value) || (isPlain(prototype) && value !== globalThis)) {
      return this.#writeTable(slot, value, isMap(value), transfer, parent, key);
    }
    this.#writeOther(slot, value, { parent, key });
  }

  #writeOther(slot: Address, value: object, part: Part): void {
    const { heap } = this.#machine;
    const anchor = anchorOf(value);
    if (anchor?.link === this.#link) return heap.setValue(slot, anchor.tag, anchor.address);
    if (anchor)
      throw new TypeError(`cannot pass a handle to another VM; copy it with toJS()${at(part)}`);
    if (isArrayBuffer(value) || ArrayBuffer.isView(value)) {
      return heap.setValue(slot, Tag.Buffer, this.#newBuffer(value, part));
    }
    throw new TypeError(
      `cannot pass an instance of ${nameOf(value)} to Luau; declare it with defineClass${at(part)}`,
    );
  }

  /** An instance that is met twice is one table, so cycles through such instances end. */
  #writeByValue(
    slot: Address,
    instance: object,
    convert: (instance: object) => unknown,
    transfer: Transfer,
    parent?: Part,
    key?: unknown,
  ): Unfilled | void {
    const known = transfer.find(instance);
    if (known !== 0) return this.#machine.heap.setValue(slot, Tag.Table, known);
    const value = convert(instance);
    const isObject = typeof value === "object" && value !== null;
    if (isObject && this.#wrappers.passageOf(Object.getPrototypeOf(value)) === convert) {
      const name = nameOf(instance);
      throw new TypeError(`byValue of ${name} must not give a ${name}${at({ parent, key })}`);
    }
    const unfilled = this.#write(slot, value, transfer, parent, key);
    const { heap } = this.#machine;
    if (heap.tagOf(slot) === Tag.Table) transfer.add(instance, heap.objectOf(slot));
    return unfilled;
  }

  /** The same instance is the same userdata for as long as scripts can tell. */
  #userdataFor(instance: object, metatable: Address): Address {
    const { core, hostObjects } = this.#machine;
    return (
      hostObjects.find(instance) ??
      hostObjects.add(instance, instance, (id) => core.newUserdata(id, metatable))
    );
  }

  #writeTable(
    slot: Address,
    source: Dynamic,
    hasEntries: boolean,
    transfer: Transfer,
    parent?: Part,
    key?: unknown,
  ): Unfilled | void {
    const { core, heap } = this.#machine;
    let table = transfer.meet(source);
    if (table !== 0) return heap.setValue(slot, Tag.Table, table);

    let keys: string[] | undefined;
    let values: unknown[] | undefined;
    let start = 0;
    let end = 0;
    if (Array.isArray(source)) {
      values = source;
      table = core.newTable((end = checkedSize(source.length, parent, key)), 0) >>> 0;
    } else if (hasEntries) {
      table = core.newTable(0, checkedSize(source.size, parent, key)) >>> 0;
    } else {
      keys = Object.keys(source);
      values = valuesOf(source, keys);
      const shape = this.#shapes.shapeWith(keys);
      end = keys.length;
      table = (shape === 0 ? core.newTable(0, end) : core.newTableOfShape(shape)) >>> 0;
      start = shape === 0 ? BY_NAME : writeNumbers(heap.view, table, values);
    }
    transfer.add(source, table);
    heap.setValue(slot, Tag.Table, table);
    if (!values || start < end) return { parent, key, source, table, keys, values, start, end };
  }

  #newBuffer(source: ArrayBuffer | ArrayBufferView, part: Part): Address {
    const { core, heap } = this.#machine;
    const view = ArrayBuffer.isView(source)
      ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
      : new Uint8Array(source);
    if (view.length > MAX_BUFFER_LENGTH) {
      throw new RangeError(`a buffer holds at most 1 GiB${at(part)}`);
    }
    // Allocating may empty a view of the VM's own memory.
    const bytes = view.buffer === heap.bytes.buffer ? view.slice() : view;
    const buffer = core.newBuffer(bytes.length) >>> 0;
    heap.bufferBytes(buffer).set(bytes);
    return buffer;
  }
}

/** The core takes 32 bits of it, and a `Proxy` may give anything. */
function checkedSize(size: number, parent: Part | undefined, key: unknown): number {
  if (typeof size === "number" && size >= 0 && (size | 0) === size) return size;
  throw new RangeError(`cannot pass a collection of ${size} items to Luau${at({ parent, key })}`);
}

/** Fills the fields of a new table for as long as they are numbers, which often is to the end. Gives their count. */
function writeNumbers(view: DataView, table: Address, values: readonly unknown[]): number {
  const storage = view.getUint32(table + STORAGE, true);
  let count = 0;
  for (; count < values.length; count++) {
    const value = values[count];
    if (typeof value !== "number") break;
    writeNumber(view, storage + count * VALUE_SIZE, value);
  }
  return count;
}

/** To ask for them all is faster than to read each by its key, unless a getter has deleted one. */
function valuesOf(source: Dynamic, keys: readonly string[]): unknown[] {
  const values = Object.values(source);
  return values.length === keys.length ? values : keys.map((key) => source[key]);
}

/** Another realm has another `Object.prototype`. */
function isPlain(prototype: object | null): boolean {
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

function nameOf(instance: object): string {
  return Object.getPrototypeOf(instance)?.constructor?.name || "an unnamed class";
}

function at(part: Part): string {
  return ` (at ${pathOf(part)})`;
}

/** These go by name, since under a test runner such as jest Node's own objects are of another context's classes. */
function isMap(value: object): value is Map<unknown, unknown> {
  return (value as Map<unknown, unknown>)[Symbol.toStringTag] === "Map";
}

function isArrayBuffer(value: object): value is ArrayBuffer {
  return (value as ArrayBuffer)[Symbol.toStringTag] === "ArrayBuffer";
}
