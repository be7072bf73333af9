// The code that one VM's units have, wherever it came from: the compiler, another VM or a snapshot.

import type { Address } from "../../bridge/core.ts";
import type { Heap } from "../../bridge/heap.ts";
import type { Version } from "./deoptimization.ts";
import type { Code, CodeCache } from "../link/code-cache.ts";
import { Installer, place, type Placement } from "./install.ts";
import { linkCode, type Linked } from "../link/linker.ts";
import type { ProtoRecord, Records, Unit } from "./units.ts";
import type { Statistics } from "./statistics.ts";

/** The code that a heap's protos and back edges lead to. */
export type SavedVersions = readonly { readonly placement: Placement; readonly slot: number }[];

export interface Candidate {
  readonly unit: Unit;
  readonly code: Code;
  readonly linked: Linked;
}

export class Versions {
  /** Counts the changes to what `save` would give. */
  revision = 0;
  readonly #heap: Heap;
  readonly #records: Records;
  readonly #cache: CodeCache;
  readonly #statistics: Statistics;
  readonly #verifies: boolean;
  readonly #installer: Installer;
  /** Replaced code is here too, since it may still be running. */
  readonly #byId = new Map<number, Version>();

  constructor(
    heap: Heap,
    records: Records,
    cache: CodeCache,
    statistics: Statistics,
    verifies: boolean,
  ) {
    this.#heap = heap;
    this.#records = records;
    this.#cache = cache;
    this.#statistics = statistics;
    this.#verifies = verifies;
    this.#installer = new Installer(heap, () =>
      Array.from(this.#byId.values(), ({ placement }) => placement),
    );
  }

  get(id: number): Version {
    return this.#byId.get(id)!;
  }

  /** For code of one module. */
  install(candidates: readonly Candidate[]): void {
    place(new Map(candidates.map(({ code, linked }) => [code, linked]))).forEach(
      (placement, index) => this.#install(candidates[index]!.unit, placement),
    );
  }

  /** Settles the unit by what the cache has, if it has anything better that fits this heap. */
  adopt(unit: Unit): boolean {
    const { load } = unit.record;
    for (const outcome of this.#cache.improvementsOn(unit)) {
      if ("refusal" in outcome) return (this.refuse(unit, outcome.refusal), true);
      const linked = linkCode(this.#heap, this.#records, load, outcome);
      if (!linked) continue;
      this.install([{ unit, code: outcome, linked }, ...this.#siblingsOf(unit, outcome)]);
      return true;
    }
    return false;
  }

  refuse(unit: Unit, reason: string): void {
    unit.state = "refused";
    // Earlier code was to be replaced because it keeps failing.
    this.#installer.uninstall(unit);
    this.#statistics.explain(unit.record, reason);
    this.revision++;
  }

  /** For a unit none of whose code is running, and that the heap no longer leads to. */
  release(unit: Unit): void {
    this.#installer.release(unit);
    for (const { placement } of unit.versions.splice(0)) this.#byId.delete(placement.id);
    this.revision++;
  }

  save(): SavedVersions {
    return [...this.#units()].flatMap(({ slot, versions }) =>
      slot === undefined ? [] : { placement: versions.at(-1)!.placement, slot },
    );
  }

  /** For when the heap and the records have been restored. Unless `isWanted`, the code is taken out. */
  restore(saved: SavedVersions, isWanted: boolean): void {
    const before = new Map(this.#byId);
    for (const unit of this.#units()) {
      this.release(unit);
      if (unit.state === "installed") unit.state = "waiting";
    }
    for (const { placement, slot } of saved) {
      const unit = this.#recordAt(placement.protos[0]!).unitFor(
        placement.code.relocationTable.loopHeader,
      );
      if (!isWanted) {
        this.#installer.uninstall(unit);
        continue;
      }
      const previous = before.get(placement.id);
      // Code that keeps failing must be replaced, however often the VM is rolled back.
      this.#install(unit, placement, slot, previous?.unit === unit ? previous : undefined);
    }
  }

  /** The rest of the module comes along, since each instance of it costs kilobytes. */
  #siblingsOf({ record: { load } }: Unit, code: Code): Candidate[] {
    return code.siblings.flatMap((sibling) => {
      const { chunks, protos, loopHeader } = sibling.relocationTable;
      if (sibling === code || chunks[0]!.deref() !== load.chunk) return [];
      const unit = this.#records.in(load, protos[0]!.index)?.unitFor(loopHeader);
      if (unit?.state !== "waiting" || this.#cache.improvementsOn(unit)[0] !== sibling) return [];
      const linked = linkCode(this.#heap, this.#records, load, sibling);
      return linked ? { unit, code: sibling, linked } : [];
    });
  }

  #install(unit: Unit, placement: Placement, slot?: number, previous?: Version): void {
    try {
      this.#installer.install(unit, placement, slot);
    } catch (error) {
      if (this.#verifies) throw error;
      const cause = error instanceof Error ? error.message : String(error);
      return this.refuse(unit, `its code could not be loaded: ${cause}`);
    }
    const { generation } = placement.code;
    const records = placement.protos.map((address) => this.#recordAt(address));
    const failures = previous?.failures ?? new Map();
    const version = { unit, placement, records, failures, exitCount: previous?.exitCount ?? 0 };
    this.#byId.set(placement.id, version);
    unit.versions.push(version);
    unit.generation = Math.max(unit.generation, generation);
    unit.state = "installed";
    unit.demand = 0;
    this.#statistics.noteInstalled(unit, generation);
    this.revision++;
  }

  #recordAt(address: Address): ProtoRecord {
    return this.#records.get(address)!;
  }

  *#units(): Iterable<Unit> {
    for (const record of this.#records.values()) yield* record.units.values();
  }
}
