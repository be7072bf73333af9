// What a run of the benchmark finds. This is the form of its JSON.

import type { Facts } from "../harness/protocol.ts";
import type { FailureKind } from "../harness/session.ts";

export const SUITES = {
  game: "our game programs",
  numeric: "our numeric loops",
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
export type EngineId = (typeof ENGINE_IDS)[number];
export const OUR_ENGINES: readonly EngineId[] = ["jit", "jit-sync", "interpreter"];

export interface EngineInfo {
  readonly id: EngineId;
  readonly label: string;
  readonly version?: string;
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

export type Outcome = Measurement | { readonly failure: FailureKind; readonly reason: string };

export interface ProgramResult {
  readonly name: string;
  readonly suite: Suite;
  readonly outcomes: Partial<Record<EngineId, Outcome>>;
}

export interface Results {
  /** The processor, the system and Node. */
  readonly machine: string;
  readonly pace: string;
  readonly engines: readonly EngineInfo[];
  readonly programs: readonly ProgramResult[];
  /** How many programs each suite has, measured or not. */
  readonly suiteSizes: Partial<Record<Suite, number>>;
  readonly startUp?: { readonly oursMs: number; readonly nodeMs: number };
  readonly arenaHeap?: { readonly oursKilobytes: number; readonly upstreamKilobytes?: number };
}

export type Quantity = "steadyMs" | "firstMs" | "peakBytes";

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
  quantity: Quantity = "steadyMs",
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
export function baselineOf({ engines }: Results): EngineInfo {
  const preferred = ["codegen", "luau", "interpreter"].map((id) =>
    engines.find((engine) => engine.id === id),
  );
  return preferred.find(Boolean) ?? engines[0]!;
}

export function bySuite({ programs }: Results): [Suite, ProgramResult[]][] {
  const suites = new Set(programs.map(({ suite }) => suite));
  return Array.from(suites, (suite) => [
    suite,
    programs.filter((program) => program.suite === suite),
  ]);
}
