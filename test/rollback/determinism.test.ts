import { beforeAll, describe, expect, test } from "vitest";
import { Luau } from "../../src/index.ts";
import { createWith, onEveryTier } from "../api/support.ts";
import { Random } from "../fuzz/random.ts";
import { slowCompiler } from "../support/tiers.ts";
import { replay, TICKS } from "./replay.js";

describe("a replay gives the interpreter's results and steps", () => {
  let expected;
  beforeAll(async () => {
    ({ lines: expected } = await replay((options) => Luau.create({ ...options, jit: "off" })));
    expect(new Set(expected).size).toBe(TICKS);
  });

  test.each([
    [1, 100],
    [2, 10],
    [3, 1],
  ])("whenever compilation finishes (seed %i, at %i polls in 100)", async (seed, percent) => {
    const random = new Random(seed);
    const compiler = await slowCompiler(() => random.chance(percent));
    const jit = { mode: "flagged", threshold: 10 ** seed, compiler };
    const { lines, compiledFunctions } = await replay((options) => createWith({ jit }, options));
    expect(lines).toEqual(expected);
    expect(compiledFunctions).toBeGreaterThan(0);
  });

  test("however long the host collects between ticks", async () => {
    const collect = (tick, vm) => vm.collect(tick % 10 === 0 ? {} : { timeMs: (tick % 3) / 20 });
    expect((await replay(Luau.create, collect)).lines).toEqual(expected);
  });

  test("whenever the collector runs", async () => {
    const { lines } = await replay((options) => createWith({ stressCollector: 100 }, options));
    expect(lines).toEqual(expected);
  });
});

onEveryTier("a collection", (create) => {
  test("does not change where a key goes when it is set again", async () => {
    const vm = await create();
    const orderAfter = vm.load(`
      local keyFor, pause = ...
      local t, order = {}, {}
      for i = 1, 50 do t[keyFor(i)] = i end
      for i = 1, 50, 2 do t[keyFor(i)] = nil end
      pause()
      for i = 49, 1, -2 do t[keyFor(i)] = i end
      for _, i in t do table.insert(order, i) end
      return table.concat(order, " ")`);
    const [byText, byObject, collect, idle] = vm.run(
      `local objects = {}
      for i = 1, 50 do objects[i] = {} end
      return function(i) return "key " .. i end, function(i) return objects[i] end,
        function() collectgarbage() end, function() end`,
      { all: true },
    );
    for (const keyFor of [byText, byObject])
      expect(orderAfter(keyFor, collect)).toBe(orderAfter(keyFor, idle));
  });

  test("takes the same steps whatever is in the heap, and so does a pattern after it", async () => {
    const vm = await create();
    const stepsOf = (source) => -vm.stats().steps + (vm.run(source), vm.stats().steps);
    const work = `collectgarbage() for _ = 1, 2 do string.find("a", ("%a?"):rep(100)) end`;
    const first = stepsOf(work);
    vm.run(`ballast, pattern = buffer.create(1e6), ("%a?"):rep(100) string.find("a", pattern)`);
    expect(stepsOf(work)).toBe(first);
  });
});

test("a seed is that of math.randomseed, and VMs without one differ", async () => {
  const draw = async (options, prefix = "") =>
    (await Luau.create(options)).run(`${prefix} return math.random()`);
  expect(await draw({ seed: 42 })).toBe(await draw({}, "math.randomseed(42)"));
  expect(await draw({ seed: 2 ** 40 })).not.toBe(await draw({ seed: 0 }));
  expect(await draw()).not.toBe(await draw());
});
