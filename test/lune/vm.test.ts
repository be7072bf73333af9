import { describe, expect, test } from "vitest";
import * as library from "../../dist/index.js";
import * as node from "../../dist/node.js";
import { examplesIn, expectToHoldWith } from "../support/examples.ts";
import { resultsOf } from "./support.ts";

const { Luau } = library;
const { luneLibraries } = node;

test.each(examplesIn("docs/lune.md"))("the example at %s", (_, code) =>
  expectToHoldWith({ ...library, ...node }, code),
);

test("the globals are Lune's", async () => {
  const source = `_G.mine = 1 return getfenv().task, DateTime, _G, _VERSION`;
  expect(await resultsOf(source)).toEqual([undefined, undefined, { mine: 1 }, "Lune 0.10.5+735"]);
});

test("it has no snapshots, and checks its options", () => {
  const [lune, snapshot] = [luneLibraries(), Luau.createSync().snapshot()];
  expect(() => Luau.createSync({ lune }).snapshot()).toThrow("has no snapshots");
  expect(() => Luau.createSync({ lune }).restore(snapshot)).toThrow("has no snapshots");
  expect(() => Luau.createSync({ lune, snapshot })).toThrow("give lune or snapshot");
  expect(() => Luau.createSync({ lune: true })).toThrow("lune must come from luneLibraries");
  expect(() => luneLibraries({ argv: [] })).toThrow(`unknown option "argv"`);
  expect(() => luneLibraries({ args: [1] })).toThrow("args must be an array of strings");
});

describe("@lune/task", () => {
  test("takes a wait that no clock can hold for the shortest", async () => {
    const source = `local longest = 0
      for _, seconds in { math.huge, 1e30, 0 / 0, -1 } do longest = math.max(longest, task.wait(seconds)) end
      local main = coroutine.running()
      task.delay(math.huge, task.defer, main, "woken")
      return longest >= 0.001, coroutine.yield()`;
    expect(await resultsOf(source)).toEqual([true, "woken"]);
  });

  test("leaves a dead thread alone", async () => {
    const source = `local dead = task.spawn(function() end)
      task.defer(dead) task.delay(0, dead) task.cancel(dead) task.wait()
      return task.spawn(dead) == dead`;
    expect(await resultsOf(source)).toEqual([true]);
  });

  test("defers without end and in order, and lets timers through", async () => {
    const source = `local counts, isLate, isInOrder = { 0, 0 }, false, true
      task.delay(0.005, function() isLate = true end)
      local function step(chain)
        counts[chain] += 1
        isInOrder = isInOrder and (counts[1] - counts[2] == 2 - chain or counts[chain] > 25000)
        if counts[chain] < 25000 or not isLate then task.defer(step, chain) end
      end
      step(1) step(2)
      while counts[2] < 25000 do task.wait(0.05) end
      return isLate, isInOrder`;
    expect(await resultsOf(source)).toEqual([true, true]);
  });

  test("an endless chain lets each tick end", () => {
    const vm = Luau.createSync({ lune: luneLibraries() });
    vm.run(
      `count = 0 local function again() count += 1 require("@lune/task").defer(again) end again()`,
    );
    expect([vm.tick(0), vm.globals.get("count")]).toEqual([true, 10_001]);
  });
});
