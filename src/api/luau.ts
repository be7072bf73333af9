import { Tag } from "../abi/tags.ts";
import { collectFor } from "../vm/collector.ts";
import { MAX_SAMPLES_PER_SECOND, Profiler } from "../vm/profiler/profiler.ts";
import { Anchor, Link } from "../vm/values/anchors.ts";
import {
  anchorOf,
  DISPOSE,
  LuauBuffer,
  LuauTable,
  newHandle,
  type LuauFunction,
  type LuauHandle,
} from "../vm/values/handles.ts";
import { checkNames, limitsOfCall, RUN_OPTIONS, settingsOf, type Settings } from "./options.ts";
import { Session, type CallOptions } from "../vm/runtime.ts";
import { Snapshot } from "./snapshot.ts";
import { chunkOf, DEFAULT_NAME } from "./tools.ts";
import type {
  AsyncRunOptions,
  Class,
  ClassDefinition,
  CpuProfile,
  Dynamic,
  LuauOptions,
  LuauSnapshot,
  LuauStats,
  Program,
  RunOptions,
  TickOptions,
} from "./types.ts";

const COMPILER_POLL_MS = 4;

/** A virtual machine, with its own memory and globals. */
export class Luau {
  /** The globals that all its scripts share. The libraries show through. */
  readonly globals: LuauTable;
  readonly #link = new Link();
  readonly #levels: Settings["compile"];
  readonly #heritable: Settings["heritable"];

  static async create(options: LuauOptions = {}): Promise<Luau> {
    return new Luau(settingsOf(options));
  }

  private constructor(settings: Settings) {
    const session = (this.#link.session = new Session(this.#link, settings));
    this.#levels = settings.compile;
    this.#heritable = settings.heritable;
    this.globals = new LuauTable(new Anchor(this.#link, Tag.Table, session.globals.table));
    if (settings.snapshot) session.restore(settings.snapshot);
    if (settings.seed !== undefined) session.machine.core.seedRandom(settings.seed);
  }

  /**
   * Runs source, bytecode or a function of this VM, and gives the first result.
   *
   * @throws {LuauError}
   */
  run<Result = Dynamic>(program: Program | LuauFunction, options: RunOptions = {}): Result {
    checkNames("option", options, RUN_OPTIONS);
    return this.#start("call", program, options) as Result;
  }

  /** Like `run`, but the script can await promises, and the event loop gets its turns. */
  async runAsync<Result = Dynamic>(
    program: Program | LuauFunction,
    options: AsyncRunOptions = {},
  ): Promise<Result> {
    checkNames("option", options, [...RUN_OPTIONS, "signal"]);
    return this.#start("callAsync", program, options) as Promise<Result>;
  }

  /**
   * Lets `seconds` pass for the `task` library, and runs the tasks that are due. Gives whether any
   * task is still waiting.
   *
   * @throws {LuauError} if the tick as a whole passes a limit.
   */
  tick(seconds: number, options?: TickOptions): boolean {
    if (!Number.isFinite(seconds) || seconds < 0) {
      throw new RangeError(`tick needs the seconds that have passed, not ${String(seconds)}`);
    }
    const { ticker, limits } = this.#link.open;
    if (options === undefined) return ticker.tick(seconds, limits, undefined);
    checkNames("option", options, ["slice", "limits"]);
    const ownLimits = limitsOfCall(options.limits, limits) ?? limits;
    return ticker.tick(seconds, ownLimits, limitsOfCall(options.slice, undefined, "slice"));
  }

  /**
   * Gives the collector up to `timeMs` for work that would otherwise fall within later calls, and says
   * whether some is left. Without `timeMs` it frees all garbage, however long that takes.
   */
  collect(options: { readonly timeMs?: number } = {}): boolean {
    checkNames("option", options, ["timeMs"]);
    const { timeMs } = options;
    if (timeMs !== undefined && (typeof timeMs !== "number" || Number.isNaN(timeMs))) {
      throw new TypeError(`timeMs must be a number, not ${String(timeMs)}`);
    }
    const session = this.#link.open;
    const { core } = session.machine;
    return session.protect(() =>
      timeMs === undefined ? (core.collectFully(), false) : collectFor(core, timeMs),
    );
  }

  /** The program as a function, which has not yet run. */
  load(program: Program, options: Pick<RunOptions, "name"> = {}): LuauFunction {
    checkNames("option", options, ["name"]);
    return newHandle(this.#load(program, options.name)) as LuauFunction;
  }

  /** A table that the host keeps a handle of, and can so share with scripts. */
  createTable(contents: object = {}): LuauTable {
    return new LuauTable(this.#create(contents, Tag.Table, "an array, a plain object or a Map"));
  }

  /** A buffer of so many zeros, or with a copy of these bytes. */
  createBuffer(contents: number | ArrayBuffer | ArrayBufferView): LuauBuffer {
    const bytes = typeof contents === "number" ? new Uint8Array(contents) : contents;
    return new LuauBuffer(this.#create(bytes, Tag.Buffer, "a length or bytes"));
  }

  /** Lets instances of the class go in, as userdata with just what `definition` declares. */
  defineClass<Instance extends object>(
    type: Class<Instance>,
    definition: ClassDefinition<Instance> = {},
  ): void {
    checkNames("option", definition, ["name", "methods", "properties", "operators"]);
    const session = this.#link.open;
    session.protect(() => session.classes.define(type, definition));
  }

  /** Makes `require(name)` give `value`. */
  registerModule(name: string, value: unknown): void {
    if (typeof name !== "string" || value === undefined || value === null) {
      throw new TypeError("registerModule needs a name and a value");
    }
    this.#link.open.registerModule(name, value);
  }

  /** Its whole state, for `restore` and for new VMs to start from. No call may be running. */
  snapshot(): LuauSnapshot {
    return new Snapshot(this.#link.open.save(), this.#heritable);
  }

  /** Goes back, or forward, to a snapshot of this VM or of another. No call may be running. */
  restore(snapshot: LuauSnapshot): void {
    this.#link.open.restore(Snapshot.open(snapshot));
  }

  /** This VM's handle for one that another VM had when it took the snapshot that this one comes from. */
  inherit<Handle extends LuauHandle | LuauFunction>(handle: Handle): Handle {
    const original = anchorOf(handle);
    if (!original) throw new TypeError("inherit needs a handle, or a function of a VM");
    const anchor = this.#link.open.anchors.inherit(original);
    if (anchor) return newHandle(anchor) as Handle;
    throw new Error(
      "the handle has been disposed, or was not in the snapshot that this VM comes from",
    );
  }

  /** Resolves once every function that is hot so far has its compiled code, or never will. */
  async whenCompiled(): Promise<void> {
    for (;;) {
      const machine = this.#link.session?.machine;
      machine?.pollCompiler();
      if (!machine?.tiering.isBusy) return;
      await new Promise((resolve) => setTimeout(resolve, COMPILER_POLL_MS));
    }
  }

  stats(): LuauStats {
    return this.#link.open.machine.stats();
  }

  /** Starts to record where its time goes. No call may be running. */
  startProfiling(options: { readonly samplesPerSecond?: number } = {}): void {
    checkNames("option", options, ["samplesPerSecond"]);
    const { samplesPerSecond: rate } = options;
    if (
      rate !== undefined &&
      !(Number.isInteger(rate) && rate > 0 && rate <= MAX_SAMPLES_PER_SECOND)
    ) {
      throw new RangeError(
        `samplesPerSecond must be a whole number from 1 to ${MAX_SAMPLES_PER_SECOND}, not ${String(rate)}`,
      );
    }
    const { machine, isRunning } = this.#link.open;
    if (isRunning) throw new Error("cannot start profiling while the VM is running a call");
    if (machine.profiler) throw new Error("the VM is being profiled already");
    machine.profiler = new Profiler(machine, rate);
  }

  /** What has been recorded. As JSON it is a `.cpuprofile` file. */
  stopProfiling(): CpuProfile {
    const { machine } = this.#link.open;
    const { profiler } = machine;
    if (!profiler) throw new Error("the VM is not being profiled; call startProfiling first");
    machine.profiler = undefined;
    return profiler.finish();
  }

  /** Ends its calls, rejects those that are waiting, and lets go of its memory. */
  dispose(): void {
    this.#link.session?.close();
  }

  [DISPOSE](): void {
    this.dispose();
  }

  #start(
    how: "call" | "callAsync",
    program: Program | LuauFunction,
    own: AsyncRunOptions,
  ): unknown {
    const session = this.#link.open;
    const { name, args = [], all, signal } = own;
    if (!Array.isArray(args)) throw new TypeError("args must be an array");
    const options: CallOptions = { all, signal, limits: limitsOfCall(own.limits, session.limits) };
    if (typeof program === "function") {
      const callee = anchorOf(program);
      if (callee?.link !== this.#link) throw new TypeError("the function is not one of this VM's");
      return session[how](callee, args, options);
    }
    const main = this.#load(program, name);
    try {
      return session[how](main, args, options);
    } finally {
      main.release();
    }
  }

  #load(program: Program, name = DEFAULT_NAME): Anchor {
    return this.#link.open.load(chunkOf(program, name, this.#levels), name);
  }

  #create(contents: unknown, tag: Tag, expected: string): Anchor {
    const session = this.#link.open;
    const { heap, stack } = session.machine;
    return session.anchor(() => {
      session.writer.push(contents);
      const isFresh = !anchorOf(contents) && heap.tagOf(stack.at(stack.size)) === tag;
      if (!isFresh) throw new TypeError(`expected ${expected}`);
    });
  }
}
