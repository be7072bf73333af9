import { HostOperation, Tag } from "../abi/tags.ts";
import type { Address } from "../bridge/core.ts";
import type { Chunk } from "../decoder/index.ts";
import { SIZE_OF } from "../generated/layout.ts";
import type { CodeStore } from "../jit/stored/code-store.ts";
import { replacingOnly } from "./built-in-modules.ts";
import { build } from "./built/build.ts";
import { BuiltProgram } from "./built/program.ts";
import { Training } from "./built/training.ts";
import { AsyncCalls } from "./calls/async-call.ts";
import { Callbacks, closureFor } from "./calls/callbacks.ts";
import { Calls, NO_OPTIONS } from "./calls/calls.ts";
import { crashReport } from "./calls/crash.ts";
import { Failures } from "./calls/failures.ts";
import { Meter } from "./calls/meter.ts";
import { Ticker } from "./calls/ticker.ts";
import { Classes } from "./classes/classes.ts";
import type { Definition } from "./classes/definition.ts";
import type { ClassHost } from "./classes/members.ts";
import { withdrawCounters } from "./coverage/coverage.ts";
import { declarationsOf } from "./declarations/declarations.ts";
import { Environments } from "./environments.ts";
import type { LuauError } from "./error.ts";
import { Libraries, type BuiltIn } from "./libraries.ts";
import { Lines } from "./lines.ts";
import { loadstring } from "./loading/loadstring.ts";
import type { Levels } from "./loading/source.ts";
import { Sources } from "./loading/sources.ts";
import { Machine, type MachineOptions, type SavedMachine } from "./machine.ts";
import { Modules } from "./require/require.ts";
import { ANY_TABLE, HostNames, moduleName } from "./saving/host-names.ts";
import type { Parts } from "./saving/parts.ts";
import type { TimeZone } from "./time-zones/zone.ts";
import type { AsyncModuleResolver, CallLimits } from "./types.ts";
import { Anchors } from "./values/anchors.ts";
import { Copy } from "./values/copy.ts";
import type { CopyPlan } from "./values/copy-options.ts";
import { copyLimitFor } from "./values/copy-size.ts";
import { LuauTable } from "./values/handles.ts";
import { Anchor, type Lease, type Link, type Owner } from "./values/link.ts";
import { Reader } from "./values/reader.ts";
import { Shapes } from "./values/shapes.ts";
import { bytesToString } from "./values/strings.ts";
import { Writer, type Passage, type Wrappers } from "./values/writer.ts";

/** `LuauOptions` says what these mean. */
export interface RuntimeOptions extends MachineOptions {
  readonly builtIns: readonly BuiltIn[];
  readonly levels: Levels;
  /** For bytecode. The JIT has its own say in whether it is used for code. */
  readonly store?: CodeStore | undefined;
  /** Undefined if calls have none. */
  readonly limits: CallLimits | undefined;
  readonly memoryBytes: number;
  readonly ownGlobals: boolean;
  readonly print: (text: string) => void;
  readonly warn: (text: string) => void;
  readonly write: ((bytes: Uint8Array) => void) | undefined;
  readonly onTaskError: (error: LuauError) => void;
  readonly onInterrupt: (() => void) | undefined;
  readonly resolveModule: AsyncModuleResolver | undefined;
  readonly clock: (() => number) | undefined;
  readonly timeZone: TimeZone | undefined;
}

/**
 * One VM, put together from its parts. None of them knows this class: the machine sees its `Host`, handles
 * see their `Owner`, and the rest are given just the parts that they work with.
 */
export class Runtime implements ClassHost, Owner, Wrappers {
  readonly machine: Machine<ClassHost>;
  readonly environments: Environments;
  readonly sources: Sources;
  readonly modules: Modules;
  readonly calls: Calls;
  readonly ticker: Ticker;
  readonly callbacks: Callbacks;
  readonly classes: Classes;
  readonly hostNames: HostNames;
  readonly training: Training | undefined;
  readonly clock: (() => number) | undefined;
  readonly timeZone: TimeZone | undefined;
  /** The built programs that it has loaded and could use only the bytecode of: why, by their names. */
  readonly stalePrograms = new Map<string, string>();
  readonly #link: Link;
  readonly #options: RuntimeOptions;
  readonly #libraries: Libraries;
  readonly #shapes: Shapes;
  readonly #lines: Lines;
  readonly #asyncCalls: AsyncCalls;
  readonly #write: (bytes: Uint8Array) => void;

  constructor(link: Link, options: RuntimeOptions) {
    const { clock, memoryBytes } = options;
    this.#link = link;
    this.#options = options;
    this.clock = clock && (() => this.callbacks.forBuiltin(clock));
    this.timeZone = options.timeZone;
    const machine = (this.machine = new Machine<ClassHost>(this, options));

    machine.defineFunction("loadstring", () =>
      loadstring(machine, sources, environments, memoryBytes),
    );
    const require = (): number => this.callbacks.guard(() => this.modules.require(this.callbacks));
    require.resume = () => this.callbacks.guard(() => this.modules.resume(this.callbacks));
    machine.defineFunction("require", require);
    machine.hostObjects.sealOwn();
    const libraries = (this.#libraries = new Libraries(machine, options.builtIns));
    const environments = (this.environments = new Environments(
      machine,
      libraries,
      options.ownGlobals,
    ));
    const sources = (this.sources = new Sources(
      machine,
      libraries,
      environments,
      options.levels,
      options.store,
    ));
    const training = (this.training = options.jit.isTraining ? new Training(machine) : undefined);
    this.modules = new Modules(
      machine,
      libraries,
      environments,
      sources,
      options.resolveModule && replacingOnly(options.resolveModule, options.builtIns),
      training,
    );

    const anchors = machine.track(new Anchors(machine, link));
    const reader = new Reader(machine, anchors);
    this.#shapes = new Shapes(machine);
    const writer = new Writer(machine, link, this.#shapes, this);
    const meter = new Meter(machine);
    const currentCall = (): unknown => this.#asyncCalls.current ?? this.calls.count;
    const failures = new Failures(machine, link, reader, meter, sources, currentCall);
    this.calls = new Calls({ machine, anchors, reader, writer, meter, failures }, options.limits);
    this.#asyncCalls = new AsyncCalls(this.calls);
    this.ticker = new Ticker(this.calls, this.#asyncCalls);
    this.callbacks = new Callbacks(this.calls, this.#asyncCalls, this.ticker);
    this.classes = new Classes(machine);
    this.hostNames = new HostNames(machine);

    const lines = (this.#lines = machine.track(new Lines(options.print, memoryBytes)));
    this.#write = options.write ?? ((bytes) => lines.write(bytes));
    // Last, since ending a thread needs all the rest.
    machine.track(this.#asyncCalls);
    if (memoryBytes !== Infinity) machine.core.setMemoryBudget(memoryBytes);
  }

  get memoryBytes(): number {
    return this.#options.memoryBytes;
  }

  get callCount(): number {
    return this.calls.count;
  }

  /** The chunk's top level as a function. `Environments.scopeIn` says what `table` may be. */
  load(chunk: Chunk, name: string, table: Address = this.environments.shared): Anchor {
    return this.calls.anchor(() => {
      const closure = this.sources.loadFile(chunk, name, this.environments.scopeIn(table));
      const program = BuiltProgram.owning(chunk);
      if (program?.staleness) this.stalePrograms.set(program.script.name, program.staleness);
      if (!program) this.training?.noteScript(name, chunk, closure);
      this.machine.stack.push(Tag.Function, closure);
    });
  }

  /** The file of a built program, for the script of this name or else the first. */
  build(name: string | undefined): Promise<Uint8Array<ArrayBuffer>> {
    const [training, modules] = [this.training, this.modules];
    if (!training) throw new Error("only a VM that was created with training: true can build");
    this.#checkIdle("build");
    const { machine, environments, sources } = this;
    const trainee = { machine, environments, sources, modules, training, jit: this.#options.jit };
    return this.calls.protect(() => build(trainee, name));
  }

  createEnvironment(): Anchor {
    return this.calls.anchor(() => this.machine.stack.push(Tag.Table, this.environments.create()));
  }

  registerModule(name: string, value: unknown): void {
    this.#assign(Tag.Table, this.modules.registered, name, value);
  }

  declarations(types: object): string {
    const tableAt = (table: Address): LuauTable =>
      new LuauTable(new Anchor(this.#link, Tag.Table, table));
    const [globals, modules] = [
      tableAt(this.environments.shared),
      tableAt(this.modules.registered),
    ];
    return declarationsOf(this.classes, globals, modules, types);
  }

  save(): SavedMachine {
    this.#checkIdle("take a snapshot");
    return this.#withoutDebugger(() => this.machine.save());
  }

  restore(saved: SavedMachine): void {
    this.#checkIdle("restore a snapshot");
    const restore = (): void => this.#withoutDebugger(() => this.machine.restore(saved));
    const { coverage } = this.machine;
    if (coverage) return coverage.standAside(restore, false);
    restore();
    if (saved.hasCounters) withdrawCounters(this.machine);
  }

  /** For `saving/save.ts` and `saving/restore.ts`, which are given the VM without its debugger and counters. */
  withParts<Result>(action: string, use: (parts: Parts) => Result): Result {
    this.#checkIdle(action);
    const { machine, calls, environments, sources, classes, hostNames } = this;
    const own = {
      libraries: this.#libraries,
      modules: this.modules,
      lines: this.#lines,
      asyncCalls: this.#asyncCalls,
    };
    return this.#withOwnCode(() =>
      use({ machine, calls, environments, sources, classes, hostNames, ...own }),
    );
  }

  /** Ends all that is running or waiting. */
  close(): void {
    this.#link.owner = undefined;
    const thrown = this.#link.ending();
    this.calls.meter.abort({ thrown });
    for (const call of this.#asyncCalls.all) call.cancel(thrown);
  }

  // As the owner of handles.

  call(callee: Anchor, args: readonly unknown[], options = NO_OPTIONS): unknown {
    return this.calls.call(callee, args, options);
  }

  callAsync(callee: Anchor, args: readonly unknown[], options = NO_OPTIONS): Promise<unknown> {
    return this.#asyncCalls.start(callee, args, options);
  }

  get(object: Anchor, key: unknown): unknown {
    const { calls } = this;
    return calls.protect(() => {
      if (this.#libraries.isBuiltIn(key) && this.environments.has(object.address)) {
        this.#libraries.defineGlobals((name) => name === key);
      }
      calls.writer.pushAnchored(object);
      calls.writer.push(key, "key");
      return calls.readResults(calls.perform(HostOperation.Get, 2));
    });
  }

  set(object: Anchor, key: unknown, value: unknown): void {
    this.#assign(object.tag, object.address, key, value);
  }

  next(table: Anchor, position: number): { position: number; entry: [unknown, unknown] } {
    return this.calls.protect(() => {
      const isLibraries = table.address === this.machine.libraries;
      if (isLibraries && position === 0) this.#libraries.defineGlobals(() => true);
      return this.calls.reader.readEntry(table.address, position);
    });
  }

  copy(object: Anchor, plan: CopyPlan): unknown {
    const limit = copyLimitFor(this.#options.memoryBytes);
    const copy = new Copy(this.machine.heap, this.calls.reader, this.#shapes, plan, limit);
    return this.calls.protect(() => copy.of(object.address));
  }

  read(first: Address, count: number): unknown[] {
    return this.calls.protect(() => this.calls.reader.readList(first, count));
  }

  traceback(thread: Anchor): string {
    return this.calls.protect(() => bytesToString(this.machine.traceback(thread.address)));
  }

  hold(tag: Tag, object: Address): Anchor {
    return this.calls.hold(tag, object);
  }

  release(anchor: Anchor, lease: Lease): void {
    this.calls.anchors.release(anchor, lease);
  }

  // As the maker of wrappers.

  closureFor(callback: Function): Address {
    return closureFor(this.machine, callback);
  }

  passageOf(prototype: object | null): Passage | undefined {
    return this.classes.nearest(prototype)?.passage;
  }

  // As the machine's host.

  definitionFor(instance: object): Definition | undefined {
    return this.classes.nearest(Object.getPrototypeOf(instance))?.definition;
  }

  hasClassNamed(name: string): boolean {
    return this.classes.hasNamed(name);
  }

  write(bytes: Uint8Array): void {
    const write = this.#write;
    this.callbacks.forBuiltin(() => write(bytes));
  }

  warn(bytes: Uint8Array): void {
    const { warn } = this.#options;
    this.callbacks.forBuiltin(() => warn(bytesToString(bytes)));
  }

  onSlice(): void {
    const { calls } = this;
    const { onInterrupt } = this.#options;
    calls.meter.check();
    if (!onInterrupt || calls.meter.isAborting) return;
    calls.isInterrupted = true;
    try {
      this.callbacks.forBuiltin(onInterrupt);
    } finally {
      calls.isInterrupted = false;
    }
  }

  onLongWork(): void {
    this.calls.meter.mayGoOn();
  }

  onFailure(): void {
    this.calls.noteFailure();
  }

  onTaskFailure(thread: Address): void {
    const { onTaskError } = this.#options;
    const error = this.calls.failures.describe(thread) as LuauError;
    if (!this.ticker.takesFailure(thread, error))
      this.callbacks.forBuiltin(() => onTaskError(error));
  }

  onWake(): number {
    return this.callbacks.wake();
  }

  onCrash(cause: unknown): Error {
    if (this.#link.owner) {
      this.#link.ending = crashReport(this.machine.heap, cause);
      this.close();
    }
    return this.#link.ending();
  }

  /** Part of a running call is on the engine's stack, which cannot be copied. */
  #checkIdle(action: string): void {
    if (this.calls.isRunning) throw new Error(`cannot ${action} while the VM is running a call`);
  }

  #withOwnCode<Result>(action: () => Result): Result {
    const plainly = (): Result => this.#withoutDebugger(action);
    return this.machine.coverage ? this.machine.coverage.standAside(plainly, true) : plainly();
  }

  #withoutDebugger<Result>(action: () => Result): Result {
    return this.machine.debugger ? this.machine.debugger.standAside(action) : action();
  }

  #assign(tag: Tag, object: Address, key: unknown, value: unknown): void {
    const { calls } = this;
    const { stack } = this.machine;
    calls.protect(() => {
      stack.push(tag, object);
      calls.writer.push(key, "key");
      if (tag === Tag.Table) this.environments.noteAssignment(object, stack.top - SIZE_OF.Value);
      if (typeof key === "string") this.#give(object, key, value);
      else calls.writer.push(value);
      calls.perform(HostOperation.Set, 3);
    });
  }

  /** Pushes a value that is to be a field of `object`, and so has a name that saves can know its functions by. */
  #give(object: Address, key: string, value: unknown): void {
    const { hostNames, calls } = this;
    const isGlobal = object === this.environments.shared;
    const isModule = object === this.modules.registered;
    let hasNames = false;
    if (typeof value === "function" || typeof value === "object") {
      const root = isGlobal ? key : isModule ? moduleName(key) : `${ANY_TABLE}.${key}`;
      hasNames = hostNames.give(root, () => calls.writer.push(value, key));
    } else {
      calls.writer.push(value, key);
    }
    if (isModule) hostNames.modules.set(key, value);
    else if (isGlobal && hasNames) hostNames.globals.set(key, true);
    else if (isGlobal) hostNames.globals.delete(key);
  }
}
