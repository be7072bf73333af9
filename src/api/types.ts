// The API's options and results.

import type { LuauError } from "../vm/error.ts";
import type { LuauFunction, LuauHandle, LuauTable } from "../vm/values/handles.ts";
import type {
  AsyncModuleResolver,
  CallLimits,
  Dynamic,
  LuneLibraryName,
  ModuleResolver,
  Program,
} from "../vm/types.ts";

/** How source becomes bytecode. */
export interface CompileOptions {
  /** The file name that errors give. By default `"script"`. */
  readonly name?: string;
  /** 1, the default, folds constants; 2 also inlines and unrolls, which shows in tracebacks. */
  readonly optimizationLevel?: 0 | 1 | 2;
  /** 0 keeps no lines or names; 1, the default, lines and function names; 2 variable names too. */
  readonly debugLevel?: 0 | 1 | 2;
}

/** What a VM may take: in each call from the host, and in memory. */
export interface Limits extends CallLimits {
  /** For the VM's live data. */
  readonly memoryBytes?: number;
}

/** A compiler for hot functions, from `workerCompiler` or `blockingCompiler` of `luau-jit/node`. */
export interface JitCompiler {
  /** Why it cannot compile, if it cannot. */
  readonly failure: string | undefined;
  /** Ends it. VMs that use it go on with the code that they have. */
  close(): void;
}

/**
 * Where bytecode, feedback and compiled code outlive the process: from `fileCache` of `luau-jit/node`, from
 * `browserCache` of `luau-jit/browser`, or the host's own. Its entries are trusted as the host's own code is.
 * It may lose or cut any of them, and what its methods throw is ignored.
 */
export interface LuauCache {
  /** The entry, if there is one. A key is 64 hexadecimal digits. */
  read(key: string): Uint8Array | undefined;
  /** Makes the entry, or replaces it. */
  write(key: string, bytes: Uint8Array): void;
  /** Adds to the end of the entry, if there is one. */
  append(key: string, bytes: Uint8Array): void;
}

/** Files, processes and the rest of what Lune gives scripts, from `luneLibraries` of `luau-jit/node`. */
export interface LuneLibraries {
  /** For a new VM to call. It sets the globals, and gives a function that makes a library's members. */
  attach(vm: Dynamic): (name: LuneLibraryName) => object;
}

/** A file from `luau-jit build` or `vm.build`, as a `WebAssembly.Module`. It is trusted, unlike bytecode. */
export type BuiltProgram = WebAssembly.Module;

/** What `build` takes. */
export interface BuildOptions {
  /** The name that the script was run under. By default it is the first that the VM loaded. */
  readonly name?: string;
}

/** Shows the JIT's work. Both are called in the middle of a script, and must not use the VM. */
export interface JitDump {
  /** Gets the optimised IR of each function or loop that is compiled. */
  readonly ir?: (text: string) => void;
  /** Gets the text of each WebAssembly module. */
  readonly wasm?: (text: string) => void;
}

/** What `Luau.create` takes. */
export interface LuauOptions extends Omit<CompileOptions, "name"> {
  /** Which hot functions are compiled: by default those marked `--!native` or `@native`. */
  readonly jit?: "flagged" | "all" | "off";
  /** Compiles source so that a debugger can change every variable: none is folded away, and no call is inlined. */
  readonly debuggable?: boolean;
  /** None by default. */
  readonly limits?: Limits;
  /** Gets what each `print` prints, without the line's end. By default `console.log`. */
  readonly print?: (text: string) => void;
  /** In place of `print`: gets the bytes, line ends included, as a view that is good during the call. */
  readonly write?: (bytes: Uint8Array) => void;
  /** Gets what each `warn` says, as `print` would print it. By default `console.warn`. */
  readonly warn?: (text: string) => void;
  /** Gives every script and module globals of its own, as upstream does. By default they share them. */
  readonly ownGlobals?: boolean;
  /** Finds modules for `require`. Without it there are only those of `registerModule`. */
  readonly resolveModule?: AsyncModuleResolver;
  /** Makes it a VM for tools that were written for Lune. It has no global `task`, and no snapshots. */
  readonly lune?: LuneLibraries;
  /** Gets the error of each task that fails. By default it goes to `console.error`. */
  readonly onTaskError?: (error: LuauError) => void;
  /** Tasks wait on the clock, and not for the seconds that are passed to `tick`. */
  readonly realTime?: boolean;
  /**
   * Called every few thousand steps of a running script. What it throws is an error in the script. Of the
   * VM it may use only `abort` and `dispose`.
   */
  readonly onInterrupt?: () => void;
  /** Gets the text of each WebAssembly module that the JIT generates, once the running call is over. */
  readonly onWasm?: (text: string) => void;
  /** Gives scripts the time, in milliseconds since 1970 began. By default the system's. */
  readonly clock?: () => number;
  /** The zone of scripts' local time, such as `"Europe/Berlin"`. By default the system's. */
  readonly timeZone?: string;
  /** Where `math.random` starts, as with `math.randomseed`. By default at random, or as in `snapshot`. */
  readonly seed?: number;
  /** The state to start in. `jit`, each limit, the levels, `ownGlobals` and `timeZone` default to its VM's. */
  readonly snapshot?: LuauSnapshot;
  /** Keeps bytecode and compiled code for later processes. By default there is none. */
  readonly cache?: LuauCache;
  /** Keeps what `build` needs. In Node such a VM compiles on the spot, unless it is given a `compiler`. */
  readonly training?: boolean;
  /** By default a worker that all VMs share, and that keeps out of the way of ticks. */
  readonly compiler?: JitCompiler;
  /** Calls plus turns of loops before a function is compiled. By default 1000; 0 is before its first run. */
  readonly jitThreshold?: number;
  /** For working on the runtime: gets what the JIT makes, as it is installed. */
  readonly dump?: JitDump;
  /**
   * For working on the runtime: the collector takes a step of this many bytes after every allocation, and
   * verifies the heap in every cycle. `Infinity` makes each step a whole cycle.
   */
  readonly stressCollector?: number;
}

/** All of a VM's state at one moment. It lives in memory only. */
export interface LuauSnapshot {
  /** The size of its copy of the VM's memory. */
  readonly byteLength: number;
}

/** What `restore` takes with a save. */
export interface RestoreOptions {
  /** Host functions and instances by name, besides those that globals and registered modules have named. */
  readonly hostValues?: Readonly<Record<string, object>>;
}

/** What `save` takes. */
export interface SaveOptions extends RestoreOptions {
  /** Handles and functions of the VM, which `restore` gives back under the same names. */
  readonly handles?: Readonly<Record<string, LuauHandle | LuauFunction>>;
  /**
   * A task that cannot be saved is saved as if it had been cancelled, and is no error. It goes on in this VM. A
   * function is told the reason for each.
   */
  readonly endTasks?: boolean | ((reason: string) => void);
}

/** What `load` takes. */
export interface LoadOptions {
  /** The file name that errors give. By default `"script"`, or the name that a program was built under. */
  readonly name?: string;
  /**
   * Where it runs: a table from `createEnvironment`. By default `vm.globals`. In `_G`, which is
   * read-only, it has globals of its own and sees the libraries alone. Any other table, such as the `globals`
   * of a thread, becomes the script's globals just as it is.
   */
  readonly environment?: LuauTable;
}

/** What `spawn` takes. */
export type SpawnOptions = Omit<RunOptions, "all">;

/** What `run` takes. */
export interface RunOptions extends LoadOptions {
  /** What a script gets as `...`, or a function as its arguments. */
  readonly args?: readonly unknown[];
  /** Gives an array of all the results, in place of the first. */
  readonly all?: boolean;
  /** For this call, each in place of the VM's. */
  readonly limits?: CallLimits;
}

/** What `runAsync` takes. */
export interface AsyncRunOptions extends RunOptions {
  /** Ends the call, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

/** What `tick` takes. */
export interface TickOptions {
  /** A task that has run this much in one go is paused until the next tick. */
  readonly slice?: CallLimits;
  /** For this tick as a whole, each in place of the VM's. */
  readonly limits?: CallLimits;
}

/** What `check` takes. */
export interface CheckOptions extends Pick<CompileOptions, "name"> {
  /** Finds modules for `require`, as for a VM. Without it nothing is known of them. */
  readonly resolveModule?: ModuleResolver;
  /** The contents of a `.d.luau` file, as from `vm.declarations()`. */
  readonly declarations?: Program;
}

/** What `declarations` takes. */
export interface DeclarationOptions {
  /** Luau types for what is at paths such as `"spawn"`, `"world.find"` and `"@game.start"`, in place of those inferred. */
  readonly types?: Readonly<Record<string, string>>;
}

/** Something that `check` has found. */
export interface Diagnostic {
  /** The name of the source, or of a module that it requires. */
  readonly file: string;
  /** From 1. */
  readonly line: number;
  /** It counts bytes, from 1. */
  readonly column: number;
  /** Only errors make the command fail. */
  readonly severity: "error" | "warning";
  /** What is wrong, without the place. */
  readonly message: string;
  /** The text of the line, up to 1,000 bytes of it. */
  readonly sourceLine: string;
}

/** Something that `checkFiles` has found. */
export interface Report extends Diagnostic {
  /** As the command prints it: the place, the message, and the line with a caret under the column. */
  readonly text: string;
}

/** What `vm.stats()` gives. */
export interface LuauStats {
  /** Live data, and garbage that has not been swept yet. */
  readonly heapBytes: number;
  /** All that its calls have taken, as the limit counts them. A restore brings the count back too. */
  readonly steps: number;
  /** The size of the VM's memory. It never shrinks, and what has not been touched costs nothing. */
  readonly reservedBytes: number;
  /** Cycles of the collector that have ended. */
  readonly collections: number;
  /** All the collector's time, in calls and in `collect`. */
  readonly collectorMs: number;
  /** The longest that the collector has run without a chance to stop. */
  readonly longestCollectorStepMs: number;
  /** Functions that have had compiled code, for themselves or for a loop. */
  readonly compiledFunctions: number;
  /** Loops compiled to be entered while they run. */
  readonly compiledLoops: number;
  /** Functions and loops that this VM has had compiled, for want of another VM's code to share. */
  readonly compilations: number;
  /** Times that a function or a loop has had its code replaced. */
  readonly recompilations: number;
  /** Functions and loops that have started on code from a cache or a built program. */
  readonly storedCodeUses: number;
  /** The built programs whose code this release cannot use, and why. Their bytecode runs instead. */
  readonly stalePrograms: readonly { readonly name: string; readonly reason: string }[];
  /** Times that compiled code met what it did not expect, and left for the interpreter. */
  readonly deoptimizations: number;
  /** The compiler's time for this VM, on its own thread. */
  readonly compileMs: number;
  /** The JIT's time on the VM's thread: ordering code, and installing it. */
  readonly installMs: number;
  /** The most of that in one go. */
  readonly longestInstallMs: number;
  /** Whether something that is hot has yet to get its code; see `whenCompiled`. */
  readonly isCompiling: boolean;
  /** The first functions that were compiled, up to 200. */
  readonly compiled: readonly {
    readonly name: string;
    readonly chunk: string;
    readonly line: number;
  }[];
  /** Hot functions that are not compiled, and why. */
  readonly interpreted: readonly {
    readonly name: string;
    readonly chunk: string;
    readonly line: number;
    readonly reason: string;
  }[];
  /** The first places, up to 200, where compiled code has left for the interpreter: at which line of which function, why and how often. */
  readonly deoptimized: readonly {
    readonly name: string;
    readonly chunk: string;
    readonly line: number;
    readonly exitLine: number;
    readonly reason: string;
    readonly count: number;
  }[];
}
