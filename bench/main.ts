// `npm run bench`: measures each part of the benchmark, one process at a time, and reports.

import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { describeSystemError } from "../src/cli/errors.ts";
import {
  coldPrograms,
  ourPrograms,
  selectPrograms,
  upstreamPrograms,
  UsageError,
  type Program,
} from "./harness/programs.ts";
import { Failure } from "./harness/session.ts";
import { commandOf } from "./harness/whole-process.ts";
import { DEFAULT_OUTPUT, parseOptions, USAGE_EXIT_CODE, type Options } from "./options.ts";
import { measureCosts } from "./parts/costs.ts";
import type { Findings, Plan } from "./parts/part.ts";
import { measureProcesses } from "./parts/process.ts";
import { measureStored } from "./parts/stored.ts";
import { measurePeers, measureWarm } from "./parts/warm.ts";
import { publish, writeReport } from "./report/pages.ts";
import { OUR_ENGINES, PARTS, type Part, type Results } from "./report/results.ts";
import { asText, programTables, targetTable } from "./report/tables.ts";

/** npm runs this in the project's root, and the user's paths start from where npm was called. */
const DIRECTORY = process.env.INIT_CWD ?? process.cwd();

const MEASURES: Record<Part, (plan: Plan) => Findings | Promise<Findings>> = {
  process: measureProcesses,
  costs: measureCosts,
  stored: measureStored,
  warm: measureWarm,
  peers: measurePeers,
};

function findLuau(): string | undefined {
  const { LUAU_BIN } = process.env;
  if (!LUAU_BIN) return undefined;
  const binary = basename(LUAU_BIN) === LUAU_BIN ? LUAU_BIN : resolve(DIRECTORY, LUAU_BIN);
  const { error } = spawnSync(binary, ["--help"]);
  if (error)
    throw new UsageError(`Cannot run LUAU_BIN, ${LUAU_BIN}: ${describeSystemError(error)}`);
  return binary;
}

function findOtherBuild({ against }: Options): string | undefined {
  if (!against) return undefined;
  const build = resolve(DIRECTORY, against);
  const command = commandOf(build).at(-1)!;
  if (existsSync(command)) return build;
  throw new UsageError(`${against} is not a built checkout: there is no ${command}`);
}

function knownPrograms(): Program[] {
  const { LUAU_SRC } = process.env;
  const upstreams = LUAU_SRC ? upstreamPrograms(resolve(DIRECTORY, LUAU_SRC)) : [];
  return [...coldPrograms(), ...ourPrograms(), ...upstreams];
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

function chooseParts({ part, engine, quick, against, words, suite }: Options): readonly Part[] {
  if (part) return PARTS.filter((name) => part.includes(name));
  if (engine) return ["warm"];
  // Only whole processes and costs can be had of another build.
  const timed: Part[] = against ? ["process"] : ["process", "warm"];
  if (quick || words.length > 0 || suite) return timed;
  return against ? ["process", "costs"] : PARTS;
}

function currentCommit(): string | undefined {
  const { status, stdout } = spawnSync("git", ["rev-parse", "--short", "HEAD"], {
    encoding: "utf8",
  });
  return status === 0 ? stdout.trim() : undefined;
}

async function* measureParts(options: Options): AsyncGenerator<Results> {
  const known = knownPrograms();
  const pace = options.quick ? "quick" : options.thorough ? "thorough" : "normal";
  const choices = {
    luau: findLuau(),
    otherBuild: findOtherBuild(options),
    programs: choosePrograms(known, options),
  };
  const folder = mkdtempSync(join(tmpdir(), "luau-jit-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  const plan: Plan = { ...choices, options, pace, timeoutMs: options.timeout * 1000, folder };

  const machine = `${cpus()[0]?.model.trim()}, ${cpus().length} cores, ${process.platform}, Node ${process.versions.node}`;
  const suiteSizes: Results["suiteSizes"] = {};
  for (const { suite } of known) suiteSizes[suite] = (suiteSizes[suite] ?? 0) + 1;
  for (const part of chooseParts(options)) {
    // The families are there for the JIT's worst cases, which only warm runs show.
    const takesFamilies = part === "warm" || options.words.length > 0 || options.suite;
    const programs = plan.programs.filter(({ suite }) => takesFamilies || suite !== "families");
    const findings = await MEASURES[part]({ ...plan, programs });
    if (findings) yield { part, machine, commit: currentCommit(), pace, suiteSizes, ...findings };
    else console.log(`The part "${part}" has nothing to measure.`);
  }
}

function readResults(path: string): Results {
  let results: Partial<Results> | null;
  try {
    results = JSON.parse(readFileSync(resolve(DIRECTORY, path), "utf8"));
  } catch (error) {
    throw new UsageError(`Cannot read ${path}: ${describeSystemError(error)}`);
  }
  const hasFigures = results?.costs ?? results?.engines?.length;
  if (hasFigures && results?.programs && results.suiteSizes && PARTS.includes(results.part!))
    return results as Results;
  throw new UsageError(`${path} does not hold the benchmark's results.`);
}

function report(results: Results, options: Options, folder: string): void {
  const tables = programTables(results).slice(0, options.quick ? 1 : undefined);
  const hasTargets = results.costs || results.programs.some(({ suite }) => suite !== "yours");
  if (hasTargets) tables.push(targetTable(results));
  for (const table of tables) console.log(`\n${asText(table)}`);

  writeFileSync(join(folder, `${results.part}.json`), `${JSON.stringify(results, null, 2)}\n`);
  writeReport(results, folder);
  console.log(`\nWrote ${results.part}.* in ${options.out ?? DEFAULT_OUTPUT}.`);
  if (options.docs) console.log(`Wrote ${publish(results, "docs").join(", ")}.`);
  console.log();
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
  // Each part is reported as it ends, so that a run that is stopped keeps what it has.
  for await (const results of options.from?.map(readResults) ?? measureParts(options)) {
    report(results, options, folder);
    const haveWeFailed = results.programs.some(({ outcomes }) =>
      OUR_ENGINES.some((id) => "failure" in (outcomes[id] ?? {})),
    );
    if (haveWeFailed) process.exitCode = 1;
  }
}

// By default a signal would end the process without removing its scratch folder.
process.on("SIGINT", () => process.exit(130));
try {
  await main(parseOptions(process.argv.slice(2)));
} catch (error) {
  if (!(error instanceof UsageError || error instanceof Failure)) throw error;
  console.error(error instanceof Failure ? `${error.kind}: ${error.message}` : error.message);
  process.exit(error instanceof Failure ? 1 : USAGE_EXIT_CODE);
}
