// Runs the programs of upstream's bench/tests on our command and on upstream's, and compares what they
// print. Most of them also check their own results.

import { program } from "commander";
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { TIERS } from "../support/tiers.ts";
import { listOption, requireVariable, selectByName, TIER_NAMES } from "./options.ts";

/** In place of upstream's, which runs each program 24 times and prints how long it took. */
const BENCH_SUPPORT = 'return { runCode = function(body, name) body() print("ran", name) end }';
/** Upstream's mark for a folder of modules. */
const RESOURCE_MARK = "bench_resource_directory";
const TIME_LIMIT_MS = 600_000;

program
  .name("npm run conformance:programs --")
  .argument("[programs...]", "names of programs or folders, such as chess or shootout")
  .addOption(listOption("--tier <list>", TIER_NAMES))
  .addOption(listOption("--level <list>", ["0", "1", "2"]).default(["2"], "2"))
  .parse();
const options = program.opts();

const upstream = resolve(requireVariable("LUAU_BIN"));
const originals = join(requireVariable("LUAU_SRC"), "bench/tests");
const programs = readdirSync(originals, { recursive: true })
  .filter((path) => /\.luau?$/.test(path) && !path.includes("-classes."))
  .filter((path) => !existsSync(join(originals, dirname(path), RESOURCE_MARK)));

const folder = mkdtempSync(join(tmpdir(), "luau-jit-"));
process.on("exit", () => rmSync(folder, { recursive: true }));
cpSync(originals, join(folder, "tests"), { recursive: true });
writeFileSync(join(folder, "bench_support.lua"), BENCH_SUPPORT);

function flagsOf({ jit }) {
  const threshold = jit.mode === "off" ? [] : ["--jit-sync", "--jit-threshold", `${jit.threshold}`];
  return ["--jit", jit.mode, ...threshold];
}

function linesPrinted(command, words) {
  const settings = { cwd: folder, encoding: "latin1", maxBuffer: Infinity, timeout: TIME_LIMIT_MS };
  const { stdout, stderr, status, error } = spawnSync(command, words, settings);
  if (status !== 0) throw error ?? new Error(`${command} exited with ${status}: ${stderr}`);
  // A few print how long they took.
  return stdout.replace(/(time\W+)[\d.]+s/gi, "$1").split("\n");
}

function compare(path, tier, level) {
  const words = [`-O${level}`, `tests/${path}`];
  const expected = linesPrinted(upstream, words);
  const actual = linesPrinted(process.execPath, [
    resolve("dist/cli.cjs"),
    ...flagsOf(TIERS[tier]),
    ...words,
  ]);
  if (actual.length !== expected.length) {
    throw new Error(`printed ${actual.length} lines, and upstream ${expected.length}`);
  }
  const index = expected.findIndex((line, position) => line !== actual[position]);
  if (index >= 0) throw new Error(`printed ${actual[index]}\nand upstream ${expected[index]}`);
}

let failures = 0;
const selected = selectByName(programs.sort(), program.args);
for (const path of selected) {
  for (const tier of options.tier) {
    for (const level of options.level) {
      const way = `${path} ${tier}/O${level}`;
      try {
        compare(path, tier, level);
        console.log(`ok   ${way}`);
      } catch (error) {
        failures++;
        console.log(`FAIL ${way}\n${error.message.trimEnd().replace(/^/gm, "       ")}`);
      }
    }
  }
}
console.log(`${selected.length} programs, ${failures} runs failed`);
process.exitCode = failures > 0 ? 1 : 0;
