// A sampling profiler without a timer, since no other thread can reach a VM's memory.
//
// Samples fall due at even intervals of real time. Those that fall in a host function, the collector or
// the JIT are taken when that ends. In a script the profiler cuts the slices of fuel short, which changes
// no count of steps, and a sample is taken at the first look after it fell due.

import type { Address } from "../../bridge/core.ts";
import { Layout } from "../../generated/layout.ts";
import { Site } from "../../abi/tags.ts";
import type { CpuProfile } from "../types.ts";
import { CallTree } from "./call-tree.ts";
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

const DEFAULT_SAMPLES_PER_SECOND = 10_000;
/** Each slice is of a random length below this, so that the looks keep in step with no loop. */
const MAX_STEPS_BETWEEN_LOOKS = 256;
/** Together about as long as an ordinary slice. */
const LOOKS_PER_POLL = 128;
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
  #lookCount = 0;
  #activity = Activity.Idle;
  #activityBeforeCollector = Activity.Idle;
  /** What the script is busy with until the next look, if the last one found it at long work. */
  #longWork: Position | undefined = undefined;

  constructor(machine: Profiled, samplesPerSecond = DEFAULT_SAMPLES_PER_SECOND) {
    this.#machine = machine;
    this.#stack = new StackReader(machine, this.#tree);
    this.#intervalMs = 1000 / samplesPerSecond;
  }

  /** Asking the compiler for code after each short slice would be much of the profile. */
  get isPollDue(): boolean {
    return this.#lookCount % LOOKS_PER_POLL === 0;
  }

  /** Gives the activity that has ended. */
  switchTo(activity: Activity): Activity {
    const previous = this.#activity;
    this.#takeDueSamples();
    this.#activity = activity;
    if (activity === Activity.Idle) this.#longWork = undefined;
    const { heap } = this.#machine;
    // At the start, and after a restore.
    if (activity === Activity.Script && !heap.state(Layout.State.isProfiled)) {
      heap.setState(Layout.State.isProfiled, 1);
      this.#scheduleLook();
    }
    return previous;
  }

  during<Argument, Result>(
    activity: Activity,
    action: (argument: Argument) => Result,
    argument: Argument,
  ): Result {
    const outer = this.switchTo(activity);
    try {
      return action(argument);
    } finally {
      this.switchTo(outer);
    }
  }

  beginCollecting(): void {
    this.#activityBeforeCollector = this.switchTo(Activity.Collector);
  }

  endCollecting(): void {
    this.switchTo(this.#activityBeforeCollector);
  }

  /** The script has come to a place where its frames can be read. */
  look(site: Site, callee: Address): void {
    this.#lookCount++;
    // A host function such as `require` may run a script without a switch.
    this.#takeDueSamples(Activity.Script);
    const isLongWork = site === Site.LongWork;
    const isWanted = isLongWork || this.#unplaced.length > 0;
    const position = isWanted ? this.#stack.read(site, callee) : undefined;
    if (position) {
      for (const run of this.#unplaced) run.position = position;
      this.#unplaced = [];
    }
    this.#longWork = isLongWork ? position : undefined;
    if (isLongWork) this.#machine.core.limitSlice(SPENT_SLICE);
    else this.#scheduleLook();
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

  #scheduleLook(): void {
    this.#machine.core.limitSlice(Math.floor(Math.random() * MAX_STEPS_BETWEEN_LOOKS));
  }

  #takeDueSamples(activity = this.#activity): void {
    const first = this.#sampleCount;
    const count = Math.floor((performance.now() - this.#startedAt) / this.#intervalMs) - first;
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
