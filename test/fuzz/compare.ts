import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  compileAtLevel,
  observe,
  OutOfSteps,
  withoutNativeAttributes,
} from "../support/observe.ts";
import { WAYS_TO_STORE } from "../support/stored.ts";
import { synchronousJit } from "../support/tiers.ts";
import { misled, WAYS_TO_MISLEAD } from "./mislead.ts";
import { moveAround } from "./moving.ts";
import { replayCutShort } from "./cut-short.ts";
import { endure, MAX_ENDURING_STEPS } from "./endure.ts";
import { Random } from "./random.ts";

const MAX_STEPS = 3_000_000;
/** More than this means that some unit took ten compilations to settle: deoptimisation has gone astray. */
const MAX_DEOPTIMIZATIONS = 4000;

/**
 * The ways to run the program of this seed, at one compiler level. A large one gets two settings of
 * the JIT and a replay; a small one gets one setting, and goes to upstream only now and then. Some also
 * run on code from a cache or a built program, and some move between VMs by saves.
 */
export function planFor(seed, size = "large", storedPercent = 25, movingPercent = 20) {
  const random = new Random(~seed);
  const isLarge = size === "large";
  const settings = (thresholds) => ({
    jit: { mode: "flagged", threshold: random.pick(thresholds), verifies: isLarge },
    stressCollector: random.pick([undefined, undefined, undefined, 300]),
    misleads: random.chance(isLarge ? 40 : 20) ? random.pick(WAYS_TO_MISLEAD) : undefined,
    maxWholeWords: random.pick([undefined, undefined, undefined, undefined, 12, 90]),
  });
  const plan = {
    optimizationLevel: random.pick([0, 1, 1, 2, 2]),
    runs: isLarge
      ? [settings([0, 1, 2, 3]), settings([5, 12, 30, 100])]
      : [settings([0, 2, 5, 6, 7, 12])],
    asksUpstream: isLarge || random.chance(20),
    replay: isLarge ? { seed, threshold: random.pick([2, 12, 50]) } : undefined,
  };
  if (random.chance(storedPercent)) {
    const stored = {
      way: random.pick(Object.keys(WAYS_TO_STORE)),
      // Training that is cut short has met only some of what the real run does.
      trainedShare: random.pick([0, 0.1, 0.3, 0.6, 1, 1]),
    };
    plan.runs.push({ ...settings([2, 5, 12, 100]), stored });
  }
  if (random.chance(movingPercent)) {
    const tiers = [
      { jit: settings([0, 2, 12]).jit },
      random.pick([{}, { stressCollector: 300 }, { jit: settings([2]).jit }]),
    ];
    plan.moving = { seed, optimizationLevel: plan.optimizationLevel, tiers };
  }
  return plan;
}

/**
 * Gives `problem`, as `{ kind, detail }`, if some way to run the program differs from the interpreter;
 * `isSkipped` if it is too long to tell; and the `stats` of each run with the JIT.
 */
export async function compare(
  source,
  { optimizationLevel, runs, replay, moving, endurance, upstream },
) {
  const stats = [];
  const found = (kind, detail, run) => ({ problem: { kind, detail, run }, stats });
  let chunk, expected;
  try {
    chunk = compileAtLevel(source, { optimizationLevel });
    expected = await observe(chunk, { maxSteps: MAX_STEPS });
  } catch (error) {
    if (error instanceof OutOfSteps) return { isSkipped: true, stats };
    return found(`the interpreter threw ${error.name}`, error.stack);
  }
  for (const run of runs) {
    try {
      const jit = await synchronousJit(run.jit);
      if (run.misleads) jit.compiler = misled(jit.compiler, run.misleads);
      if (run.maxWholeWords) jit.compiler = dividing(jit.compiler, run.maxWholeWords);
      const later = run.stored ? await store(chunk, jit, run, expected.steps) : { chunk, jit };
      const actual = await observe(later.chunk, {
        ...run,
        jit: later.jit,
        maxSteps: 2 * MAX_STEPS,
      });
      const { deoptimizations } = actual.stats;
      stats.push(actual.stats);
      if (actual.output !== expected.output)
        return found("output", firstDifference(expected.output, actual.output), run);
      if (actual.steps !== expected.steps)
        return found("steps", `${actual.steps} instead of ${expected.steps}`, run);
      if (deoptimizations > MAX_DEOPTIMIZATIONS)
        return found("deoptimizations", String(deoptimizations), run);
    } catch (error) {
      return found(String(error.message).replace(/\d+/g, "N").slice(0, 40), error.stack, run);
    }
  }
  try {
    const difference = replay && (await replayCutShort(source, replay));
    if (difference) return found("replay", firstDifference(...difference));
  } catch (error) {
    return found(`the replay threw ${error.name}`, error.stack);
  }
  try {
    const difference = moving && (await moveAround(source, expected.steps, moving));
    if (difference) return found("saves", firstDifference(...difference));
  } catch (error) {
    return found(`saving threw ${error.name}`, error.stack);
  }
  const weakness =
    endurance && expected.steps <= MAX_ENDURING_STEPS && (await endure(chunk, endurance));
  if (weakness) return found(...weakness);
  if (!upstream) return { stats };
  const theirs = outputOf(upstream, source, optimizationLevel);
  if (theirs === undefined) return { isSkipped: true, stats };
  return theirs === expected.output
    ? { stats }
    : found("upstream", firstDifference(theirs, expected.output));
}

/** Has even small units compiled in parts. */
function dividing(compiler, maxWholeWords) {
  const submit = (batch, onDone) =>
    compiler.submit(
      { ...batch, units: batch.units.map((unit) => ({ ...unit, maxWholeWords })) },
      onDone,
    );
  return { ...compiler, submit };
}

function store(chunk, jit, { stored: { way, trainedShare } }, steps) {
  const limits = { steps: Math.ceil(trainedShare * steps) + 1 };
  const train = async (trained, own) => (await observe(trained, { jit: own, limits })).vm;
  return WAYS_TO_STORE[way](chunk, jit, train);
}

/** Undefined if it ran out of time. */
function outputOf(upstream, source, optimizationLevel) {
  const cwd = mkdtempSync(join(tmpdir(), "luau-jit-"));
  try {
    writeFileSync(join(cwd, "script.luau"), withoutNativeAttributes(source));
    const settings = { cwd, encoding: "utf8", maxBuffer: Infinity, timeout: 20_000 };
    const { stdout, error } = spawnSync(
      upstream,
      [`-O${optimizationLevel}`, "script.luau"],
      settings,
    );
    if (error?.code === "ETIMEDOUT") return undefined;
    if (error) throw error;
    return stdout.replaceAll("./script.luau:", "script:");
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

function firstDifference(expected, actual) {
  const [wanted, got] = [expected, actual].map((text) => text.split("\n"));
  const line = Math.max(
    wanted.findIndex((text, index) => text !== got[index]),
    0,
  );
  return `line ${line + 1} of the output\nexpected: ${wanted[line]}\nactual:   ${got[line]}`;
}
