// Decides what is compiled and when. The core reports heat and failed guards; this queues units, and
// gives each the code that another VM has had made for it, or else hands them to a compiler in batches.

import type { Address } from "../../bridge/core.ts";
import type { Heap } from "../../bridge/heap.ts";
import type { Chunk, Proto } from "../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import { updateHistory } from "./deoptimization.ts";
import { buildRelocationTable } from "../link/relocations.ts";
import { CodeCache, type Draft, type Job } from "../link/code-cache.ts";
import type { Compiler } from "../compiler.ts";
import type { SpeculationLevel } from "../compile/profile.ts";
import { readProfile, type Reading } from "./read-profile.ts";
import { Records, type JitMode, type ProtoRecord, type SavedRecords, type Unit } from "./units.ts";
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
  readonly records: SavedRecords;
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
  readonly #options: JitOptions;
  readonly #threshold: number;
  readonly #cache: CodeCache;
  readonly #statistics: Statistics;
  readonly #versions: Versions;
  readonly #records = new Records();
  readonly #waiting = new Set<Unit>();
  readonly #hotLoads = new WeakMap<Proto, number>();
  #order: Order | undefined = undefined;
  /** What `save` gives until a proto comes or goes, or the revision of the versions changes. */
  #saved: SavedTiering | undefined = undefined;
  #savedRevision = 0;
  #restsUntil = 0;

  constructor(heap: Heap, options: JitOptions) {
    const { threshold = DEFAULT_THRESHOLD, cache = new CodeCache(), verifies = false } = options;
    this.#heap = heap;
    this.#options = options;
    this.#threshold = Math.min(threshold, NEVER_HOT);
    this.#cache = cache;
    this.#statistics = new Statistics(heap);
    this.#versions = new Versions(heap, this.#records, cache, this.#statistics, verifies);
    heap.setState(Layout.State.initialHeat, this.#threshold);
  }

  /** Whether a hot unit has yet to get its code. */
  get isBusy(): boolean {
    return this.#order !== undefined || this.#waiting.size > 0;
  }

  register(chunk: Chunk, protos: readonly Address[]): void {
    this.#records.add({ chunk, protos });
    this.#saved = undefined;
  }

  recordOf(proto: Address): ProtoRecord | undefined {
    return this.#records.get(proto);
  }

  /** The collector has freed the proto. */
  release(proto: Address): void {
    const record = this.#records.get(proto);
    if (record) this.#releaseUnits(record);
    this.#records.delete(proto);
    this.#saved = undefined;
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
    const record = this.#records.get(proto)!;
    const exclusion = record.exclusion(this.#options.mode);
    const unit = exclusion || this.#delays(record) ? undefined : this.#chooseUnit(record, edge);
    if (exclusion) this.#statistics.explain(record, exclusion);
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
    if (!this.#saved || this.#savedRevision !== this.#versions.revision) {
      const { mode } = this.#options;
      this.#noteSaved({ mode, records: this.#records.save(), versions: this.#versions.save() });
    }
    return this.#saved!;
  }

  /**
   * For when the heap has been restored and nothing is running. Returns whether it has gone on to link
   * code that was compiled since, which changes the heap.
   */
  restore(saved: SavedTiering): boolean {
    const { mode } = this.#options;
    if (this.#order) this.#order.readings = undefined;
    this.#heap.setState(Layout.State.initialHeat, this.#threshold);
    if (saved === this.#saved && this.#savedRevision === this.#versions.revision) return false;

    for (const record of this.#records.restore(saved.records)) {
      this.#releaseUnits(record);
      this.#statistics.forget(record);
    }
    const isSameMode = saved.mode === mode;
    this.#versions.restore(saved.versions, isSameMode);
    this.#noteSaved(isSameMode ? saved : undefined);
    for (const record of this.#records.values()) {
      if (!isSameMode) this.#heap.set(Layout.Proto.heat, record.address, this.#threshold);
      for (const header of this.#cache.headersOf(record.proto)) {
        const unit = record.unitFor(header);
        if (unit.state !== "refused") this.#versions.adopt(unit);
      }
    }
    return isSameMode && this.#savedRevision !== this.#versions.revision;
  }

  #noteSaved(saved: SavedTiering | undefined): void {
    this.#saved = saved;
    this.#savedRevision = this.#versions.revision;
  }

  #releaseUnits(record: ProtoRecord): void {
    for (const unit of record.units.values()) {
      unit.state = "released";
      this.#waiting.delete(unit);
      this.#versions.release(unit);
    }
  }

  /** An exit is cheap beside a compilation, the more so the larger the function. */
  #exitLimit({ record, generation }: Unit): number {
    const bySize =
      (Math.min(this.#threshold, DEFAULT_THRESHOLD) * Math.min(record.proto.code.length, 2000)) /
      5000;
    return (FIRST_EXIT_LIMIT + bySize) * 2 ** (generation - 1);
  }

  #delays(record: ProtoRecord): boolean {
    if (record.reportsToIgnore === undefined) {
      const loads = this.#hotLoads.get(record.proto) ?? 0;
      this.#hotLoads.set(record.proto, loads + 1);
      record.reportsToIgnore = Math.floor(loads / LOADS_PER_DELAY);
    }
    return record.reportsToIgnore-- > 0;
  }

  /** A loop gets a unit of its own only if one call stays in it for long; else its function is enough. */
  #chooseUnit(record: ProtoRecord, edge: Address): Unit {
    if (edge === 0) return record.unitFor(undefined);
    const heap = this.#heap;
    const calls = heap.get(Layout.Proto.callCount, record.address);
    const isSameCall =
      calls <= 1 ||
      calls === record.callsAtLastReport ||
      record.units.get(undefined)?.state === "refused";
    record.callsAtLastReport = calls;
    const target = edge + heap.get(Layout.Instruction.operand, edge);
    const header =
      (target - heap.get(Layout.Proto.instructions, record.address)) / SIZE_OF.Instruction;
    return record.unitFor(isSameCall ? header : undefined);
  }

  #request(unit: Unit): void {
    if (!this.#waiting.has(unit))
      this.#statistics.explain(unit.record, "still waiting for the compiler");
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
      if (unit.state !== "waiting" || this.#cache.isCompiling(unit)) continue;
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
        const relocationTable = buildRelocationTable(this.#heap, this.#records, reading);
        units.push(unit);
        readings.push(reading);
        drafts.push({ relocationTable, generation: unit.generation });
      }
      room -= unit.record.proto.code.length;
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
    if (previous) updateHistory(this.#heap, previous);
    const speculationLevel: SpeculationLevel = LEVEL_THRESHOLDS.filter(
      (count) => unit.generation >= count,
    ).length;
    unit.generation++;
    unit.state = "compiling";
    this.#statistics.counts.compilations++;
    const { mode, dumpIr, verifies } = this.#options;
    const inlinable = (proto: Address): ProtoRecord | undefined => {
      const record = this.#records.get(proto);
      return record?.exclusion(mode) ? undefined : record;
    };
    const namesLinks = Boolean(dumpIr ?? verifies);
    return readProfile(this.#heap, unit, { speculationLevel, inlinable, namesLinks });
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
    this.#versions.install(candidates);
    if (this.#options.isPaced) this.#restsUntil = performance.now() + PACED_REST_MS;
    if (result.wat !== undefined) {
      const names = units.map((unit, index) => `;; unit${index}: ${describe(unit)}\n`);
      dumpWat?.(names.join("") + result.wat);
    }
  }
}

function describe({ record, loopHeader, generation }: Unit): string {
  const loop = loopHeader === undefined ? "" : `, loop at pc ${loopHeader}`;
  return `function ${record.name}, line ${record.proto.lineDefined}${loop}, version ${generation}`;
}
