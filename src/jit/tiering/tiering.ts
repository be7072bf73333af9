// The JIT as a VM sees it. The core reports heat and failed guards, and this chooses the units to queue.

import type { Address } from "../../bridge/core.ts";
import type { Heap } from "../../bridge/heap.ts";
import type { Proto } from "../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import { AT_RESUMPTION } from "../../abi/tags.ts";
import { RESUMPTION, type CompiledProto } from "../compile/profile.ts";
import { CodeCache } from "../link/code-cache.ts";
import type { Load, LoadedProto, ProtoRegistry } from "../registry.ts";
import type { Order } from "../stored/backlog.ts";
import { PREBUILT } from "../stored/prebuilt.ts";
import { orderProgram } from "./ahead-of-time.ts";
import { CodeAccount, type CodeAllowance } from "./code-account.ts";
import { Drafter } from "./drafts.ts";
import { leaveOrders } from "./leftovers.ts";
import { DEFAULT_THRESHOLD, NEVER_HOT, type JitMode, type JitOptions } from "./options.ts";
import { interpretingCost } from "./policy.ts";
import { PrebuiltUnits } from "./prebuilt-units.ts";
import { Queue } from "./queue.ts";
import { mayBeResumed, readFeedback, resumedCalls } from "./read-feedback.ts";
import { Statistics, type JitStats } from "./statistics.ts";
import { HotProtos, type HotProto, type Unit, type Version } from "./units.ts";
import { Versions, type SavedVersions } from "./versions.ts";

export type { JitMode, JitOptions, JitStats };

/** What goes with a copy of the heap. */
export interface SavedTiering {
  readonly mode: JitMode;
  readonly hasVariants: boolean;
  readonly versions: SavedVersions;
}

/**
 * A proto that has to wait is heard of again, though not so often that it slows down. That is after a prime
 * number of events, so that its units take turns to be the one.
 */
const WAITING_HEAT = 5002;
/** More of the same would change nothing for a unit that is urgent already. */
const URGENT_WAITING_HEAT = 20_000;
/** A unit's first code may fail this often before it is replaced; each later one twice as often. */
const FIRST_EXIT_LIMIT = 4;
/** But none more often than this. With the bound on recompilations, that bounds a unit's exits. */
const MAX_EXIT_LIMIT = 200;
/** So many times a resumption's unit is compiled for the sake of further calls. */
const MAX_EXTENSIONS = 6;
/** Code that fails this often more before its successor has come is slower than the interpreter. */
const EXITS_WHILE_WAITING = 100;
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
  readonly #drafter: Drafter;
  readonly #queue: Queue;
  readonly #prebuilt: PrebuiltUnits;
  readonly #startedAt = Date.now();
  readonly #hot: HotProtos;
  readonly #hotLoads = new WeakMap<Proto, number>();
  /** What `save` gives until `#revision` changes. */
  #saved: SavedTiering | undefined = undefined;
  #savedRevision = 0;

  constructor(heap: Heap, registry: ProtoRegistry, options: JitOptions, allowance?: CodeAllowance) {
    const { threshold = DEFAULT_THRESHOLD, cache = new CodeCache() } = options;
    this.#heap = heap;
    this.#registry = registry;
    this.#options = options;
    this.#threshold = Math.min(threshold, NEVER_HOT);
    this.#cache = cache;
    this.#hot = new HotProtos(options.mode);
    this.#statistics = new Statistics(heap);
    const account = allowance && new CodeAccount(allowance, heap.core.table);
    this.#versions = new Versions(
      heap,
      registry,
      this.#hot,
      cache,
      this.#statistics,
      options,
      account,
    );
    this.#drafter = new Drafter(this.#versions, this.#hot, options);
    this.#queue = new Queue(this.#versions, this.#drafter, cache, this.#statistics, options);
    this.#prebuilt = new PrebuiltUnits(this.#versions, this.#statistics);
    heap.setState(Layout.State.initialHeat, this.#threshold);
  }

  /** Whether a hot unit has yet to get its code. */
  get isBusy(): boolean {
    return this.#queue.isBusy;
  }

  /** Installs code that is ready, and starts on more. */
  poll(): void {
    this.#queue.poll();
  }

  isHot(loaded: LoadedProto): boolean {
    return this.#hot.has(loaded);
  }

  /** Whether the function, or its loop that starts at `loopHeader`, has code. */
  hasCode(loaded: LoadedProto, loopHeader?: number): boolean {
    return this.#hot.get(loaded)?.units.get(loopHeader)?.slot !== undefined;
  }

  /** For a chunk that has just come into the registry. */
  noteLoad(load: Load): void {
    if (this.#options.mode !== "off") this.#prebuilt.noteLoad(load);
  }

  /** For when the VM ends: has what is still waiting for code compiled for a later process. */
  leaveOrders(): void {
    const units = this.#queue.leftovers();
    leaveOrders(units, this.#drafter, this.#options, Date.now() - this.#startedAt);
  }

  /** All the code for a program of these chunks. Their top levels must not have been collected. */
  orderProgram(loads: readonly Load[]): Order {
    return orderProgram(loads, this.#versions, this.#hot, this.#drafter);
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
    const dependents = [...this.#hot.units()].filter(
      (unit) =>
        unit.owner.loaded === loaded ||
        unit.versions.some(({ placement }) => placement.protos.includes(loaded)) ||
        this.#queue.isCompilingWith(unit, loaded),
    );
    this.#versions.outdate(loaded);
    this.#drop(dependents);
  }

  /**
   * For a debugger: these protos, and no others, have no code and are not inlined. Unlike invalidated code,
   * what they had is still good, and is linked again once they are hot and free.
   */
  withhold(protos: ReadonlySet<LoadedProto>): void {
    const isWithheld = (loaded: LoadedProto): boolean => protos.has(loaded);
    this.#hot.withheld = protos;
    this.#queue.forgetAddresses();
    this.#drop(
      [...this.#hot.units()].filter(
        ({ owner, versions }) =>
          isWithheld(owner.loaded) ||
          versions.some(({ placement }) => placement.protos.some(isWithheld)),
      ),
    );
  }

  /** For a debugger: drops all code, and from now on compiles variants of protos, or else the protos again. */
  useVariants(variantOf: ((loaded: LoadedProto) => CompiledProto) | undefined): void {
    this.#queue.forgetAddresses();
    this.#drop([...this.#hot.units()]);
    for (const hot of this.#hot.values()) this.#statistics.forget(hot);
    this.#hot.clear();
    this.#hot.variantOf = variantOf;
    this.#noteSaved(undefined);
  }

  /** `edge` is the back edge that the heat ran out at, zero for a call, or `AT_RESUMPTION`. */
  reportHeat(proto: Address, edge: Address): void {
    const since = performance.now();
    const loaded = this.#registry.get(proto)!;
    if (this.#lacksRoomFor(loaded)) return this.#heap.set(Layout.Proto.heat, proto, WAITING_HEAT);
    const hot = this.#hot.getOrAdd(loaded);
    this.#versions.account?.noteHot(loaded);
    hot.heat = this.#answerHeat(hot, edge, since);
    this.#heap.set(Layout.Proto.heat, proto, hot.heat);
  }

  /** Returns whether the code that failed is no longer the unit's. */
  reportExit(id: number, guard: number): boolean {
    this.#statistics.counts.deoptimizations++;
    const version = this.#versions.get(id);
    if (!version) return true;
    this.#statistics.noteExit(version.placement, guard);
    const { unit, failures } = version;
    failures.set(guard, (failures.get(guard) ?? 0) + 1);
    if (unit.versions.at(-1) !== version || unit.slot === undefined) return true;
    if (unit.owner.isPrebuilt) return (this.#prebuilt.reportExit(version), false);
    const excess = ++version.exitCount - this.#exitLimit(unit, version);
    if (unit.state !== "installed") {
      if (excess >= EXITS_WHILE_WAITING) this.#versions.suspend(unit);
    } else if (excess >= 0) {
      this.#queue.add(unit);
      this.poll();
    }
    return false;
  }

  stats(): JitStats {
    for (const { owner } of this.#queue.units())
      this.#statistics.explain(owner, "still waiting for the compiler");
    return this.#statistics.read();
  }

  /** Gives the same object for as long as nothing has changed. */
  save(): SavedTiering {
    if (!this.#saved || this.#savedRevision !== this.#revision) {
      const { mode } = this.#options;
      this.#noteSaved({ mode, hasVariants: this.#hasVariants, versions: this.#versions.save() });
    }
    return this.#saved!;
  }

  /**
   * For when the heap and the registry have been restored. Returns whether it has gone on to link
   * code that was compiled since, which changes the heap.
   */
  restore(saved: SavedTiering): boolean {
    const { mode } = this.#options;
    this.#queue.forgetAddresses();
    this.#heap.setState(Layout.State.initialHeat, this.#threshold);
    if (saved === this.#saved && this.#savedRevision === this.#revision) return false;

    for (const hot of this.#hot.values()) {
      // Counts of calls have gone back, so an equal one no longer means the same call.
      hot.callsAtLastReport = -1;
      if (this.#registry.has(hot.loaded)) continue;
      this.release(hot.loaded);
      this.#statistics.forget(hot);
    }
    const isSameMode = saved.mode === mode && saved.hasVariants === this.#hasVariants;
    this.#versions.restore(saved.versions, isSameMode);
    this.#noteSaved(isSameMode ? saved : undefined);
    for (const loaded of this.#registry.values()) {
      if (!isSameMode) this.#heap.set(Layout.Proto.heat, loaded.address, this.#threshold);
      for (const header of this.#cache.headersOf(this.#hot.variantOf?.(loaded) ?? loaded.proto)) {
        const unit = this.#hot.getOrAdd(loaded).unitFor(header);
        if (unit.state !== "refused" && !this.#versions.account?.isSpent)
          this.#versions.adopt(unit);
      }
    }
    this.#queue.refresh();
    return isSameMode && this.#savedRevision !== this.#revision;
  }

  /** Returns the proto's next heat. */
  #answerHeat(hot: HotProto, edge: Address, since: number): number {
    if (this.#hot.withheld.has(hot.loaded)) {
      this.#statistics.explain(hot, "a debugger may stop in it");
      return WAITING_HEAT;
    }
    if (hot.isPrebuilt)
      return this.#prebuilt.reportHeat(hot, edge === 0 ? undefined : this.#headerOf(hot, edge));
    if (hot.exclusion) {
      this.#statistics.explain(hot, hot.exclusion);
      return NEVER_HOT;
    }
    if (this.#delays(hot)) return Math.max(this.#threshold, DEFAULT_THRESHOLD);
    const mayAskStore = !hot.hasAskedStore && !this.#versions.account?.isSpent;
    if (mayAskStore && this.#adoptStored(hot)) return this.#threshold;
    if (edge === AT_RESUMPTION && !mayBeResumed(hot.loaded)) return WAITING_HEAT;

    const unit = this.#chooseUnit(hot, edge);
    if (edge === AT_RESUMPTION && unit.state === "installed") {
      if (!this.#missesCalls(unit)) return WAITING_HEAT;
      this.#queue.add(unit);
    }
    if (unit.state === "waiting") {
      const words = edge <= AT_RESUMPTION ? hot.loaded.proto.code.length / 2 : this.#spanOf(edge);
      const cost = interpretingCost(hot.heat ?? this.#threshold, words);
      unit.demand += cost;
      unit.totalDemand += cost;
      this.#queue.add(unit);
    }
    this.#queue.poll(since);
    if (unit.state === "installed") return this.#threshold;
    const waitingHeat = this.#queue.isUrgent(unit) ? URGENT_WAITING_HEAT : WAITING_HEAT;
    return Math.max(this.#threshold, waitingHeat);
  }

  /** Even to hear of a proto takes memory. The first few are heard of, so that the statistics give the reason. */
  #lacksRoomFor(loaded: LoadedProto): boolean {
    if (!this.#versions.account?.isSpent || this.#hot.has(loaded)) return false;
    return this.#statistics.isFull && !PREBUILT.has(loaded.load.chunk);
  }

  /** Whether calls have been resumed since the unit's code was made. */
  #missesCalls({ owner: { loaded }, versions, generation }: Unit): boolean {
    if (generation >= MAX_EXTENSIONS) return false;
    const { seen } = versions.at(-1)!.placement.code.relocationTable.feedback[0]!;
    const now = readFeedback(this.#heap, loaded).seen;
    return resumedCalls(loaded, now).length > resumedCalls(loaded, seen).length;
  }

  /** Which units got hot depended on when their code came, so a proto takes all that it had. */
  #adoptStored(hot: HotProto): boolean {
    hot.hasAskedStore = true;
    const hasAdopted = this.#versions.adoptStored(hot);
    if (hasAdopted) this.#queue.refresh();
    return hasAdopted;
  }

  get #hasVariants(): boolean {
    return this.#hot.variantOf !== undefined;
  }

  get #revision(): number {
    return this.#registry.revision + this.#versions.revision;
  }

  #noteSaved(saved: SavedTiering | undefined): void {
    this.#saved = saved;
    this.#savedRevision = this.#revision;
  }

  #drop(units: readonly Unit[]): void {
    for (const unit of units) {
      const { address } = unit.owner.loaded;
      if (unit.versions.length > 0) this.#heap.core.invalidateFrames(address);
      this.#retire(unit);
      this.#versions.drop(unit);
      this.#statistics.forget(unit.owner);
      this.#heap.set(Layout.Proto.heat, address, this.#threshold);
    }
  }

  #retire(unit: Unit): void {
    unit.state = "released";
    unit.owner.units.delete(unit.loopHeader);
    this.#queue.remove(unit);
    this.#prebuilt.forget(unit);
  }

  /** An exit is cheap beside a compilation, the more so the larger the function. */
  #exitLimit({ owner }: Unit, { placement }: Version): number {
    const bySize =
      (Math.min(this.#threshold, DEFAULT_THRESHOLD) *
        Math.min(owner.loaded.proto.code.length, 2000)) /
      5000;
    return Math.min(
      (FIRST_EXIT_LIMIT + bySize) * 2 ** (placement.code.generation - 1),
      MAX_EXIT_LIMIT,
    );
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
    if (edge === AT_RESUMPTION) return hot.unitFor(RESUMPTION);
    const heap = this.#heap;
    const calls = heap.get(Layout.Proto.callCount, hot.loaded.address);
    const isSameCall =
      calls <= 1 ||
      calls === hot.callsAtLastReport ||
      hot.units.get(undefined)?.state === "refused";
    hot.callsAtLastReport = calls;
    return hot.unitFor(isSameCall ? this.#headerOf(hot, edge) : undefined);
  }

  /** The pc that a back edge leads to. */
  #headerOf({ loaded }: HotProto, edge: Address): number {
    if (edge === AT_RESUMPTION) return RESUMPTION;
    const heap = this.#heap;
    const target = edge + heap.get(Layout.Instruction.operand, edge);
    return (target - heap.get(Layout.Proto.instructions, loaded.address)) / SIZE_OF.Instruction;
  }

  /** The words of bytecode that a back edge jumps over. */
  #spanOf(edge: Address): number {
    return -this.#heap.get(Layout.Instruction.operand, edge) / SIZE_OF.Instruction;
  }
}
