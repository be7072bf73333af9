import { expect, test } from "vitest";
import { createVm } from "../support/inside.ts";
import { failAllocations } from "./fail-allocations.ts";
import { SCENARIOS } from "./scenarios.ts";
import { soak } from "./soak.ts";
import { stressCollector } from "./stress.ts";

const OFF = { mode: "off" };
const EAGER = { mode: "all", threshold: 0 };

const named = (pattern) => SCENARIOS.filter(({ name }) => pattern.test(name));

test.each([
  ["the interpreter", OFF, /^host|language\/|require\/|records\/(ex|con)|table\/|coroutine\//],
  ["compiled code", EAGER, /language\/(closures|tables)/],
])("a VM is sound after an allocation has failed in %s", async (_, jit, pattern) => {
  const sites = new Set();
  const isNew = (site) => sites.size < sites.add(site).size;
  let total = 0;
  for (const scenario of named(pattern)) {
    const { runs, faults } = await failAllocations(scenario, jit, isNew);
    expect(faults).toEqual([]);
    total += runs;
  }
  expect(total).toBeGreaterThan(sites.size);
  expect(sites.size).toBeGreaterThan(10);
});

test.each(named(/^host|gc\/weak/))(
  "$name runs among short steps of the collector",
  async (scenario) => {
    expect((await stressCollector(scenario, OFF)).faults).toEqual([]);
  },
);

test("a VM that loads, compiles and drops scripts keeps no more of them as it goes on", async () => {
  const create = (options) => createVm({ jit: { mode: "all", threshold: 20 } }, options);
  const rounds = [];
  for await (const round of soak(create, { scriptsPerRound: 32, turns: 20, padding: 0 })) {
    if (rounds.push(round) === 4) break;
  }
  const [, early, , late] = rounds;
  expect(late.compiledFunctions).toBeGreaterThanOrEqual(late.scripts);
  for (const name of ["heapBytes", "reservedBytes", "tableSlots"]) {
    expect(late.sizes[name], name).toBeLessThanOrEqual(early.sizes[name]);
  }
  // The core's own table keeps its 32, and the newest copy up to as many.
  expect(late.sizes.instances).toBeLessThanOrEqual(2 * 32 + 2);
});
