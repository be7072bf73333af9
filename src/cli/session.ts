import {
  Luau,
  type LuauError,
  type LuauOptions,
  type LuauTable,
  type LuauThread,
} from "../index.ts";
import { fileModules, luneLibraries } from "../node/index.ts";
import { withExcerpt } from "./input.ts";
import type { Options } from "./options.ts";
import { OutputError, type Output } from "./output.ts";
import type { Paced } from "./pacing.ts";
import type { Watcher } from "./watch.ts";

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
/** Lune prints this before a warning, on standard output. */
const LUNE_WARNING = "[WARN]\n";

/** The VM as upstream's command sets it up. Files and the REPL share it. */
export class Session {
  readonly vm: Luau;
  /** Where scripts run. Luau's `_G` gives each globals of its own, just as upstream does. */
  readonly environment: LuauTable;
  /** Whether scripts have host functions that may give promises. */
  readonly hasPromises: boolean;
  readonly options: Options;
  readonly output: Output;
  /** With `--watch`. */
  readonly watcher: Watcher | undefined;
  /** That of the last file that was run, unless it was a built program. */
  scriptName: string | undefined = undefined;
  /** Called often while a script runs. */
  watch: (() => void) | undefined = undefined;
  /** Tells of a script or a task that has failed. */
  report: (failure: Failure) => void = () => {};

  constructor(options: Options, settings: LuauOptions, output: Output, watcher?: Watcher) {
    const dump = (text: string): void => output.report(text.trimEnd(), "\n");
    this.options = options;
    this.output = output;
    this.watcher = watcher;
    this.hasPromises = Boolean(options.lune || options.host);
    // A child process or the host's own code may write too.
    if (this.hasPromises) output.stopBuffering();
    const write = (bytes: Uint8Array): void => this.#writing(() => output.write(bytes));
    const resolveModule = settings.resolveModule ?? fileModules({ root: ".", unconfined: true });
    this.vm = Luau.createSync({
      optimizationLevel: options.optimizationLevel,
      debugLevel: options.debugLevel,
      debuggable: options.debugging?.debuggable,
      jit: options.jit,
      jitThreshold: options.jitThreshold,
      dump: { ir: options.dumpIr ? dump : undefined, wasm: options.dumpWat ? dump : undefined },
      stressCollector: options.stressCollector,
      realTime: true,
      ownGlobals: Boolean(options.host && !options.lune),
      lune: options.lune
        ? luneLibraries({
            args: options.programArgs,
            stdout: write,
            stderr: output.complain,
            isRedirected: Boolean(options.debugging),
          })
        : undefined,
      write,
      warn: (text) =>
        this.#writing(() =>
          options.lune ? output.print(LUNE_WARNING, text, "\n") : output.report(text, "\n"),
        ),
      onTaskError: (error) => this.#writing(() => this.report(this.failureOf(error))),
      onInterrupt: () => {
        this.#writing(() => output.flushIfStale());
        this.watch?.();
      },
      ...settings,
      resolveModule: watcher?.around(resolveModule) ?? resolveModule,
    });
    this.environment = this.hasPromises ? this.vm.globals : this.vm.globals.get("_G");
  }

  /** Milliseconds until the next tick; undefined if no task is ever going to run. */
  get pause(): number | undefined {
    const seconds = this.vm.timeToNextTask();
    if (seconds === Infinity) return undefined;
    return Math.min(Math.max(seconds * 1000, MIN_PAUSE_MS), MAX_PAUSE_MS);
  }

  tick(): void {
    this.watcher?.reloadSaved(this.vm);
    this.vm.tick(0);
  }

  /** Ticks for as long as any task is waiting and `isWanted`. */
  *runTasks(isWanted = (): boolean => true): Paced {
    const { vm, output } = this;
    // A tick is a lull to the JIT, which would start its compiler just as the command ends.
    if (this.pause !== undefined) vm.tick(0);
    for (let pause; isWanted() && (pause = this.pause) !== undefined; this.tick()) {
      output.flush();
      yield pause;
    }
  }

  /** Reports a script that is stuck, with no task left that could make it go on. */
  abandon(script: LuauThread): void {
    const { status } = script;
    // In Lune a tool may end by yielding.
    if (status === "suspended" && !this.options.lune)
      this.cancel(script, "thread yielded unexpectedly");
    else if (status === "waiting" && this.pause === undefined)
      this.cancel(script, "thread would wait for ever");
  }

  cancel(script: LuauThread, message: string): void {
    this.report({ message, traceback: script.traceback });
    script.cancel();
  }

  /** Upstream shows an error only if it is a string or a number. */
  failureOf(error: LuauError): Failure {
    const { kind, message, value, traceback } = error;
    if (kind === "syntax") return { message: withExcerpt(error), traceback };
    if (kind === "timeout") return { message, traceback };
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
