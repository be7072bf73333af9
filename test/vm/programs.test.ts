// Whole programs, from source and from each version of upstream's bytecode.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { run } from "../support/run.ts";
import { expectTierRan, SELECTED_TIERS } from "../support/tiers.ts";

const FOLDER = fileURLToPath(new URL("../programs", import.meta.url));
/** These programs allocate too often for a whole cycle each time. */
const STRESS_STEP = 2048;

describe.each(readdirSync(FOLDER).filter((name) => /\.luauc?$/.test(name)))("%s", (name) => {
  const expected = readFileSync(join(FOLDER, name.replace(/\..*/, ".expected")), "utf8");

  test.each(SELECTED_TIERS)("%s", async (_, tier) => {
    const options = { ...tier, stressCollector: tier.stressCollector && STRESS_STEP };
    const { output, error, stats } = await run(readFileSync(join(FOLDER, name)), options);
    expect(error).toBeUndefined();
    expect(output).toBe(expected);
    expectTierRan(tier, stats);
  });
});
