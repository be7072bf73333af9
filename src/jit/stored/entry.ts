// What a cache has for one chunk, as far as this process has read it or added to it.

import type { Chunk } from "../../decoder/index.ts";
import { readFrame, type Frame } from "./entry-format.ts";
import { concatenate, unpackParts } from "./parts.ts";
import { addOutcomes, type StoredOutcomes } from "./stored-code.ts";
import { readUnits, type Listing, type StoredUnit } from "./unit-format.ts";

/** A unit has a variant for each set of chunks that its code has inlined from. The newest are kept. */
const MAX_VARIANTS = 4;

/** One wasm module. */
interface CodeFrame extends Frame {
  readonly binary: Uint8Array;
  units: readonly StoredUnit[];
}

export class Entry {
  readonly key: string;
  readonly #head: Frame;
  /** Oldest first. */
  #frames: CodeFrame[] = [];
  #unread: Uint8Array[];
  #outcomes: StoredOutcomes = new Map();

  /** `rest` is what follows the chunk's own frame. */
  constructor(key: string, head: Frame, rest: Uint8Array) {
    this.key = key;
    this.#head = head;
    this.#unread = [rest];
  }

  add(frame: Uint8Array): void {
    this.#unread.push(frame);
  }

  /** Calls `rewrite` with a better entry if this one is damaged, or mostly code that has been replaced. */
  outcomes(
    chunkWith: (id: string) => Chunk | undefined,
    rewrite: (entry: Uint8Array) => void,
  ): StoredOutcomes {
    if (this.#unread.length === 0) return this.#outcomes;
    const isSound = this.#unread.splice(0).map((bytes) => this.#readFrames(bytes));
    const before = sizeOf(this.#frames);
    this.#frames = withoutReplacedUnits(this.#frames);
    if (isSound.includes(false) || sizeOf(this.#frames) < before / 2)
      rewrite(concatenate([this.#head, ...this.#frames].map(({ whole }) => whole)));

    this.#outcomes = new Map();
    for (const { binary, units } of this.#frames) {
      let module: WebAssembly.Module | undefined;
      const compile = (): WebAssembly.Module =>
        (module ??= new WebAssembly.Module(binary as Uint8Array<ArrayBuffer>));
      addOutcomes(this.#outcomes, units, { isRelinkable: false, compile, chunkWith });
    }
    return this.#outcomes;
  }

  /** Returns whether all were sound. */
  #readFrames(bytes: Uint8Array): boolean {
    while (bytes.length > 0) {
      const frame = readFrame(this.key, bytes);
      if (!frame) return false;
      const [binary, units] = unpackParts(frame.payload);
      this.#frames.push({ ...frame, binary: binary!, units: readUnits(units!) });
      bytes = bytes.subarray(frame.whole.length);
    }
    return true;
  }
}

function sizeOf(frames: readonly Frame[]): number {
  return frames.reduce((sum, { whole }) => sum + whole.length, 0);
}

/** Newer code of an earlier generation was made where the older did not fit, so it replaces nothing. */
function withoutReplacedUnits(frames: readonly CodeFrame[]): CodeFrame[] {
  const generationsByUnit = new Map<string, Map<string, number>>();
  const kept = new Set<Listing>();
  for (const { listing } of frames.flatMap(({ units }) => units).reverse()) {
    const [unit, variant] = [`${listing.index} ${listing.loopHeader}`, listing.chunkIds.join()];
    if (!generationsByUnit.has(unit)) generationsByUnit.set(unit, new Map());
    const generations = generationsByUnit.get(unit)!;
    const newer = generations.get(variant);
    if (newer === undefined ? generations.size >= MAX_VARIANTS : listing.generation <= newer)
      continue;
    generations.set(variant, listing.generation);
    kept.add(listing);
  }
  for (const frame of frames) frame.units = frame.units.filter(({ listing }) => kept.has(listing));
  return frames.filter(({ units }) => units.length > 0);
}
