// A sampling profiler without a timer, since no other thread can reach a VM's memory.
//
// Samples fall due at even intervals of real time. Those that fall in a host function, the collector or
// the JIT are taken when that ends. In a script the profiler cuts the slices of fuel short, which changes
// no count of steps, and a sample is taken at the first look after it fell due. `pace.ts` says how far
// apart the looks are, and which calls across the boundary go untimed.

import { ADDRESS_OF, Layout } from "../../generated/layout.ts";
import { FUEL_PER_SLICE } from "../../abi/limits.ts";
import { Site } from "../../abi/tags.ts";
import type { CpuProfile } from "../types.ts";
import { CallTree } from "./call-tree.ts";
import { nanosecondsIn, Pace } from "./pace.ts";
import { StackReader, type Position, type Profiled } from "./stack-reader.ts";

export enum Activity {
  /** The time is not the VM's. */
  Idle,
  Script,
  /** A host function, whose frame is on top. */
  Host,
  Collector,
  Compiler,
}

const DEFAULT_SAMPLES_PER_SECOND = 1000;
/** Near a sample each slice is of a random length below this, so that the looks keep in step with no loop. */
const SHORT_SLICE = 256;
/** What a look itself takes, in steps. */
const LOOK_STEPS = 64;
/** Until the clock has been read this often since a sample, every call across the boundary is timed. */
const SPARE_READS_PER_MS = 100;
const IS_PROFILED = ADDRESS_OF.vm + Layout.State.isProfiled.offset;
/** A slice that is over at the next safepoint, even one that takes no step. */
const SPENT_SLICE = -1;

/** Viewers know all of these but the JIT's. A script's is for time that no look has placed. */
const ACTIVITY_NAMES = {
  [Activity.Idle]: "(idle)",
  [Activity.Script]: "(program)",
  [Activity.Host]: "(program)",
  [Activity.Collector]: "(garbage collector)",
  [Activity.Compiler]: "(JIT)",
};

/** Samples in a row that are of one place. */
interface Run {
  /** How many samples came before. */
  readonly first: number;
  count: number;
  position: Position | undefined;
}

export class Profiler {
  readonly #machine: Profiled;
  readonly #tree = new CallTree();
  readonly #stack: StackReader;
  readonly #intervalMs: number;
  readonly #startedAt = performance.now();
  readonly #runs: Run[] = [];
  /** The runs of script time that wait for the next look. */
  #unplaced: Run[] = [];
  #sampleCount = 0;
  readonly #steps = new Pace();
  readonly #entries = new Pace();
  /** By id. */
  readonly #hostFunctions: Pace[] = [];
  // As of the last time that the clock was read.
  #readAt = this.#startedAt;
  #msToSample = 0;
  /** How much of that time is left for untimed calls. */
  #untimedNs = 0;
  /** If there have been any, the host may have been away for any time between them. */
  #untimedEntries = 0;
  #readsToSpare: number;
  /** The time in scripts since the last look. */
  #scriptMs = 0;
  #stepsAtLook = 0;
  #stepsAtPoll = 0;
  #activity = Activity.Idle;
  #activityBeforeCollector = Activity.Idle;
  /** What the script is busy with until the next look, if the last one found it at long work. */
  #longWork: Position | undefined = undefined;

  constructor(machine: Profiled, samplesPerSecond = DEFAULT_SAMPLES_PER_SECOND) {
    this.#machine = machine;
    this.#stack = new StackReader(machine, this.#tree);
    this.#intervalMs = this.#msToSample = 1000 / samplesPerSecond;
    this.#readsToSpare = SPARE_READS_PER_MS * this.#intervalMs;
  }

  /** Asking the compiler for code after each short slice would be much of the profile. */
  takePoll(): boolean {
    if (Math.abs(this.#stepsAtLook - this.#stepsAtPoll) < FUEL_PER_SLICE) return false;
    this.#stepsAtPoll = this.#stepsAtLook;
    return true;
  }

  /** For when the host is about to run a script. Gives what `leaveScript` needs. */
  enterScript(): Activity {
    const isSetUp = this.#machine.heap.bytes[IS_PROFILED] !== 0;
    if (!isSetUp || this.#activity !== Activity.Idle || this.#isTimed(this.#entries))
      return this.#enterTimed(isSetUp);
    this.#untimedEntries++;
    this.#activity = Activity.Script;
    return Activity.Idle;
  }

  leaveScript(outer: Activity): void {
    if (this.#untimedEntries > 0) this.#activity = outer;
    else this.#entries.note(this.#timeOf(outer));
  }

  /** For a call of the host function with this id. If this says so, make it with `timeHostFunction`. */
  timesHostFunction(id: number): boolean {
    return this.#isTimed((this.#hostFunctions[id] ??= new Pace()));
  }

  timeHostFunction(id: number, call: () => number): number {
    const outer = this.#switchTo(Activity.Host);
    try {
      return call();
    } finally {
      this.#hostFunctions[id]!.note(this.#timeOf(outer));
      this.#hastenLook();
    }
  }

  during<Result>(activity: Activity, action: () => Result): Result {
    const isScript = activity === Activity.Script;
    const outer = isScript ? this.enterScript() : this.#switchTo(activity);
    try {
      return action();
    } finally {
      if (isScript) this.leaveScript(outer);
      else this.#switchTo(outer);
    }
  }

  beginCollecting(): void {
    this.#activityBeforeCollector = this.#switchTo(Activity.Collector);
  }

  endCollecting(): void {
    this.#switchTo(this.#activityBeforeCollector);
    this.#hastenLook();
  }

  /** The script has come to a place where its frames can be read. See `reportSite` for `detail`. */
  look(site: Site, detail: number): void {
    // A host function such as `require` may run a script without a switch.
    this.#takeDueSamples(Activity.Script);
    const steps = this.#machine.heap.state(Layout.State.steps);
    const sliceSteps = Math.max(steps - this.#stepsAtLook, 0);
    this.#steps.note(this.#scriptMs / (sliceSteps + LOOK_STEPS));
    this.#stepsAtLook = steps;
    this.#scriptMs = 0;

    const isLongWork = site === Site.LongWork && detail > this.#safeSteps;
    const isWanted = isLongWork || this.#unplaced.length > 0;
    const position = isWanted ? this.#stack.read(site, detail) : undefined;
    if (position) {
      for (const run of this.#unplaced) run.position = position;
      this.#unplaced = [];
    }
    this.#longWork = isLongWork ? position : undefined;
    this.#limitSlice(isLongWork ? SPENT_SLICE : this.#nextSlice());
  }

  /** It reads no frame, so the VM may have been stopped anywhere. */
  finish(): CpuProfile {
    this.#takeDueSamples(this.#activity === Activity.Idle ? Activity.Idle : Activity.Script);
    const microseconds = (count: number): number =>
      Math.round((this.#startedAt + count * this.#intervalMs) * 1000);
    // Viewers give the last sample no length.
    const end = { first: this.#sampleCount, count: 0, position: this.#placeOf(Activity.Idle) };
    const samples: number[] = [];
    const timeDeltas: number[] = [];
    let time = microseconds(0);
    for (const { first, count, position } of [...this.#runs, end]) {
      const { node, line } = position ?? this.#placeOf(Activity.Script);
      if (count > 0) node.hit(line, count);
      samples.push(node.id);
      timeDeltas.push(microseconds(first) - time);
      time = microseconds(first);
    }
    const nodes = this.#tree.list();
    return { nodes, startTime: microseconds(0), endTime: time, samples, timeDeltas };
  }

  /** How many steps are sure to be over before the next sample. */
  get #safeSteps(): number {
    return Math.min(nanosecondsIn(this.#msToSample) / this.#steps.worstNs, FUEL_PER_SLICE);
  }

  #nextSlice(): number {
    const steps = this.#safeSteps;
    return steps > SHORT_SLICE ? steps : Math.random() * SHORT_SLICE;
  }

  /** Gives the count of all steps so far. */
  #limitSlice(steps: number): number {
    const { core, heap } = this.#machine;
    heap.setState(Layout.State.operatorStepsToLook, steps);
    return core.limitSlice(steps);
  }

  /** For after something else has used up time that the slice had counted on. */
  #hastenLook(): void {
    this.#machine.core.limitSlice(Math.max(this.#safeSteps, SHORT_SLICE));
  }

  #isTimed({ worstNs }: Pace): boolean {
    return (this.#untimedNs -= worstNs) <= 0;
  }

  /** It is not set up at the start, nor after a restore. */
  #enterTimed(isSetUp: boolean): Activity {
    const outer = this.#switchTo(Activity.Script);
    if (isSetUp) return (this.#hastenLook(), outer);
    this.#machine.heap.bytes[IS_PROFILED] = 1;
    this.#stepsAtLook = this.#limitSlice(this.#nextSlice());
    return outer;
  }

  /** Gives the activity that has ended. */
  #switchTo(activity: Activity): Activity {
    const previous = this.#activity;
    this.#takeDueSamples();
    this.#activity = activity;
    if (activity === Activity.Idle) this.#longWork = undefined;
    return previous;
  }

  /** Switches back, and gives the time since the clock was last read. */
  #timeOf(outer: Activity): number {
    const since = this.#readAt;
    this.#switchTo(outer);
    return this.#readAt - since;
  }

  #takeDueSamples(activity = this.#activity): void {
    const now = performance.now();
    const first = this.#sampleCount;
    const elapsed = now - this.#startedAt;
    const count = Math.floor(elapsed / this.#intervalMs) - first;
    if (activity === Activity.Script) this.#scriptMs += now - this.#readAt;
    if (this.#untimedEntries > 0) {
      this.#entries.note((now - this.#readAt) / this.#untimedEntries);
      activity = Activity.Idle;
    }
    this.#untimedEntries = 0;
    this.#readAt = now;
    this.#msToSample = (first + count + 1) * this.#intervalMs - elapsed;
    if (count > 0) this.#readsToSpare = SPARE_READS_PER_MS * this.#intervalMs;
    this.#untimedNs = --this.#readsToSpare > 0 ? 0 : nanosecondsIn(this.#msToSample);
    if (count <= 0) return;

    this.#sampleCount += count;
    const position = this.#positionIn(activity);
    const last = this.#runs.at(-1);
    if (last && last.position?.node === position?.node && last.position?.line === position?.line) {
      last.count += count;
      return;
    }
    const run = { first, count, position };
    this.#runs.push(run);
    if (!position) this.#unplaced.push(run);
  }

  #positionIn(activity: Activity): Position | undefined {
    if (activity === Activity.Script) return this.#longWork;
    return activity === Activity.Host ? this.#stack.read(Site.Other, 0) : this.#placeOf(activity);
  }

  #placeOf(activity: Activity): Position {
    const tree = this.#tree;
    return { node: tree.child(tree.root, tree.label(ACTIVITY_NAMES[activity])), line: 0 };
  }
}
