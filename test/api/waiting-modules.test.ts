// Modules whose resolver or top level waits.

import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { IS_THOROUGH } from "../support/sample.ts";
import { failureOf, onEveryTier, sleep } from "./support.ts";

// With the clock stopped no call's turn runs out, so each gets as far as its first wait at once.
beforeAll(() => void vi.spyOn(performance, "now").mockReturnValue(0));
afterAll(() => vi.restoreAllMocks());

function suite(create) {
  /** `gate(name)` waits until the test has called `open(name)`. */
  async function withModules(modules, resolveModule = (name) => modules[name]) {
    const lines = [];
    const note = (line) => lines.push(line.message ?? line);
    const vm = await create({ resolveModule, print: note, onTaskError: note });
    const gates = new Map();
    function gateFor(name) {
      if (!gates.has(name)) {
        const gate = {};
        gate.promise = new Promise((resolve) => (gate.open = resolve));
        gates.set(name, gate);
      }
      return gates.get(name);
    }
    vm.globals.set("gate", (name) => gateFor(name).promise);
    return { vm, lines, open: (name) => (gateFor(name).open(), sleep(0)) };
  }

  test("a resolver may answer with a promise, and is asked once", async () => {
    const asked = [];
    const modules = { a: "print('ran') return require('b') + 1", b: "return 1" };
    const { vm, lines } = await withModules(
      {},
      (name) => (asked.push(name), sleep(1, modules[name])),
    );
    const calls = [1, 2].map(() => vm.runAsync("return require('a')"));
    expect(await Promise.all(calls)).toEqual([2, 2]);
    expect([asked, lines]).toEqual([["a", "b"], ["ran"]]);
    expect(vm.run("return require('a')")).toBe(2);
    await expect(vm.runAsync("require('c')")).rejects.toThrow('module "c": no such module');
    expect(failureOf(() => vm.run("require('d')")).message).toMatch(/in a synchronous call/);
  });

  test("a task awaits the resolver too, and a rejection is an error", async () => {
    const resolve = async (name) =>
      name === "a" ? "return 1" : Promise.reject(new Error("offline"));
    const { vm, lines } = await withModules({}, resolve);
    vm.spawn("print(require('a')) print(pcall(require, 'b'))");
    do await sleep(0);
    while (vm.tick(0));
    expect(lines).toEqual(["1", expect.stringMatching(/^false\t.*offline$/)]);
  });

  test("task.wait at a top level takes the requirer along", async () => {
    const modules = {
      a: "return require('b') + task.wait(1)",
      b: "return select(2, pcall(task.wait, 2))",
    };
    for (const start of ["spawn", "runAsync"]) {
      const { vm, lines } = await withModules(modules);
      const ending = vm[start]("print(coroutine.wrap(require)('a'))");
      expect([vm.tick(1), vm.tick(1.5), lines]).toEqual([true, true, []]);
      expect([vm.tick(1), lines]).toEqual([false, ["3.5"]]);
      await ending;
    }
  });

  test("before the first tick, a wait of no time is a turn of the event loop", async () => {
    const { vm } = await withModules({ a: "return task.wait()", b: "return task.wait()" });
    expect(await vm.runAsync("return require('a')")).toBe(0);
    vm.tick(1);
    const call = vm.runAsync("return require('b')");
    await sleep(2);
    vm.tick(0.5);
    expect(await call).toBe(0.5);
  });

  test("a synchronous call cannot wait, and a yield stays an error", async () => {
    const { vm, open } = await withModules({
      a: "task.wait() return 1",
      b: "coroutine.yield()",
      c: "gate('c') return 1",
    });
    expect(failureOf(() => vm.run("require('a')")).message).toMatch(
      /cannot wait in a synchronous call/,
    );
    await expect(vm.runAsync("require('b')")).rejects.toThrow("module can not yield");
    const call = vm.runAsync("return require('c')");
    expect(failureOf(() => vm.run("require('c')")).message).toBe(
      'error requiring module "c": it is still loading, and a synchronous call cannot wait',
    );
    await open("c");
    expect(await call).toBe(1);
  });

  test.each([
    ["runAsync", "runAsync"],
    ["runAsync", "spawn"],
    ["spawn", "runAsync"],
    ["spawn", "spawn"],
  ])("%s and then %s share a load, and its failure", async (...starts) => {
    const { vm, lines, open } = await withModules({
      good: "print('ran') gate('good') export local shared = {}",
      bad: "print('ran') gate('bad') error('no', 0)",
    });
    const script = `
      local good = require("good")
      first = first or good
      print(rawequal(first, good), type(good.shared), pcall(require, "bad"))`;
    const endings = starts.map((start) => vm[start](script));
    for (const name of ["good", "bad"]) {
      await open(name);
      for (let tick = 0; tick < 3; tick++) await sleep(0, vm.tick(0));
    }
    await Promise.all(endings);
    const outcome = "true\ttable\tfalse\terror while running module: no";
    expect(lines).toEqual(["ran", "ran", outcome, outcome]);
  });

  test("ticks alone finish a load that tasks share, also after a restore", async () => {
    const { vm, lines } = await withModules({
      a: "print('ran') task.spawn(function() print(require('a')) end) return task.wait(1)",
    });
    for (let count = 0; count < 2; count++) vm.spawn("print(require('a'))");
    const loading = vm.snapshot();
    expect([vm.tick(0), vm.timeToNextTask(), vm.tick(1)]).toEqual([true, 1, false]);
    expect(lines.splice(0)).toEqual(["ran", "1", "1", "1"]);
    vm.restore(loading);
    while (vm.tick(2));
    expect(lines).toEqual(["2", "2", "2"]);
  });

  test("a restore leaves the load of a call that has ended to the ticks", async () => {
    const { vm, lines } = await withModules({ a: "return task.wait(1)" });
    const call = vm.runAsync("print(require('a'))");
    const loading = vm.snapshot();
    vm.tick(1);
    await call;
    vm.restore(loading);
    expect([vm.tick(2), lines]).toEqual([false, ["1", "2"]]);
  });

  test("when a load is cut short, one that waits for it runs the module", async () => {
    const { vm, lines, open } = await withModules({
      a: "print('a') gate('a') return 1",
      b: "print('b') task.wait(1) export local x = 2",
    });
    const controller = new AbortController();
    const first = vm.runAsync("require('a')", { signal: controller.signal });
    const second = vm.runAsync("return require('a')");
    controller.abort("enough");
    await expect(first).rejects.toBe("enough");
    await open("a");
    expect(await second).toBe(1);

    const task = vm.spawn("require('b')");
    const third = vm.runAsync("return require('b').x");
    vm.run("task.cancel(...)", { args: [task] });
    while (vm.tick(1));
    expect([await third, lines]).toEqual([2, ["a", "a", "b", "b"]]);
  });

  test("a cycle through two scripts is an error for both", async () => {
    const { vm, open } = await withModules({
      a: "gate('a') return require('b')",
      b: "gate('b') return require('a')",
    });
    const calls = Promise.allSettled(["a", "b"].map((name) => vm.runAsync(`require('${name}')`)));
    await open("a");
    await open("b");
    for (const { reason } of await calls)
      expect(reason.message).toMatch(/detected module cycle \(a -> b -> a\)$/);
  });

  test("modules that export may require each other from two scripts", async () => {
    const exporting = (own, other) =>
      `gate('${own}') local other = require('${other}') export local name = '${own}' export function peer() return other.name end`;
    const { vm, open } = await withModules({ a: exporting("a", "b"), b: exporting("b", "a") });
    const calls = Promise.all(
      ["a", "b"].map((name) => vm.runAsync(`return require('${name}').peer`)),
    );
    await open("a");
    await open("b");
    expect((await calls).map((peer) => peer())).toEqual(["b", "a"]);
  });
}

onEveryTier("modules that wait", suite, { stress: IS_THOROUGH });
