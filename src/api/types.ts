// The API's public types. They refer to nothing internal, so that its declarations stay small.

import type { LuauError } from "../vm/calls/error.ts";

/** What comes from a script, of whose type only the host can know. */
// oxlint-disable-next-line typescript/no-explicit-any
export type Dynamic = any;

/** Source as text, or the contents of a file of source or of bytecode. */
export type Program = string | Uint8Array;

export interface CompileOptions {
  /** The file name that errors give. By default `"script"`. */
  readonly name?: string;
  /** 1, the default, folds constants; 2 also inlines and unrolls, which shows in tracebacks. */
  readonly optimizationLevel?: 0 | 1 | 2;
  /** 0 keeps no lines or names; 1, the default, lines and function names; 2 variable names too. */
  readonly debugLevel?: 0 | 1 | 2;
}

/** What one call from the host may take. `Infinity` is no limit. */
export interface CallLimits {
  /** Time spent running, in host functions too, but not time spent awaiting. */
  readonly timeMs?: number;
  /** Calls, turns of loops, and the work of long builtins. The count is the same in either tier. */
  readonly steps?: number;
}

export interface Limits extends CallLimits {
  /** For the VM's live data. */
  readonly memoryBytes?: number;
}

export interface LuauOptions extends Omit<CompileOptions, "name"> {
  /** Which hot functions are compiled: by default those marked `--!native` or `@native`. */
  readonly jit?: "flagged" | "all" | "off";
  readonly limits?: Limits;
  /** Gets what each `print` prints, without the line's end. By default `console.log`. */
  readonly print?: (text: string) => void;
  /** Finds modules for `require`. Without it there are only those of `registerModule`. */
  readonly resolveModule?: ModuleResolver;
  /** Gets the error of each task that fails. By default it goes to `console.error`. */
  readonly onTaskError?: (error: LuauError) => void;
  /** Gets the text of each WebAssembly module that the JIT generates. */
  readonly onWasm?: (text: string) => void;
  /** Gives scripts the time, in milliseconds since 1970 began. By default the system's. */
  readonly clock?: () => number;
  /** The zone of scripts' local time, such as `"Europe/Berlin"`. By default the system's. */
  readonly timeZone?: string;
  /** Where `math.random` starts, as with `math.randomseed`. By default at random, or as in `snapshot`. */
  readonly seed?: number;
  /** The state to start in. `jit`, each limit, the levels and `timeZone` default to its VM's. */
  readonly snapshot?: LuauSnapshot;
}

/** All of a VM's state at one moment. It lives in memory only. */
export interface LuauSnapshot {
  /** The size of its copy of the VM's memory. */
  readonly byteLength: number;
}

export interface RunOptions {
  /** The file name that errors give. By default `"script"`. */
  readonly name?: string;
  /** What a script gets as `...`, or a function as its arguments. */
  readonly args?: readonly unknown[];
  /** Gives an array of all the results, in place of the first. */
  readonly all?: boolean;
  /** For this call, each in place of the VM's. */
  readonly limits?: CallLimits;
}

export interface AsyncRunOptions extends RunOptions {
  /** Ends the call, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

export interface TickOptions {
  /** A task that has run this much in one go is paused until the next tick. */
  readonly slice?: CallLimits;
  /** For this tick as a whole, each in place of the VM's. */
  readonly limits?: CallLimits;
}

export interface ModuleSource {
  /** Tells modules apart: one name runs once. It is also the file that errors give. */
  readonly name: string;
  readonly source: Program;
}

/**
 * Finds the module that the script named `from` has asked for, or gives undefined. A bare program has
 * the request as its name.
 */
export type ModuleResolver = (request: string, from: string) => ModuleSource | Program | undefined;

export interface CheckOptions extends Pick<CompileOptions, "name"> {
  /** Finds modules for `require`, as for a VM. Without it nothing is known of them. */
  readonly resolveModule?: ModuleResolver;
}

/** Something that `check` has found. */
export interface Diagnostic {
  /** The name of the source, or of a module that it requires. */
  readonly file: string;
  /** From 1. */
  readonly line: number;
  /** It counts bytes, from 1. */
  readonly column: number;
  readonly severity: "error" | "warning";
  readonly message: string;
  /** The text of the line, up to 1,000 bytes of it. */
  readonly sourceLine: string;
}

export type Method<Instance> = (self: Instance, ...args: Dynamic[]) => unknown;
/** Either operand may be the instance. */
type BinaryOperator = (left: Dynamic, right: Dynamic) => unknown;
type ArithmeticName = "add" | "sub" | "mul" | "div" | "idiv" | "mod" | "pow";
type BinaryName = ArithmeticName | "concat" | "eq" | "lt" | "le";
type OtherName = "unm" | "len" | "tostring" | "call";

export interface Accessor<Instance> {
  get(self: Instance): unknown;
  set?(self: Instance, value: Dynamic): void;
}

export interface ClassDefinition<Instance> {
  /** What `typeof` gives. By default the class's own name. */
  readonly name?: string;
  /** `true` stands for the instance's method of that name. */
  readonly methods?: Readonly<Record<string, true | Method<Instance>>>;
  /** `"read"` and `"write"` stand for the instance's property of that name. */
  readonly properties?: Readonly<Record<string, "read" | "write" | Accessor<Instance>>>;
  /** Metamethods, named without their underscores. */
  readonly operators?: Readonly<
    Partial<Record<BinaryName, BinaryOperator> & Record<OtherName, Method<Instance>>>
  >;
}

export type Class<Instance> = abstract new (...args: Dynamic[]) => Instance;

/** The `Profiler.Profile` of the Chrome DevTools Protocol. Times are in microseconds. */
export interface CpuProfile {
  /** The call tree, root first. */
  readonly nodes: readonly CpuProfileNode[];
  readonly startTime: number;
  readonly endTime: number;
  /** The node that is running from each sample until the next. */
  readonly samples: readonly number[];
  /** From the sample before, or from the start. */
  readonly timeDeltas: readonly number[];
}

export interface CpuProfileNode {
  readonly id: number;
  readonly callFrame: {
    readonly functionName: string;
    readonly scriptId: string;
    readonly url: string;
    /** Counted from 0. */
    readonly lineNumber: number;
    readonly columnNumber: number;
  };
  /** The sampling intervals that it has taken itself. */
  readonly hitCount: number;
  /** The same by line, counted from 1. */
  readonly positionTicks: readonly { readonly line: number; readonly ticks: number }[];
  readonly children: readonly number[];
}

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
  readonly recompilations: number;
  /** Times that compiled code met what it did not expect, and left for the interpreter. */
  readonly deoptimizations: number;
  /** The compiler's time for this VM, on its own thread. */
  readonly compileMs: number;
  /** The JIT's time on the VM's thread: ordering code, and installing it. */
  readonly installMs: number;
  /** The most of that in one go. */
  readonly longestInstallMs: number;
  /** Hot functions that are not compiled, and why. */
  readonly interpreted: readonly {
    readonly name: string;
    readonly chunk: string;
    readonly line: number;
    readonly reason: string;
  }[];
}
