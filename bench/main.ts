// `npm run bench`: times programs on each engine, one process at a time, and reports.

import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { describeSystemError } from "../src/cli/errors.ts";
import { compareEngines } from "./harness/compare.ts";
import { buildHosts, findEngines, type Engine } from "./harness/engines.ts";
import { PACES } from "./harness/measure.ts";
import {
  ourPrograms,
  selectPrograms,
  upstreamPrograms,
  UsageError,
  type Program,
} from "./harness/programs.ts";
import { measureArenaHeap, measureStartUp } from "./harness/whole-process.ts";
import {
  DEFAULT_OUTPUT,
  DOCS_PAGE,
  parseOptions,
  USAGE_EXIT_CODE,
  type Options,
} from "./options.ts";
import { drawChart } from "./report/chart.ts";
import {
  ENGINE_IDS,
  OUR_ENGINES,
  type Outcome,
  type ProgramResult,
  type Results,
} from "./report/results.ts";
import { rounded } from "./report/statistics.ts";
import {
  allTables,
  asText,
  markdownReport,
  steadyTable,
  targetTable,
  withReport,
} from "./report/tables.ts";

/** npm runs this in the project's root, and the user's paths start from where npm was called. */
const DIRECTORY = process.env.INIT_CWD ?? process.cwd();
/** On every program, it alone would take a third of a plain run. */
const FENGARI_INTERVAL = 4;

function findLuau(): string | undefined {
  const { LUAU_BIN } = process.env;
  if (!LUAU_BIN) return undefined;
  const binary = basename(LUAU_BIN) === LUAU_BIN ? LUAU_BIN : resolve(DIRECTORY, LUAU_BIN);
  const { error } = spawnSync(binary, ["--help"]);
  if (error)
    throw new UsageError(`Cannot run LUAU_BIN, ${LUAU_BIN}: ${describeSystemError(error)}`);
  return binary;
}

function knownPrograms(): Program[] {
  const { LUAU_SRC } = process.env;
  return [...ourPrograms(), ...(LUAU_SRC ? upstreamPrograms(resolve(DIRECTORY, LUAU_SRC)) : [])];
}

function choosePrograms(known: readonly Program[], { words, suite, quick }: Options): Program[] {
  const missing = suite?.find((name) => !known.some((program) => program.suite === name));
  if (missing)
    throw new UsageError(`The suite ${missing} needs LUAU_SRC to name a checkout of Luau.`);
  if (words.length === 0 && !suite)
    return known.filter(({ supportFolder }) => !(quick && supportFolder));
  const inSuites = known.filter((program) => suite?.includes(program.suite));
  return [...new Set([...inSuites, ...selectPrograms(known, words, DIRECTORY)])];
}

function chooseEngines(luau: string | undefined, { engine, quick }: Options): Engine[] {
  const usual = quick
    ? ["jit", luau ? "codegen" : "interpreter"]
    : ENGINE_IDS.filter((id) => id !== "jit-sync");
  const wanted = findEngines(luau).filter(({ id }) => (engine ?? usual).includes(id));
  for (const remedy of new Set(wanted.flatMap((absent) => absent.remedy ?? []))) {
    const labels = wanted.filter((absent) => absent.remedy === remedy).map(({ label }) => label);
    const message = `For ${new Intl.ListFormat("en-GB").format(labels)}, ${remedy}.`;
    if (engine) throw new UsageError(message);
    console.log(message);
  }
  return wanted.filter(({ remedy }) => !remedy);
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

async function measureAll(options: Options): Promise<Results> {
  const luau = findLuau();
  const known = knownPrograms();
  const programs = choosePrograms(known, options);
  const engines = chooseEngines(luau, options);
  const pace = options.quick ? "quick" : options.thorough ? "thorough" : "normal";
  const folder = mkdtempSync(join(tmpdir(), "luau-jit-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  await buildHosts();

  const settings = {
    pace: PACES[pace],
    timeoutMs: options.timeout * 1000,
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
    const taking = engines.filter(({ id }) => id !== "fengari" || isFengarisTurn);
    measured.push(await compareEngines(program, taking, settings));
  }
  const suiteSizes: Results["suiteSizes"] = {};
  for (const { suite } of known) suiteSizes[suite] = (suiteSizes[suite] ?? 0) + 1;
  const measuresCommand = !options.quick && options.words.length === 0;
  if (measuresCommand) console.log("start-up, and the arena's heap");
  return {
    machine: `${cpus()[0]?.model.trim()}, ${cpus().length} cores, ${process.platform}, Node ${process.versions.node}`,
    pace,
    engines: ENGINE_IDS.flatMap((id) => engines.filter((engine) => engine.id === id)).map(
      ({ id, label, version }) => ({ id, label, version }),
    ),
    programs: measured,
    suiteSizes,
    ...(measuresCommand && {
      startUp: measureStartUp(folder),
      arenaHeap: measureArenaHeap(folder, luau),
    }),
  };
}

function readResults(path: string): Results {
  let results: Partial<Results> | null;
  try {
    results = JSON.parse(readFileSync(resolve(DIRECTORY, path), "utf8"));
  } catch (error) {
    throw new UsageError(`Cannot read ${path}: ${describeSystemError(error)}`);
  }
  if (results?.engines?.length && results.programs && results.suiteSizes) return results as Results;
  throw new UsageError(`${path} does not hold the benchmark's results.`);
}

function report(results: Results, options: Options, folder: string): void {
  const tables = options.quick ? [steadyTable(results)] : allTables(results);
  for (const table of tables) console.log(`\n${asText(table)}`);

  const chart = drawChart(results);
  writeFileSync(join(folder, "results.json"), `${JSON.stringify(results, null, 2)}\n`);
  writeFileSync(join(folder, "results.svg"), chart);
  writeFileSync(join(folder, "results.md"), `${markdownReport(results, "results.svg")}\n`);
  console.log(
    `\nWrote results.json, results.svg and results.md in ${options.out ?? DEFAULT_OUTPUT}.`,
  );
  if (options.docs) {
    const chartPath = DOCS_PAGE.replace(/md$/, "svg");
    const page = existsSync(DOCS_PAGE) ? readFileSync(DOCS_PAGE, "utf8") : "# Performance";
    writeFileSync(chartPath, chart);
    writeFileSync(DOCS_PAGE, withReport(page, markdownReport(results, basename(chartPath))));
    console.log(`Wrote ${DOCS_PAGE} and ${chartPath}.`);
  }

  const hasTargets = !options.quick && results.programs.some(({ suite }) => suite !== "yours");
  if (hasTargets) console.log(`\n${asText(targetTable(results))}`);
}

/** Before the measurements, which a bad path would otherwise waste. */
function makeOutputFolder({ out }: Options): string {
  const folder = out ? resolve(DIRECTORY, out) : DEFAULT_OUTPUT;
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new UsageError(`Cannot make the folder ${folder}: ${describeSystemError(error)}`);
  }
  return folder;
}

async function main(options: Options): Promise<void> {
  if (options.list) {
    for (const { suite, name } of knownPrograms()) console.log(`${suite.padEnd(8)} ${name}`);
    return;
  }
  const folder = makeOutputFolder(options);
  const results = options.from ? readResults(options.from) : await measureAll(options);
  report(results, options, folder);
  const haveWeFailed = results.programs.some(({ outcomes }) =>
    OUR_ENGINES.some((id) => "failure" in (outcomes[id] ?? {})),
  );
  if (haveWeFailed) process.exitCode = 1;
}

// By default a signal would end the process without removing its scratch folder.
process.on("SIGINT", () => process.exit(130));
try {
  await main(parseOptions(process.argv.slice(2)));
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  console.error(error.message);
  process.exitCode = USAGE_EXIT_CODE;
}
