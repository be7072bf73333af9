// `LuauOptions`, checked and given their defaults.

import { backgroundCompiler, trainingCompiler } from "#host-compilers";
import type { Compiler } from "../jit/compiler.ts";
import { CodeCache } from "../jit/link/code-cache.ts";
import type { JitMode, JitOptions } from "../jit/tiering/tiering.ts";
import { BUILT_INS } from "../modules/index.ts";
import type { LuauError } from "../vm/error.ts";
import type { SavedMachine } from "../vm/machine.ts";
import type { RuntimeOptions } from "../vm/runtime.ts";
import type { CallLimits } from "../vm/types.ts";
import { backlogOf, storeFor } from "./cache.ts";
import { checkNames } from "../vm/checks.ts";
import { Snapshot, type HeritableOptions } from "./snapshot.ts";
import { checkedClock, checkedTimeZone } from "./time.ts";
import type { Limits, LuauOptions, LuneLibraries } from "./types.ts";

export interface Settings extends RuntimeOptions {
  readonly realTime: boolean;
  readonly seed: number | undefined;
  readonly snapshot: SavedMachine | undefined;
  readonly lune: LuneLibraries | undefined;
  readonly heritable: HeritableOptions;
}

const JIT_MODES = ["flagged", "all", "off"];
const CALLBACKS = [
  "print",
  "warn",
  "resolveModule",
  "onTaskError",
  "onWasm",
  "clock",
  "write",
  "onInterrupt",
] as const;
const SWITCHES = ["debuggable", "ownGlobals", "realTime", "training"] as const;
const LEVELS = ["optimizationLevel", "debugLevel"] as const;
const CALL_LIMITS = ["timeMs", "steps"];
const JIT_OPTIONS = ["jit", "jitThreshold", "compiler", "dump", "cache"];
const OTHER_OPTIONS = ["limits", "timeZone", "seed", "snapshot", "stressCollector", "lune"];
const OPTIONS = [...JIT_OPTIONS, ...OTHER_OPTIONS, ...CALLBACKS, ...SWITCHES, ...LEVELS];
/** The libraries, and the first page of each size of object, have to fit. */
const MIN_MEMORY_BYTES = 500_000;
const MAX_MEMORY_BYTES = 0xffffffff;

/** One compiler serves all the VMs of a process. */
let sharedCompiler: Compiler | undefined;
const SHARED_CODE = { flagged: new CodeCache(), all: new CodeCache() };

export function settingsOf(options: LuauOptions): Settings {
  checkNames("option", options, OPTIONS);
  const { seed, snapshot, lune, stressCollector, limits: ownLimits = {} } = options;
  const original = snapshot === undefined ? {} : Snapshot.optionsOf(snapshot);
  const {
    jit: mode = original.jit ?? "flagged",
    optimizationLevel = original.optimizationLevel,
    debugLevel = original.debugLevel,
    debuggable = original.debuggable,
    timeZone = original.timeZone,
    ownGlobals = original.ownGlobals ?? false,
  } = options;
  if (!JIT_MODES.includes(mode)) {
    throw new TypeError(`jit must be "flagged", "all" or "off", not ${String(mode)}`);
  }
  for (const name of CALLBACKS) checkFunction(name, options[name]);
  if (options.print && options.write) throw new TypeError("give print or write, but not both");
  if (lune !== undefined && typeof lune?.attach !== "function") {
    throw new TypeError("lune must come from luneLibraries of luau-jit/node");
  }
  if (lune && snapshot) throw new TypeError("give lune or snapshot, but not both");
  for (const name of SWITCHES) {
    if (options[name] === undefined || typeof options[name] === "boolean") continue;
    throw new TypeError(`${name} must be true or false`);
  }
  if (
    stressCollector !== undefined &&
    !(typeof stressCollector === "number" && stressCollector >= 0)
  ) {
    throw new RangeError(
      `stressCollector must be a number of bytes, not ${String(stressCollector)}`,
    );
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

  const jit = jitOptionsOf(mode, options);
  const store = storeFor(options.cache, jit);
  // Stored code has no text, and has not been trained here.
  const storesCode = store && mode !== "off" && !jit.dumpIr && !jit.dumpWat && !jit.isTraining;
  return {
    jit: storesCode ? { ...jit, store, backlog: backlogOf(options.cache!) } : jit,
    store,
    stressCollector,
    builtIns: BUILT_INS,
    levels: { optimizationLevel, debugLevel, isDebuggable: debuggable },
    ownGlobals,
    realTime: options.realTime ?? false,
    limits: timeMs === Infinity && steps === Infinity ? undefined : { timeMs, steps },
    memoryBytes: memoryBytes > MAX_MEMORY_BYTES ? Infinity : memoryBytes,
    print: options.print ?? ((text) => console.log("%s", text)),
    warn: options.warn ?? ((text) => console.warn("%s", text)),
    write: options.write,
    onInterrupt: options.onInterrupt,
    onTaskError: options.onTaskError ?? logTaskError,
    resolveModule: options.resolveModule,
    clock: options.clock && checkedClock(options.clock),
    timeZone: checkedTimeZone(timeZone),
    seed,
    lune,
    snapshot: snapshot === undefined ? undefined : Snapshot.open(snapshot),
    heritable: {
      jit: mode,
      limits: { timeMs, steps, memoryBytes },
      optimizationLevel,
      debugLevel,
      debuggable,
      ownGlobals,
      timeZone,
    },
  };
}

function jitOptionsOf(mode: JitMode, options: LuauOptions): JitOptions {
  const { jitThreshold: threshold, compiler: own, dump = {}, onWasm } = options;
  if (threshold !== undefined && !(Number.isInteger(threshold) && threshold >= 0)) {
    throw new RangeError(`jitThreshold must be a whole number from 0, not ${String(threshold)}`);
  }
  if (own !== undefined && !isCompiler(own)) {
    throw new TypeError("compiler must come from workerCompiler or blockingCompiler");
  }
  checkNames("dump", dump, ["ir", "wasm"]);
  for (const [name, value] of Object.entries(dump)) checkFunction(`dump.${name}`, value);
  // Code arrives in the middle of a script, where the host must not use the VM.
  const [dumpIr, dumpWasm] = [dump.ir, dump.wasm].map((take) => take && loggingFailures(take));
  const dumpWat = !onWasm
    ? dumpWasm
    : (text: string): void => (dumpWasm?.(text), queueMicrotask(() => onWasm(text)));
  const common = { mode, threshold, dumpIr, dumpWat, isTraining: options.training };
  if (mode === "off") return common;
  if (own || options.training) return { ...common, compiler: own ?? trainingCompiler() };
  return {
    ...common,
    compiler: (sharedCompiler ??= backgroundCompiler({ givesWay: true })),
    isPaced: true,
    // Shared code has no text.
    cache: dump.ir || dumpWat ? undefined : SHARED_CODE[mode],
  };
}

/** No call or script is to blame, and an exception in the middle of installing code would end the VM. */
function loggingFailures(take: (text: string) => void): (text: string) => void {
  return (text) => {
    try {
      take(text);
    } catch (thrown) {
      console.error("a dump function failed:", thrown);
    }
  };
}

function isCompiler(value: unknown): value is Compiler {
  return typeof (value as Partial<Compiler> | null)?.submit === "function";
}

function checkFunction(name: string, value: unknown): void {
  if (value === undefined || typeof value === "function") return;
  throw new TypeError(`${name} must be a function`);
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

function checkLimits(limits: Limits, known: readonly string[], option = "limits"): void {
  checkNames("limit", limits, known);
  for (const [name, value] of Object.entries(limits)) {
    if (value === undefined || (typeof value === "number" && value > 0)) continue;
    throw new RangeError(`${option}.${name} must be a number above zero, not ${String(value)}`);
  }
}
