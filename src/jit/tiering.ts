// Decides what is compiled and when. The core reports heat and failed guards; this queues units,
// hands them to a compiler in batches, and installs what comes back.

import type { Address } from "../bridge/core.ts";
import type { Heap } from "../bridge/heap.ts";
import type { Chunk } from "../decoder/index.ts";
import { Layout, SIZE_OF } from "../generated/layout.ts";
import { assignBlame, type Version } from "./blame.ts";
import type { BatchResult, Compiler } from "./compiler.ts";
import { Installer } from "./install.ts";
import { Caution, UNIT_LINK } from "./profile.ts";
import { readFingerprint, readProfile, type Reading } from "./read-profile.ts";
import { ProtoRecord, type JitMode, type Unit } from "./records.ts";

export type { JitMode };

export interface JitOptions {
  readonly mode: JitMode;
  /** Calls plus back edges before a proto is compiled. */
  readonly threshold?: number;
  readonly compiler?: Compiler;
  readonly dumpIr?: (text: string) => void;
  readonly dumpWat?: (text: string) => void;
  /** For tests: check the IR after each pass, and throw on a fault in the JIT. */
  readonly verifies?: boolean;
}

export interface HotFunction {
  readonly name: string;
  readonly chunk: string;
  readonly line: number;
}

export interface InterpretedFunction extends HotFunction {
  readonly reason: string;
}

export interface JitStats {
  /** Functions that have had compiled code, for themselves or for a loop. */
  readonly compiledFunctions: number;
  /** Loops compiled to be entered while they run. */
  readonly compiledLoops: number;
  readonly recompilations: number;
  /** Times that a guard failed. */
  readonly deoptimizations: number;
  readonly compileMs: number;
  /** The first functions that were compiled. */
  readonly compiled: readonly HotFunction[];
  /** Hot functions left in the interpreter. */
  readonly interpreted: readonly InterpretedFunction[];
}

export const DEFAULT_THRESHOLD = 1000;
const NEVER_HOT = 2 ** 31 - 1;
/** Bytecode in one batch. Smaller batches arrive sooner; larger ones make fewer modules. */
const BATCH_WORDS = 600;
/** A unit's first code may fail this often before it is replaced; each later one twice as often. */
const FIRST_EXIT_LIMIT = 4;
/** The compilations after which a unit gets each `Caution` above none. The last cannot fail. */
const CAUTION_STEPS = [8, 12] as const;
/** Statistics name no more functions than this. */
const MAX_REPORTED = 200;

export class Tiering {
  readonly #heap: Heap;
  readonly #options: JitOptions;
  readonly #threshold: number;
  readonly #installer: Installer;
  readonly #records = new Map<Address, ProtoRecord>();
  readonly #versions = new Map<number, Version>();
  readonly #waiting = new Set<Unit>();
  readonly #counts = {
    compiledFunctions: 0,
    compiledLoops: 0,
    recompilations: 0,
    deoptimizations: 0,
    compileMs: 0,
  };
  readonly #compiled: HotFunction[] = [];
  readonly #interpreted = new Map<ProtoRecord, InterpretedFunction>();
  #nextVersion = 0;
  #isCompiling = false;

  constructor(heap: Heap, options: JitOptions) {
    this.#heap = heap;
    this.#options = options;
    this.#threshold = Math.min(options.threshold ?? DEFAULT_THRESHOLD, NEVER_HOT);
    this.#installer = new Installer(heap);
    heap.setState(Layout.State.initialHeat, this.#threshold);
  }

  /** Whether a hot unit has yet to get its code. */
  get isBusy(): boolean {
    return this.#isCompiling || this.#waiting.size > 0;
  }

  register(chunk: Chunk, protos: readonly Address[]): void {
    protos.forEach((address, index) =>
      this.#records.set(address, new ProtoRecord(address, chunk, chunk.protos[index]!)),
    );
  }

  /** The collector has freed the proto. */
  release(proto: Address): void {
    for (const unit of this.#records.get(proto)?.units.values() ?? []) {
      unit.state = "released";
      this.#waiting.delete(unit);
      this.#installer.release(unit);
      for (const version of unit.versions) this.#versions.delete(version);
    }
    this.#records.delete(proto);
  }

  /** Installs code that is ready, and starts on more. */
  poll(): void {
    if (!this.isBusy) return;
    this.#options.compiler?.poll();
    this.#startCompiling();
  }

  /** `edge` is the back edge that the heat ran out at, or zero for a call. */
  reportHeat(proto: Address, edge: Address): void {
    const record = this.#records.get(proto)!;
    const exclusion = record.exclusion(this.#options.mode);
    const unit = exclusion
      ? undefined
      : this.#unitFor(record, edge === 0 ? undefined : this.#chooseUnit(record, edge));
    if (exclusion) this.#explain(record, exclusion);
    if (unit?.state === "waiting") this.#request(unit);
    this.poll();
    // A proto that has to wait is heard of again, though not so often that it slows down.
    const heat =
      unit?.state === "installed" ? this.#threshold : Math.max(this.#threshold, DEFAULT_THRESHOLD);
    this.#heap.set(Layout.Proto.heat, proto, exclusion ? NEVER_HOT : heat);
  }

  /** Returns whether the code that failed is no longer the unit's. */
  reportExit(id: number, guard: number): boolean {
    this.#counts.deoptimizations++;
    const version = this.#versions.get(id)!;
    const { unit, failures } = version;
    failures.set(guard, (failures.get(guard) ?? 0) + 1);
    const isCurrent = unit.state === "installed" && unit.versions.at(-1) === id;
    if (!isCurrent) return unit.state === "installed" || unit.state === "refused";
    if (++version.exitCount < this.#exitLimit(unit)) return false;
    this.#request(unit);
    this.poll();
    return false;
  }

  stats(): JitStats {
    return {
      ...this.#counts,
      compileMs: Math.round(this.#counts.compileMs * 10) / 10,
      compiled: [...this.#compiled],
      interpreted: [...this.#interpreted.values()],
    };
  }

  /** An exit is cheap beside a compilation, the more so the larger the function. */
  #exitLimit({ record, versions }: Unit): number {
    const bySize =
      (Math.min(this.#threshold, DEFAULT_THRESHOLD) * Math.min(record.proto.code.length, 2000)) /
      5000;
    return (FIRST_EXIT_LIMIT + bySize) * 2 ** (versions.length - 1);
  }

  /** A loop gets a unit of its own only if one call stays in it for long; else its function is enough. */
  #chooseUnit(record: ProtoRecord, edge: Address): number | undefined {
    const heap = this.#heap;
    const calls = heap.get(Layout.Proto.callCount, record.address);
    const isSameCall =
      calls <= 1 ||
      calls === record.callsAtLastReport ||
      record.units.get(undefined)?.state === "refused";
    record.callsAtLastReport = calls;
    const target = edge + heap.get(Layout.Instruction.operand, edge);
    return isSameCall
      ? (target - heap.get(Layout.Proto.instructions, record.address)) / SIZE_OF.Instruction
      : undefined;
  }

  #unitFor(record: ProtoRecord, loopHeader: number | undefined): Unit {
    let unit = record.units.get(loopHeader);
    if (!unit) {
      unit = { record, loopHeader, state: "waiting", demand: 0, versions: [], slot: undefined };
      record.units.set(loopHeader, unit);
      this.#explain(record, "still waiting for the compiler");
    }
    return unit;
  }

  #request(unit: Unit): void {
    unit.state = "waiting";
    unit.demand++;
    this.#waiting.add(unit);
  }

  #explain(record: ProtoRecord, reason: string): void {
    const isFull = this.#interpreted.size >= MAX_REPORTED && !this.#interpreted.has(record);
    if (isFull || hasCode(record)) return;
    this.#interpreted.set(record, { ...this.#identify(record), reason });
  }

  #identify({ name, address, proto }: ProtoRecord): HotFunction {
    const chunk = this.#heap.stringText(this.#heap.get(Layout.Proto.chunkName, address));
    return { name, chunk, line: proto.lineDefined };
  }

  #refuse(unit: Unit, reason: string): void {
    unit.state = "refused";
    this.#waiting.delete(unit);
    // Earlier code was to be replaced because it keeps failing.
    this.#installer.uninstall(unit);
    this.#explain(unit.record, reason);
  }

  #startCompiling(): void {
    const { compiler, dumpIr, dumpWat, verifies = false } = this.#options;
    if (this.#isCompiling || this.#waiting.size === 0) return;
    if (!compiler?.isReady()) {
      const failure = compiler ? compiler.failure : "there is no compiler";
      if (failure) for (const unit of this.#waiting) this.#refuse(unit, failure);
      return;
    }

    const units: Unit[] = [];
    let words = 0;
    for (const unit of [...this.#waiting].sort((left, right) => right.demand - left.demand)) {
      if (words >= BATCH_WORDS) break;
      words += unit.record.proto.code.length;
      units.push(unit);
    }
    const readings = units.map((unit) => this.#beginVersion(unit));
    const batch = {
      units: readings.map(({ request }) => request),
      dumpsIr: Boolean(dumpIr),
      dumpsWat: Boolean(dumpWat),
      verifies,
    };
    this.#isCompiling = true;
    compiler.submit(batch, (result) => this.#finish(units, readings, result));
  }

  /** Feedback is read only now, as late as can be. */
  #beginVersion(unit: Unit): Reading {
    const previous = this.#versions.get(unit.versions.at(-1) ?? -1);
    if (previous) assignBlame(this.#heap, previous);
    const caution: Caution = CAUTION_STEPS.filter((count) => unit.versions.length >= count).length;
    const reading = readProfile(this.#heap, unit, caution, (proto) => {
      const record = this.#records.get(proto);
      return record?.exclusion(this.#options.mode) ? undefined : record;
    });

    const id = this.#nextVersion++;
    const { records } = reading;
    const fingerprints = records.map((record) => readFingerprint(this.#heap, record));
    this.#versions.set(id, {
      unit,
      records,
      fingerprints,
      guards: [],
      failures: new Map(),
      exitCount: 0,
    });
    reading.links[UNIT_LINK] = id;
    unit.versions.push(id);
    unit.state = "compiling";
    unit.demand = 0;
    this.#waiting.delete(unit);
    return reading;
  }

  #finish(
    units: readonly Unit[],
    readings: readonly Reading[],
    { module, units: results, wat, milliseconds }: BatchResult,
  ): void {
    this.#isCompiling = false;
    this.#counts.compileMs += milliseconds;
    const links = readings.map((reading) => reading.links);
    let functions: unknown[] = [];
    try {
      if (module) functions = this.#installer.instantiate(module, links);
    } catch (error) {
      if (this.#options.verifies) throw error;
      const cause = error instanceof Error ? error.message : String(error);
      results = units.map(() => ({ refusal: `its code could not be loaded: ${cause}` }));
    }
    units.forEach((unit, index) => {
      const result = results[index]!;
      if (unit.state === "released") return;
      if ("refusal" in result) return this.#refuse(unit, result.refusal);

      if (result.ir !== undefined) this.#options.dumpIr?.(`${describe(unit)}\n${result.ir}\n`);
      if (unit.slot !== undefined) this.#counts.recompilations++;
      else if (unit.loopHeader !== undefined) this.#counts.compiledLoops++;
      if (!hasCode(unit.record) && this.#counts.compiledFunctions++ < MAX_REPORTED) {
        this.#compiled.push(this.#identify(unit.record));
      }
      this.#interpreted.delete(unit.record);
      this.#versions.get(unit.versions.at(-1)!)!.guards = result.guards;
      this.#installer.install(unit, functions[index]);
      unit.state = "installed";
    });
    if (wat !== undefined)
      this.#options.dumpWat?.(
        `${units.map((unit, index) => `;; unit${index}: ${describe(unit)}\n`).join("")}${wat}`,
      );
  }
}

function hasCode(record: ProtoRecord): boolean {
  return [...record.units.values()].some((unit) => unit.slot !== undefined);
}

function describe({ record, loopHeader, versions }: Unit): string {
  const loop = loopHeader === undefined ? "" : `, loop at pc ${loopHeader}`;
  return `function ${record.name}, line ${record.proto.lineDefined}${loop}, version ${versions.length}`;
}
