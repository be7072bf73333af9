import type { Program } from "../harness/programs.ts";
import type { Options } from "../options.ts";
import type { Results } from "../report/results.ts";

/** What each part of the benchmark is given. */
export interface Plan {
  readonly options: Options;
  readonly pace: "quick" | "normal" | "thorough";
  readonly programs: readonly Program[];
  /** Upstream's `luau`. */
  readonly luau: string | undefined;
  /** The root of the built checkout to compare with. */
  readonly otherBuild: string | undefined;
  readonly timeoutMs: number;
  /** For scratch files. */
  readonly folder: string;
}

/** What it finds, or nothing if the plan leaves it nothing to measure. */
export type Findings =
  | Pick<Results, "engines" | "programs" | "costs" | "otherCosts" | "stored">
  | undefined;
