import type { Address } from "../../bridge/core.ts";
import { SIZE_OF } from "../../generated/layout.ts";
import { MAX_BUFFER_LENGTH, MAX_BUILTIN_VALUES } from "../../abi/limits.ts";
import { Tag } from "../../abi/tags.ts";
import type { Machine } from "../machine.ts";
import { anchorOf } from "./handles.ts";
import type { Anchor, Link } from "./link.ts";
import { Tuple, Vector } from "./plain-values.ts";
import { stringToBytes } from "./strings.ts";

/** The tables made for one value, by what they copy. */
type Copies = Map<object, Address>;

/** Makes the objects that stand in a VM for JavaScript's own, which are not copied. */
export interface Wrappers {
  closureFor(callback: Function): Address;
  /** Undefined if the instance is of no declared class. */
  userdataFor(instance: object): Address | undefined;
}

/** Pushes JavaScript's values as Luau's. Any of this may throw the core's exception. */
export class Writer {
  readonly #machine: Machine;
  readonly #link: Link;
  readonly #wrappers: Wrappers;

  constructor(machine: Machine, link: Link, wrappers: Wrappers) {
    this.#machine = machine;
    this.#link = link;
    this.#wrappers = wrappers;
  }

  push(value: unknown): void {
    if (typeof value === "number") this.#machine.stack.pushNumber(value);
    else if (typeof value === "object" && value !== null) this.#pushDeeply(value);
    else this.#pushShallowly(value, undefined);
  }

  pushList(values: readonly unknown[]): number {
    if (values.length > MAX_BUILTIN_VALUES) {
      throw new RangeError(`cannot pass more than ${MAX_BUILTIN_VALUES} values at once`);
    }
    for (let index = 0; index < values.length; index++) this.push(values[index]);
    return values.length;
  }

  /** Pushes what a host function returned, and gives the count. */
  pushResults(result: unknown): number {
    if (result instanceof Tuple) return this.pushList(result.values);
    this.push(result);
    return 1;
  }

  pushAnchored(anchor: Anchor): void {
    this.#machine.stack.push(anchor.tag, anchor.address);
  }

  intern(text: string): Address {
    const { heap } = this.#machine;
    return heap.tryInternAscii(text) || heap.intern(stringToBytes(text));
  }

  /** Each table is in its parent before it is filled, so a getter that runs Luau code does no harm. */
  #pushDeeply(root: object): void {
    const copies: Copies = new Map();
    this.#pushObject(root, copies);
    // The loop also visits the tables that are added while it runs.
    for (const [source, table] of copies) this.#fill(table, source, copies);
  }

  #fill(table: Address, source: object, copies: Copies): void {
    const { core, stack } = this.#machine;
    if (Array.isArray(source)) {
      for (let index = 0; index < source.length; index++) {
        this.#pushShallowly(source[index], copies);
        core.rawSetElement(table, index + 1, stack.pop());
      }
    } else if (source instanceof Map) {
      for (const [key, value] of source) {
        if (key === undefined || key === null || Number.isNaN(key)) {
          throw new TypeError(`cannot pass a Map with the key ${key} to Luau`);
        }
        // A table in a key that got no entry would be reachable from nowhere.
        if (value === undefined || value === null) continue;
        this.#pushShallowly(key, copies);
        this.#pushShallowly(value, copies);
        const valueSlot = stack.pop();
        core.rawSet(table, stack.pop(), valueSlot);
      }
    } else {
      for (const key of Object.keys(source)) {
        this.#pushShallowly((source as Record<string, unknown>)[key], copies);
        core.rawSetField(table, this.intern(key), stack.pop());
      }
    }
  }

  #pushShallowly(value: unknown, copies: Copies | undefined): void {
    const { core, heap, stack } = this.#machine;
    switch (typeof value) {
      case "number":
        return void stack.pushNumber(value);
      case "string":
        return void stack.push(Tag.String, this.intern(value));
      case "boolean":
        return void stack.pushBoolean(value);
      case "undefined":
        return void stack.push(Tag.Nil);
      case "bigint":
        if (BigInt.asIntN(64, value) === value) return heap.setInteger(core.pushSlot(), value);
        throw new RangeError(`${value} does not fit in a signed 64-bit integer`);
      case "function": {
        const anchor = anchorOf(value);
        if (anchor?.link === this.#link) return this.pushAnchored(anchor);
        return void stack.push(Tag.Function, this.#wrappers.closureFor(value));
      }
      case "object":
        return value === null ? void stack.push(Tag.Nil) : this.#pushObject(value, copies!);
      default:
        throw new TypeError("cannot pass a symbol to Luau");
    }
  }

  #pushObject(value: object, copies: Copies): void {
    const { core, heap, stack } = this.#machine;
    const prototype = Object.getPrototypeOf(value);
    if (prototype !== Object.prototype && prototype !== Array.prototype) {
      const userdata = this.#wrappers.userdataFor(value);
      if (userdata) return void stack.push(Tag.Userdata, userdata);
    }
    if (Array.isArray(value)) return this.#pushTable(value, value.length, 0, copies);
    if (value instanceof Map) return this.#pushTable(value, 0, value.size, copies);
    if (isPlain(prototype) && value !== globalThis) {
      return this.#pushTable(value, 0, Object.keys(value).length, copies);
    }

    const anchor = anchorOf(value);
    if (anchor?.link === this.#link) return this.pushAnchored(anchor);
    if (anchor) throw new TypeError("cannot pass a handle to another VM; copy it with toJS()");
    if (value instanceof Vector)
      return heap.setVector(core.pushSlot(), [value.x, value.y, value.z]);
    if (value instanceof ArrayBuffer) return this.#pushBuffer(new Uint8Array(value));
    if (ArrayBuffer.isView(value)) {
      return this.#pushBuffer(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    }
    const name = prototype?.constructor?.name || "an unnamed class";
    throw new TypeError(`cannot pass an instance of ${name} to Luau; declare it with defineClass`);
  }

  #pushTable(source: object, arraySize: number, fieldCount: number, copies: Copies): void {
    const { core, stack } = this.#machine;
    const table = copies.get(source) ?? core.newTable(arraySize, fieldCount) >>> 0;
    copies.set(source, table);
    stack.push(Tag.Table, table);
  }

  #pushBuffer(view: Uint8Array): void {
    const { core, heap, stack } = this.#machine;
    if (view.length > MAX_BUFFER_LENGTH) throw new RangeError("a buffer holds at most 1 GiB");
    // Allocating may empty a view of the VM's own memory.
    const bytes = view.buffer === heap.bytes.buffer ? view.slice() : view;
    const buffer = core.newBuffer(bytes.length) >>> 0;
    heap.bytes.set(bytes, buffer + SIZE_OF.Buffer);
    stack.push(Tag.Buffer, buffer);
  }
}

/** Another realm has another `Object.prototype`. */
function isPlain(prototype: object | null): boolean {
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}
