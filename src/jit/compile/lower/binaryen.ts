// An instance of binaryen, as `scripts/build-binaryen.mjs` has cut it down: its C API, and the memory
// through which that takes names and lists.

import type { BinaryenFunction } from "../../../generated/binaryen.ts";
import { readBinary } from "../../../generated/binaryen-binary.ts";

/** An address in binaryen's memory. */
export type Pointer = number;
export type Api = Record<BinaryenFunction, (...operands: (number | bigint)[]) => number>;

const WORD_BYTES = 4;
/** The strictest that any argument needs. */
const ALIGNMENT = 8;
const FIRST_SCRATCH_BYTES = 16_384;

const CODE = new WebAssembly.Module(readBinary());

export class Binaryen {
  readonly api: Api;
  readonly #memory: WebAssembly.Memory;
  #bytes = new Uint8Array();
  #words = new Uint32Array();
  /** Where arguments are laid out, until `clearArguments`. */
  #scratch: Pointer = 0;
  #scratchEnd: Pointer = 0;
  #cursor: Pointer = 0;

  constructor() {
    const { exports } = new WebAssembly.Instance(CODE);
    this.api = exports as unknown as Api;
    this.#memory = exports.memory as WebAssembly.Memory;
    this.#newScratch(FIRST_SCRATCH_BYTES);
  }

  /** binaryen copies what it is passed, so each call may use the room of the one before. */
  clearArguments(): void {
    this.#cursor = this.#scratch;
  }

  /** Room for an argument, or for a result. */
  reserve(size: number): Pointer {
    if (this.#cursor + size > this.#scratchEnd)
      this.#newScratch(2 * Math.max(size, this.#scratchEnd - this.#scratch));
    const start = this.#cursor;
    this.#cursor += (size + ALIGNMENT - 1) & -ALIGNMENT;
    this.#refreshViews();
    return start;
  }

  /** All of our names are ASCII. */
  name(text: string): Pointer {
    const start = this.reserve(text.length + 1);
    const bytes = this.#bytes;
    for (let index = 0; index < text.length; index++) bytes[start + index] = text.charCodeAt(index);
    bytes[start + text.length] = 0;
    return start;
  }

  wordList(words: readonly number[]): Pointer {
    const start = this.reserve(words.length * WORD_BYTES);
    this.#words.set(words, start / WORD_BYTES);
    return start;
  }

  byteList(bytes: readonly number[]): Pointer {
    const start = this.reserve(bytes.length);
    this.#bytes.set(bytes, start);
    return start;
  }

  /** Frees the bytes that a struct of their address and their length leads to, and gives a copy. */
  takeBytes(struct: Pointer): Uint8Array<ArrayBuffer> {
    this.#refreshViews();
    const start = this.#words[struct / WORD_BYTES]!;
    const bytes = this.#bytes.slice(start, start + this.#words[struct / WORD_BYTES + 1]!);
    this.api.free(start);
    return bytes;
  }

  /** The same for a C string. */
  takeText(start: Pointer): string {
    this.#refreshViews();
    const text = new TextDecoder().decode(
      this.#bytes.subarray(start, this.#bytes.indexOf(0, start)),
    );
    this.api.free(start);
    return text;
  }

  /** The old one is not freed, since it may hold earlier arguments of the same call. */
  #newScratch(size: number): void {
    this.#scratch = this.#cursor = this.api.malloc(size) >>> 0;
    if (this.#scratch === 0) throw new RangeError("binaryen is out of memory");
    this.#scratchEnd = this.#scratch + size;
  }

  /** Growing the memory empties them. */
  #refreshViews(): void {
    if (this.#bytes.length > 0) return;
    this.#bytes = new Uint8Array(this.#memory.buffer);
    this.#words = new Uint32Array(this.#memory.buffer);
  }
}
