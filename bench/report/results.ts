// What a run of the benchmark finds. This is the form of its JSON.

import type { Facts } from "../harness/protocol.ts";
import type { FailureKind } from "../harness/session.ts";

/** What can be measured by itself. Figures are only compared within a part. */
export const PARTS = ["process", "costs", "stored", "warm", "peers"] as const;
export type Part = (typeof PARTS)[number];

export const MEGABYTE = 2 ** 20;

export const SUITES = {
  cold: "our cold programs of many modules",
  game: "our game programs",
  numeric: "our numeric loops",
  families: "our programs of styles that are hard for a JIT",
  classic: "upstream's bench/tests, shootout and sunspider",
  large: "upstream's zefbench and vibemark67",
  yours: "your scripts",
} as const;
export type Suite = keyof typeof SUITES;

/** In the order in which they are shown. */
export const ENGINE_IDS = [
  "jit",
  "jit-sync",
  "interpreter",
  "codegen",
  "luau",
  "luau-web",
  "wasmoon",
  "fengari",
  "luajit",
  "javascript",
] as const;
/** The two tiers of a build to compare with. */
const OTHER_IDS = ["other-jit", "other-interpreter"] as const;
/** Our command with the JIT, and a cache. */
const CACHE_IDS = ["cached", "filling"] as const;
export type EngineId = (typeof ENGINE_IDS | typeof OTHER_IDS | typeof CACHE_IDS)[number];
export const PEERS: readonly EngineId[] = [
  "luau-web",
  "wasmoon",
  "fengari",
  "luajit",
  "javascript",
];
export const OUR_ENGINES: readonly EngineId[] = ["jit", "jit-sync", "interpreter", ...CACHE_IDS];

export interface EngineInfo {
  readonly id: EngineId;
  readonly label: string;
  readonly version?: string;
}

export function inShownOrder(engines: readonly EngineInfo[]): EngineInfo[] {
  return [...CACHE_IDS, ...ENGINE_IDS, ...OTHER_IDS]
    .flatMap((id) => engines.filter((engine) => engine.id === id))
    .map(({ id, label, version }) => ({ id, label, version }));
}

export interface Measurement {
  /** The median of the runs after warm-up. */
  readonly steadyMs: number;
  /** Those runs' relative margin of error. */
  readonly marginPercent: number;
  readonly samples: number;
  /** From source to the end of the first run, in an engine that has already started. */
  readonly firstMs: number;
  readonly warmUpMs: number;
  /** Whether warm-up reached its limit before times had stopped falling. */
  readonly isCutShort: boolean;
  readonly peakBytes?: number;
  readonly jit?: Facts["jit"];
}

export interface Failed {
  readonly failure: FailureKind;
  readonly reason: string;
}

export type Outcome = Measurement | Failed;

export interface Figures extends Partial<Measurement> {
  /** The median of whole processes, less that of their host on an empty script. */
  readonly wholeMs?: number;
}

export interface ProgramResult {
  readonly name: string;
  readonly suite: Suite;
  readonly outcomes: Partial<Record<EngineId, Figures | Failed>>;
}

export interface Costs {
  /** These two are beyond an empty Node process. */
  readonly commandMs: number;
  readonly libraryMs: number;
  readonly firstCodeMs: number;
  readonly compiler: { readonly milliseconds: number; readonly compilations: number };
  /** With the JIT, less without. */
  readonly resident: {
    readonly peakBytes: number;
    readonly idleBytes: number;
    readonly idleMs: number;
  };
  readonly arenaHeap: { readonly oursKilobytes: number; readonly upstreamKilobytes?: number };
}

/** A program's warm times. `genericMs` is that of a build without training. */
export interface BuiltTimes {
  readonly name: string;
  readonly jitMs: number;
  readonly builtMs: number;
  readonly genericMs: number;
  readonly interpreterMs: number;
}

export interface Results {
  readonly part: Part;
  /** The processor, the system and Node. */
  readonly machine: string;
  readonly commit?: string;
  readonly pace: string;
  readonly engines: readonly EngineInfo[];
  readonly programs: readonly ProgramResult[];
  /** How many programs each suite has, measured or not. */
  readonly suiteSizes: Partial<Record<Suite, number>>;
  readonly costs?: Costs;
  readonly otherCosts?: Costs;
  readonly stored?: { readonly firstCodeMs: number; readonly built: readonly BuiltTimes[] };
}

export function timesWholeProcesses({ part }: Results): boolean {
  return part === "process" || part === "stored";
}

export type Quantity = "wholeMs" | "steadyMs" | "firstMs" | "peakBytes";

export function valueOf(
  { outcomes }: ProgramResult,
  engine: EngineId,
  quantity: Quantity,
): number | undefined {
  const outcome = outcomes[engine];
  return outcome && !("failure" in outcome) ? outcome[quantity] : undefined;
}

export interface Ratio {
  readonly name: string;
  readonly ratio: number;
}

/** One engine's figure over another's, for each program that both ran in a time that shows. */
export function ratios(
  programs: readonly ProgramResult[],
  engine: EngineId,
  baseline: EngineId,
  quantity: Quantity,
): Ratio[] {
  return programs.flatMap((program) => {
    const [value, base] = [
      valueOf(program, engine, quantity),
      valueOf(program, baseline, quantity),
    ];
    return value && base ? [{ name: program.name, ratio: value / base }] : [];
  });
}

/** The engine that the others' times are given relative to. */
export function baselineOf({ part, engines }: Results): EngineInfo {
  // Each part is held against the mode of upstream that its targets name.
  const ids = [part === "process" ? "luau" : "codegen", "luau", "interpreter"];
  const preferred = ids.map((id) => engines.find((engine) => engine.id === id));
  return preferred.find(Boolean) ?? engines[0]!;
}

/** The results as if the build to compare with were ours, or nothing if there was none. */
export function ofOtherBuild(results: Results): Results | undefined {
  if (!results.otherCosts && !results.engines.some(({ id }) => id === "other-jit"))
    return undefined;
  const programs = results.programs.map(({ outcomes, ...program }) => ({
    ...program,
    outcomes: {
      ...outcomes,
      jit: outcomes["other-jit"],
      interpreter: outcomes["other-interpreter"],
    },
  }));
  return { ...results, programs, costs: results.otherCosts };
}

export function bySuite({ programs }: Results): [Suite, ProgramResult[]][] {
  const suites = new Set(programs.map(({ suite }) => suite));
  return Array.from(suites, (suite) => [
    suite,
    programs.filter((program) => program.suite === suite),
  ]);
}
