// Tables of one kind share a shape, so their keys need converting only once for all of them.

import type { Address } from "../../bridge/core.ts";
import { MAX_SHAPE_FIELDS } from "../../abi/limits.ts";
import { ShapeKind, Tag } from "../../abi/tags.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import type { Machine } from "../machine.ts";
import { bytesToString, internText } from "./strings.ts";
import { LONG_STRING } from "./texts.ts";

/** The fields of a shape or of a record's schema, in the order of traversal. */
export interface Fields {
  readonly names: readonly string[];
  /** Where each value is in the storage. */
  readonly offsets: readonly number[];
  /** Whether objects inherit one of the names, as they do `__proto__`. */
  readonly hasInheritedName: boolean;
  /** Any number of shapes may have one long key, and each has its own copy of the name. */
  readonly longNameBytes: number;
}

interface KnownKeys {
  readonly keys: readonly string[];
  readonly shape: Address;
}

/** Past this many, a cache starts again. */
const MAX_ENTRIES = 256;
const MAX_LONG_NAME_BYTES = 1 << 20;
const MAX_WITH_ONE_FIRST_KEY = 8;

/** Goes from shapes to the names of their fields, and back. */
export class Shapes {
  readonly #machine: Machine;
  readonly #fields = new Map<Address, Fields>();
  readonly #byFirstKey = new Map<string, KnownKeys[]>();
  #last: KnownKeys | undefined = undefined;
  #epoch = 0;
  #longNameBytes = 0;

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  fieldsOf(shape: Address): Fields {
    this.#dropStale();
    let fields = this.#fields.get(shape);
    if (fields) return fields;
    this.#fields.set(shape, (fields = this.#readFields(shape)));
    this.#longNameBytes += fields.longNameBytes;
    return fields;
  }

  /** The shape of a table that is given these keys in turn. Zero if it would be a dictionary. */
  shapeWith(keys: readonly string[]): Address {
    if (keys.length === 0 || keys.length > MAX_SHAPE_FIELDS) return 0;
    this.#dropStale();
    const last = this.#last;
    if (last !== undefined && areSame(last.keys, keys)) return last.shape;
    return (this.#last = this.#find(keys)).shape;
  }

  #find(keys: readonly string[]): KnownKeys {
    let known = this.#byFirstKey.get(keys[0]!);
    if (!known) this.#byFirstKey.set(keys[0]!, (known = []));
    for (const entry of known) if (areSame(entry.keys, keys)) return entry;

    const entry = { keys, shape: this.#makeShape(keys) };
    if (known.push(entry) > MAX_WITH_ONE_FIRST_KEY) known.shift();
    return entry;
  }

  #dropStale(): void {
    const { epoch } = this.#machine;
    const isFull = this.#fields.size + this.#byFirstKey.size > MAX_ENTRIES;
    if (epoch === this.#epoch && !isFull && this.#longNameBytes <= MAX_LONG_NAME_BYTES) return;
    this.#longNameBytes = 0;
    this.#fields.clear();
    this.#byFirstKey.clear();
    this.#last = undefined;
    this.#epoch = epoch;
  }

  #makeShape(keys: readonly string[]): Address {
    const { core, heap } = this.#machine;
    const strings = keys.map((key) => internText(heap, key));
    // Two texts with lone surrogates may be the same bytes.
    if (new Set(strings).size < keys.length) return 0;
    const extend = (shape: Address, key: Address): Address =>
      shape && core.extendedShape(shape, key) >>> 0;
    return strings.reduce(extend, core.rootShape(keys.length) >>> 0);
  }

  #readFields(shape: Address): Fields {
    const { heap } = this.#machine;
    const keys = heap.keysOf(shape);
    const isSchema = heap.get(Layout.HeapObject.flags, shape) === ShapeKind.Schema;
    const offsets = isSchema ? keys.map((_, index) => index * SIZE_OF.Value) : this.#order(shape);
    const names = offsets.map((at) => bytesToString(heap.stringBytes(keys[at / SIZE_OF.Value]!)));
    const hasInheritedName = names.some((name) => name in Object.prototype);
    const longNameBytes = names.reduce(
      (sum, { length }) => sum + (length < LONG_STRING ? 0 : length),
      0,
    );
    return { names, offsets, hasInheritedName, longNameBytes };
  }

  #order(shape: Address): number[] {
    const { core, heap } = this.#machine;
    const layout = heap.get(Layout.Shape.layout, shape) || core.buildLayout(shape) >>> 0;
    const offsets: number[] = [];
    for (let index = 0; index < heap.get(Layout.HashPart.size, layout); index++) {
      const node = layout + SIZE_OF.HashPart + index * SIZE_OF.Node;
      if (heap.tagOf(node) !== Tag.Nil) offsets.push(heap.objectOf(node));
    }
    return offsets;
  }
}

function areSame(left: readonly string[], right: readonly string[]): boolean {
  if (left.length !== right.length) return false;
  for (let index = 0; index < left.length; index++) if (left[index] !== right[index]) return false;
  return true;
}
