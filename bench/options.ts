import { Command, InvalidArgumentError, Option } from "commander";
import {
  ENGINE_IDS,
  PARTS,
  SUITES,
  type EngineId,
  type Part,
  type Suite,
} from "./report/results.ts";

export interface Options {
  /** Names of programs, and paths of scripts. */
  readonly words: readonly string[];
  readonly part?: readonly Part[];
  readonly against?: string;
  readonly suite?: readonly Suite[];
  readonly engine?: readonly EngineId[];
  readonly quick?: boolean;
  readonly thorough?: boolean;
  readonly timeout: number;
  readonly check: boolean;
  readonly list?: boolean;
  readonly out?: string;
  readonly from?: readonly string[];
  readonly docs?: boolean;
}

export const USAGE_EXIT_CODE = 2;
export const DEFAULT_OUTPUT = "build/bench";
const MAX_TIMEOUT_SECONDS = 86_400;

const EPILOGUE = `
The parts:
  process  each program as a new process of our command and of upstream's
  costs    start-up, the time until compiled code arrives, and memory
  stored   whole processes with a cache, and built programs
  warm     each program at its steady state, on our two tiers and upstream's two modes
  peers    the same, on our JIT beside luau-web, wasmoon, fengari, LuaJIT and JavaScript
By default all run. With programs, --suite or --quick, process and warm do; with --engine, warm.

LUAU_BIN names upstream's luau, and LUAU_SRC its checkout, which holds the suites classic and large.
\`npm run bench:install\` installs luau-web, wasmoon and fengari.

A script of your own must print the same on every engine. To warm it up, it is run whole again and
again. If it returns a function, the runs after the first call that instead.`;

export function parseOptions(words: readonly string[]): Options {
  const suites = Object.keys(SUITES).filter((suite) => suite !== "yours");
  const command = new Command("npm run bench --")
    .description(
      "Times programs on our interpreter and JIT, and on the other engines that are here.",
    )
    .argument(
      "[programs...]",
      "names of programs or of their folders, or paths of your own scripts",
    )
    .addOption(listOption("-p, --part <list>", PARTS))
    .addOption(listOption("-s, --suite <list>", suites))
    .addOption(listOption("-e, --engine <list>", ENGINE_IDS))
    .option("--against <folder>", "another built checkout, to compare in process and costs")
    .option("-q, --quick", "few runs; by default of our programs, and warm on two engines")
    .addOption(
      new Option("--thorough", "many runs, and whole processes of long programs too").conflicts(
        "quick",
      ),
    )
    .option("--timeout <seconds>", "the most that one run may take", parseSeconds, 60)
    .option("--no-check", "do not compare output, for a script that prints times or random numbers")
    .option("--list", "list the programs")
    .option(
      "--out <folder>",
      `where each part's .json, .svg and .md go (default: ${DEFAULT_OUTPUT})`,
    )
    .option("--from <json...>", "report earlier results, and measure nothing")
    .option(
      "--docs",
      "replace the figures of these parts in docs/performance.md and docs/results.md",
    )
    .addHelpText("after", EPILOGUE)
    .exitOverride(({ exitCode }) => process.exit(exitCode && USAGE_EXIT_CODE))
    .parse(words, { from: "user" });
  return { ...command.opts<Options>(), words: command.args };
}

function listOption(flags: string, choices: readonly string[]): Option {
  return new Option(flags, `some of ${choices.join(",")}`).argParser(
    (text, earlier: string[] = []) => {
      const items = text.split(",").map((item) => item.trim());
      if (items.every((item) => choices.includes(item))) return [...earlier, ...items];
      throw new InvalidArgumentError(`The choices are ${choices.join(", ")}.`);
    },
  );
}

function parseSeconds(text: string): number {
  const seconds = Number(text);
  if (seconds > 0 && seconds <= MAX_TIMEOUT_SECONDS) return seconds;
  throw new InvalidArgumentError(`It must be above 0 and at most ${MAX_TIMEOUT_SECONDS}.`);
}
