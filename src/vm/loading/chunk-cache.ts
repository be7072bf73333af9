// VMs that run one program share its chunk. That spares the compiler, and lets them share compiled code,
// which is kept by proto.

import type { CompileOptions } from "../../compiler/index.ts";
import type { Chunk } from "../../decoder/index.ts";

/** Of the API's options, these are all that change a chunk. */
type Options = Pick<CompileOptions, "optimizationLevel" | "debugLevel" | "onProgress">;
type Read<Program> = (program: Program, options: Options) => Chunk;

interface Entry {
  readonly chunk: Chunk;
  /** How often compiling called `onProgress`. */
  readonly reports: number;
}

/** What an entry counts for besides its program, so that tiny ones are bounded too. */
const ENTRY_SIZE = 1000;

/** Every byte is a character of its own in this encoding. */
const byteDecoder = new TextDecoder("latin1");

/** Keeps the programs that were used last, up to a total size. */
export class ChunkCache {
  readonly #capacity: number;
  /** The one used last comes last. */
  readonly #entries = new Map<string, Entry>();
  #size = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  /** `read` is for a program that it does not have. */
  chunkOf<Program extends string | Uint8Array>(
    program: Program,
    options: Options,
    read: Read<Program>,
  ): Chunk {
    if (program.length + ENTRY_SIZE > this.#capacity) return read(program, options);
    const { optimizationLevel = 1, debugLevel = 1, onProgress } = options;
    const contents =
      typeof program === "string" ? `s${program}` : `b${byteDecoder.decode(program)}`;
    const key = JSON.stringify([optimizationLevel, debugLevel]) + contents;
    let entry = this.#entries.get(key);
    if (entry) {
      // A script takes the same steps whether or not another VM has compiled its module.
      for (let report = 0; report < entry.reports; report++) onProgress?.();
    } else {
      let reports = 0;
      // A chunk may have views of its bytes, and the caller may change them.
      const own = (typeof program === "string" ? program : new Uint8Array(program)) as Program;
      const chunk = read(own, { ...options, onProgress: () => (reports++, onProgress?.()) });
      entry = { chunk, reports };
    }
    this.#put(key, entry);
    return entry.chunk;
  }

  #put(key: string, entry: Entry): void {
    this.#remove(key);
    this.#entries.set(key, entry);
    this.#size += key.length + ENTRY_SIZE;
    while (this.#size > this.#capacity) this.#remove(this.#entries.keys().next().value!);
  }

  #remove(key: string): void {
    if (this.#entries.delete(key)) this.#size -= key.length + ENTRY_SIZE;
  }
}
