import {
  Luau,
  type LuauError,
  type LuauOptions,
  type LuauTable,
  type LuauThread,
} from "../index.ts";
import { fileModules } from "../node/index.ts";
import type { Options } from "./options.ts";
import { OutputError, type Output } from "./output.ts";

/** Why a script or a task did not run to its end. */
export interface Failure {
  readonly message: string;
  /** A line for each frame. */
  readonly traceback: string;
}

/** So that a loop around `task.wait()` does not keep a core busy. */
const MIN_PAUSE_MS = 1;
/** How often a sleep looks for Ctrl-C and for compiled code. */
const MAX_PAUSE_MS = 20;

/** The VM as upstream's command sets it up. Files and the REPL share it. */
export class Session {
  readonly vm: Luau;
  /** As the environment, it gives each script and module globals of its own, just as upstream does. */
  readonly libraries: LuauTable;
  readonly options: Options;
  readonly output: Output;
  /** Called often while a script runs. */
  watch: (() => void) | undefined = undefined;
  /** Tells of a script or a task that has failed. */
  report: (failure: Failure) => void = () => {};

  constructor(
    options: Options,
    compiling: Pick<LuauOptions, "compiler" | "cache" | "training">,
    output: Output,
  ) {
    const dump = (text: string): void => output.report(text.trimEnd(), "\n");
    this.options = options;
    this.output = output;
    this.vm = Luau.createSync({
      optimizationLevel: options.optimizationLevel,
      debugLevel: options.debugLevel,
      jit: options.jit,
      jitThreshold: options.jitThreshold,
      ...compiling,
      dump: { ir: options.dumpIr ? dump : undefined, wasm: options.dumpWat ? dump : undefined },
      stressCollector: options.stressCollector,
      realTime: true,
      resolveModule: fileModules({ root: ".", unconfined: true }),
      write: (bytes) => this.#writing(() => output.write(bytes)),
      warn: (text) => this.#writing(() => output.report(text, "\n")),
      onTaskError: (error) => this.#writing(() => this.report(this.failureOf(error))),
      onInterrupt: () => {
        this.#writing(() => output.flushIfStale());
        this.watch?.();
      },
    });
    this.libraries = this.vm.globals.get("_G");
  }

  /** Milliseconds until the next tick; undefined if no task is ever going to run. */
  get pause(): number | undefined {
    const seconds = this.vm.timeToNextTask();
    if (seconds === Infinity) return undefined;
    return Math.min(Math.max(seconds * 1000, MIN_PAUSE_MS), MAX_PAUSE_MS);
  }

  /** Ticks for as long as any task is waiting and `isWanted`. */
  runTasks(isWanted = (): boolean => true): void {
    const { vm, output } = this;
    // A tick is a lull to the JIT, which would start its compiler just as the command ends.
    if (this.pause !== undefined) vm.tick(0);
    for (let pause; isWanted() && (pause = this.pause) !== undefined; vm.tick(0)) {
      output.flush();
      Atomics.wait(
        new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)),
        0,
        0,
        pause,
      );
    }
  }

  /** For when no task is left that could resume the script. To wait for ever is no mistake. */
  abandon(script: LuauThread): void {
    if (script.status === "suspended") this.cancel(script, "thread yielded unexpectedly");
  }

  cancel(script: LuauThread, message: string): void {
    this.report({ message, traceback: script.traceback });
    script.cancel();
  }

  /** Upstream shows an error only if it is a string or a number. */
  failureOf({ kind, value, traceback }: LuauError): Failure {
    if (kind === "memory") return { message: "not enough memory", traceback };
    if (typeof value !== "number")
      return { message: typeof value === "string" ? value : "", traceback };
    return { message: this.vm.run("return tostring(...)", { args: [value] }), traceback };
  }

  /** When the output takes no more, no `pcall` may keep the script going. */
  #writing(action: () => void): void {
    try {
      action();
    } catch (error) {
      if (!(error instanceof OutputError)) throw error;
      this.vm.abort(error);
    }
  }
}

export function isUnfinished({ status }: LuauThread): boolean {
  return status === "waiting" || status === "suspended";
}
