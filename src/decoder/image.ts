import { ImageField } from "../abi/bytecode.ts";
import type { Chunk, Proto } from "./chunk.ts";
import { TypesVersion, WORD_BYTES } from "./format.ts";
import { findImageProtos, readImageProto } from "./read-image.ts";
import { writeImage } from "./write-image.ts";

/** The last version before upstream's experimental ones, which add nothing that the compiler uses. */
const COMPILER_VERSION = 9;

const images = new WeakMap<Chunk, Image>();

/** A chunk in the form that the core loads (see `ImageField`), and what a VM asks of it before that. */
export class Image {
  readonly words: Int32Array;

  constructor(words: Int32Array) {
    this.words = words;
  }

  get mainFlags(): number {
    return this.words[ImageField.MainFlags]!;
  }

  /** If it is false, `callsInSharedRegisters` finds nothing in any proto. */
  get mayCallInSharedRegister(): boolean {
    return this.words[ImageField.MayCallInSharedRegister] !== 0;
  }

  /** The indices of the strings that name globals which the code assigns to. */
  get assignedGlobals(): number[] {
    const { words } = this;
    const start = words[ImageField.AssignedGlobals]!;
    const indices: number[] = [];
    for (let at = start + 1; at <= start + words[start]!; at++) indices.push(words[at]!);
    return indices;
  }

  /** Whether one of the strings is this name, which is in ASCII. */
  spells(name: string): boolean {
    const { words } = this;
    const list = words[ImageField.Strings]!;
    const end = list + 1 + words[list]!;
    for (let at = list + 1, start = end * WORD_BYTES; at < end; start += words[at++]!) {
      if (words[at] !== name.length) continue;
      let same = 0;
      while (same < name.length && this.#byteAt(start + same) === name.charCodeAt(same)) same++;
      if (same === name.length) return true;
    }
    return false;
  }

  stringAt(index: number): Uint8Array {
    const { lengths, bytes } = this.#strings();
    let start = 0;
    for (let before = 0; before < index; before++) start += lengths[before]!;
    return bytes.subarray(start, start + lengths[index]!);
  }

  readStrings(): Uint8Array[] {
    const { lengths, bytes } = this.#strings();
    let end = 0;
    return Array.from(lengths, (length) => bytes.subarray(end, (end += length)));
  }

  /** Loading a short chunk takes less time than making a view of it, so what a load asks does without. */
  #byteAt(offset: number): number {
    return (this.words[Math.floor(offset / WORD_BYTES)]! >>> (8 * (offset % WORD_BYTES))) & 0xff;
  }

  #strings(): { lengths: Int32Array; bytes: Uint8Array } {
    const { words } = this;
    const list = words[ImageField.Strings]!;
    const lengths = words.subarray(list + 1, list + 1 + words[list]!);
    return {
      lengths,
      bytes: new Uint8Array(words.buffer, lengths.byteOffset + lengths.byteLength),
    };
  }
}

/** Running a chunk takes only its image, so the strings and protos are made when they are asked for. */
class ImageChunk implements Chunk {
  /** They are its own properties, as in any chunk. All chunks share them, and so have one shape. */
  static readonly #STRINGS: PropertyDescriptor = {
    enumerable: true,
    get(this: ImageChunk): Uint8Array[] {
      return (this.#strings ??= this.#image.readStrings());
    },
  };
  static readonly #PROTOS: PropertyDescriptor = {
    enumerable: true,
    get(this: ImageChunk): Proto[] {
      const length = this.#image.words[ImageField.Protos]!;
      return (this.#protos ??= Array.from({ length }, (_, index) => this.protoAt(index)));
    },
  };

  readonly version = COMPILER_VERSION;
  readonly typesVersion = TypesVersion.UserdataNames;
  declare readonly strings: Uint8Array[];
  declare readonly protos: Proto[];
  readonly main: number;
  readonly #image: Image;
  #strings: Uint8Array[] | undefined;
  #protos: Proto[] | undefined;
  #starts: number[] | undefined;
  #known: Proto[] | undefined;

  constructor(words: Int32Array) {
    this.#image = new Image(words);
    this.main = words[ImageField.Main]!;
    Object.defineProperty(this, "strings", ImageChunk.#STRINGS);
    Object.defineProperty(this, "protos", ImageChunk.#PROTOS);
  }

  get image(): Image {
    return this.#image;
  }

  protoAt(index: number): Proto {
    const { words } = this.#image;
    this.#starts ??= findImageProtos(words);
    return ((this.#known ??= [])[index] ??= readImageProto(words, this.#starts[index]!));
  }
}

/** Made on first use, unless the chunk came from one. */
export function imageOf(chunk: Chunk): Image {
  if (chunk instanceof ImageChunk) return chunk.image;
  if (!images.has(chunk)) images.set(chunk, new Image(writeImage(chunk)));
  return images.get(chunk)!;
}

/** For what the compiler has written. */
export function chunkOfImage(words: Int32Array): Chunk {
  return new ImageChunk(words);
}

/** `chunk.protos[index]`, without making the others. */
export function protoOf(chunk: Chunk, index: number): Proto {
  return chunk instanceof ImageChunk ? chunk.protoAt(index) : chunk.protos[index]!;
}
