// Runs the scripts of upstream's tests/conformance, as they are, from the checkout in LUAU_SRC.

import { program } from "commander";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { compile } from "../../src/compiler/index.ts";
import { decode } from "../../src/decoder/index.ts";
import { machineOf } from "../support/inside.ts";
import { WAYS_TO_STORE } from "../support/stored.ts";
import { runOnTier } from "../support/tier-trial.ts";
import { synchronousJit, TIERS } from "../support/tiers.ts";
import { runScript } from "./harness.ts";
import { listOption, requireVariable, selectByName, TIER_NAMES } from "./options.ts";

/** docs/compatibility.md has the same list. */
const SKIPPED = {
  apicalls: "only defines functions for tests of the C API to call",
  classes: "tests the experimental classes",
  coverage: "tests the C API's lua_getcoverage",
  debugger: "tests breakpoints and single-stepping",
  exceptions: "only defines functions for tests of the C API's C++ exceptions",
  interrupt: "only defines functions for tests of the C API's interrupt callback",
  ndebug_upvalues: "only pauses for a test of the C API's lua_getupvalue",
};

/** Code from an earlier process. Where its training is `brief`, the real run is unlike it. */
const STORED_TIERS = {
  cached: { way: "cached" },
  "cached-briefly": { way: "cached", isBrief: true },
  built: { way: "built" },
  "built-briefly": { way: "built", isBrief: true },
};
const BRIEF_SHARE = 0.3;

const COMPILERS = {
  ours: (path, level) => compile(readFileSync(path), { optimizationLevel: Number(level) }),
  upstream(path, level) {
    const compiler = join(dirname(requireVariable("LUAU_BIN")), "luau-compile");
    return execFileSync(compiler, ["--binary", `-O${level}`, "-t1", path], { maxBuffer: Infinity });
  },
};

program
  .name("npm run conformance --")
  .argument("[scripts...]", "names such as basic; all by default")
  .addOption(listOption("--tier <list>", [...TIER_NAMES, ...Object.keys(STORED_TIERS)]))
  .addOption(listOption("--level <list>", ["0", "1", "2"]))
  .addOption(listOption("--compiler <list>", Object.keys(COMPILERS)))
  .option("--verbose", "show what the scripts print")
  .parse();
const options = program.opts();

const checkout = requireVariable("LUAU_SRC");
const folder = join(checkout, "tests/conformance");
const scripts = readdirSync(folder).filter((file) => file.endsWith(".luau"));
const compilers = options.compiler.filter((name) => name !== "upstream" || process.env.LUAU_BIN);
if (compilers.length === 0) requireVariable("LUAU_BIN");
if (compilers.length < options.compiler.length) {
  console.log("LUAU_BIN is not set, so upstream's bytecode is left out.");
}

function runWith(file, chunk, jit, more) {
  return runScript(file, chunk, { jit, checkout, isVerbose: options.verbose, ...more });
}

function runFresh(file, chunk, tier) {
  return runOnTier(TIERS[tier], async ({ jit }) =>
    machineOf(runWith(file, chunk, await synchronousJit(jit))),
  );
}

async function runStored(file, chunk, tier) {
  const { way, isBrief } = STORED_TIERS[tier];
  const steps = isBrief
    ? BRIEF_SHARE * runWith(file, chunk, TIERS.off.jit).stats().steps
    : undefined;
  const later = await WAYS_TO_STORE[way](
    chunk,
    await synchronousJit(TIERS.warm.jit),
    (...trained) => runWith(file, ...trained, { steps, original: chunk }),
  );
  totals.storedCodeUses += runWith(file, later.chunk, later.jit, {
    original: chunk,
  }).stats().storedCodeUses;
}

/** Gives the ways in which the script was run, each with its error if it failed. */
async function runEveryWay(file) {
  const runs = [];
  for (const compiler of compilers) {
    for (const level of options.level) {
      for (const tier of options.tier) {
        const run = { way: `${tier}/${compiler}-O${level}` };
        try {
          const chunk = decode(COMPILERS[compiler](join(folder, file), level));
          await (tier in STORED_TIERS ? runStored : runFresh)(file, chunk, tier);
        } catch (error) {
          run.error = String(error).trimEnd();
        }
        runs.push(run);
        // Whatever a `WeakRef` names is kept until the event loop has a turn.
        await new Promise(setImmediate);
      }
    }
  }
  return runs;
}

const totals = { passed: 0, failed: 0, skipped: 0, storedCodeUses: 0 };
for (const file of selectByName(scripts, program.args)) {
  const name = basename(file, ".luau");
  if (Object.hasOwn(SKIPPED, name)) {
    totals.skipped++;
    console.log(`skip ${name}: ${SKIPPED[name]}`);
    continue;
  }
  const runs = await runEveryWay(file);
  const failures = runs.filter(({ error }) => error);
  totals.passed += runs.length - failures.length;
  totals.failed += failures.length;
  console.log(`${failures.length > 0 ? "FAIL" : "ok  "} ${name}`);
  for (const error of new Set(failures.map((run) => run.error))) {
    const ways = failures.filter((run) => run.error === error).map(({ way }) => way);
    console.log(`${ways.join(" ")}\n${error}`.replace(/^/gm, "       "));
  }
}
console.log(
  `${totals.passed} runs passed, ${totals.failed} failed; ${totals.skipped} scripts skipped; ` +
    `${totals.storedCodeUses} functions and loops ran on stored code`,
);
process.exit(totals.failed > 0 ? 1 : 0);
