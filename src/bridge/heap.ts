import { ADDRESS_OF, Layout, SIZE_OF } from "../generated/layout.ts";
import { Tag } from "../abi/tags.ts";
import type { Address, Core } from "./core.ts";

/** A field of one of the core's structs, from `Layout`. */
export interface Field {
  readonly name: string;
  readonly offset: number;
  readonly type: "u8" | "u16" | "i16" | "i32" | "u32" | "u64" | "f64";
}

export const POINTER_SIZE = 4;
/** Where a vector's components are in its value. */
export const VECTOR_OFFSETS = [0, 4, 12] as const;

/** Up to this length, a loop is faster than a call of the encoder. */
const SHORT_STRING = 128;
const LAST_ASCII = 0x7f;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Reads and writes a VM's memory from TypeScript. */
export class Heap {
  readonly core: Core;
  /** The same with no JavaScript in between, for compiled code to import. */
  readonly exports: Core;
  #bytes: Uint8Array;
  #view: DataView;
  #words: Int32Array | undefined = undefined;

  constructor(core: Core, exports: Core) {
    this.core = core;
    this.exports = exports;
    this.#bytes = new Uint8Array(core.memory.buffer);
    this.#view = new DataView(core.memory.buffer);
  }

  /** The whole memory. Any call into the core may grow it, which empties this view. */
  get bytes(): Uint8Array {
    if (this.#bytes.length === 0) this.#refresh();
    return this.#bytes;
  }

  get view(): DataView {
    if (this.#bytes.length === 0) this.#refresh();
    return this.#view;
  }

  get words(): Int32Array {
    if (!this.#words?.length) this.#words = new Int32Array(this.bytes.buffer);
    return this.#words;
  }

  #refresh(): void {
    this.#bytes = new Uint8Array(this.core.memory.buffer);
    this.#view = new DataView(this.core.memory.buffer);
  }

  /** Of a 64-bit integer field, the low half. */
  get(field: Field, object: Address): number {
    const address = (object >>> 0) + field.offset;
    switch (field.type) {
      case "u8":
        return this.view.getUint8(address);
      case "u16":
        return this.view.getUint16(address, true);
      case "i16":
        return this.view.getInt16(address, true);
      case "i32":
        return this.view.getInt32(address, true);
      case "f64":
        return this.view.getFloat64(address, true);
      default:
        return this.view.getUint32(address, true);
    }
  }

  /** There is no barrier: this is for plain data, and for objects newer than the last safepoint. */
  set(field: Field, object: Address, value: number): void {
    const address = (object >>> 0) + field.offset;
    switch (field.type) {
      case "u8":
        return this.view.setUint8(address, value);
      case "u16":
      case "i16":
        return this.view.setUint16(address, value, true);
      case "f64":
        return this.view.setFloat64(address, value, true);
      case "u64":
        this.view.setUint32(address + POINTER_SIZE, 0, true);
        return this.view.setUint32(address, value, true);
      default:
        return this.view.setUint32(address, value, true);
    }
  }

  /** A field of the VM's root. */
  state(field: Field): number {
    return this.get(field, ADDRESS_OF.vm);
  }

  setState(field: Field, value: number): void {
    this.set(field, ADDRESS_OF.vm, value);
  }

  /** The address at `index` in a list of them. */
  pointerAt(list: Address, index: number): Address {
    return this.view.getUint32((list >>> 0) + index * POINTER_SIZE, true);
  }

  tagOf(value: Address): Tag {
    return this.get(Layout.Value.tagWord, value);
  }

  objectOf(value: Address): Address {
    return this.get(Layout.Value.payload, value);
  }

  numberOf(value: Address): number {
    return this.view.getFloat64(value >>> 0, true);
  }

  /** Sets a value that is an object, or has no payload. */
  setValue(value: Address, tag: Tag, object: Address = 0): void {
    this.set(Layout.Value.payload, value, object);
    this.set(Layout.Value.tagWord, value, tag);
  }

  setNumber(value: Address, number: number): void {
    this.view.setFloat64(value >>> 0, number, true);
    this.set(Layout.Value.tagWord, value, Tag.Number);
  }

  setInteger(value: Address, integer: bigint): void {
    this.view.setBigInt64(value >>> 0, integer, true);
    this.set(Layout.Value.tagWord, value, Tag.Integer);
  }

  setVector(value: Address, components: readonly [number, number, number]): void {
    this.set(Layout.Value.tagWord, value, Tag.Vector);
    VECTOR_OFFSETS.forEach((offset, axis) => {
      this.view.setFloat32((value >>> 0) + offset, components[axis]!, true);
    });
  }

  copyValue(target: Address, source: Address): void {
    this.bytes.copyWithin(target >>> 0, source >>> 0, (source >>> 0) + SIZE_OF.Value);
  }

  /** A view of `length` bytes, good until the next call into the core. */
  slice(address: Address, length: number): Uint8Array {
    return this.bytes.subarray(address >>> 0, (address >>> 0) + length);
  }

  /** A view of a string's bytes, good until the next call into the core. */
  /** The names of a shape's fields, in the order of their values. */
  keysOf(shape: Address): Address[] {
    const keys: Address[] = [];
    for (let step = shape; step !== 0; step = this.get(Layout.Shape.parent, step)) {
      const key = this.get(Layout.Shape.key, step);
      if (key !== 0) keys.push(key);
    }
    return keys.reverse();
  }

  stringBytes(string: Address): Uint8Array {
    return this.slice(
      (string >>> 0) + SIZE_OF.LuauString,
      this.get(Layout.LuauString.length, string),
    );
  }

  stringText(string: Address): string {
    return decoder.decode(this.stringBytes(string));
  }

  /** The string lives until the next safepoint, unless something refers to it by then. */
  intern(contents: Uint8Array | string): Address {
    if (typeof contents === "string") {
      return this.tryInternAscii(contents) || this.intern(encoder.encode(contents));
    }
    const target = this.core.reserveBytes(contents.length) >>> 0;
    this.bytes.set(contents, target);
    return this.core.internReserved(contents.length) >>> 0;
  }

  /** Zero unless the text is short and in ASCII. */
  tryInternAscii(text: string): Address {
    const { length } = text;
    if (length > SHORT_STRING) return 0;
    const target = this.core.reserveBytes(length) >>> 0;
    const { bytes } = this;
    for (let index = 0; index < length; index++) {
      const code = text.charCodeAt(index);
      if (code > LAST_ASCII) return 0;
      bytes[target + index] = code;
    }
    return this.core.internReserved(length) >>> 0;
  }
}
