// What a command line can ask, with the options as data. `arguments.ts` reads a plain command line by this alone, and gives it to
// commander for the rest.

import { MAX_SAMPLES_PER_SECOND, type Luau, type LuauOptions } from "../index.ts";

type Level = NonNullable<LuauOptions["optimizationLevel"]>;

export interface Options {
  readonly optimizationLevel: Level;
  readonly debugLevel: Level;
  readonly programArgs: readonly string[];
  readonly interactive?: boolean;
  readonly watch?: boolean;
  readonly lune?: boolean;
  readonly host?: string;
  readonly jit: NonNullable<LuauOptions["jit"]>;
  readonly jitThreshold?: number;
  readonly jitSync?: boolean;
  readonly cache: boolean;
  readonly stats?: boolean;
  readonly profile?: boolean;
  readonly profileRate?: number;
  readonly profileOutput?: string;
  readonly coverage?: boolean;
  readonly coverageOutput?: string;
  readonly dumpIr?: boolean;
  readonly dumpWat?: boolean;
  readonly stressCollector?: number;
  readonly hostStack?: boolean;
  /** No flag sets it: see `debug.ts`. */
  readonly debugging?: Debugging;
}

interface Debugging {
  readonly debuggable: boolean;
  /** For the VM, before it runs anything. */
  attach(vm: Luau): void;
  /** For just before the script starts. */
  enter(): void;
}

export type Request = { readonly options: Options } & (
  | { readonly command: "run"; readonly files: readonly string[] }
  | { readonly command: "check"; readonly files: readonly string[]; readonly json: boolean }
  | { readonly command: "disasm"; readonly file: string }
  | { readonly command: "compile" | "build"; readonly file: string; readonly target: string }
  | { readonly command: "debug"; readonly words: readonly string[] }
  | { readonly command: "cache"; readonly clears: boolean }
);

export interface OptionSpec {
  /** As the help shows them. */
  readonly flags: string;
  /** One without a description is left out of the help. */
  readonly description?: string;
  /** The member of `Options` that it sets, if it is common enough to be read without commander. */
  readonly sets?: keyof Options;
  readonly choices?: readonly string[];
  /** For a whole number. */
  readonly range?: readonly [least: number, most: number];
  readonly implies?: Partial<Options>;
}

export const DEFAULTS = {
  optimizationLevel: 1,
  debugLevel: 1,
  jit: "flagged",
  cache: true,
} as const;
export const DEFAULT_PROFILE_FILE = "profile.cpuprofile";
export const DEFAULT_COVERAGE_FILE = "coverage.out";
/** A proto's heat is a 32-bit integer. */
const MAX_THRESHOLD = 2 ** 31 - 1;

// oxfmt-ignore
export const OPTIONS: readonly OptionSpec[] = [
  { flags: "-O <level>", description: "optimisation level, 0 to 2", sets: "optimizationLevel", range: [0, 2] },
  { flags: "-g <level>", description: "debug level, 0 to 2", sets: "debugLevel", range: [0, 2] },
  { flags: "-a, --program-args <args...>", description: "pass all that follows to the script, as ..." },
  { flags: "-i, --interactive", description: "start a REPL after the last file, with its globals" },
  { flags: "--watch", description: "reload files as they are saved; run again if the program has ended" },
  { flags: "--lune", sets: "lune",
    description: "run a tool for Lune, with files and processes; all that follows the file is its arguments" },
  { flags: "--host <module>", description: "let a JavaScript module prepare the VM first" },
  { flags: "--jit <mode>", description: "which hot functions to compile to WebAssembly",
    sets: "jit", choices: ["off", "flagged", "all"] },
  { flags: "--codegen", description: "the same as --jit all", implies: { jit: "all" } },
  { flags: "--jit-threshold <count>", sets: "jitThreshold", range: [0, MAX_THRESHOLD],
    description: "calls plus back edges before compiling; 0 compiles before the first run" },
  { flags: "--jit-sync", description: "compile on the spot instead of in the worker", sets: "jitSync" },
  { flags: "--no-cache", description: "neither read nor write the cache of compiled code", sets: "cache" },
  { flags: "--stats", description: "print statistics as JSON on standard error", sets: "stats" },
  { flags: "--profile", description: `write where the time goes to ${DEFAULT_PROFILE_FILE}` },
  { flags: "--profile-output <file>", description: "profile, and write to this file", implies: { profile: true } },
  { flags: "--profile-rate <count>", description: "profile, with so many samples a second",
    range: [1, MAX_SAMPLES_PER_SECOND], implies: { profile: true } },
  { flags: "--coverage", description: `write how often each line ran to ${DEFAULT_COVERAGE_FILE}, as LCOV`, sets: "coverage" },
  { flags: "--coverage-output <file>", description: "count lines, and write to this file", implies: { coverage: true } },
  { flags: "--dump-ir", description: "print each compiled function's IR on standard error" },
  { flags: "--dump-wat", description: "print the generated WebAssembly on standard error" },
  { flags: "--stress-collector <bytes>" },
  { flags: "--host-stack" },
];

/** Undefined if the word is not in the range. */
export function numberIn(
  [least, most]: readonly [number, number],
  word: string,
): number | undefined {
  const number = /^\d+$/.test(word) ? Number(word) : NaN;
  return number >= least && number <= most ? number : undefined;
}
