// VMs that run one program share its chunk. That spares the compiler, and lets them share compiled code,
// which is kept by proto.

import type { CompileOptions } from "../../compiler/index.ts";
import type { Chunk } from "../../decoder/index.ts";
import type { CodeStore, Compiled } from "../../jit/stored/code-store.ts";
import { stringToBytes } from "../values/strings.ts";

/** Of the API's options, these are all that change a chunk. */
type Options = Pick<CompileOptions, "optimizationLevel" | "debugLevel" | "onProgress">;
type Read<Program> = (program: Program, options: Options) => Chunk;

/** What an entry counts for besides its program, so that tiny ones are bounded too. */
const ENTRY_SIZE = 1000;

/** Every byte is a character of its own in this encoding. */
const byteDecoder = new TextDecoder("latin1");

const reportCounts = new WeakMap<Chunk, number>();

/** How often compiling the chunk called `onProgress`. */
export function reportsOf(chunk: Chunk): number {
  return reportCounts.get(chunk) ?? 0;
}

/** A script takes the same steps whether or not its module had been compiled already. */
export function repeatReports(count: number, onProgress: (() => void) | undefined): void {
  for (let report = 0; report < count; report++) onProgress?.();
}

export function bytesOf(program: string | Uint8Array): Uint8Array {
  return typeof program === "string" ? stringToBytes(program) : program;
}

/** Keeps the programs that were used last, up to a total size. */
export class ChunkCache {
  readonly #capacity: number;
  readonly #store: CodeStore | undefined;
  /** The one used last comes last. */
  readonly #entries = new Map<string, Chunk>();
  #size = 0;

  /** It looks in `store` for what it does not have. */
  constructor(capacity: number, store?: CodeStore) {
    this.#store = store;
    this.#capacity = capacity;
  }

  /** `read` is for a program that it does not have. */
  chunkOf<Program extends string | Uint8Array>(
    program: Program,
    options: Options,
    read: Read<Program>,
  ): Chunk {
    const { optimizationLevel = 1, debugLevel = 1, onProgress } = options;
    const settings = `${optimizationLevel} ${debugLevel} ${typeof program}`;
    const isKept = program.length + ENTRY_SIZE <= this.#capacity;
    const contents = !isKept || typeof program === "string" ? program : byteDecoder.decode(program);
    const key = isKept ? `${settings} ${contents as string}` : undefined;
    let reports = 0;
    const compile = (): Compiled => {
      // A chunk may have views of its bytes, and the caller may change them.
      const own = (typeof program === "string" ? program : new Uint8Array(program)) as Program;
      const chunk = read(own, { ...options, onProgress: () => (reports++, onProgress?.()) });
      return { chunk, reports };
    };
    let chunk = key === undefined ? undefined : this.#entries.get(key);
    if (!chunk) {
      const compiled = this.#store?.chunkOf(bytesOf(program), settings, compile) ?? compile();
      reportCounts.set((chunk = compiled.chunk), compiled.reports);
    }
    if (key !== undefined) this.#put(key, chunk);
    repeatReports(reportsOf(chunk) - reports, onProgress);
    return chunk;
  }

  #put(key: string, chunk: Chunk): void {
    this.#remove(key);
    this.#entries.set(key, chunk);
    this.#size += key.length + ENTRY_SIZE;
    while (this.#size > this.#capacity) this.#remove(this.#entries.keys().next().value!);
  }

  #remove(key: string): void {
    if (this.#entries.delete(key)) this.#size -= key.length + ENTRY_SIZE;
  }
}
