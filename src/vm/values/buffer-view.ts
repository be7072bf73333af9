import { SIZE_OF } from "../../generated/layout.ts";
import type { Dynamic } from "../types.ts";
import type { Anchor } from "./link.ts";

/** Any of JavaScript's typed arrays. */
export interface TypedArray extends ArrayBufferView {
  readonly length: number;
  [index: number]: number | bigint;
}

/** Such as `Float32Array`. */
export interface TypedArrayClass<Elements extends TypedArray> {
  new (buffer: ArrayBuffer, byteOffset?: number, length?: number): Elements;
  readonly BYTES_PER_ELEMENT: number;
}

/**
 * A buffer's bytes as the elements of a typed array. Unlike such an array, it stays valid when the VM's
 * memory grows. `view[index]` works, and `get` and `set` are faster.
 */
export class LuauBufferView<Elements extends TypedArray = TypedArray> {
  /** An element. To read outside the view gives `undefined`, and to write there is a `RangeError`. */
  [index: number]: Elements[number];
  /** How many elements it has. */
  readonly length: number;
  readonly #anchor: Anchor;
  readonly #type: TypedArrayClass<Elements>;
  readonly #start: number;
  #array: Elements;

  static {
    // Only what the view and its class lack comes this far, so the methods pay nothing for it.
    const indexing = new Proxy(Object.prototype, {
      get: (target, key, view) => (isIndex(key) ? view.array[key] : Reflect.get(target, key, view)),
      set: (target, key, value, view) =>
        isIndex(key) ? (view.set(Number(key), value), true) : Reflect.set(target, key, value, view),
    });
    Object.setPrototypeOf(this.prototype, indexing);
  }

  /** Only a buffer makes views. @internal */
  constructor(
    anchor: Anchor,
    type: TypedArrayClass<Elements>,
    byteOffset: number,
    length?: number,
  ) {
    const { heap } = anchor.link.open.machine;
    const size = type?.BYTES_PER_ELEMENT;
    if (!size) throw new TypeError("view needs the class of a typed array, such as Float32Array");
    const bytes = heap.bufferBytes(anchor.address).length;
    if (!isCount(byteOffset / size) || byteOffset > bytes) {
      throw new RangeError(`byteOffset must be a multiple of ${size} from 0 to ${bytes}`);
    }
    const room = Math.floor((bytes - byteOffset) / size);
    this.length = length ?? room;
    if (!isCount(this.length) || this.length > room) {
      throw new RangeError(`length must be a whole number from 0 to ${room}`);
    }
    this.#anchor = anchor;
    this.#type = type;
    this.#start = anchor.address + SIZE_OF.Buffer + byteOffset;
    this.#array = this.#newArray();
  }

  /** The elements as a plain typed array, which is good only until the next use of the VM. */
  get array(): Elements {
    const anchor = this.#anchor;
    const isValid = this.#array.length !== 0 && anchor.isHeld && anchor.link.owner !== undefined;
    return isValid ? this.#array : (this.#array = this.#newArray());
  }

  /** The element at `index`, counted from 0. Outside the view, that is a `RangeError`. */
  get(index: number): Elements[number] {
    return this.array[this.#check(index)]!;
  }

  /** Writes one element. Outside the view, that is a `RangeError`. */
  set(index: number, value: Elements[number]): void {
    (this.array as Dynamic)[this.#check(index)] = value;
  }

  /** Gives the elements. */
  *[Symbol.iterator](): IterableIterator<Elements[number]> {
    for (let index = 0; index < this.length; index++) yield this.get(index);
  }

  /** What `JSON.stringify` writes: an array of the elements. */
  toJSON(): unknown {
    return [...this];
  }

  #check(index: number): number {
    if (index >>> 0 === index && index < this.length) return index;
    throw new RangeError(`a view of ${this.length} elements has no index ${String(index)}`);
  }

  #newArray(): Elements {
    const { link, address } = this.#anchor;
    const { buffer } = link.open.machine.heap.bufferBytes(address);
    return new this.#type(buffer as ArrayBuffer, this.#start, this.length);
  }
}

function isCount(number: number): boolean {
  return Number.isInteger(number) && number >= 0;
}

function isIndex(key: string | symbol): boolean {
  return typeof key === "string" && String(Number(key)) === key;
}
