// Decides what is compiled and when. The core reports heat and failed guards; this queues units, and
// gives each the code that another VM has had made for it, or else hands them to a compiler in batches.

import type { Address } from "../../bridge/core.ts";
import type { Heap } from "../../bridge/heap.ts";
import type { Proto } from "../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import { updateHistory } from "./deoptimization.ts";
import { buildRelocationTable } from "../link/relocations.ts";
import { CodeCache, nextSerial, type Draft, type Job } from "../link/code-cache.ts";
import type { Compiler } from "../compiler.ts";
import type { SpeculationLevel } from "../compile/profile.ts";
import { readProfile, type Reading } from "./read-profile.ts";
import type { LoadedProto, ProtoRegistry } from "../registry.ts";
import { exclusionOf, HotProtos, type HotProto, type JitMode, type Unit } from "./units.ts";
import { Statistics, type JitStats } from "./statistics.ts";
import { Versions, type Candidate, type SavedVersions } from "./versions.ts";

export type { JitMode, JitStats };

export interface JitOptions {
  readonly mode: JitMode;
  /** Calls plus back edges before a proto is compiled. */
  readonly threshold?: number;
  readonly compiler?: Compiler;
  /** For VMs of one mode and compiler to share. By default each has its own. */
  readonly cache?: CodeCache;
  /** For a host with ticks to keep: the work on its thread comes in small pieces, and apart. */
  readonly isPaced?: boolean;
  readonly dumpIr?: (text: string) => void;
  readonly dumpWat?: (text: string) => void;
  /** For tests: check the IR after each pass, and throw on a fault in the JIT. */
  readonly verifies?: boolean;
}

/** What goes with a copy of the heap. */
export interface SavedTiering {
  readonly mode: JitMode;
  readonly versions: SavedVersions;
}

/** A batch that is with the compiler. */
interface Order {
  readonly job: Job;
  readonly units: readonly Unit[];
  /** Undefined once the heap has been restored, and their addresses mean nothing. */
  readings: readonly Reading[] | undefined;
}

export const DEFAULT_THRESHOLD = 1000;
const NEVER_HOT = 2 ** 31 - 1;
/** Bytecode in one batch. Smaller batches arrive sooner; larger ones make fewer modules. */
const BATCH_WORDS = 600;
/** The compiler is slowest at first, when the hottest units wait. So batches grow by this for each unit. */
const BATCH_GROWTH_WORDS = 15;
/** When paced, a batch takes no more units once reading their feedback has taken this long. */
const PACED_ORDER_MS = 0.2;
/** When paced, the next batch waits this long after code is installed, and so for another tick. */
const PACED_REST_MS = 2;
/** A proto that has to wait is heard of again, though not so often that it slows down. */
const WAITING_HEAT = 5000;
/** A unit's first code may fail this often before it is replaced; each later one twice as often. */
const FIRST_EXIT_LIMIT = 4;
/** The compilations after which a unit gets each `SpeculationLevel` above none. The last cannot fail. */
const LEVEL_THRESHOLDS = [8, 12] as const;
/**
 * Each load of a chunk needs instances of its own, which take time and memory. So after this many loads
 * of a proto have become hot, the next has to be hot once more over.
 */
const LOADS_PER_DELAY = 8;

export class Tiering {
  readonly #heap: Heap;
  readonly #registry: ProtoRegistry;
  readonly #options: JitOptions;
  readonly #threshold: number;
  readonly #cache: CodeCache;
  readonly #statistics: Statistics;
  readonly #versions: Versions;
  readonly #hot = new HotProtos();
  readonly #waiting = new Set<Unit>();
  readonly #hotLoads = new WeakMap<Proto, number>();
  #order: Order | undefined = undefined;
  /** What `save` gives until `#revision` changes. */
  #saved: SavedTiering | undefined = undefined;
  #savedRevision = 0;
  #restsUntil = 0;

  constructor(heap: Heap, registry: ProtoRegistry, options: JitOptions) {
    const { threshold = DEFAULT_THRESHOLD, cache = new CodeCache(), verifies = false } = options;
    this.#heap = heap;
    this.#registry = registry;
    this.#options = options;
    this.#threshold = Math.min(threshold, NEVER_HOT);
    this.#cache = cache;
    this.#statistics = new Statistics(heap);
    this.#versions = new Versions(heap, registry, this.#hot, cache, this.#statistics, verifies);
    heap.setState(Layout.State.initialHeat, this.#threshold);
  }

  /** Whether a hot unit has yet to get its code. */
  get isBusy(): boolean {
    return this.#order !== undefined || this.#waiting.size > 0;
  }

  isHot(loaded: LoadedProto): boolean {
    return this.#hot.has(loaded);
  }

  /** Whether the function, or its loop that starts at `loopHeader`, has code. */
  hasCode(loaded: LoadedProto, loopHeader?: number): boolean {
    return this.#hot.get(loaded)?.units.get(loopHeader)?.slot !== undefined;
  }

  /** For a proto that has left the registry. */
  release(loaded: LoadedProto | undefined): void {
    if (!loaded) return;
    for (const unit of this.#hot.get(loaded)?.units.values() ?? []) {
      this.#retire(unit);
      this.#versions.release(unit);
    }
    this.#hot.delete(loaded);
    this.#versions.forget(loaded);
  }

  /**
   * Drops the proto's units, and those that have inlined it or are about to. They start again as if they
   * had never been hot, but keep their feedback and their deoptimisation history.
   */
  invalidate(loaded: LoadedProto): void {
    const { units: ordered = [], readings } = this.#order ?? {};
    const dependents = [...this.#hot.units()].filter(
      (unit) =>
        unit.owner.loaded === loaded ||
        unit.versions.some(({ placement }) => placement.protos.includes(loaded)) ||
        readings?.[ordered.indexOf(unit)]?.protos.includes(loaded),
    );
    this.#versions.outdate(loaded);
    for (const unit of dependents) {
      const { address } = unit.owner.loaded;
      if (unit.versions.length > 0) this.#heap.core.invalidateFrames(address);
      this.#retire(unit);
      this.#versions.drop(unit);
      this.#statistics.forget(unit.owner);
      this.#heap.set(Layout.Proto.heat, address, this.#threshold);
    }
  }

  /** Installs code that is ready, and starts on more. */
  poll(): void {
    if (!this.isBusy) return;
    this.#options.compiler?.poll();
    this.#finishOrder();
    if (!this.#order) this.#serve();
  }

  /** `edge` is the back edge that the heat ran out at, or zero for a call. */
  reportHeat(proto: Address, edge: Address): void {
    const hot = this.#hot.getOrAdd(this.#registry.get(proto)!);
    const exclusion = exclusionOf(hot.loaded, this.#options.mode);
    const unit = exclusion || this.#delays(hot) ? undefined : this.#chooseUnit(hot, edge);
    if (exclusion) this.#statistics.explain(hot, exclusion);
    if (unit?.state === "waiting") this.#request(unit);
    this.poll();
    const isWaiting = unit !== undefined && unit.state !== "installed";
    const least = isWaiting ? WAITING_HEAT : unit ? 0 : DEFAULT_THRESHOLD;
    const heat = Math.max(this.#threshold, least);
    this.#heap.set(Layout.Proto.heat, proto, exclusion ? NEVER_HOT : heat);
  }

  /** Returns whether the code that failed is no longer the unit's. */
  reportExit(id: number, guard: number): boolean {
    this.#statistics.counts.deoptimizations++;
    const version = this.#versions.get(id);
    if (!version) return true;
    const { unit, failures } = version;
    failures.set(guard, (failures.get(guard) ?? 0) + 1);
    const isCurrent = unit.state === "installed" && unit.versions.at(-1) === version;
    if (!isCurrent) return unit.state === "installed" || unit.state === "refused";
    if (++version.exitCount < this.#exitLimit(unit)) return false;
    this.#request(unit);
    this.poll();
    return false;
  }

  stats(): JitStats {
    return this.#statistics.read();
  }

  /** Gives the same object for as long as nothing has changed. */
  save(): SavedTiering {
    if (!this.#saved || this.#savedRevision !== this.#revision) {
      const { mode } = this.#options;
      this.#noteSaved({ mode, versions: this.#versions.save() });
    }
    return this.#saved!;
  }

  /**
   * For when the heap and the registry have been restored. Returns whether it has gone on to link
   * code that was compiled since, which changes the heap.
   */
  restore(saved: SavedTiering): boolean {
    const { mode } = this.#options;
    if (this.#order) this.#order.readings = undefined;
    this.#heap.setState(Layout.State.initialHeat, this.#threshold);
    if (saved === this.#saved && this.#savedRevision === this.#revision) return false;

    for (const hot of this.#hot.values()) {
      if (this.#registry.has(hot.loaded)) continue;
      this.release(hot.loaded);
      this.#statistics.forget(hot);
    }
    const isSameMode = saved.mode === mode;
    this.#versions.restore(saved.versions, isSameMode);
    this.#noteSaved(isSameMode ? saved : undefined);
    for (const loaded of this.#registry.values()) {
      if (!isSameMode) this.#heap.set(Layout.Proto.heat, loaded.address, this.#threshold);
      for (const header of this.#cache.headersOf(loaded.proto)) {
        const unit = this.#hot.getOrAdd(loaded).unitFor(header);
        if (unit.state !== "refused") this.#versions.adopt(unit);
      }
    }
    return isSameMode && this.#savedRevision !== this.#revision;
  }

  get #revision(): number {
    return this.#registry.revision + this.#versions.revision;
  }

  #noteSaved(saved: SavedTiering | undefined): void {
    this.#saved = saved;
    this.#savedRevision = this.#revision;
  }

  #retire(unit: Unit): void {
    unit.state = "released";
    unit.owner.units.delete(unit.loopHeader);
    this.#waiting.delete(unit);
  }

  /** An exit is cheap beside a compilation, the more so the larger the function. */
  #exitLimit({ owner, generation }: Unit): number {
    const bySize =
      (Math.min(this.#threshold, DEFAULT_THRESHOLD) *
        Math.min(owner.loaded.proto.code.length, 2000)) /
      5000;
    return (FIRST_EXIT_LIMIT + bySize) * 2 ** (generation - 1);
  }

  #delays(hot: HotProto): boolean {
    if (hot.reportsToIgnore === undefined) {
      const loads = this.#hotLoads.get(hot.loaded.proto) ?? 0;
      this.#hotLoads.set(hot.loaded.proto, loads + 1);
      hot.reportsToIgnore = Math.floor(loads / LOADS_PER_DELAY);
    }
    return hot.reportsToIgnore-- > 0;
  }

  /** On-stack replacement is for a loop that one call stays in for long; else its function is enough. */
  #chooseUnit(hot: HotProto, edge: Address): Unit {
    if (edge === 0) return hot.unitFor(undefined);
    const heap = this.#heap;
    const calls = heap.get(Layout.Proto.callCount, hot.loaded.address);
    const isSameCall =
      calls <= 1 ||
      calls === hot.callsAtLastReport ||
      hot.units.get(undefined)?.state === "refused";
    hot.callsAtLastReport = calls;
    const target = edge + heap.get(Layout.Instruction.operand, edge);
    const header =
      (target - heap.get(Layout.Proto.instructions, hot.loaded.address)) / SIZE_OF.Instruction;
    return hot.unitFor(isSameCall ? header : undefined);
  }

  #request(unit: Unit): void {
    if (!this.#waiting.has(unit))
      this.#statistics.explain(unit.owner, "still waiting for the compiler");
    unit.state = "waiting";
    unit.demand++;
    this.#waiting.add(unit);
  }

  /** Adopts one module's worth of code, or starts on one batch, so that no poll takes long. */
  #serve(): void {
    const { compiler } = this.#options;
    const wanted: Unit[] = [];
    let hasAdopted = false;
    for (const unit of this.#waiting) {
      const isCompiling = this.#cache.isCompiling(unit.owner.loaded.proto, unit.loopHeader);
      if (unit.state !== "waiting" || isCompiling) continue;
      if ((hasAdopted = this.#versions.adopt(unit))) break;
      wanted.push(unit);
    }
    if (!hasAdopted && wanted.length > 0) {
      const isResting = performance.now() < this.#restsUntil;
      if (compiler?.isReady() && !isResting) this.#startOrder(compiler, wanted);
      const failure = compiler ? compiler.failure : "there is no compiler";
      if (failure) for (const unit of wanted) this.#versions.refuse(unit, failure);
    }
    for (const unit of this.#waiting) if (unit.state !== "waiting") this.#waiting.delete(unit);
  }

  #startOrder(compiler: Compiler, wanted: Unit[]): void {
    const { dumpIr, dumpWat, verifies = false, isPaced } = this.#options;
    const deadline = isPaced ? performance.now() + PACED_ORDER_MS : Infinity;
    const units: Unit[] = [];
    const readings: Reading[] = [];
    const drafts: Draft[] = [];
    let room = Math.min(BATCH_WORDS, this.#statistics.counts.compilations * BATCH_GROWTH_WORDS);
    for (const unit of wanted.sort((left, right) => right.demand - left.demand)) {
      if (units.length === 0 || (room >= 0 && performance.now() < deadline)) {
        const reading = this.#beginCompiling(unit);
        const relocationTable = buildRelocationTable(this.#heap, this.#registry, reading);
        units.push(unit);
        readings.push(reading);
        drafts.push({ relocationTable, generation: unit.generation, serial: nextSerial() });
      }
      room -= unit.owner.loaded.proto.code.length;
      // What counts is recent heat: a function may have been inlined where it was hot.
      unit.demand /= 2;
    }
    const batch = {
      units: readings.map(({ request }) => request),
      dumpsIr: Boolean(dumpIr),
      dumpsWat: Boolean(dumpWat),
      verifies,
    };
    this.#order = { job: this.#cache.compile(compiler, batch, drafts), units, readings };
    this.#finishOrder();
  }

  /** Feedback is read only now, as late as can be. */
  #beginCompiling(unit: Unit): Reading {
    const previous = unit.versions.at(-1);
    if (previous) updateHistory(this.#heap, this.#hot, previous);
    const speculationLevel: SpeculationLevel = LEVEL_THRESHOLDS.filter(
      (count) => unit.generation >= count,
    ).length;
    unit.generation++;
    unit.state = "compiling";
    this.#statistics.counts.compilations++;
    const { mode, dumpIr, verifies } = this.#options;
    return readProfile(this.#heap, unit.owner.loaded, unit.loopHeader, {
      speculationLevel,
      inlinable: (proto) => {
        const loaded = this.#registry.get(proto);
        return loaded && !exclusionOf(loaded, mode) ? loaded : undefined;
      },
      failuresOf: (loaded) => this.#hot.getOrAdd(loaded).history.failures,
      namesLinks: Boolean(dumpIr ?? verifies),
    });
  }

  #finishOrder(): void {
    if (!this.#order?.job.done) return;
    const { units, readings } = this.#order;
    const { result, outcomes } = this.#order.job.done;
    const { dumpIr, dumpWat } = this.#options;
    this.#order = undefined;
    this.#statistics.counts.compileMs += result.milliseconds;

    const candidates: Candidate[] = [];
    units.forEach((unit, index) => {
      const [outcome, report] = [outcomes[index]!, result.units[index]!];
      if (unit.state === "released") return;
      if ("ir" in report && report.ir !== undefined) dumpIr?.(`${describe(unit)}\n${report.ir}\n`);
      if ("refusal" in outcome) this.#versions.refuse(unit, outcome.refusal);
      else if (readings) candidates.push({ unit, code: outcome, linked: readings[index]! });
      // It gets its code from the cache, like any other VM's.
      else this.#request(unit);
    });
    // The host may have invalidated some, when it was given a dump.
    this.#versions.install(candidates.filter(({ unit }) => unit.state !== "released"));
    if (this.#options.isPaced) this.#restsUntil = performance.now() + PACED_REST_MS;
    if (result.wat !== undefined) {
      const names = units.map((unit, index) => `;; unit${index}: ${describe(unit)}\n`);
      dumpWat?.(names.join("") + result.wat);
    }
  }
}

function describe({ owner: { loaded }, loopHeader, generation }: Unit): string {
  const loop = loopHeader === undefined ? "" : `, loop at pc ${loopHeader}`;
  return `function ${loaded.name}, line ${loaded.proto.lineDefined}${loop}, version ${generation}`;
}
