import { isCoreException, type Address } from "../bridge/core.ts";
import type { Chunk } from "../decoder/index.ts";
import { Layout, SIZE_OF } from "../generated/layout.ts";
import { HostOperation, Status, Tag } from "../abi/tags.ts";
import { joinBytes } from "./bytes.ts";
import { ChunkCache } from "./loading/chunk-cache.ts";
import { Machine, type SavedMachine } from "./machine.ts";
import { Activity } from "./profiler/profiler.ts";
import { Modules } from "./require/require.ts";
import { defineLoadstring, Sources } from "./loading/sources.ts";
import { Anchors, type Anchor, type Link } from "./values/anchors.ts";
import { Callbacks } from "./calls/callbacks.ts";
import { Classes } from "./values/classes.ts";
import { Failures } from "./calls/failures.ts";
import { Globals } from "./environments.ts";
import { Account, Meter } from "./calls/meter.ts";
import { HostModules } from "./require/host-modules.ts";
import type { Settings } from "../api/options.ts";
import { Reader } from "./values/reader.ts";
import { bytesToString } from "./values/strings.ts";
import { Task, type Wait } from "./calls/async-call.ts";
import { Ticker } from "./calls/ticker.ts";
import type { CallLimits } from "../api/types.ts";
import { Writer } from "./values/writer.ts";

export interface CallOptions {
  readonly all?: boolean;
  /** In place of the VM's. */
  readonly limits?: CallLimits;
  readonly signal?: AbortSignal;
}

const NO_OPTIONS: CallOptions = {};
const LINE_FEED = 0x0a;
/** While code is being compiled, one call from the host in this many looks whether it has come. */
const CALLS_PER_POLL = 16;
/** What the compiler's work between two of its reports counts for. */
const STEPS_PER_COMPILER_REPORT = 2000;
/** Compiling takes about this many times the source's size, on JavaScript's heap. */
const COMPILER_BYTES_PER_SOURCE_BYTE = 32;

/** Apart from the host's programs, which no script may push out of their cache. */
const loadedStrings = new ChunkCache(1_000_000);

/** One VM as the API uses it. Every way in from the host leads through here. */
export class Session {
  readonly link: Link;
  readonly limits: CallLimits | undefined;
  readonly machine: Machine;
  readonly sources: Sources;
  readonly globals: Globals;
  readonly anchors: Anchors;
  readonly reader: Reader;
  readonly writer: Writer;
  readonly meter: Meter;
  readonly ticker: Ticker;
  readonly callbacks = new Callbacks(this);
  readonly classes: Classes;
  readonly failures = new Failures(this);
  readonly tasks = new Set<Task>();
  /** The innermost task that is running. */
  task: Task | undefined = undefined;
  readonly #modules: Modules;
  readonly #hostModules: HostModules;
  /** How many uses by the host are in progress, inside one another. */
  #depth = 0;
  #callCount = 0;
  #failure: unknown = undefined;
  /** `print` writes what it has so far before it calls a `__tostring`. */
  #unfinishedLine: Uint8Array | undefined = undefined;

  constructor(link: Link, settings: Settings) {
    const { clock, timeZone } = settings;
    const machine = new Machine({
      system: {
        write: (bytes) => this.#write(bytes, settings.print),
        clock: clock && (() => this.callbacks.forBuiltin(clock)),
        timeZone,
      },
      owner: this,
      jit: settings.jit,
      builtIns: settings.builtIns,
      stressCollector: settings.stressCollector,
      onCrash: (cause) => this.#crash(cause),
      onSlice: () => this.meter.check(),
      onLongWork: () => this.meter.mayGoOn(),
      onLoad: (chunk, protos) => this.globals.admit(chunk, protos),
      onFailure: () => void (this.#failure = this.#describeFailure()),
      onWake: () => (this.task ?? this.ticker).continueHostFunction(),
      onTaskFailure: (thread) => this.ticker.reportFailure(thread),
    });
    this.link = link;
    this.limits = settings.limits;
    this.machine = machine;
    this.anchors = machine.track(new Anchors(machine, link));
    this.classes = new Classes(this);
    this.reader = new Reader(machine, this.anchors);
    this.writer = new Writer(this);
    this.meter = new Meter(machine);
    this.ticker = new Ticker(this, settings.onTaskError);
    this.sources = new Sources(machine, {
      ...settings.compile,
      onProgress: () => machine.core.chargeSteps(STEPS_PER_COMPILER_REPORT),
    });
    this.#hostModules = new HostModules(this, settings.resolveModule);
    this.#modules = new Modules(machine, this.sources, this.#hostModules);

    const { memoryBytes } = settings;
    const maxLength = memoryBytes / COMPILER_BYTES_PER_SOURCE_BYTE;
    defineLoadstring(machine, this.sources, { maxLength, namesFiles: false, cache: loadedStrings });
    machine.defineFunction("require", () => this.callbacks.guard(() => this.#modules.require()));
    this.globals = new Globals(machine);
    if (memoryBytes !== Infinity) machine.core.setMemoryBudget(memoryBytes);
    machine.hostObjects.sealOwn();
    machine.track({
      save: () => this.#unfinishedLine,
      restore: (line: Uint8Array | undefined) => void (this.#unfinishedLine = line),
    });
    // Last, since ending a thread needs all the rest.
    machine.track({
      save: () => [...this.tasks].flatMap((task) => task.wait ?? []),
      restore: (waits: Wait[]) => Task.reconcile(this, waits),
    });
  }

  get isRunning(): boolean {
    return this.#depth > 0;
  }

  /** Something that is the same throughout one call from the host. */
  get currentCall(): unknown {
    return this.task ?? this.#callCount;
  }

  /** Runs `action`, which may push, and turns the core's exception into a `LuauError`. */
  protect<Result>(action: () => Result): Result {
    const size = this.#enter();
    try {
      return action();
    } catch (thrown) {
      throw isCoreException(thrown) ? this.#describeFailure() : thrown;
    } finally {
      this.#leave(size);
    }
  }

  /** This is `protect` written out, since hosts make millions of calls. */
  call(callee: Anchor, args: readonly unknown[], options = NO_OPTIONS): unknown {
    const size = this.#enter();
    try {
      this.writer.pushAnchored(callee);
      const count = 1 + this.writer.pushList(args);
      return this.readResults(this.perform(HostOperation.Call, count, options.limits), options.all);
    } catch (thrown) {
      throw isCoreException(thrown) ? this.#describeFailure() : thrown;
    } finally {
      this.#leave(size);
    }
  }

  callAsync(callee: Anchor, args: readonly unknown[], options = NO_OPTIONS): Promise<unknown> {
    return new Task(this, options).run(callee, args);
  }

  get(table: Anchor, key: unknown): unknown {
    return this.protect(() => {
      if (table.address === this.globals.table) {
        this.machine.builtIns.defineGlobals((name) => name === key);
      }
      this.writer.pushAnchored(table);
      this.writer.push(key);
      return this.readResults(this.perform(HostOperation.Get, 2));
    });
  }

  set(table: Anchor, key: unknown, value: unknown): void {
    if (table.address === this.globals.table) this.globals.noteAssignment(key);
    this.#assign(table.tag, table.address, key, value);
  }

  registerModule(name: string, value: unknown): void {
    this.#assign(Tag.Table, this.#modules.cache, HostModules.keyOf(name), value);
    this.#hostModules.register(name);
  }

  /** Anchors the object that `push` leaves on the stack. */
  anchor(push: () => void): Anchor {
    return this.protect(() => {
      push();
      this.perform(HostOperation.Keep, 1);
      return this.anchors.add(this.machine.stack.pop());
    });
  }

  load(chunk: Chunk, name: string): Anchor {
    return this.anchor(() => {
      const closure = this.sources.load(chunk, `@${name}`, this.globals.table);
      this.machine.stack.push(Tag.Function, closure);
    });
  }

  /** Replaces the top `count` values with the operation's results, and gives their count. */
  perform(operation: HostOperation, count: number, ownLimits?: CallLimits): number {
    // A call made by a host function is part of the call that is running.
    const limits = ownLimits ?? (this.meter.isIdle ? this.limits : undefined);
    if (!limits || operation === HostOperation.Keep) return this.#run(operation, count);

    // Collecting for what the host has just made is not the script's time.
    if (this.machine.heap.state(Layout.State.fuel) < 0) this.#run(HostOperation.Keep, count);
    this.meter.start(new Account(limits));
    try {
      return this.#run(operation, count);
    } finally {
      this.meter.stop(true);
    }
  }

  /** `resumeThread`, with the top `count` values. */
  resume(thread: Address, count: number): number {
    const { core, stack, profiler } = this.machine;
    const outer = profiler?.switchTo(Activity.Script);
    try {
      return core.resumeThread(thread, stack.top - count * SIZE_OF.Value, count);
    } finally {
      profiler?.switchTo(outer!);
    }
  }

  /** Gives false if a limit has ended the task. */
  runTask(): boolean {
    const { core, profiler } = this.machine;
    const outer = profiler?.switchTo(Activity.Script);
    try {
      return core.runTask() !== Status.Failed;
    } finally {
      profiler?.switchTo(outer!);
    }
  }

  /** Of the top `count` values, the first or all. */
  readResults(count: number, all = false): unknown {
    const first = this.machine.stack.top - count * SIZE_OF.Value;
    if (all) return this.reader.readList(first, count);
    return count === 0 ? undefined : this.reader.read(first);
  }

  save(): SavedMachine {
    this.#checkIdle("take a snapshot");
    return this.machine.save();
  }

  restore(saved: SavedMachine): void {
    this.#checkIdle("restore a snapshot");
    this.machine.restore(saved);
  }

  /** Ends all that is running or waiting. */
  close(): void {
    this.link.session = undefined;
    const thrown = this.link.ending();
    this.meter.abort({ thrown });
    for (const task of this.tasks) task.cancel(thrown);
  }

  /** Part of a running call is on the engine's stack, which cannot be copied. */
  #checkIdle(action: string): void {
    if (this.isRunning) throw new Error(`cannot ${action} while the VM is running a call`);
  }

  #assign(tag: Tag, owner: Address, key: unknown, value: unknown): void {
    this.protect(() => {
      this.machine.stack.push(tag, owner);
      this.writer.push(key);
      this.writer.push(value);
      this.perform(HostOperation.Set, 3);
    });
  }

  #enter(): number {
    const { machine } = this;
    if (this.#depth > 0) {
      if (this.meter.isAborting) throw this.#describeFailure();
    } else if (this.failures.hasRunOutOfMemory) {
      // What the host passes in needs room before the call comes to a safepoint.
      this.failures.hasRunOutOfMemory = false;
      this.#callCount++;
      this.machine.core.collectIfDue();
    } else if (++this.#callCount % CALLS_PER_POLL === 0) {
      machine.pollCompiler();
    }
    this.#depth++;
    return machine.stack.size;
  }

  #leave(size: number): void {
    // After a crash, the frame may be anywhere.
    if (this.link.session) this.machine.stack.truncate(size);
    if (--this.#depth === 0 && this.meter.isAborting) this.meter.clearAbort();
  }

  #run(operation: HostOperation, count: number): number {
    const { core } = this.machine;
    const profiler = operation === HostOperation.Call ? this.machine.profiler : undefined;
    const outer = profiler?.switchTo(Activity.Script);
    try {
      count = core.runForHost(operation, count);
    } catch (thrown) {
      throw this.#crash(thrown);
    } finally {
      profiler?.switchTo(outer!);
    }
    if (count !== Status.Failed) return count;
    const failure = this.#failure;
    this.#failure = undefined;
    throw failure;
  }

  #describeFailure(): unknown {
    return this.failures.describe(this.machine.heap.state(Layout.State.thread));
  }

  /** Something has passed through the core, such as a trap or an overflow of the engine's own stack. */
  #crash(cause: unknown): Error {
    if (this.link.session) {
      this.link.ending = crashReport(cause);
      this.close();
    }
    return this.link.ending();
  }

  #write(bytes: Uint8Array, print: (text: string) => void): void {
    const line = this.#unfinishedLine ? joinBytes(this.#unfinishedLine, bytes) : bytes;
    const isWhole = line.at(-1) === LINE_FEED;
    this.#unfinishedLine = isWhole ? undefined : line.slice();
    if (isWhole) this.callbacks.forBuiltin(() => print(bytesToString(line.subarray(0, -1))));
  }
}

function crashReport(cause: unknown): () => Error {
  return () => new Error(`the VM cannot be used after this failure: ${String(cause)}`, { cause });
}
