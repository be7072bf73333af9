// Each program again and again in one process of each engine, until its time is steady.

import { worstInTurn } from "../harness/closer-look.ts";
import { compareEngines, type Settings } from "../harness/compare.ts";
import { buildHosts, findEngines, type Engine } from "../harness/engines.ts";
import { PACES } from "../harness/measure.ts";
import { UsageError, type Program } from "../harness/programs.ts";
import {
  inShownOrder,
  PEERS,
  ratios,
  type EngineId,
  type Figures,
  type Outcome,
  type ProgramResult,
  type Suite,
} from "../report/results.ts";
import { rounded } from "../report/statistics.ts";
import type { Findings, Plan } from "./part.ts";

/** On every program, it alone would take as long as the other peers together. */
const FENGARI_INTERVAL = 4;
/** The comparisons in which one program can miss a target. */
const WORST_CASES: { pair: [EngineId, EngineId]; suite?: Suite }[] = [
  { pair: ["interpreter", "luau"] },
  { pair: ["jit", "codegen"] },
  { pair: ["jit", "luajit"], suite: "game" },
];
/** What a shared machine's noise may add to a program that the JIT cannot make faster. */
const NOISE = 1.25;
const FURTHER_MEASUREMENTS = 2;

type Takes = (engine: EngineId, program: Program) => boolean;

export function measureWarm(plan: Plan): Promise<Findings> {
  const usual: EngineId[] = plan.options.quick
    ? ["jit", plan.luau ? "codegen" : "interpreter"]
    : ["jit", "interpreter", "codegen", "luau", "luajit"];
  // LuaJIT is here for the one target that names it. The peers' part has it on every program.
  const takes: Takes = (id, { suite }) =>
    id !== "luajit" || suite === "game" || !!plan.options.engine;
  return measureOn(chooseEngines(plan, plan.options.engine ?? usual), plan, takes);
}

/** Our JIT and the baseline run again here, since only times from one run can be compared. */
export async function measurePeers(plan: Plan): Promise<Findings> {
  const engines = chooseEngines(plan, ["jit", "codegen", ...PEERS]);
  // The twins in JavaScript are always there, and are too few to be worth a run.
  const hasPeers = engines.some(({ id }) => id !== "javascript" && PEERS.includes(id));
  return hasPeers ? measureOn(engines, plan) : undefined;
}

function chooseEngines({ luau, options }: Plan, ids: readonly EngineId[]): Engine[] {
  const wanted = findEngines(luau).filter(({ id }) => ids.includes(id));
  for (const remedy of new Set(wanted.flatMap((absent) => absent.remedy ?? []))) {
    const labels = wanted.filter((absent) => absent.remedy === remedy).map(({ label }) => label);
    const message = `For ${new Intl.ListFormat("en-GB").format(labels)}, ${remedy}.`;
    if (ids === options.engine) throw new UsageError(message);
    console.log(message);
  }
  return wanted.filter(({ remedy }) => !remedy);
}

async function measureOn(
  engines: readonly Engine[],
  plan: Plan,
  takes: Takes = () => true,
): Promise<Findings> {
  const { options, timeoutMs, folder } = plan;
  // A project's modules run once in a VM, so it has no second run.
  const programs = plan.programs.filter(({ suite }) => suite !== "cold");
  if (programs.length === 0) return undefined;
  await buildHosts();
  const pace = PACES[plan.pace];
  const settings = {
    pace,
    timeoutMs,
    checksOutput: options.check,
    folder,
    onOutcome: showProgress,
  };
  const sparesFengari =
    !options.engine &&
    !options.thorough &&
    options.words.length === 0 &&
    engines.some(({ id }) => id === "fengari");
  if (sparesFengari) {
    console.log(
      `fengari runs one program in ${FENGARI_INTERVAL}; with --engine or --thorough, all.`,
    );
  }
  const measured: ProgramResult[] = [];
  for (const program of programs) {
    console.log(`[${measured.length + 1}/${programs.length}] ${program.name}`);
    const isFengarisTurn = !sparesFengari || measured.length % FENGARI_INTERVAL === 0;
    const taking = engines
      .filter(({ id }) => id !== "fengari" || isFengarisTurn)
      .filter(({ id }) => takes(id, program));
    const result = await compareEngines(program, taking, settings);
    await failIfSlowerCompiled(program, result, taking, settings);
    measured.push(result);
  }
  for (const { pair, suite } of options.quick || options.words.length > 0 ? [] : WORST_CASES) {
    const candidates = measured.filter((result) => result.suite === (suite ?? result.suite));
    const ratioOf = (result: ProgramResult): number | undefined =>
      ratios([result], ...pair, "steadyMs")[0]?.ratio;
    for (const result of worstInTurn(candidates, ratioOf)) {
      console.log(`${result.name}, again`);
      const taking = engines.filter(({ id }) => pair.includes(id));
      await measureAgain(programs[measured.indexOf(result)]!, result, taking, settings);
    }
  }
  return { engines: inShownOrder(engines), programs: measured };
}

async function failIfSlowerCompiled(
  program: Program,
  result: ProgramResult,
  engines: readonly Engine[],
  settings: Settings,
): Promise<void> {
  const pair: [EngineId, EngineId] = ["jit", "interpreter"];
  const ratio = (): number => ratios([result], ...pair, "steadyMs")[0]?.ratio ?? 0;
  if (ratio() <= NOISE) return;
  await measureAgain(
    program,
    result,
    engines.filter(({ id }) => pair.includes(id)),
    settings,
  );
  if (ratio() <= NOISE) return;
  const reason = `it took ${rounded(ratio())} times as long`;
  result.outcomes.jit = { failure: "slower than the interpreter", reason };
}

/** Leaves each engine the outcome that has its middle time, or a failure if there was one. */
async function measureAgain(
  program: Program,
  result: ProgramResult,
  engines: readonly Engine[],
  settings: Settings,
): Promise<void> {
  const all = [result];
  while (all.length <= FURTHER_MEASUREMENTS)
    all.push(await compareEngines(program, engines, settings));
  for (const { id } of engines) {
    const found = all.map(({ outcomes }) => outcomes[id]!);
    result.outcomes[id] =
      found.find((outcome) => "failure" in outcome) ??
      (found as Figures[]).sort((a, b) => a.steadyMs! - b.steadyMs!)[FURTHER_MEASUREMENTS / 2];
  }
}

function showProgress({ label }: Engine, outcome: Outcome): void {
  const name = `    ${label.padEnd(20)}`;
  if ("failure" in outcome) return console.log(`${name} ${outcome.failure}: ${outcome.reason}`);
  const { steadyMs, marginPercent, samples, warmUpMs, jit } = outcome;
  const details = [
    samples > 1 ? `±${marginPercent.toFixed(0)}% in ${samples} runs` : "1 run",
    `${(warmUpMs / 1000).toFixed(1)} s of warm-up`,
    ...(jit
      ? [
          `${jit.compiledFunctions} compiled in ${Math.round(jit.compileMs)} ms`,
          `${jit.deoptimizations} deoptimizations`,
        ]
      : []),
  ];
  console.log(`${name} ${rounded(steadyMs).padStart(6)} ms  ${details.join(", ")}`);
}
