// The units that wait for code. Each gets what another VM has had made for it, or else goes to the
// compiler in a batch, when `policy.ts` says so.

import type { Heap } from "../../bridge/heap.ts";
import { Layout } from "../../generated/layout.ts";
import type { Compiler } from "../compiler.ts";
import type { CodeCache, Job } from "../link/code-cache.ts";
import type { LoadedProto, ProtoRegistry } from "../registry.ts";
import { workUntil, type Work } from "../work.ts";
import { NO_ROOM_FOR_CODE } from "./code-account.ts";
import type { Drafted, Drafter } from "./drafts.ts";
import { describeUnit, nameUnits } from "./dumps.ts";
import type { JitOptions } from "./options.ts";
import { isWorthLinking, Policy } from "./policy.ts";
import type { Reading } from "./read-profile.ts";
import type { Statistics } from "./statistics.ts";
import type { Unit } from "./units.ts";
import type { Candidate, Versions } from "./versions.ts";

/** A batch that is with the compiler. */
interface Order {
  readonly job: Job;
  readonly units: readonly Unit[];
  /** Undefined once the heap has been restored, and their addresses mean nothing. */
  readings: readonly Reading[] | undefined;
}

/** A batch whose feedback is being read. Its units count as waiting until that is done. */
interface Drafting {
  readonly work: Work<Drafted[]>;
  /** Those that it has begun on, each with the generation that it had then. */
  readonly generations: Map<Unit, number>;
}

/** Bytecode in one batch. Smaller batches arrive sooner; larger ones make fewer modules. */
const BATCH_WORDS = 600;
/** The compiler is slowest at first, when the hottest units wait. So batches grow by this for each unit. */
const BATCH_GROWTH_WORDS = 15;
/** When paced, a batch takes no more units once reading their feedback has taken this long. */
const PACED_BATCH_MS = 0.2;
/** When paced, reading is put down after this long, and no other job is begun. */
const PACED_READING_MS = 0.4;
/** When paced, the next job waits this long after that, or after code is installed, and so for another tick. */
const PACED_REST_MS = 1.5;
/** When paced, a batch with more bytecode than this, inlined or not, travels in pieces. */
const PACED_MESSAGE_WORDS = 500;

export class Queue {
  readonly #heap: Heap;
  readonly #registry: ProtoRegistry;
  readonly #drafter: Drafter;
  readonly #cache: CodeCache;
  readonly #statistics: Statistics;
  readonly #versions: Versions;
  readonly #options: JitOptions;
  readonly #policy: Policy;
  readonly #waiting = new Set<Unit>();
  #order: Order | undefined = undefined;
  #drafting: Drafting | undefined = undefined;
  #readingMs = PACED_READING_MS;
  #restsUntil = 0;
  /** Those that may find code in the cache, as of these revisions of the cache and the registry. */
  #unsearched = new Set<Unit>();
  #searchedAt: number | undefined = undefined;

  constructor(
    versions: Versions,
    drafter: Drafter,
    cache: CodeCache,
    statistics: Statistics,
    options: JitOptions,
  ) {
    this.#heap = versions.heap;
    this.#registry = versions.registry;
    this.#drafter = drafter;
    this.#cache = cache;
    this.#statistics = statistics;
    this.#versions = versions;
    this.#options = options;
    this.#policy = new Policy(options.compiler?.thread ? options.threshold : 0);
  }

  get isBusy(): boolean {
    return this.#order !== undefined || this.#waiting.size > 0;
  }

  /** Those that have yet to get their code. */
  units(): Unit[] {
    return [...(this.#order?.units ?? []), ...this.#waiting].filter(
      ({ state }) => state === "waiting" || state === "compiling",
    );
  }

  isUrgent(unit: Unit): boolean {
    return this.#policy.isUrgent(unit);
  }

  /** Those that a later process would gain by, the best first. */
  leftovers(): Unit[] {
    return this.units().filter(isWorthLinking).sort(byPrecedence);
  }

  /** Whether the unit is with the compiler, which may inline the proto in it. */
  isCompilingWith(unit: Unit, loaded: LoadedProto): boolean {
    const reading = this.#order?.readings?.[this.#order.units.indexOf(unit)];
    return reading?.protos.includes(loaded) ?? false;
  }

  remove(unit: Unit): void {
    this.#waiting.delete(unit);
    this.#unsearched.delete(unit);
  }

  /** For when the heap has been restored, or what has been read of it is not to be installed unchecked. */
  forgetAddresses(): void {
    // A host that rolls back in every tick must still get its code in the end.
    if (this.#drafting) this.#readingMs *= 2;
    this.#drafting = undefined;
    if (this.#order) this.#order.readings = undefined;
  }

  /** For when units have got or lost code by other means. */
  refresh(): void {
    this.#searchedAt = undefined;
    this.#updateWaiting();
  }

  /** `since` is when the JIT took over the thread, which it is not to keep for two long jobs in a row. */
  poll(since = performance.now()): void {
    if (!this.isBusy) return;
    this.#options.compiler?.poll();
    if (this.#order?.job.done) {
      if (this.#isResting(since)) return;
      this.#finishOrder();
      if (this.#options.isPaced) return;
    }
    if (this.#versions.account?.isSpent) return this.#turnAway();
    if (!this.#order && !this.#adopt()) this.#orderIfDue(since);
  }

  add(unit: Unit): void {
    if (!this.#waiting.has(unit)) this.#unsearched.add(unit);
    this.#waiting.add(unit);
    unit.state = "waiting";
    this.#policy.noteDemand(unit);
  }

  /** The waiting units that no other VM is having compiled. */
  #wanted(): Unit[] {
    return [...this.#waiting].filter((unit) => this.#isWanted(unit));
  }

  #isWanted({ state, owner, loopHeader }: Unit): boolean {
    return state === "waiting" && !this.#cache.isCompiling(owner.proto, loopHeader);
  }

  /** Takes at most one module's worth of code from the cache, so that no poll takes long. */
  #adopt(): boolean {
    if (this.#cache.revision === 0) return false;
    const revision = this.#cache.revision + this.#registry.revision;
    if (this.#searchedAt !== revision) this.#unsearched = new Set(this.#waiting);
    this.#searchedAt = revision;
    for (const unit of this.#unsearched) {
      this.#unsearched.delete(unit);
      if (this.#isWanted(unit) && this.#versions.adopt(unit)) return (this.#updateWaiting(), true);
    }
    return false;
  }

  /** They go back to the interpreter, and come again when it next finds them hot. */
  #turnAway(): void {
    this.#drafting = undefined;
    for (const unit of this.#waiting) {
      if (unit.slot !== undefined) this.#versions.suspend(unit);
      this.#statistics.explain(unit.owner, NO_ROOM_FOR_CODE);
      this.remove(unit);
    }
    this.#updateWaiting();
  }

  #updateWaiting(): void {
    for (const unit of this.#waiting) if (unit.state !== "waiting") this.#waiting.delete(unit);
    this.#policy.review(this.#waiting);
  }

  #isResting(since: number): boolean {
    if (!this.#options.isPaced) return false;
    const now = performance.now();
    if (now - since > this.#readingMs) this.#restsUntil = now + PACED_REST_MS;
    return now < this.#restsUntil;
  }

  #orderIfDue(since: number): void {
    const { compiler } = this.#options;
    if (this.#isIdle()) this.#policy.noteIdle();
    const admitted = compiler && this.#policy.admits(compiler.thread === "running");
    const isReady = admitted && compiler.isReady();
    const failure = compiler ? compiler.failure : "there is no compiler";
    if (failure) {
      for (const unit of this.#wanted()) this.#versions.refuse(unit, failure);
      return this.#updateWaiting();
    }
    if (!isReady || this.#isResting(since)) return;
    if (!this.#isDraftingWanted()) {
      const units = this.#wanted().filter(
        (unit) => admitted === "all" || this.#policy.isUrgent(unit),
      );
      const generations = new Map<Unit, number>();
      this.#drafting =
        units.length > 0 ? { work: this.#draft(units, generations), generations } : undefined;
    }
    if (this.#drafting) this.#continueDrafting(compiler!, this.#drafting, since);
  }

  /** Since it was put down, a unit may have been released, or have had code made by another VM. */
  #isDraftingWanted(): boolean {
    const begun = this.#drafting && [...this.#drafting.generations];
    return begun?.every(([unit, was]) => this.#isWanted(unit) && unit.generation === was) ?? false;
  }

  /** Whether no script is running. */
  #isIdle(): boolean {
    const heap = this.#heap;
    const bottom = heap.get(Layout.Thread.frames, heap.state(Layout.State.mainThread));
    return heap.state(Layout.State.frame) === bottom;
  }

  *#draft(wanted: Unit[], generations: Map<Unit, number>): Work<Drafted[]> {
    const deadline = this.#options.isPaced ? performance.now() + PACED_BATCH_MS : Infinity;
    const drafted: Drafted[] = [];
    let room = Math.min(BATCH_WORDS, this.#statistics.counts.compilations * BATCH_GROWTH_WORDS);
    for (const unit of wanted.sort(byPrecedence)) {
      generations.set(unit, unit.generation);
      // Feedback is read only now, as late as can be.
      drafted.push(yield* this.#drafter.draftInSteps(unit));
      room -= unit.owner.loaded.proto.code.length;
      if (room < 0 || performance.now() >= deadline) break;
    }
    // What counts is recent heat: a function may have been inlined where it was hot.
    for (const unit of wanted) unit.demand /= 2;
    return drafted;
  }

  #continueDrafting(compiler: Compiler, drafting: Drafting, since: number): void {
    const deadline = this.#options.isPaced ? since + this.#readingMs : Infinity;
    // Work that has thrown cannot go on.
    this.#drafting = undefined;
    const step = workUntil(drafting.work, deadline);
    if (step.done) return this.#startOrder(compiler, [...drafting.generations.keys()], step.value);
    this.#drafting = drafting;
    this.#restsUntil = performance.now() + PACED_REST_MS;
  }

  #startOrder(compiler: Compiler, units: Unit[], drafted: readonly Drafted[]): void {
    const { dumpIr, dumpWat, verifies = false, isPaced } = this.#options;
    const store = units[0]!.owner.isVariant ? undefined : this.#options.store;
    const readings = drafted.map(({ reading }) => reading);
    const drafts = drafted.map(({ draft }) => draft);
    units.forEach((unit, index) => {
      unit.generation = drafts[index]!.generation;
      unit.state = "compiling";
    });
    this.#readingMs = PACED_READING_MS;
    this.#statistics.counts.compilations += units.length;
    const words = readings
      .flatMap(({ protos }) => protos)
      .reduce((sum, { proto }) => sum + proto.code.length, 0);
    const batch = {
      units: readings.map(({ request }) => request),
      dumpsIr: Boolean(dumpIr),
      dumpsWat: Boolean(dumpWat),
      verifies,
      keepsBinary: store !== undefined,
      travelsInPieces: isPaced && words > PACED_MESSAGE_WORDS,
    };
    this.#order = { job: this.#cache.compile(compiler, batch, drafts, store), units, readings };
    this.#updateWaiting();
    this.#finishOrder();
  }

  #finishOrder(): void {
    if (!this.#order?.job.done) return;
    const { units, readings } = this.#order;
    const { result, outcomes } = this.#order.job.done;
    const { dumpIr, dumpWat } = this.#options;
    this.#order = undefined;
    this.#statistics.counts.compileMs += result.milliseconds;
    this.#policy.noteCompiled(result.milliseconds);

    const candidates: Candidate[] = [];
    units.forEach((unit, index) => {
      const [outcome, report] = [outcomes[index]!, result.units[index]!];
      if (!("refusal" in outcome)) this.#versions.account?.noteCompiled(unit.owner.loaded, outcome);
      if (unit.state === "released") return;
      if ("ir" in report && report.ir !== undefined)
        dumpIr?.(`${describeUnit(unit)}\n${report.ir}\n`);
      if ("refusal" in outcome) this.#versions.refuse(unit, outcome.refusal);
      else if (readings) candidates.push({ unit, code: outcome, linked: readings[index]! });
      // It gets its code from the cache, like any other VM's.
      else this.add(unit);
    });
    // The host may have invalidated some, when it was given a dump.
    this.#versions.install(candidates.filter(({ unit }) => unit.state !== "released"));
    if (this.#options.isPaced) this.#restsUntil = performance.now() + PACED_REST_MS;
    if (result.wat !== undefined) dumpWat?.(nameUnits(result.wat, units, this.#versions));
  }
}

/** Code that keeps failing is replaced first. */
function byPrecedence(left: Unit, right: Unit): number {
  return (
    Math.sign(right.versions.length) - Math.sign(left.versions.length) || right.demand - left.demand
  );
}
