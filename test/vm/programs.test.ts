// Whole programs, from source and from each version of upstream's bytecode.

import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { PROGRAM_FILES } from "../support/programs.ts";
import { run } from "../support/run.ts";
import { runOnTier } from "../support/tier-trial.ts";
import { SELECTED_TIERS } from "../support/tiers.ts";

/** These programs allocate too often for a whole cycle each time. */
const STRESS_STEP = 256;

describe.each(Object.keys(PROGRAM_FILES).filter((name) => /\.luauc?$/.test(name)))("%s", (name) => {
  const expected = readFileSync(PROGRAM_FILES[name.replace(/\..*/, ".expected")], "utf8");

  test.each(SELECTED_TIERS)("%s", (_, tier) =>
    runOnTier(tier, async ({ jit, stressCollector }) => {
      const options = { jit, stressCollector: stressCollector && STRESS_STEP };
      const { output, error, machine } = await run(readFileSync(PROGRAM_FILES[name]), options);
      expect(error).toBeUndefined();
      expect(output).toBe(expected);
      return machine;
    }),
  );
});
