// Counts how often each line and function runs. A chunk is compiled again from its source, with a COVERAGE
// instruction for each counter (`compiler/wasm/analysis/place-counters.ts`), and its protos are given that code.
// To the JIT and its caches it is a chunk like any other.
//
// The instructions count in the VM's memory. What they have is moved to a tally before it can be lost: when
// their proto is collected or gets other code, and before a restore.

import type { Chunk } from "../../decoder/index.ts";
import { hexDigest } from "../../digest/index.ts";
import { Layout } from "../../generated/layout.ts";
import { LuauError } from "../error.ts";
import { chunkOf } from "../loading/host-programs.ts";
import type { LoadedChunk, RegisteredProto } from "../loading/protos.ts";
import { sourceOf, type Source } from "../loading/source.ts";
import type { Sources } from "../loading/sources.ts";
import type { Machine } from "../machine.ts";
import type { CoverageReport } from "../types.ts";
import { takeHits } from "./hits.ts";
import type { CoverageHooks } from "./hooks.ts";
import { framesIn, NO_FRAMES, replaceCode, type Frames } from "./replace-code.ts";
import { reportOf, type Tally } from "./report.ts";

/** By the chunk with counters. To go back to the very same one finds its compiled code again. */
const plainChunks = new WeakMap<Chunk, Chunk>();

export class Coverage implements CoverageHooks {
  readonly #machine: Machine;
  readonly #sources: Sources;
  readonly #filter: (name: string) => unknown;
  /** By name and text, so that a file that is loaded many times is listed once. */
  readonly #tallies = new Map<string, Tally>();
  readonly #counted = new WeakMap<LoadedChunk, Tally>();
  readonly #skipped = new Set<string>();

  /** No call may be running. */
  constructor(machine: Machine, sources: Sources, filter: (name: string) => unknown) {
    this.#filter = filter;
    this.#machine = machine;
    this.#sources = sources;
    this.#countAll();
  }

  onLoad(load: LoadedChunk): LoadedChunk {
    return this.#count(load, () => NO_FRAMES);
  }

  collect(loaded: RegisteredProto): void {
    const counts = this.#counted.get(loaded.load)?.counts;
    if (!counts) return;
    takeHits(this.#machine.heap, loaded, (counter, hits) =>
      counts.set(counter, (counts.get(counter) ?? 0) + hits),
    );
  }

  /** What ran before a restore has still run, and what a snapshot had counted is not counted again. */
  across(restore: () => void): void {
    this.#collectAll();
    try {
      restore();
    } finally {
      this.#countAll();
    }
  }

  /** It calls nothing in the core, so the VM may have been stopped anywhere. */
  report(): CoverageReport {
    this.#collectAll();
    return reportOf([...this.#tallies.values()], [...this.#skipped]);
  }

  /** Takes the counters out of all code. No call may be running. */
  withdraw(): void {
    this.#forEachLoad((load, frames) => {
      const source = sourceOf(load.chunk);
      if (!source?.levels.hasCounters) return;
      const plain = plainChunks.get(load.chunk) ?? this.#compile(source, false);
      if (plain) replaceCode(this.#machine, load, plain, frames());
    });
  }

  #collectAll(): void {
    for (const loaded of this.#machine.protos.values()) this.collect(loaded);
  }

  #countAll(): void {
    const { heap, protos } = this.#machine;
    this.#forEachLoad((load, frames) => this.#count(load, frames));
    for (const loaded of protos.values())
      if (this.#counted.has(loaded.load)) takeHits(heap, loaded, () => {});
  }

  #forEachLoad(visit: (load: LoadedChunk, frames: () => Frames) => void): void {
    const machine = this.#machine;
    let frames: Frames | undefined;
    const visitAll = (): void => {
      for (const load of new Set(Array.from(machine.protos.values(), (loaded) => loaded.load)))
        visit(load, () => (frames ??= framesIn(machine.heap)));
    };
    if (machine.debugger) machine.debugger.standAside(visitAll);
    else visitAll();
  }

  #count(load: LoadedChunk, frames: () => Frames): LoadedChunk {
    const name = this.#counted.has(load) ? undefined : this.#fileOf(load);
    if (name === undefined || !this.#filter(name)) return load;
    const source = sourceOf(load.chunk);
    const counted = source?.levels.hasCounters
      ? load
      : source && this.#addCounters(load, source, frames);
    if (!counted) return (this.#skipped.add(name), load);

    const key = hexDigest(`${name}\0`, source!.bytes);
    if (!this.#tallies.has(key))
      this.#tallies.set(key, { name, source: source!, counts: new Map() });
    this.#counted.set(counted, this.#tallies.get(key)!);
    return counted;
  }

  #addCounters(load: LoadedChunk, source: Source, frames: () => Frames): LoadedChunk | undefined {
    const chunk = this.#compile(source, true);
    if (!chunk) return undefined;
    plainChunks.set(chunk, load.chunk);
    return replaceCode(this.#machine, load, chunk, frames());
  }

  /** Undefined if the counters take it past one of the compiler's limits. */
  #compile({ bytes, levels }: Source, hasCounters: boolean): Chunk | undefined {
    try {
      return chunkOf(bytes, "", { ...levels, hasCounters }, this.#sources.store);
    } catch (error) {
      if (error instanceof LuauError) return undefined;
      throw error;
    }
  }

  /** The name under which the host has loaded it. Undefined for the code of `loadstring`. */
  #fileOf(load: LoadedChunk): string | undefined {
    const { heap, protos } = this.#machine;
    const { address } = load.protos.find((loaded) => protos.has(loaded))!;
    const origin = this.#sources.originOf(
      heap.stringBytes(heap.get(Layout.Proto.chunkName, address)),
    );
    return origin?.isClaimed === false ? origin.path : undefined;
  }
}
