// The figures that the project means to reach, against what was measured.

import {
  MEGABYTE,
  OUR_ENGINES,
  ratios,
  SUITES,
  valueOf,
  type BuiltTimes,
  type Costs,
  type EngineId,
  type Part,
  type ProgramResult,
  type Quantity,
  type Ratio,
  type Results,
  type Suite,
} from "./results.ts";
import { geometricMean, median, rounded } from "./statistics.ts";

export interface Verdict {
  readonly work: string;
  readonly target: string;
  /** Nothing, if the run lacked the engines or the programs. */
  readonly finding?: { readonly measured: string; readonly isMet: boolean };
}

/** Limits on the ratios of a set of programs. */
interface Limits {
  readonly mean?: number;
  readonly worst?: number;
}

/** The programs that end before a JIT can do much, by the time that upstream's interpreter takes. */
export const SHORT_RUN_MS = { least: 30, most: 500 };

const SHORT_RUNS: Limits = { mean: 1.5 };
const COLD_RUNS: Limits = { mean: 2 };
const COST_OF_JIT: Limits = { worst: 1.15 };
const INTERPRETER: Limits = { mean: 1.15, worst: 1.8 };
const NUMERIC_LOOPS: Limits = { worst: 0.25 };
const WORST_CASE = 1.1;
/** The one program that measures our compiler, and not its code. */
const COMPILING = { name: "loadstring-new", worst: 2.5 };
const AGAINST_CODEGEN: [Suite, Limits][] = [
  ["classic", { mean: 0.35, worst: WORST_CASE }],
  ["large", { mean: 0.33, worst: WORST_CASE }],
  ["game", { mean: 0.33, worst: WORST_CASE }],
  ["families", { mean: 0.75 }],
];
const CACHED_SHORT_RUNS: Limits = { mean: 1.5 };
const CACHED_SUITES: [Suite, Limits][] = [
  ["cold", { mean: 1.3 }],
  ["large", { mean: 0.8 }],
];
const COST_OF_FILLING: Limits = { mean: 1.05 };
const STORED_CODE_MS = 30;
const BUILT_OVER_JIT = 1.1;
const WEB_PEERS = ["luau-web", "wasmoon", "fengari"] as const;
const COMMAND_MS = 60;
const LIBRARY_MS = 30;
const FIRST_CODE_MS = 150;
const COMPILATION_MS = 6.5;
const JIT_MEGABYTES = 50;
const HEAP_RATIO = 0.8;

const JUDGES: Record<Part, (results: Results) => Verdict[]> = {
  process: judgeProcesses,
  costs: ({ costs }) => judgeCosts(costs!),
  stored: judgeStored,
  warm: judgeWarm,
  peers: ({ programs }) =>
    WEB_PEERS.map((peer) => ({
      work: `our JIT over ${peer}, any program`,
      target: "below 1",
      finding: compare(programs, ["jit", peer, "steadyMs"], (_, worst) => worst < 1),
    })),
};

export function judge(results: Results): Verdict[] {
  return JUDGES[results.part](results);
}

function judgeProcesses({ programs, suiteSizes }: Results): Verdict[] {
  const { least, most } = SHORT_RUN_MS;
  const cold = programs.filter(({ suite }) => suite === "cold");
  const short = shortOn("luau", programs);
  const modes = [
    ["jit", "--jit all"],
    ["interpreter", "--jit off"],
  ] as const;
  return [
    ...modes.map(([id, mode]) =>
      limited(
        `${mode} over upstream's interpreter, programs that take it ${least} to ${most} ms`,
        short,
        [id, "luau", "wholeMs"],
        SHORT_RUNS,
      ),
    ),
    ...modes.map(([id, mode]) =>
      limited(
        `${mode} over upstream's interpreter, ${SUITES.cold}`,
        cold,
        [id, "luau", "wholeMs"],
        COLD_RUNS,
        suiteSizes.cold,
      ),
    ),
    limited("--jit all over --jit off", programs, ["jit", "interpreter", "wholeMs"], COST_OF_JIT),
  ];
}

function shortOn(engine: EngineId, programs: readonly ProgramResult[]): ProgramResult[] {
  return programs.filter((program) => {
    const time = valueOf(program, engine, "wholeMs") ?? 0;
    return program.suite !== "cold" && time >= SHORT_RUN_MS.least && time <= SHORT_RUN_MS.most;
  });
}

function judgeStored({ programs, suiteSizes, stored }: Results): Verdict[] {
  const { least, most } = SHORT_RUN_MS;
  const cached: Comparison = ["cached", "codegen", "wholeMs"];
  const work = "a filled cache over --codegen";
  const { firstCodeMs, built } = stored!;
  const ofBuilt = (
    name: string,
    limit: number,
    ratioOf: (times: BuiltTimes) => number,
  ): Verdict => {
    const found = built.map((times) => ({ name: times.name, ratio: ratioOf(times) }));
    const finding = summarise(found, (mean) => mean <= limit, found.length);
    return { work: name, target: `mean at most ${limit}`, finding };
  };
  return [
    limited(
      `${work}, programs that take it ${least} to ${most} ms`,
      shortOn("codegen", programs),
      cached,
      CACHED_SHORT_RUNS,
    ),
    ...CACHED_SUITES.map(([suite, limits]) => {
      const chosen = programs.filter((program) => program.suite === suite);
      return limited(`${work}, ${SUITES[suite]}`, chosen, cached, limits, suiteSizes[suite]);
    }),
    limited(
      "an empty cache over none",
      programs.filter(({ outcomes }) => outcomes.filling),
      ["filling", "jit", "wholeMs"],
      COST_OF_FILLING,
    ),
    atMost("from a VM's creation until stored code runs", firstCodeMs, STORED_CODE_MS, "ms"),
    ofBuilt(
      "a built program over the JIT, warm",
      BUILT_OVER_JIT,
      ({ builtMs, jitMs }) => builtMs / jitMs,
    ),
    ofBuilt(
      "an untrained one over our interpreter, warm",
      1,
      (times) => times.genericMs / times.interpreterMs,
    ),
  ];
}

function judgeCosts(costs: Costs): Verdict[] {
  const { compiler, resident, arenaHeap } = costs;
  const eachMs = compiler.milliseconds / compiler.compilations;
  const [peak, idle] = [resident.peakBytes / MEGABYTE, resident.idleBytes / MEGABYTE];
  const { oursKilobytes, upstreamKilobytes } = arenaHeap;
  return [
    atMost('the command, to run print("hi")', costs.commandMs, COMMAND_MS, "ms"),
    atMost("the library, to import, create a VM and run a line", costs.libraryMs, LIBRARY_MS, "ms"),
    atMost("from a first hot loop until it has code", costs.firstCodeMs, FIRST_CODE_MS, "ms"),
    {
      work: "the JIT's compiler, on a cold program",
      target: `at most ${COMPILATION_MS} ms a compilation`,
      finding: compiler.compilations
        ? {
            measured: `${rounded(eachMs)} ms: ${Math.round(compiler.milliseconds)} for ${compiler.compilations}`,
            isMet: eachMs <= COMPILATION_MS,
          }
        : undefined,
    },
    atMost("resident memory that the JIT adds, at its peak", peak, JIT_MEGABYTES, "MB"),
    {
      work: `the same, after ${resident.idleMs / 1000} s of rest`,
      target: "under half of the peak",
      finding: { measured: `${Math.round(idle)} MB`, isMet: idle < peak / 2 },
    },
    {
      work: "the arena's live heap, over upstream's",
      target: `at most ${HEAP_RATIO}`,
      finding: upstreamKilobytes
        ? {
            measured: `${rounded(oursKilobytes / upstreamKilobytes)}: ${oursKilobytes} KB against ${upstreamKilobytes}`,
            isMet: oursKilobytes / upstreamKilobytes <= HEAP_RATIO,
          }
        : undefined,
    },
  ];
}

function judgeWarm({ programs, suiteSizes }: Results): Verdict[] {
  const inSuite = (suite: Suite): ProgramResult[] =>
    programs.filter((program) => program.suite === suite);
  return [
    ...AGAINST_CODEGEN.map(([suite, limits]) =>
      limited(
        `our JIT over --codegen, ${SUITES[suite]}`,
        inSuite(suite),
        ["jit", "codegen", "steadyMs"],
        limits,
        suiteSizes[suite],
      ),
    ),
    limited(
      `the same, without ${COMPILING.name}`,
      inSuite("families").filter(({ name }) => name !== COMPILING.name),
      ["jit", "codegen", "steadyMs"],
      { worst: WORST_CASE },
    ),
    limited(
      `the same, ${COMPILING.name}`,
      inSuite("families").filter(({ name }) => name === COMPILING.name),
      ["jit", "codegen", "steadyMs"],
      { worst: COMPILING.worst },
    ),
    limited(`our JIT over LuaJIT, ${SUITES.game}`, inSuite("game"), ["jit", "luajit", "steadyMs"], {
      worst: 1,
    }),
    limited(
      "our interpreter over upstream's",
      programs.filter(({ suite }) => suite !== "families"),
      ["interpreter", "luau", "steadyMs"],
      INTERPRETER,
    ),
    limited(
      `our JIT over our interpreter, ${SUITES.numeric}`,
      inSuite("numeric"),
      ["jit", "interpreter", "steadyMs"],
      NUMERIC_LOOPS,
    ),
    {
      work: "resident memory that the JIT adds, any program",
      target: `at most ${JIT_MEGABYTES} MB`,
      finding: addedMemory(programs),
    },
  ];
}

function addedMemory(programs: readonly ProgramResult[]): Verdict["finding"] {
  const added = programs.flatMap((program) => {
    const withJit = valueOf(program, "jit", "peakBytes");
    const without = valueOf(program, "interpreter", "peakBytes");
    return withJit && without ? { name: program.name, size: (withJit - without) / MEGABYTE } : [];
  });
  if (added.length === 0) return undefined;
  const worst = added.reduce((a, b) => (b.size > a.size ? b : a));
  const typical = median(added.map(({ size }) => size));
  return {
    measured: `median ${Math.round(typical)} MB, worst ${Math.round(worst.size)} (${worst.name})`,
    isMet: worst.size <= JIT_MEGABYTES,
  };
}

function atMost(work: string, value: number, limit: number, unit: string): Verdict {
  return {
    work,
    target: `at most ${limit} ${unit}`,
    finding: { measured: `${Math.round(value)} ${unit}`, isMet: value <= limit },
  };
}

type Comparison = [engine: EngineId, baseline: EngineId, quantity: Quantity];

function limited(
  work: string,
  programs: readonly ProgramResult[],
  comparison: Comparison,
  limits: Limits,
  total?: number,
): Verdict {
  const isMet = (mean: number, worst: number): boolean =>
    mean <= (limits.mean ?? Infinity) && worst <= (limits.worst ?? Infinity);
  const demands = [
    limits.mean && `mean at most ${limits.mean}`,
    limits.worst && `none above ${limits.worst}`,
  ];
  return {
    work,
    target: demands.filter(Boolean).join(", "),
    finding: compare(programs, comparison, isMet, total),
  };
}

/** A program that one of our own engines failed misses the target, however fast the others were. */
function compare(
  programs: readonly ProgramResult[],
  [engine, baseline, quantity]: Comparison,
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
  return summarise(ratios(programs, engine, baseline, quantity), isMet, total);
}

function summarise(
  found: readonly Ratio[],
  isMet: (mean: number, worst: number) => boolean,
  total: number,
): Verdict["finding"] {
  if (found.length === 0) return undefined;
  const mean = geometricMean(found);
  const worst = found.reduce((a: Ratio, b: Ratio) => (b.ratio > a.ratio ? b : a));
  return {
    measured: `mean ${rounded(mean)}, worst ${rounded(worst.ratio)} (${worst.name}), ${found.length} of ${total}`,
    isMet: isMet(mean, worst.ratio),
  };
}
