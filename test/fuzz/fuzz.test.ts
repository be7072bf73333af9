import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { LUAU_BIN } from "../support/upstream.ts";
import { compare, planFor } from "./compare.ts";
import { FAULTS } from "./faults.ts";
import { generate } from "./generate.ts";
import { shrink } from "./shrink.ts";

const seeds = (size, first, count) => Array.from({ length: count }, (_, i) => [size, first + i]);

test.each([...seeds("large", 2, 7), ...seeds("small", 1, 30)])(
  "the tiers agree on %s program %i",
  async (size, seed) => {
    const { prelude, body, isPortable } = generate(seed, size);
    const plan = { ...planFor(seed, size), upstream: isPortable && LUAU_BIN };
    const { problem, isSkipped, stats } = await compare(prelude + body, plan);
    expect({ problem, isSkipped }).toEqual({});
    expect(stats[0].compiledFunctions).toBeGreaterThan(0);
  },
);

test.each(Object.entries(FAULTS))("there is one place to plant: %s", (_, { file, right }) => {
  expect(readFileSync(file, "utf8").split(right)).toHaveLength(2);
});

test("a seed always gives the same program", () => {
  expect(generate(1)).toEqual(generate(1));
  expect(generate(1).body).not.toBe(generate(2).body);
});

test("shrinking keeps only what the failure needs", async () => {
  const text = ["a = 1", "if a then", "b = fault(math.abs(a + 2))", "end", "c = 3"].join("\n");
  expect(await shrink(text, (smaller) => smaller.includes("fault("))).toBe("b = fault(1)");
});
