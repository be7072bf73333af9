// The code that one VM's units have, wherever it came from: the compiler, another VM, another process
// or a snapshot.

import type { Heap } from "../../bridge/heap.ts";
import { nextSerial, type Code, type CodeCache, type Outcome } from "../link/code-cache.ts";
import {
  defersFeedback,
  linkCode,
  linkFeedback,
  type Linked,
  type LinkTarget,
} from "../link/linker.ts";
import type { LoadedProto, ProtoRegistry } from "../registry.ts";
import { PREBUILT, PrebuiltVersion } from "../stored/prebuilt.ts";
import type { Work } from "../work.ts";
import type { CodeAccount } from "./code-account.ts";
import { Installer, place } from "./install.ts";
import type { JitOptions } from "./options.ts";
import type { Statistics } from "./statistics.ts";
import type { HotProto, HotProtos, Placement, Unit, Version } from "./units.ts";

export interface SavedVersions {
  /** The code that the heap's protos and back edges lead to. */
  readonly installed: readonly { readonly placement: Placement; readonly slot: number }[];
  readonly invalidations: ReadonlyMap<LoadedProto, number>;
}

export interface Candidate {
  readonly unit: Unit;
  readonly code: Code;
  readonly linked: Linked;
}

export class Versions implements LinkTarget {
  /** Counts the changes to what `save` would give. */
  revision = 0;
  readonly heap: Heap;
  readonly registry: ProtoRegistry;
  /** Only under a memory limit. */
  readonly account: CodeAccount | undefined;
  readonly #hot: HotProtos;
  readonly #cache: CodeCache;
  readonly #statistics: Statistics;
  readonly #options: JitOptions;
  readonly #installer: Installer;
  /** Replaced code is here too, since it may still be running. */
  readonly #byId = new Map<number, Version>();
  /** Code whose feedback the heap may not have yet. */
  readonly #unlearned = new Set<Placement>();
  /** The serial number of each proto's latest invalidation. */
  #invalidations = new Map<LoadedProto, number>();

  constructor(
    heap: Heap,
    registry: ProtoRegistry,
    hot: HotProtos,
    cache: CodeCache,
    statistics: Statistics,
    options: JitOptions,
    account: CodeAccount | undefined,
  ) {
    this.account = account;
    this.heap = heap;
    this.registry = registry;
    this.#hot = hot;
    this.#cache = cache;
    this.#statistics = statistics;
    this.#options = options;
    this.#installer = new Installer(heap, registry, () =>
      Array.from(this.#byId.values(), ({ placement }) => placement),
    );
  }

  /** Undefined for code that has been invalidated. */
  get(id: number): Version | undefined {
    return this.#byId.get(id);
  }

  /** From now on, no code that has been ordered so far is linked if it has the proto in it. */
  outdate(loaded: LoadedProto): void {
    this.#invalidations.set(loaded, nextSerial());
    this.revision++;
  }

  isOutdated({ serial }: Code, loaded: LoadedProto): boolean {
    return serial < (this.#invalidations.get(loaded) ?? 0) || this.#hot.withheld.has(loaded);
  }

  /** For a proto that has been collected. */
  forget(loaded: LoadedProto): void {
    this.#invalidations.delete(loaded);
  }

  /** For code of one module. */
  install(candidates: readonly Candidate[]): void {
    place(new Map(candidates.map(({ code, linked }) => [code, linked]))).forEach(
      (placement, index) => this.#install(candidates[index]!.unit, placement),
    );
  }

  /** Settles the unit by what the cache has, if it has anything better that fits this heap. */
  adopt(unit: Unit): boolean {
    for (const outcome of this.outcomesFor(unit)) {
      if ("refusal" in outcome) return (this.refuse(unit, outcome.refusal), true);
      const linked = this.#link(unit, outcome);
      if (!linked) continue;
      this.install([{ unit, code: outcome, linked }, ...this.#siblingsOf(unit, outcome)]);
      return true;
    }
    return false;
  }

  /** Gives the proto all the code that has been stored for it. Returns whether there was any that fits. */
  adoptStored(hot: HotProto): boolean {
    if (!this.#openStored(hot)) return false;
    const headers = [...this.#cache.headersOf(hot.proto)];
    const units = headers.map((header) => hot.unitFor(header));
    return units.filter((unit) => unit.state === "waiting" && this.adopt(unit)).length > 0;
  }

  /** What the cache has for the unit that is better than its code, the best first. */
  outcomesFor({ owner, loopHeader, versions, hasGivenUp }: Unit): Outcome[] {
    const { proto } = owner;
    const current = versions.at(-1)?.placement.code.generation ?? 0;
    this.#openStored(owner);
    if (!hasGivenUp) return this.#cache.improvementsOn(proto, loopHeader, current);
    return this.#cache
      .improvementsOn(proto, loopHeader, 0)
      .filter(({ generation }) => generation === PrebuiltVersion.Generic && generation !== current);
  }

  /** For before any feedback is read. */
  *learnFromLinkedCode(): Work {
    for (const placement of this.#unlearned) {
      const { code, protos } = placement;
      yield* linkFeedback(this, code, protos);
      if (this.#unlearned.delete(placement)) this.#inheritHistory(code, protos);
    }
  }

  refuse(unit: Unit, reason: string): void {
    unit.state = "refused";
    // Earlier code was to be replaced because it keeps failing.
    this.#installer.uninstall(unit);
    this.#statistics.explain(unit.owner, reason);
    this.revision++;
  }

  /** Gives the unit back to the interpreter until its next code comes. */
  suspend(unit: Unit): void {
    this.#installer.uninstall(unit);
    this.revision++;
  }

  /** Gives the unit back to the interpreter, and forgets all its code. */
  drop(unit: Unit): void {
    this.#installer.uninstall(unit);
    this.release(unit);
  }

  /** For a unit that the heap no longer leads to, and none of whose code will run on. */
  release(unit: Unit): void {
    this.#installer.release(unit);
    for (const { placement } of unit.versions.splice(0)) {
      this.#byId.delete(placement.id);
      this.account?.noteReleased(placement.imports);
      this.#unlearned.delete(placement);
    }
    this.revision++;
  }

  save(): SavedVersions {
    const installed = [...this.#hot.units()].flatMap(({ slot, versions }) =>
      slot === undefined ? [] : { placement: versions.at(-1)!.placement, slot },
    );
    return { installed, invalidations: new Map(this.#invalidations) };
  }

  /** For when the heap and the registry have been restored. Unless `isWanted`, the code is taken out. */
  restore(saved: SavedVersions, isWanted: boolean): void {
    const before = new Map(this.#byId);
    for (const unit of this.#hot.units()) {
      this.release(unit);
      if (unit.state === "installed") unit.state = "waiting";
    }
    this.#installer.noteRestore();
    this.#invalidations = new Map(saved.invalidations);
    for (const { placement, slot } of saved.installed) {
      const unit = this.#hot
        .getOrAdd(placement.protos[0]!)
        .unitFor(placement.code.relocationTable.loopHeader);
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
  #siblingsOf({ owner }: Unit, code: Code): Candidate[] {
    const { load } = owner.loaded;
    return code.siblings.flatMap((sibling) => {
      const { chunks, protos, loopHeader } = sibling.relocationTable;
      if (sibling === code || chunks[0]!.deref() !== load.chunk) return [];
      const loaded = load.protos[protos[0]!.index]!;
      if (!this.registry.has(loaded)) return [];
      const unit = this.#hot.getOrAdd(loaded).unitFor(loopHeader);
      if (unit.state !== "waiting" || this.outcomesFor(unit)[0] !== sibling) return [];
      const linked = this.#link(unit, sibling);
      return linked ? { unit, code: sibling, linked } : [];
    });
  }

  /** Returns whether any code has been stored for the proto. */
  #openStored(hot: HotProto): boolean {
    if (hot.hasStoredCode !== undefined) return hot.hasStoredCode;
    const { loaded, isPrebuilt } = hot;
    const stored = isPrebuilt
      ? PREBUILT.get(loaded.load.chunk)!.outcomes.get(loaded.index)
      : this.#options.store?.outcomesOf(loaded);
    if (stored) this.#cache.open(loaded.proto, stored);
    return (hot.hasStoredCode = stored !== undefined);
  }

  #link({ owner }: Unit, code: Code): Linked | undefined {
    const linked = linkCode(this, owner.loaded.load, code);
    if (linked && !defersFeedback(code)) this.#inheritHistory(code, linked.protos);
    return linked;
  }

  /** Code brings its deoptimisation history along, for the next compilation to start from. */
  #inheritHistory({ relocationTable }: Code, protos: readonly LoadedProto[]): void {
    relocationTable.feedback.forEach(({ failures }, index) => {
      failures.forEach((bits, pc) => {
        if (bits !== 0) this.#hot.getOrAdd(protos[index]!).history.failures[pc]! |= bits;
      });
    });
  }

  #install(unit: Unit, placement: Placement, slot?: number, previous?: Version): void {
    try {
      this.#installer.install(unit, placement, slot);
    } catch (error) {
      if (this.#options.verifies) throw error;
      const cause = error instanceof Error ? error.message : String(error);
      return this.refuse(unit, `its code could not be loaded: ${cause}`);
    }
    const { generation } = placement.code;
    const { failures = new Map(), exitCount = 0, stepsAtExit = 0 } = previous ?? {};
    const version = { unit, placement, failures, exitCount, stepsAtExit };
    if (defersFeedback(placement.code) && !unit.owner.isPrebuilt) this.#unlearned.add(placement);
    this.#byId.set(placement.id, version);
    unit.versions.push(version);
    this.account?.noteInstalled(placement.imports);
    unit.generation = Math.max(unit.generation, generation);
    unit.state = "installed";
    unit.demand = 0;
    this.#statistics.noteInstalled(unit, placement.code);
    this.revision++;
  }
}
