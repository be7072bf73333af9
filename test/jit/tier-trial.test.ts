// The check that the other suites rely on to know that their tier was tested.

import { expect, test } from "vitest";
import { run } from "../support/run.ts";
import { runOnTier } from "../support/tier-trial.ts";
import { TIERS } from "../support/tiers.ts";

async function statsOfRuns(source, tier) {
  const all = [];
  await runOnTier(tier, async (options) => {
    const { stats, machine } = await run(source, options);
    all.push(stats);
    return machine;
  });
  return all;
}

test("a script that gets hot is run once", async () => {
  expect(await statsOfRuns("for _ = 1, 100 do end", TIERS.warm)).toHaveLength(1);
});

test("one that does not is replayed on code that relies on its feedback", async () => {
  // The rehearsal alone skips the call, so the replay takes a way that its code has left out.
  let count = 0;
  const all = [];
  await runOnTier(TIERS.warm, async (options) => {
    const args = ++count % 2 === 0 ? [] : ["odd"];
    const { stats, machine } = await run("if ... then print(1) end", { ...options, args });
    all.push(stats);
    return machine;
  });
  expect(all.map((stats) => stats.compiledFunctions)).toEqual([0, 0, 1]);
  expect(all.at(-1).deoptimizations).toBe(1);
});

test.each(["warm", "eager"])("%s fails if nothing is compiled", async (name) => {
  const tier = { jit: { ...TIERS[name].jit, mode: "flagged" } };
  await expect(statsOfRuns("for _ = 1, 100 do end", tier)).rejects.toThrow("no compiled code ran");
});
