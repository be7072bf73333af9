// What a VM keeps outside its heap for code that has failed or gone.

import { expect, test } from "vitest";
import { createWith, failureOf, onEveryTier } from "../api/support.ts";
import { runtimeOf } from "../support/inside.ts";

const MODULES = {
  first: "local second = require('second') work() export const name = 'first'",
  second: "local first = require('first') export function nameOfFirst() return first.name end",
};

onEveryTier("a module that exports", (create) => {
  test.each([
    ["timeout", "while true do end"],
    ["memory", "buffer.create(1e8)"],
  ])("runs again after a failure of the kind %s", async (kind, work) => {
    const limits = { steps: 20_000, memoryBytes: 4e6 };
    const vm = await create({ limits, resolveModule: (request) => MODULES[request] });
    expect(failureOf(() => vm.run(`function work() ${work} end require("first")`)).kind).toBe(kind);
    vm.run("function work() end");
    expect(vm.run("return require('first').name .. require('second').nameOfFirst()")).toBe(
      "firstfirst",
    );
  });
});

test("the names of collected scripts are forgotten, and no others", async () => {
  const vm = await createWith({}, { resolveModule: (_, from) => `return "${from}"` });
  const kept = vm.load("return require('asker')", { name: "kept" });
  for (let count = 0; count < 500; count++) {
    vm.run("", { name: `script${count}` });
    if (count % 50 === 0) vm.collect();
  }
  expect(runtimeOf(vm).sources.originOf("script0")).toBeUndefined();
  expect(kept()).toBe("kept");
});

test("code calls newer code, whichever copy of the table each has, also after a restore", async () => {
  const vm = await createWith({ jit: { mode: "all", threshold: 0 } });
  const addScripts = (count, keeps) => {
    for (let index = 0; index < count; index++) {
      const call = vm.load(`local f, g = ... return ${index} + (f and f(g) or 0)`);
      call();
      if (keeps) keeps.push(call);
      else call.dispose();
    }
  };
  const empty = vm.snapshot();
  const calls = [];
  addScripts(70, calls);
  const full = vm.snapshot();
  const sums = () => [0, 40, 69].map((index) => calls[index](calls[69 - index], calls[1]));
  expect(sums()).toEqual([70, 70, 70]);
  vm.restore(empty);
  addScripts(70);
  vm.restore(full);
  addScripts(70, calls);
  expect(sums()).toEqual([70, 70, 70]);
  expect(calls[40](calls[139], calls[72])).toBe(40 + 69 + 2);
});
