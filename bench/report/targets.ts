// The figures that the project means to reach, against what was measured.

import {
  OUR_ENGINES,
  ratios,
  SUITES,
  type EngineId,
  type ProgramResult,
  type Ratio,
  type Results,
  type Suite,
} from "./results.ts";
import { geometricMean, rounded } from "./statistics.ts";

export interface Verdict {
  readonly work: string;
  readonly target: string;
  /** Nothing, if the run lacked the engines or the programs. */
  readonly finding?: { readonly measured: string; readonly isMet: boolean };
}

const WEB_PEERS = ["luau-web", "wasmoon", "fengari"] as const;
const START_UP_MS = 60;
const HEAP_RATIO = 0.8;
const FIRST_RUN_RATIO = 1.15;
const INTERPRETER_RATIO = 2;
const NUMERIC_SPEED_UP = 4;

export function judge(results: Results): Verdict[] {
  const { programs, arenaHeap, startUp } = results;
  const heapRatio =
    arenaHeap?.upstreamKilobytes && arenaHeap.oursKilobytes / arenaHeap.upstreamKilobytes;
  const numeric = programs.filter(({ suite }) => suite === "numeric");
  return [
    againstCodegen(results, "classic", 0.9, 2),
    againstCodegen(results, "large", 1.1),
    againstCodegen(results, "game", 0.8),
    ...WEB_PEERS.map((peer) => ({
      work: `any program, against ${peer}`,
      target: "below 1",
      finding: compare(programs, ["jit", peer], (_, worst) => worst < 1),
    })),
    {
      work: "any first run, against our interpreter",
      target: `at most ${FIRST_RUN_RATIO}`,
      finding: compare(
        programs,
        ["jit", "interpreter", "firstMs"],
        (_, worst) => worst <= FIRST_RUN_RATIO,
      ),
    },
    {
      work: "our interpreter, against upstream's",
      target: `mean at most ${INTERPRETER_RATIO}`,
      finding: compare(programs, ["interpreter", "luau"], (mean) => mean <= INTERPRETER_RATIO),
    },
    {
      work: "numeric loops, against our interpreter",
      target: `at most ${1 / NUMERIC_SPEED_UP}`,
      finding: compare(
        numeric,
        ["jit", "interpreter"],
        (_, worst) => worst <= 1 / NUMERIC_SPEED_UP,
      ),
    },
    {
      work: "the arena's live heap, against upstream's",
      target: `at most ${HEAP_RATIO}`,
      finding: heapRatio
        ? {
            measured: `${rounded(heapRatio)}: ${arenaHeap.oursKilobytes} KB against ${arenaHeap.upstreamKilobytes}`,
            isMet: heapRatio <= HEAP_RATIO,
          }
        : undefined,
    },
    {
      work: 'print("hi"), beyond an empty Node process',
      target: `at most ${START_UP_MS} ms`,
      finding: startUp && {
        measured: `${Math.round(startUp.oursMs - startUp.nodeMs)} ms: ${Math.round(startUp.oursMs)} against ${Math.round(startUp.nodeMs)}`,
        isMet: startUp.oursMs - startUp.nodeMs <= START_UP_MS,
      },
    },
  ];
}

function againstCodegen(
  results: Results,
  suite: Suite,
  meanLimit: number,
  limit = Infinity,
): Verdict {
  const programs = results.programs.filter((program) => program.suite === suite);
  const isMet = (mean: number, worst: number): boolean => mean <= meanLimit && worst <= limit;
  return {
    work: `${SUITES[suite]}, against --codegen`,
    target: `mean at most ${meanLimit}${limit < Infinity ? `, none above ${limit}` : ""}`,
    finding: compare(programs, ["jit", "codegen"], isMet, results.suiteSizes[suite]),
  };
}

/** A program that one of our own engines failed misses the target, however fast the others were. */
function compare(
  programs: readonly ProgramResult[],
  [engine, baseline, quantity]: [EngineId, EngineId, "firstMs"?],
  isMet: (mean: number, worst: number) => boolean,
  total = programs.length,
): Verdict["finding"] {
  const failed = programs.filter(
    ({ outcomes }) =>
      [engine, baseline].every((id) => outcomes[id]) &&
      [engine, baseline].some((id) => OUR_ENGINES.includes(id) && "failure" in outcomes[id]!),
  );
  if (failed.length > 0) {
    return { measured: `failed: ${failed.map(({ name }) => name).join(", ")}`, isMet: false };
  }
  const found = ratios(programs, engine, baseline, quantity);
  if (found.length === 0) return undefined;
  const mean = geometricMean(found);
  const worst = found.reduce((a: Ratio, b: Ratio) => (b.ratio > a.ratio ? b : a));
  return {
    measured: `mean ${rounded(mean)}, worst ${rounded(worst.ratio)} (${worst.name}), ${found.length} of ${total}`,
    isMet: isMet(mean, worst.ratio),
  };
}
