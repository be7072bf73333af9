// An instance of binaryen, as `scripts/build-binaryen.mjs` has cut it down: its C API, and the memory
// through which that takes names and lists.

import { BINARYEN_PAGES, type BinaryenFunction } from "../../../generated/binaryen.ts";
import { compileModule } from "../../../generated/binaryen-binary.ts";

/** An address in binaryen's memory. */
export type Pointer = number;
export type Api = Record<BinaryenFunction, (...operands: (number | bigint)[]) => number>;

const WORD_BYTES = 4;
/** The strictest that any argument needs. */
const ALIGNMENT = 8;
const FIRST_SCRATCH_BYTES = 16_384;

const CODE = compileModule();

/** The memory that the next instance will use. */
let spareMemory: WebAssembly.Memory | undefined;

/**
 * An instance is for one module, and starts from the state that the build left. So nothing has to be
 * freed, and a trap spoils nothing.
 */
export class Binaryen {
  readonly api: Api;
  readonly #memory: WebAssembly.Memory;
  readonly #usualPathsOnly: WebAssembly.Global;
  #bytes = new Uint8Array();
  #words = new Uint32Array();
  /** Where arguments are laid out, until `clearArguments`. */
  #scratch: Pointer = 0;
  #scratchEnd: Pointer = 0;
  #cursor: Pointer = 0;

  constructor() {
    const memory = spareMemory ?? new WebAssembly.Memory({ initial: BINARYEN_PAGES });
    spareMemory = undefined;
    const { exports } = new WebAssembly.Instance(CODE, { host: { memory } });
    this.api = exports as unknown as Api;
    this.#usualPathsOnly = exports.usualPathsOnly as WebAssembly.Global;
    this.#memory = memory;
    this.#newScratch(FIRST_SCRATCH_BYTES);
  }

  /** It must not be used afterwards. */
  release(): void {
    spareMemory = this.#memory;
  }

  /** Tries the small copies of its huge functions first: see `scripts/binaryen/usual-paths.mjs`. */
  preferUsualPaths(repeatable: () => void): void {
    try {
      this.#usualPathsOnly.value = 1;
      return repeatable();
    } catch (error) {
      if (!(error instanceof WebAssembly.RuntimeError)) throw error;
    } finally {
      this.#usualPathsOnly.value = 0;
    }
    repeatable();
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

  /** A copy of the bytes that a struct of their address and their length leads to. */
  readBytes(struct: Pointer): Uint8Array<ArrayBuffer> {
    this.#refreshViews();
    const start = this.#words[struct / WORD_BYTES]!;
    return this.#bytes.slice(start, start + this.#words[struct / WORD_BYTES + 1]!);
  }

  /** From a C string. */
  readText(start: Pointer): string {
    this.#refreshViews();
    return new TextDecoder().decode(this.#bytes.subarray(start, this.#bytes.indexOf(0, start)));
  }

  /** The old one may hold earlier arguments of the same call. */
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
