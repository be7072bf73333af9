import { ADDRESS_OF, Layout, SIZE_OF } from "../generated/layout.ts";
import { MAX_SHORT_TEXT } from "../abi/limits.ts";
import { TableFlag, Tag } from "../abi/tags.ts";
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

// Every value that crosses the boundary is read or written with these, and not with `Heap.get`.
export const TAG_OFFSET = Layout.Value.tagWord.offset;
export const FUEL_ADDRESS = ADDRESS_OF.vm + Layout.State.fuel.offset;
const HIGH_HALF = 4;
/** The doubles that have the bits of each tag. The core would have to wait to load a word written in halves. */
const TAG_WORDS = Float64Array.from({ length: Tag.Cell + 1 }, (_, tag) => tag * Number.MIN_VALUE);
const [X, Y, Z] = VECTOR_OFFSETS;
const { HOST_TEXT } = ADDRESS_OF;
const LAST_ASCII = 0x7f;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Writes a value that is an object, or has no payload. */
export function writeValue(view: DataView, value: Address, tag: Tag, object: Address): void {
  view.setUint32(value, object, true);
  view.setUint32(value + HIGH_HALF, 0, true);
  writeTag(view, value, tag);
}

export function writeNumber(view: DataView, value: Address, number: number): void {
  view.setFloat64(value, number, true);
  writeTag(view, value, Tag.Number);
}

function writeTag(view: DataView, value: Address, tag: Tag): void {
  view.setFloat64(value + TAG_OFFSET, TAG_WORDS[tag]!, true);
}

/** Reads and writes a VM's memory from TypeScript. */
export class Heap {
  readonly core: Core;
  /** The same with no JavaScript in between, for compiled code to import. */
  readonly exports: Core;
  /** The whole memory. Any call into the core may grow it, which empties these views and replaces them. */
  bytes!: Uint8Array;
  view!: DataView;
  words!: Int32Array;

  constructor(core: Core, exports: Core) {
    this.core = core;
    this.exports = exports;
    this.refresh();
  }

  /** For when the memory has grown. */
  refresh(): void {
    this.bytes = new Uint8Array(this.core.memory.buffer);
    this.view = new DataView(this.core.memory.buffer);
    this.words = new Int32Array(this.core.memory.buffer);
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
    return this.view.getUint32((value >>> 0) + TAG_OFFSET, true);
  }

  objectOf(value: Address): Address {
    return this.view.getUint32(value >>> 0, true);
  }

  numberOf(value: Address): number {
    return this.view.getFloat64(value >>> 0, true);
  }

  /** Sets a value that is an object, or has no payload. */
  setValue(value: Address, tag: Tag, object: Address = 0): void {
    writeValue(this.view, value >>> 0, tag, object);
  }

  setNumber(value: Address, number: number): void {
    writeNumber(this.view, value >>> 0, number);
  }

  setInteger(value: Address, integer: bigint): void {
    this.view.setBigInt64(value >>> 0, integer, true);
    writeTag(this.view, value >>> 0, Tag.Integer);
  }

  setVector(value: Address, x: number, y: number, z: number): void {
    const { view } = this;
    const address = value >>> 0;
    view.setUint32(address + TAG_OFFSET, Tag.Vector, true);
    view.setFloat32(address + X, x, true);
    view.setFloat32(address + Y, y, true);
    view.setFloat32(address + Z, z, true);
  }

  copyValue(target: Address, source: Address): void {
    const { view } = this;
    for (let offset = 0; offset < SIZE_OF.Value; offset += POINTER_SIZE) {
      view.setInt32((target >>> 0) + offset, view.getInt32((source >>> 0) + offset, true), true);
    }
  }

  /** A view of `length` bytes, good until the next call into the core. */
  slice(address: Address, length: number): Uint8Array {
    return this.bytes.subarray(address >>> 0, (address >>> 0) + length);
  }

  isFrozen(table: Address): boolean {
    return (this.get(Layout.Table.flags, table) & TableFlag.Frozen) !== 0;
  }

  /** The names of a shape's fields, in the order of their values. */
  keysOf(shape: Address): Address[] {
    const keys: Address[] = [];
    for (let step = shape; step !== 0; step = this.get(Layout.Shape.parent, step)) {
      const key = this.get(Layout.Shape.key, step);
      if (key !== 0) keys.push(key);
    }
    return keys.reverse();
  }

  /** A view of a buffer's bytes, good until the next call into the core. */
  bufferBytes(buffer: Address): Uint8Array {
    return this.slice((buffer >>> 0) + SIZE_OF.Buffer, this.get(Layout.Buffer.length, buffer));
  }

  /** The same of a string. */
  stringBytes(string: Address): Uint8Array {
    return this.slice(
      (string >>> 0) + SIZE_OF.LuauString,
      this.get(Layout.LuauString.length, string),
    );
  }

  stringText(string: Address): string {
    return decoder.decode(this.stringBytes(string));
  }

  /** A value as a string, if it is one or a number. */
  messageAt(value: Address): Address | undefined {
    const tag = this.tagOf(value);
    if (tag === Tag.Number) return this.core.numberToString(this.numberOf(value)) >>> 0;
    return tag === Tag.String ? this.objectOf(value) : undefined;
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
    if (length > MAX_SHORT_TEXT) return 0;
    const { bytes } = this;
    for (let index = 0; index < length; index++) {
      const code = text.charCodeAt(index);
      if (code > LAST_ASCII) return 0;
      bytes[HOST_TEXT + index] = code;
    }
    return this.core.intern(HOST_TEXT, length) >>> 0;
  }
}
