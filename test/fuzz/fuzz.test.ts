import { expect, test } from "vitest";
import { LUAU_BIN } from "../support/upstream.ts";
import { compare, planFor } from "./compare.ts";
import { generate } from "./generate.ts";
import { shrink } from "./shrink.ts";

test.each([2, 3, 4, 5, 6, 7, 8])("the tiers agree on program %i", async (seed) => {
  const { prelude, body, isPortable } = generate(seed);
  const plan = { ...planFor(seed), upstream: isPortable && LUAU_BIN };
  const { problem, isSkipped, stats } = await compare(prelude + body, plan);
  expect({ problem, isSkipped }).toEqual({});
  expect(stats[0].compiledFunctions).toBeGreaterThan(0);
});

test("a seed always gives the same program", () => {
  expect(generate(1)).toEqual(generate(1));
  expect(generate(1).body).not.toBe(generate(2).body);
});

test("shrinking keeps only what the failure needs", async () => {
  const text = ["a = 1", "if a then", "b = fault(math.abs(a + 2))", "end", "c = 3"].join("\n");
  expect(await shrink(text, (smaller) => smaller.includes("fault("))).toBe("b = fault(1)");
});
