import type { Address } from "../bridge/core.ts";
import type { CompileOptions } from "../compiler/index.ts";
import type { Chunk } from "../decoder/index.ts";
import { Layout } from "../generated/layout.ts";
import { Status, Tag, ThreadStatus } from "../abi/tags.ts";
import { joinBytes, type Bytes } from "./bytes.ts";
import { Machine, type MachineOptions, type Stats } from "./machine.ts";
import { Activity } from "./profiler/profiler.ts";
import type { FileSystem } from "./require/file-system.ts";
import { defineRequire } from "./require/files.ts";
import { defineLoadstring, Sources } from "./loading/sources.ts";

export interface RunnerOptions extends MachineOptions {
  /** For what `loadstring` and `require` compile. */
  readonly compile?: CompileOptions;
  readonly files: FileSystem;
  /** Gets each failure of a thread that the `task` library resumed, which may be a script's own. */
  readonly onTaskError?: (failure: ScriptFailure) => void;
}

export interface RunOptions {
  /** What the script gets as `...`. */
  readonly args?: readonly string[];
  /** Runs with the globals that the last script left, as each line of a REPL does. */
  readonly keepsGlobals?: boolean;
}

/** Why a script did not run to its end. */
export interface ScriptFailure {
  readonly message: Uint8Array;
  /** A line for each frame. */
  readonly traceback: Uint8Array;
}

/** Runs scripts as upstream's command does: read-only libraries, and a thread and globals for each. */
export class Runner {
  readonly machine: Machine;
  readonly #sources: Sources;
  #globals: Address | undefined;
  /** The thread of the script that ran last. */
  #thread: Address | undefined;

  constructor(options: RunnerOptions) {
    this.machine = new Machine({
      ...options,
      onTaskFailure: (thread) => options.onTaskError?.(this.#failureOf(thread)),
    });
    this.machine.core.useRealTime();
    this.#sources = new Sources(this.machine, options.compile);
    defineLoadstring(this.machine, this.#sources);
    defineRequire(this.machine, this.#sources, options.files);
    this.machine.core.freezeLibraries();
  }

  /** The table of the globals of the script that ran last. */
  get globals(): Address {
    return this.#globals ?? this.#renewGlobals();
  }

  /** Whether the script that ran last has yielded, and has not come to its end since. */
  get isSuspended(): boolean {
    return this.#thread !== undefined && this.machine.hasYielded(this.#thread);
  }

  /**
   * Runs a script until it ends, or yields while tasks are waiting. `label` is `@path` for a file;
   * see `chunk-name.ts`.
   */
  run(chunk: Chunk, label: string, options: RunOptions = {}): ScriptFailure | undefined {
    const { core, stack } = this.machine;
    const { args = [], keepsGlobals = false } = options;
    const globals = keepsGlobals ? this.globals : this.#renewGlobals();
    const thread = core.newCoroutine(this.#sources.load(chunk, label, globals), globals) >>> 0;
    stack.truncate(0);
    for (const arg of args) stack.pushString(arg);
    return this.#resume(thread);
  }

  /** Runs the tasks that are due by the real time. */
  tick(): void {
    const { machine } = this;
    const { core, stack } = machine;
    machine.pollCompiler();
    if (!core.beginTick(0)) return;
    for (let thread; (thread = core.nextTask() >>> 0);) {
      const count = machine.during(Activity.Script, core.runTask);
      if (thread === this.#thread && this.#hasReturned(thread)) stack.pushResults(thread, count);
    }
  }

  /** For when no task is left that could resume the script. */
  abandon(): ScriptFailure | undefined {
    const thread = this.#thread!;
    // To wait for ever is no mistake.
    if (!this.isSuspended || this.machine.core.isInTaskWait(thread)) return undefined;
    return this.cancel("thread yielded unexpectedly");
  }

  /** Ends the script, which is suspended. */
  cancel(reason: string): ScriptFailure {
    const failure = this.#failureOf(this.#thread!, reason);
    this.machine.core.resetThread(this.#thread!);
    return failure;
  }

  /** Passes what the last script returned to its `_PRETTYPRINT`, or else to `print`. */
  printResults(): ScriptFailure | undefined {
    const { machine, globals } = this;
    const { core, heap, stack } = machine;
    if (stack.size === 0) return undefined;
    const printer = [
      machine.field(globals, "_PRETTYPRINT"),
      machine.field(globals, "print"),
      machine.field(machine.globals, "print"),
    ].find((value) => heap.tagOf(value) === Tag.Function)!;
    return this.#resume(core.newCoroutine(heap.objectOf(printer), globals) >>> 0);
  }

  stats(): Stats {
    return this.machine.stats();
  }

  #renewGlobals(): Address {
    const { machine } = this;
    const globals = machine.core.newScriptGlobals(machine.globals) >>> 0;
    machine.setField(machine.heap.state(Layout.State.registry), "globals", Tag.Table, globals);
    return (this.#globals = globals);
  }

  /** Starts a thread with the values on the host's stack, and leaves its results there. */
  #resume(thread: Address): ScriptFailure | undefined {
    const { machine } = this;
    const { core, stack } = machine;
    machine.setField(machine.heap.state(Layout.State.registry), "script", Tag.Thread, thread);
    this.#thread = thread;
    const count = machine.during(Activity.Script, () =>
      core.resumeThread(thread, stack.at(1), stack.size),
    );
    stack.truncate(0);
    if (count === Status.Failed) return this.#failureOf(thread);
    if (this.isSuspended) return core.timeToNextTask() < 0 ? this.abandon() : undefined;
    stack.pushResults(thread, count);
    return undefined;
  }

  #hasReturned(thread: Address): boolean {
    return this.machine.heap.get(Layout.Thread.status, thread) === ThreadStatus.Finished;
  }

  #failureOf(thread: Address, message: Bytes = this.machine.pendingMessage() ?? ""): ScriptFailure {
    return { message: joinBytes(message), traceback: this.machine.traceback(thread) };
  }
}
