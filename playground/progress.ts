// What the page and its worker both know.

import type { LuauStats } from "luau-jit";

export const CHUNK_NAME = "script";
export const HOT_THRESHOLD = 1000;

export type Lane = "interpreter" | "first" | "warm";

/** An error of the script or of one of its tasks. */
export interface Failure {
  readonly message: string;
  readonly line?: number | undefined;
}

/** The first line of output in which a later run has not done as the first. A run may lack the line. */
export interface Difference {
  readonly lane: Lane;
  readonly line: number;
  readonly shown: string | undefined;
  readonly other: string | undefined;
  /** Whether the script has something in it that can tell when the collector runs. */
  readonly watchesCollector: boolean;
}

export interface Summary {
  readonly stats: LuauStats;
  readonly hasWaited: boolean;
  readonly difference: Difference | undefined;
}

/** What the page hears of a script. It ends with `finished` or `failed`. */
export type Progress =
  | { readonly kind: "bytecode" | "output" | "wasm"; readonly text: string }
  | ({ readonly kind: "error" } & Failure)
  /** `hasRun` once the script has come to its end. */
  | { readonly kind: "stats"; readonly stats: LuauStats; readonly hasRun: boolean }
  | { readonly kind: "started"; readonly lane: Lane }
  | { readonly kind: "timed"; readonly lane: Lane; readonly milliseconds: number }
  | ({ readonly kind: "finished" } & Summary)
  | { readonly kind: "failed" };
