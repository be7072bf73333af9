import { expect, test } from "vitest";
import { IS_THOROUGH } from "../support/sample.ts";
import { trySaves } from "./saves.ts";
import { tryMutants } from "./trial.ts";

// Few sources ask to be compiled, so more of them have to meet the JIT.
test.each([
  ["bytecode", 1000, 4],
  ["source", 500, 20],
])("mutated %s is refused, or runs within its limits", async (kind, count, jitPercent) => {
  const { counts, faults } = await tryMutants(kind, { first: 0, count, jitPercent });
  expect(faults).toEqual([]);
  expect(counts.refused).toBeGreaterThan(count / 5);
  expect(counts.refused).toBeLessThan((count * 3) / 5);
  for (const outcome of ["finished", "runtime", "timeout", "compiled"]) {
    expect(counts[outcome], outcome).toBeGreaterThan(0);
  }
});

test("a mutated save is refused, or goes on within its limits", async () => {
  const count = IS_THOROUGH ? 20_000 : 500;
  const { counts, faults } = await trySaves({ first: 0, count, jitPercent: 0.5 });
  expect(faults).toEqual([]);
  expect(Math.min(counts.refused, counts.restored)).toBeGreaterThan(count / 6);
});
