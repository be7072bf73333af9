// The scripts in test/scripts pin the rest of the page.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { createWith } from "../api/support.ts";
import { run } from "../support/run.ts";
import { LUAU_BIN, runUpstream } from "../support/upstream.ts";

const page = readFileSync(new URL("../../docs/observable-behaviour.md", import.meta.url), "utf8");
const examples = Array.from(page.matchAll(/^## (.*)\n\n```luau\n([^]*?)^```/gm), (match) =>
  match.slice(1),
);

test.each(examples)("the example of %s prints what it says", async (_, source) => {
  const output = Array.from(source.matchAll(/--> (.*\n)/g), ([, line]) => line).join("");
  expect(await run(source)).toMatchObject({ output, error: undefined });
  if (LUAU_BIN) expect(runUpstream(source).output).toBe(output);
});

test.each([
  [256, "seed", 0],
  [257, "seed", 32],
  [3000, "seed", 1935],
  [3000, "seed % 3", 1643],
  [3000, "math.min(index, 3000 - index)", 6735],
  [3000, "tostring(seed % 500)", 1753],
])("sorting %d of `%s` costs %d steps, besides a comparator's", async (length, item, steps) => {
  const vm = await createWith({ jit: { mode: "off" } });
  vm.run(`list, calls = {}, 0
    local seed = 1
    for index = 1, ${length} do seed = seed * 48271 % 0x7fffffff list[index] = ${item} end
    function less(left, right) calls += 1 return left < right end
    copy = table.clone(list)`);
  const stepsOf = (source) => {
    const chunk = vm.load(source);
    const before = vm.stats().steps;
    chunk();
    return vm.stats().steps - before;
  };
  const call = stepsOf("");
  expect(stepsOf("table.sort(list)") - call).toBe(steps);
  expect(stepsOf("table.sort(copy, less)") - call - vm.globals.get("calls")).toBe(steps);
});

test("a limit that ends a sort of strings leaves them all in the list", async () => {
  const vm = await createWith({ jit: { mode: "off" } });
  vm.run("list = {} for i = 1, 5000 do list[i] = `item {i * 7919 % 5003}` end");
  const before = vm.globals.get("list").toJS().toSorted();
  expect(() => vm.run("table.sort(list)", { limits: { steps: 2000 } })).toThrow("2000 steps");
  expect(vm.globals.get("list").toJS().toSorted()).toEqual(before);
});
