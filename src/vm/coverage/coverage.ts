// Counts how often each line and function runs. A chunk is compiled again from its source, with a COVERAGE
// instruction for each counter (`compiler/wasm/analysis/place-counters.ts`), and its protos are given that code.
// To the JIT and its caches it is a chunk like any other.
//
// The instructions count in the VM's memory. What they have is moved to a tally before it can be lost: when
// their proto is collected or gets other code, and before a restore.

import { hexDigest } from "../../digest/index.ts";
import { Layout } from "../../generated/layout.ts";
import type { LoadedChunk, RegisteredProto } from "../loading/protos.ts";
import { sourceOf } from "../loading/source.ts";
import type { Sources } from "../loading/sources.ts";
import type { Machine } from "../machine.ts";
import type { CoverageReport } from "../types.ts";
import { originalOf, twinOf } from "./counted-chunks.ts";
import { takeHits } from "./hits.ts";
import type { CoverageHooks } from "./hooks.ts";
import { forEachLoad, NO_FRAMES, replaceCode, type Frames } from "./replace-code.ts";
import { reportOf, type Tally } from "./report.ts";

/** Gives all loads their own code back. No call may be running. */
export function withdrawCounters(machine: Machine): void {
  forEachLoad(machine, (load, frames) => {
    const original = originalOf(load.chunk);
    if (original) replaceCode(machine, load, original, frames());
  });
}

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
    this.#machine = machine;
    this.#sources = sources;
    this.#filter = filter;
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
  standAside<Result>(action: () => Result, withdraws: boolean): Result {
    const machine = this.#machine;
    this.#collectAll();
    machine.coverage = undefined;
    try {
      if (withdraws) withdrawCounters(machine);
      return action();
    } finally {
      machine.coverage = this;
      this.#countAll();
    }
  }

  /** It calls nothing in the core, so the VM may have been stopped anywhere. */
  report(): CoverageReport {
    this.#collectAll();
    return reportOf([...this.#tallies.values()], [...this.#skipped]);
  }

  #collectAll(): void {
    for (const loaded of this.#machine.protos.values()) this.collect(loaded);
  }

  #countAll(): void {
    const { heap, protos } = this.#machine;
    forEachLoad(this.#machine, (load, frames) => this.#count(load, frames));
    for (const loaded of protos.values())
      if (this.#counted.has(loaded.load)) takeHits(heap, loaded, () => {});
  }

  #count(load: LoadedChunk, frames: () => Frames): LoadedChunk {
    const name = this.#counted.has(load) ? undefined : this.#fileOf(load);
    if (name === undefined || !this.#filter(name)) return load;
    const twin = twinOf(originalOf(load.chunk) ?? load.chunk, this.#sources.store);
    const counted =
      twin &&
      (originalOf(load.chunk) ? load : replaceCode(this.#machine, load, twin.chunk, frames()));
    if (!counted || twin.isPartial) this.#skipped.add(name);
    if (!counted) return load;

    const source = sourceOf(counted.chunk)!;
    const key = hexDigest(`${name}\0`, source.bytes);
    if (!this.#tallies.has(key)) this.#tallies.set(key, { name, source, counts: new Map() });
    this.#counted.set(counted, this.#tallies.get(key)!);
    return counted;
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
