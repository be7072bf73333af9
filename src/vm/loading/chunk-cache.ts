// VMs that run one program share its chunk. That spares the compiler, and lets them share compiled code,
// which is kept by proto.

import { pooledBytes, type CompileOptions } from "../../compiler/index.ts";
import { looksLikeBytecode, type Chunk } from "../../decoder/index.ts";
import type { CodeStore, Compiled } from "../../jit/stored/code-store.ts";
import { stringToBytes } from "../values/strings.ts";
import { setSource, Source, type Levels } from "./source.ts";

type Options = Levels & Pick<CompileOptions, "onProgress">;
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

/** A place in a ring, which goes from the entry that was used longest ago to the one used last. */
class Entry {
  readonly key: string;
  readonly compiled: Compiled | undefined;
  size: number;
  older: Entry = this;
  newer: Entry = this;

  constructor(key: string, compiled?: Compiled) {
    this.key = key;
    this.compiled = compiled;
    this.size = key.length + ENTRY_SIZE;
  }

  leave(): void {
    this.older.newer = this.newer;
    this.newer.older = this.older;
  }

  moveBefore(other: Entry): void {
    this.leave();
    this.older = other.older;
    this.newer = other;
    other.older.newer = this;
    other.older = this;
  }
}

/** Keeps the programs that were used last, up to a total size. */
export class ChunkCache {
  readonly #capacity: number;
  readonly #store: CodeStore | undefined;
  readonly #entries = new Map<string, Entry>();
  /** Stands between the two ends of the ring. */
  readonly #ends = new Entry("");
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
    const { isDebuggable = false, hasCounters = false, hasMutableLibraries = false } = options;
    const levels = {
      optimizationLevel,
      debugLevel,
      isDebuggable,
      hasCounters,
      hasMutableLibraries,
    };
    const settings = `${optimizationLevel} ${debugLevel} ${+isDebuggable}${+hasCounters}${+hasMutableLibraries} ${typeof program}`;
    const isKept = program.length + ENTRY_SIZE <= this.#capacity;
    const contents = !isKept || typeof program === "string" ? program : byteDecoder.decode(program);
    const key = isKept ? `${settings} ${contents as string}` : undefined;
    const known = key === undefined ? undefined : this.#entries.get(key);
    known?.moveBefore(this.#ends);
    // The caller may change its bytes, and compiling may move those of the heap.
    const kept = known || typeof program === "string" ? program : pooledBytes(program);
    let reports = 0;
    const compile = (): Compiled => {
      const counting = (): void => (reports++, onProgress?.());
      const chunk = read(kept as Program, { onProgress: counting, ...levels });
      return { chunk, reports };
    };
    const compiled =
      known?.compiled ?? this.#store?.chunkOf(bytesOf(program), settings, compile) ?? compile();
    if (!known && compiled.reports > 0) reportCounts.set(compiled.chunk, compiled.reports);
    if (!known && (typeof kept === "string" || !looksLikeBytecode(kept)))
      setSource(compiled.chunk, new Source(kept, levels));
    if (!known && key !== undefined) this.#add(new Entry(key, compiled));
    repeatReports(compiled.reports - reports, onProgress);
    return compiled.chunk;
  }

  /** Has the chunk count for more, if it is here. It looks through all, so it is for what is rare. */
  addWeight(chunk: Chunk, size: number): void {
    for (let entry = this.#ends.older; entry !== this.#ends; entry = entry.older) {
      if (entry.compiled!.chunk !== chunk) continue;
      entry.size += size;
      return this.#grow(size);
    }
  }

  #add(entry: Entry): void {
    // `onProgress` may have had the same program compiled.
    const twin = this.#entries.get(entry.key);
    if (twin) this.#remove(twin);
    this.#entries.set(entry.key, entry);
    entry.moveBefore(this.#ends);
    this.#grow(entry.size);
  }

  #grow(size: number): void {
    this.#size += size;
    while (this.#size > this.#capacity) this.#remove(this.#ends.newer);
  }

  #remove(entry: Entry): void {
    entry.leave();
    this.#entries.delete(entry.key);
    this.#size -= entry.size;
  }
}
