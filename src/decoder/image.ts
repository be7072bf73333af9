import { ImageField } from "../abi/bytecode.ts";
import type { Chunk, Proto } from "./chunk.ts";
import { TypesVersion, WORD_BYTES } from "./format.ts";
import { findImageProtos, readImageProto } from "./read-image.ts";
import { writeImage } from "./write-image.ts";

/** The last version before upstream's experimental ones, which add nothing that the compiler uses. */
const COMPILER_VERSION = 9;

const images = new WeakMap<Chunk, Image>();
const protoReaders = new WeakMap<Chunk, (index: number) => Proto>();

/** A chunk in the form that the core loads (see `ImageField`), and what a VM asks of it before that. */
export class Image {
  readonly words: Int32Array;
  readonly #lengths: Int32Array;
  readonly #bytes: Uint8Array;

  constructor(words: Int32Array) {
    this.words = words;
    this.#lengths = this.#list(ImageField.Strings);
    const start = this.#lengths.byteOffset + this.#lengths.length * WORD_BYTES;
    this.#bytes = new Uint8Array(words.buffer, start);
  }

  get mainFlags(): number {
    return this.words[ImageField.MainFlags]!;
  }

  /** If it is false, `callsInSharedRegisters` finds nothing in any proto. */
  get mayCallInSharedRegister(): boolean {
    return this.words[ImageField.MayCallInSharedRegister] !== 0;
  }

  /** The indices of the strings that name globals which the code assigns to. */
  get assignedGlobals(): Int32Array {
    return this.#list(ImageField.AssignedGlobals);
  }

  /** Whether one of the strings is this name, which is in ASCII. */
  spells(name: string): boolean {
    const lengths = this.#lengths;
    for (let index = 0, start = 0; index < lengths.length; start += lengths[index++]!) {
      if (lengths[index] !== name.length) continue;
      let same = 0;
      while (same < name.length && this.#bytes[start + same] === name.charCodeAt(same)) same++;
      if (same === name.length) return true;
    }
    return false;
  }

  stringAt(index: number): Uint8Array {
    let start = 0;
    for (let before = 0; before < index; before++) start += this.#lengths[before]!;
    return this.#bytes.subarray(start, start + this.#lengths[index]!);
  }

  readStrings(): Uint8Array[] {
    let end = 0;
    return Array.from(this.#lengths, (length) => this.#bytes.subarray(end, (end += length)));
  }

  #list(field: ImageField): Int32Array {
    const start = this.words[field]!;
    return this.words.subarray(start + 1, start + 1 + this.words[start]!);
  }
}

/** Made on first use, unless the chunk came from one. */
export function imageOf(chunk: Chunk): Image {
  if (!images.has(chunk)) images.set(chunk, new Image(writeImage(chunk)));
  return images.get(chunk)!;
}

/**
 * For what the compiler has written. Running a chunk takes only its image, so the strings and protos
 * are not made until something, such as the JIT, asks for them.
 */
export function chunkOfImage(words: Int32Array): Chunk {
  const image = new Image(words);
  let strings: Uint8Array[] | undefined;
  let protos: Proto[] | undefined;
  let starts: number[] | undefined;
  const known: Proto[] = [];
  const protoAt = (index: number): Proto =>
    (known[index] ??= readImageProto(words, (starts ??= findImageProtos(words))[index]!));
  const chunk: Chunk = {
    version: COMPILER_VERSION,
    typesVersion: TypesVersion.UserdataNames,
    get strings() {
      return (strings ??= image.readStrings());
    },
    get protos() {
      return (protos ??= Array.from({ length: words[ImageField.Protos]! }, (_, index) =>
        protoAt(index),
      ));
    },
    main: words[ImageField.Main]!,
  };
  images.set(chunk, image);
  protoReaders.set(chunk, protoAt);
  return chunk;
}

/** `chunk.protos[index]`, without making the others. */
export function protoOf(chunk: Chunk, index: number): Proto {
  return protoReaders.get(chunk)?.(index) ?? chunk.protos[index]!;
}
