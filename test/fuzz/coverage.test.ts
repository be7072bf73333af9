import { expect, test } from "vitest";
import { createWith } from "../api/support.ts";
import { verifyHeap } from "../support/inside.ts";
import { TIERS } from "../support/tiers.ts";
import { generate } from "./generate.ts";

const COUNT = Number(process.env.LUAU_COVERAGE_SEEDS ?? (process.env.LUAU_THOROUGH ? 30 : 2));
const SEEDS = Array.from({ length: COUNT }, (_, index) => index + 1);
const SLICE = { steps: 331 };

/** Runs a program as a task in short slices, and calls `between` after each. */
async function play(seed, tier, between) {
  const { prelude, body } = generate(seed, seed % 5 === 0 ? "large" : "small");
  const output = [];
  const vm = await createWith(tier, {
    optimizationLevel: seed % 3,
    seed,
    print: (text) => output.push(text),
    onTaskError: ({ message }) => output.push(message),
  });
  const main = vm.load(prelude + body, { name: "fuzz.luau" });
  vm.run("task.defer(...)", { args: [main] });
  let slices = 0;
  do between(vm, slices++);
  while (vm.tick(0, { slice: SLICE }));
  verifyHeap(vm);
  return { vm, outcome: { output, steps: vm.stats().steps } };
}

const fromSlice = (first) => (vm, slice) => slice === first && vm.startCoverage();

test.each(SEEDS)(
  "program %i has the same counts on every tier, and runs as without",
  async (seed) => {
    const { outcome } = await play(seed, TIERS.off, () => {});
    const reports = [];
    for (const tier of [TIERS.off, TIERS.eager, TIERS.warm]) {
      const counted = await play(seed, tier, fromSlice(0));
      expect(counted.outcome).toEqual(outcome);
      reports.push(counted.vm.stopCoverage());
    }
    expect(reports[0].files[0].lines.some(({ count }) => count > 20)).toBe(true);
    expect(reports.slice(1)).toEqual([reports[0], reports[0]]);
  },
);

test.each(SEEDS)("program %i can start and stop counting wherever it pauses", async (seed) => {
  const totals = new Map();
  const add = ({ files, skipped }) => {
    expect(skipped).toEqual([]);
    for (const [index, { count }] of files
      .find(({ name }) => name === "fuzz.luau")
      .functions.entries())
      totals.set(index, (totals.get(index) ?? 0) + count);
  };
  const whole = await play(seed, TIERS.off, fromSlice(0));
  const pieces = await play(seed, seed % 2 ? TIERS.off : TIERS.warm, (vm, slice) => {
    if (slice > 40) return;
    if (slice > 0) add(vm.stopCoverage());
    vm.startCoverage();
  });
  add(pieces.vm.stopCoverage());
  expect(pieces.outcome).toEqual(whole.outcome);
  const { functions } = whole.vm.stopCoverage().files.find(({ name }) => name === "fuzz.luau");
  expect([...totals.values()]).toEqual(functions.map(({ count }) => count));
});
