// The API's options, and their checking: a misspelt limit must not mean no limit.

import { backgroundCompiler } from "#background-compiler";
import { CodeCache } from "../jit/link/code-cache.ts";
import type { Compiler } from "../jit/compiler.ts";
import type { JitOptions } from "../jit/tiering/tiering.ts";
import type { SavedMachine } from "../vm/machine.ts";
import type { TimeZone } from "../vm/time-zone.ts";
import { Snapshot, type HeritableOptions } from "./snapshot.ts";
import { checkedClock, checkedTimeZone } from "./time.ts";
import type { BuiltIn } from "../vm/built-ins.ts";
import type { LuauError } from "../vm/calls/error.ts";
import type { CallLimits, CompileOptions, Limits, LuauOptions, ModuleResolver } from "./types.ts";

/** `LuauOptions`, checked and with their defaults. */
export interface Settings {
  readonly jit: JitOptions;
  readonly builtIns: readonly BuiltIn[];
  readonly compile: Omit<CompileOptions, "name">;
  /** Undefined if calls have none. */
  readonly limits: CallLimits | undefined;
  readonly memoryBytes: number;
  readonly print: (text: string) => void;
  readonly onTaskError: (error: LuauError) => void;
  readonly resolveModule: ModuleResolver | undefined;
  readonly clock: (() => number) | undefined;
  readonly timeZone: TimeZone | undefined;
  readonly seed: number | undefined;
  readonly snapshot: SavedMachine | undefined;
  readonly heritable: HeritableOptions;
  /** For tests; see `MachineOptions`. */
  readonly stressCollector?: number;
}

const JIT_MODES = ["flagged", "all", "off"];
const CALLBACKS = ["print", "resolveModule", "onTaskError", "onWasm", "clock"] as const;
const LEVELS = ["optimizationLevel", "debugLevel"] as const;
const CALL_LIMITS = ["timeMs", "steps"];
export const RUN_OPTIONS = ["name", "args", "all", "limits"];
/** The libraries, and the first page of each size of object, have to fit. */
const MIN_MEMORY_BYTES = 500_000;
const MAX_MEMORY_BYTES = 0xffffffff;

/** One compiler serves all the VMs of a process. */
let sharedCompiler: Compiler | undefined;
const SHARED_CODE = { flagged: new CodeCache(), all: new CodeCache(), off: undefined };
let builtIns: readonly BuiltIn[] = [];

/** For the package's entry, since this folder does not import `modules`. */
export function useBuiltIns(list: readonly BuiltIn[]): void {
  builtIns = list;
}

export function settingsOf(options: LuauOptions): Settings {
  checkNames("option", options, [
    "jit",
    "limits",
    "timeZone",
    "seed",
    "snapshot",
    ...CALLBACKS,
    ...LEVELS,
  ]);
  const { seed, snapshot, onWasm, limits: ownLimits = {} } = options;
  const original = snapshot === undefined ? {} : Snapshot.optionsOf(snapshot);
  const {
    jit: mode = original.jit ?? "flagged",
    optimizationLevel = original.optimizationLevel,
    debugLevel = original.debugLevel,
    timeZone = original.timeZone,
  } = options;
  if (!JIT_MODES.includes(mode)) {
    throw new TypeError(`jit must be "flagged", "all" or "off", not ${String(mode)}`);
  }
  for (const name of CALLBACKS) {
    if (options[name] === undefined || typeof options[name] === "function") continue;
    throw new TypeError(`${name} must be a function`);
  }
  for (const name of LEVELS) {
    if (![undefined, 0, 1, 2].includes(options[name])) {
      throw new RangeError(`${name} must be the number 0, 1 or 2`);
    }
  }
  if (seed !== undefined && !Number.isSafeInteger(seed)) {
    throw new RangeError(`seed must be a whole number between -2^53 and 2^53, not ${String(seed)}`);
  }
  checkLimits(ownLimits, [...CALL_LIMITS, "memoryBytes"]);
  const limitOf = (name: keyof Limits): number =>
    ownLimits[name] ?? original.limits?.[name] ?? Infinity;
  const [timeMs, steps, memoryBytes] = [
    limitOf("timeMs"),
    limitOf("steps"),
    limitOf("memoryBytes"),
  ];
  if (memoryBytes < MIN_MEMORY_BYTES) {
    throw new RangeError(`limits.memoryBytes must be at least ${MIN_MEMORY_BYTES}`);
  }

  return {
    jit: {
      mode,
      compiler:
        mode === "off" ? undefined : (sharedCompiler ??= backgroundCompiler({ givesWay: true })),
      isPaced: true,
      // Shared code has no text.
      cache: onWasm ? undefined : SHARED_CODE[mode],
      // Code arrives in the middle of a script, where the host must not use the VM.
      dumpWat: onWasm && ((text) => queueMicrotask(() => onWasm(text))),
    },
    builtIns,
    compile: { optimizationLevel, debugLevel },
    limits: timeMs === Infinity && steps === Infinity ? undefined : { timeMs, steps },
    memoryBytes: memoryBytes > MAX_MEMORY_BYTES ? Infinity : memoryBytes,
    print: options.print ?? ((text) => console.log("%s", text)),
    onTaskError: options.onTaskError ?? logTaskError,
    resolveModule: options.resolveModule,
    clock: options.clock && checkedClock(options.clock),
    timeZone: checkedTimeZone(timeZone),
    seed,
    snapshot: snapshot === undefined ? undefined : Snapshot.open(snapshot),
    heritable: {
      jit: mode,
      limits: { timeMs, steps, memoryBytes },
      optimizationLevel,
      debugLevel,
      timeZone,
    },
  };
}

function logTaskError({ message, traceback }: LuauError): void {
  console.error("%s\nstacktrace:\n%s", message, traceback.trimEnd());
}

/** The limits for a call that gives `own`, or undefined if it gives none. */
export function limitsOfCall(
  own?: CallLimits,
  defaults?: CallLimits,
  option = "limits",
): CallLimits | undefined {
  if (own === undefined) return undefined;
  checkLimits(own, CALL_LIMITS, option);
  return { timeMs: own.timeMs ?? defaults?.timeMs, steps: own.steps ?? defaults?.steps };
}

export function checkNames(what: string, given: object, known: readonly string[]): void {
  if (typeof given !== "object" || given === null)
    throw new TypeError(`${what}s must be an object`);
  const unknown = Object.keys(given).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new TypeError(`unknown ${what} "${unknown}"; here there are ${known.join(", ")}`);
}

function checkLimits(limits: Limits, known: readonly string[], option = "limits"): void {
  checkNames("limit", limits, known);
  for (const [name, value] of Object.entries(limits)) {
    if (value === undefined || (typeof value === "number" && value > 0)) continue;
    throw new RangeError(`${option}.${name} must be a number above zero, not ${String(value)}`);
  }
}
