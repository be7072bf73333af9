import { Tag } from "../abi/tags.ts";
import { isBytes } from "../decoder/index.ts";
import { COMPILER_POLL_MS } from "../jit/compiler.ts";
import { luneBuiltIns } from "../modules/lune.ts";
import { collectFor } from "../vm/collector.ts";
import { Coverage, withdrawCounters } from "../vm/coverage/coverage.ts";
import { DEBUGGER_TOOLS } from "../vm/debugger.ts";
import { checkProgramSize, compilingWithin } from "../vm/loading/host-limits.ts";
import {
  builtChunkOf,
  builtProgramOf,
  checkProgram,
  chunkOf,
} from "../vm/loading/host-programs.ts";
import { Profiler } from "../vm/profiler/profiler.ts";
import { forget, reload } from "../vm/reload/reloader.ts";
import { Runtime } from "../vm/runtime.ts";
import { ANY_TABLE } from "../vm/saving/host-names.ts";
import {
  MAX_SAMPLES_PER_SECOND,
  type CallLimits,
  type Class,
  type ClassDefinition,
  type CoverageReport,
  type CpuProfile,
  type Dynamic,
  type Program,
  type ReloadResult,
} from "../vm/types.ts";
import {
  anchorOf,
  DISPOSE,
  LuauBuffer,
  LuauTable,
  LuauThread,
  newHandle,
  type LuauFunction,
  type LuauHandle,
} from "../vm/values/handles.ts";
import { Anchor, Link } from "../vm/values/link.ts";
import { leaveOrdersAtExit } from "./cache.ts";
import { checkNames } from "../vm/checks.ts";
import { limitsOfCall, settingsOf, type Settings } from "./options.ts";
import { restoreSave, saveVm } from "./saves.ts";
import { Snapshot } from "./snapshot.ts";
import { DEFAULT_NAME } from "./tools.ts";
import type {
  AsyncRunOptions,
  BuildOptions,
  BuiltProgram,
  DeclarationOptions,
  LoadOptions,
  LuauOptions,
  LuauSnapshot,
  LuauStats,
  LuneLibraries,
  RestoreOptions,
  RunOptions,
  SaveOptions,
  SpawnOptions,
  TickOptions,
} from "./types.ts";

const LOAD_OPTIONS = ["name", "environment"];
const SPAWN_OPTIONS = [...LOAD_OPTIONS, "args", "limits"];
const RUN_OPTIONS = [...SPAWN_OPTIONS, "all"];
const ASYNC_RUN_OPTIONS = [...RUN_OPTIONS, "signal"];
const CLASS_OPTIONS = ["name", "methods", "properties", "operators", "byValue", "save", "load"];
const NO_SNAPSHOTS = "a VM with the option lune has no snapshots or saves";

/** A virtual machine, with its own memory and globals. */
export class Luau {
  /** The globals that its scripts share. The libraries show through. */
  readonly globals: LuauTable;
  readonly #link = new Link<Runtime>();
  readonly #levels: Settings["levels"];
  readonly #heritable: Settings["heritable"];
  readonly #luneMembersOf: ReturnType<LuneLibraries["attach"]> | undefined;

  /** For the debugger's script. @internal */
  static get debuggerTools(): typeof DEBUGGER_TOOLS & { runtimeOf(vm: object): Runtime } {
    return { ...DEBUGGER_TOOLS, runtimeOf: (vm) => (vm as Luau).#link.open };
  }

  /** Makes a VM. An unknown option is an error. */
  static async create(options: LuauOptions = {}): Promise<Luau> {
    return Luau.createSync(options);
  }

  /** `create` for code that cannot await. */
  static createSync(options: LuauOptions = {}): Luau {
    return new Luau(settingsOf(options));
  }

  private constructor(settings: Settings) {
    const { lune } = settings;
    const builtIns = lune ? luneBuiltIns((name) => this.#luneMembersOf!(name)) : settings.builtIns;
    const runtime = (this.#link.owner = new Runtime(this.#link, { ...settings, builtIns }));
    const { core } = runtime.machine;
    this.#levels = settings.levels;
    this.#heritable = settings.heritable;
    this.globals = new LuauTable(new Anchor(this.#link, Tag.Table, runtime.environments.shared));
    if (settings.snapshot) runtime.restore(settings.snapshot);
    if (settings.jit.backlog) leaveOrdersAtExit(settings.jit.backlog, this.#link);
    if (settings.realTime) core.useRealTime();
    if (settings.seed !== undefined) core.seedRandom(settings.seed);
    this.#luneMembersOf = lune?.attach(this);
  }

  /**
   * Runs source, bytecode, a built program or a function of this VM, and gives the first result.
   *
   * @throws {LuauError} if it does not load, fails or passes a limit.
   */
  run<Result = Dynamic>(
    program: Program | BuiltProgram | LuauFunction,
    options: RunOptions = {},
  ): Result {
    checkNames("option", options, RUN_OPTIONS);
    return this.#start(program, options, (callee, args, limits) =>
      this.#link.open.call(callee, args, { all: options.all, limits }),
    ) as Result;
  }

  /** Like `run`, but the script can await promises, and the event loop gets its turns. */
  async runAsync<Result = Dynamic>(
    program: Program | BuiltProgram | LuauFunction,
    options: AsyncRunOptions = {},
  ): Promise<Result> {
    checkNames("option", options, ASYNC_RUN_OPTIONS);
    const { all, signal } = options;
    return this.#start(program, options, (callee, args, limits) =>
      this.#link.open.callAsync(callee, args, { all, signal, limits }),
    ) as Promise<Result>;
  }

  /**
   * Starts the program as a task, as `task.spawn` does. It runs now until it ends or waits, and goes on in
   * later ticks. If it fails, `onTaskError` gets the error.
   *
   * @throws {LuauError} if it does not load, or passes a limit before it first waits.
   */
  spawn(program: Program | BuiltProgram | LuauFunction, options: SpawnOptions = {}): LuauThread {
    checkNames("option", options, SPAWN_OPTIONS);
    return this.#start(
      program,
      options,
      (callee, args, limits) => new LuauThread(this.#link.open.ticker.spawn(callee, args, limits)),
    );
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
    const { ticker, calls } = this.#link.open;
    const { limits } = calls;
    if (options === undefined) return ticker.tick(seconds, limits, undefined);
    checkNames("option", options, ["slice", "limits"]);
    const ownLimits = limitsOfCall(options.limits, limits) ?? limits;
    return ticker.tick(seconds, ownLimits, limitsOfCall(options.slice, undefined, "slice"));
  }

  /** The seconds until a task is due: 0 if one is, and `Infinity` if none ever will be. */
  timeToNextTask(): number {
    return this.#link.open.ticker.timeToNextTask();
  }

  /**
   * Ends the calls that are running, past any `pcall`, and makes them throw `reason`. It is for a host
   * function or `onInterrupt` to call, and does nothing if no call is running.
   */
  abort(reason: unknown = new Error("the call was aborted")): void {
    const { calls } = this.#link.open;
    if (calls.isRunning) calls.meter.abort({ thrown: reason });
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
    const { calls, machine } = this.#link.open;
    const { core } = machine;
    return calls.protect(() =>
      timeMs === undefined ? (core.collectFully(), false) : collectFor(core, timeMs),
    );
  }

  /** The program as a function, which has not yet run. */
  load(program: Program | BuiltProgram, options: LoadOptions = {}): LuauFunction {
    checkNames("option", options, LOAD_OPTIONS);
    return newHandle(this.#load(program, options)) as LuauFunction;
  }

  /**
   * A table of globals that reads through to `globals`, for scripts to run in as their `environment`. They
   * see neither the globals nor the loaded modules of other environments.
   */
  createEnvironment(): LuauTable {
    return new LuauTable(this.#link.open.createEnvironment());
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

  /** Lets instances of the class go in: as userdata with just what `definition` declares, or by value. */
  defineClass<
    Instance extends object,
    MethodName extends PropertyKey = string,
    PropertyName extends PropertyKey = string,
  >(
    type: Class<Instance>,
    definition: ClassDefinition<Instance, MethodName, PropertyName> = {},
  ): void {
    checkNames("option", definition, CLASS_OPTIONS);
    const { calls, classes } = this.#link.open;
    calls.protect(() => classes.define(type, definition as ClassDefinition<Instance>));
  }

  /** Makes `require(name)` give `value`. */
  registerModule(name: string, value: unknown): void {
    if (typeof name !== "string" || value === undefined || value === null) {
      throw new TypeError("registerModule needs a name and a value");
    }
    this.#link.open.registerModule(name, value);
  }

  /**
   * Gives a loaded module or script new source, or else what the resolver now has for it. Whatever holds one
   * of its functions runs the new code, its data stays, and of its top level only what is new or edited runs.
   * No call may be running.
   *
   * @throws {LuauError} if it does not compile, fails or changes a record. The VM is then as it was.
   */
  reload(name: string, source?: Program): ReloadResult {
    if (typeof name !== "string")
      throw new TypeError("reload needs the name of a module or script");
    return reload(this.#link.open, name, source);
  }

  /** Makes the next `require` of a module load it afresh. Gives whether the VM had such a module. */
  forget(name: string): boolean {
    if (typeof name !== "string") throw new TypeError("forget needs the name of a module");
    return forget(this.#link.open, name);
  }

  /** The text of a `.d.luau` file of its classes, globals and registered modules, for luau-lsp and `check`. */
  declarations(options: DeclarationOptions = {}): string {
    checkNames("option", options, ["types"]);
    const { types = {} } = options;
    if (typeof types !== "object" || types === null) throw new TypeError("types must be an object");
    return this.#link.open.declarations(types);
  }

  /** Its whole state, for `restore` and for new VMs to start from. No call may be running. */
  snapshot(): LuauSnapshot {
    if (this.#luneMembersOf) throw new Error(NO_SNAPSHOTS);
    return new Snapshot(this.#link.open.save(), this.#heritable);
  }

  /**
   * Its whole state as bytes, which `restore` takes in any VM, process or later release. No call may be running.
   *
   * @throws {LuauError} with the path to anything that cannot be saved.
   */
  save(options: SaveOptions = {}): Uint8Array<ArrayBuffer> {
    if (this.#luneMembersOf) throw new Error(NO_SNAPSHOTS);
    return saveVm(this.#link.open, options);
  }

  /**
   * Goes on from what `save` has given, and gives the handles that were named then. Its older handles stop working.
   *
   * @throws {LuauError} if the save is refused. The VM is then as it was.
   */
  restore<Handles = Record<string, Dynamic>>(
    save: Uint8Array | ArrayBuffer,
    options?: RestoreOptions,
  ): Handles;
  /** Goes back, or forward, to a snapshot of this VM or of another. No call may be running. */
  restore(snapshot: LuauSnapshot): void;
  restore(state: LuauSnapshot, options: RestoreOptions = {}): unknown {
    if (this.#luneMembersOf) throw new Error(NO_SNAPSHOTS);
    if (isSave(state)) return restoreSave(this.#link.open, state, options);
    return this.#link.open.restore(Snapshot.open(state));
  }

  /** This VM's handle for one that another VM had when it took the snapshot that this one comes from. */
  inherit<Handle extends LuauHandle | LuauFunction>(handle: Handle): Handle {
    const original = anchorOf(handle);
    if (!original) throw new TypeError("inherit needs a handle, or a function of a VM");
    const anchor = this.#link.open.calls.anchors.inherit(original);
    if (anchor) return newHandle(anchor) as Handle;
    throw new Error(
      "the handle has been disposed, or was not in the snapshot that this VM comes from",
    );
  }

  /** Resolves once every function that is hot so far has its compiled code, or never will. */
  async whenCompiled(): Promise<void> {
    for (;;) {
      const machine = this.#link.owner?.machine;
      machine?.pollCompiler();
      if (!machine?.tiering.isBusy) return;
      await new Promise((resolve) => setTimeout(resolve, COMPILER_POLL_MS));
    }
  }

  /** Figures of its memory, its collector and the JIT. */
  stats(): LuauStats {
    const { machine, stalePrograms } = this.#link.open;
    const stale = Array.from(stalePrograms, ([name, reason]) => ({ name, reason }));
    return { ...machine.stats(), stalePrograms: stale };
  }

  /**
   * The file of a built program: a script that this VM has run, the modules that it requires, and compiled
   * code for the types that they have met. The VM must have been created with `training`.
   *
   * @throws {LuauError} if a module that the script has yet to require does not compile.
   */
  async build(options: BuildOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
    checkNames("option", options, ["name"]);
    return this.#link.open.build(options.name);
  }

  /** Starts to record where its time goes, by default 1,000 times a second. No call may be running. */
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
    const { machine, calls } = this.#link.open;
    if (calls.isRunning) throw new Error("cannot start profiling while the VM is running a call");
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

  /**
   * Starts to count how often each line and function runs, in the code that is loaded and in all that is to come.
   * `filter` chooses files by their names. No call may be running.
   */
  startCoverage(options: { readonly filter?: (name: string) => boolean } = {}): void {
    checkNames("option", options, ["filter"]);
    const { filter = (): boolean => true } = options;
    if (typeof filter !== "function") throw new TypeError("filter must be a function");
    const { machine, calls, sources, training } = this.#link.open;
    if (calls.isRunning) throw new Error("cannot start coverage while the VM is running a call");
    if (machine.coverage) throw new Error("the VM is counting coverage already");
    if (training) throw new Error("a VM that is training cannot count coverage");
    machine.coverage = calls.protect(() => new Coverage(machine, sources, filter));
  }

  /** The counts so far. Counting goes on. */
  readCoverage(): CoverageReport {
    return this.#coverage.report();
  }

  /** Gives the counts, and takes the counters out of the code. No call may be running. */
  stopCoverage(): CoverageReport {
    const coverage = this.#coverage;
    const { machine, calls } = this.#link.open;
    if (calls.isRunning) throw new Error("cannot stop coverage while the VM is running a call");
    const report = coverage.report();
    machine.coverage = undefined;
    calls.protect(() => withdrawCounters(machine));
    return report;
  }

  /** Ends its calls, rejects those that are waiting, and lets go of its memory. `using` does this too. */
  dispose(): void {
    const { owner } = this.#link;
    if (owner && !owner.calls.isRunning) owner.machine.tiering.leaveOrders();
    owner?.close();
  }

  [DISPOSE](): void {
    this.dispose();
  }

  get #coverage(): Coverage {
    const { coverage } = this.#link.open.machine;
    if (coverage instanceof Coverage) return coverage;
    throw new Error("the VM is not counting coverage; call startCoverage first");
  }

  /** Gives `start` the program as a function, and its checked arguments and limits. */
  #start<Result>(
    program: Program | BuiltProgram | LuauFunction,
    options: SpawnOptions,
    start: (callee: Anchor, args: readonly unknown[], limits: CallLimits | undefined) => Result,
  ): Result {
    const { args = [] } = options;
    const limits = limitsOfCall(options.limits, this.#link.open.calls.limits);
    if (!Array.isArray(args)) throw new TypeError("args must be an array");
    if (typeof program === "function") {
      const callee = anchorOf(program);
      if (callee?.link !== this.#link) throw new TypeError("the function is not one of this VM's");
      if (options.environment === undefined) return start(callee, args, limits);
      throw new TypeError("a function keeps the environment that it was loaded in");
    }
    const main = this.#load(program, options, limits);
    try {
      return start(main, args, limits);
    } finally {
      main.release();
    }
  }

  #load(program: Program | BuiltProgram, options: LoadOptions, ownLimits?: CallLimits): Anchor {
    const { name = DEFAULT_NAME, environment = this.globals } = options;
    const runtime = this.#link.open;
    const table = anchorOf(environment);
    if (table?.link !== this.#link || table.tag !== Tag.Table) {
      throw new TypeError("environment must be a table of this VM, as from createEnvironment");
    }
    // A script runs in the shared globals even if the host has disposed of its handle of them.
    const address = options.environment === undefined ? table.object : table.address;
    if (!(program instanceof WebAssembly.Module)) {
      checkProgram(program);
      checkProgramSize(program as Program, name, this.#heritable.limits?.memoryBytes ?? Infinity);
      const limits = ownLimits ?? runtime.calls.limits;
      // As in a REPL, it gets globals that other code has too, and that are not an environment's.
      const hasMutableLibraries =
        options.environment !== undefined &&
        !runtime.calls.protect(() => runtime.environments.has(address));
      const onProgress = limits && compilingWithin(limits, name);
      const { optimizationLevel, debugLevel, isDebuggable } = this.#levels;
      const settings = {
        optimizationLevel,
        debugLevel,
        isDebuggable,
        hasMutableLibraries,
        onProgress,
      };
      const chunk = chunkOf(program as Program, name, settings, runtime.sources.store);
      return runtime.load(chunk, name, address);
    }
    const built = builtProgramOf(program, name);
    return runtime.load(
      builtChunkOf(built, built.script),
      options.name ?? built.script.name,
      address,
    );
  }

  #create(contents: unknown, tag: Tag, expected: string): Anchor {
    const { calls, machine, hostNames } = this.#link.open;
    const { heap, stack } = machine;
    return calls.anchor(() => {
      hostNames.give(ANY_TABLE, () => calls.writer.push(contents, "contents"));
      const isFresh = !anchorOf(contents) && heap.tagOf(stack.at(stack.size)) === tag;
      if (!isFresh) throw new TypeError(`expected ${expected}`);
    });
  }
}

function isSave(state: unknown): state is Uint8Array | ArrayBuffer {
  return isBytes(state) || Reflect.get(Object(state), Symbol.toStringTag) === "ArrayBuffer";
}
