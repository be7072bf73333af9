import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { compile, Luau } from "../../src/index.ts";
import { fileCache, fileModules } from "../../src/node/index.ts";
import { createWith, failureOf } from "../api/support.ts";
import { machineOf } from "../support/inside.ts";
import { TIERS } from "../support/tiers.ts";
import { startGame } from "./support.ts";

const counter = (step) => `local n = 0 return { next = function() n += ${step} return n end }`;
const start = (source, options) => startGame(TIERS.off, source, options);

function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), "reload-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

describe("reload", () => {
  test("asks the resolver for a module or a script, by name or by request", () => {
    const root = newFolder();
    using vm = Luau.createSync({ jit: "off", resolveModule: fileModules({ root }) });
    const main = (sign) => `local m = require("./m") function f() return ${sign}m.next() end`;
    writeFileSync(join(root, "m.luau"), counter(1));
    vm.run(main(""), { name: "main.luau" });
    writeFileSync(join(root, "m.luau"), `\uFEFF${counter(10)}\r\n`);
    vm.reload("./m");
    expect(vm.run("return f()")).toBe(10);
    writeFileSync(join(root, "m.luau"), counter(100));
    writeFileSync(join(root, "main.luau"), main("-"));
    vm.reload("m.luau");
    vm.reload("main.luau");
    expect(vm.run("return f()")).toBe(-110);
  });

  test("keeps a script's globals and the table that it returned", async () => {
    const { vm, get } = await start();
    const source =
      "score = 0 RATE = 1 function add() score += RATE end return { f = function() end }";
    const api = vm.run(source, { name: "game" });
    vm.run("add()");
    const edited = source.replace("e = 0 RATE = 1", "e = 5 RATE = 2").replace("{ f", "{ g = 7, f");
    expect(vm.reload("game", edited)).toMatchObject({
      replaced: ["RATE"],
      added: ["g"],
      kept: ["score"],
    });
    expect([get("add(), score"), api.get("g")]).toEqual([[undefined, 3], 7]);
  });

  test("reaches each environment, with its own data", async () => {
    const { vm } = await start(undefined, { files: { m: counter(1) } });
    const rooms = [1, 2, 3].map((calls) => {
      const environment = vm.createEnvironment();
      const next = vm.run("local next = require('m').next return function() return next() end", {
        name: "room",
        environment,
      });
      for (let call = 0; call < calls; call++) next();
      return next;
    });
    vm.reload("m", counter(10));
    vm.reload("room", "local next = require('m').next return function() return -next() end");
    expect(rooms.map((next) => next())).toEqual([-11, -12, -13]);
  });

  test("gives a loaded script its new top level, and does not run one that has not run", async () => {
    const { vm, printed } = await start();
    const main = vm.load("print(1, ...)", { name: "main" });
    vm.reload("main", "print(2, ...)");
    expect(printed()).toEqual([]);
    main("x");
    expect(printed()).toEqual(["2\tx"]);
  });

  test("leaves alone what loadstring has given the same name", async () => {
    const game = await start(counter(1));
    game.run(`S.fake = loadstring([[${counter(1)}]], "@m")()`);
    game.edit("+= 1", "+= 2");
    expect(game.get("M.next(), S.fake.next()")).toEqual([2, 1]);
  });

  test("says why it cannot", async () => {
    const { vm, files } = await start(counter(1), {
      files: { built: compile("return {}"), bad: "error('no')" },
    });
    const messageOf = (...args) => failureOf(() => vm.reload(...args)).message;
    vm.run("require('built') pcall(require, 'bad')");
    expect(messageOf("other", "")).toBe(
      'cannot reload "other": no module or script of that name is loaded',
    );
    expect(messageOf("built", "")).toMatch(/was loaded as bytecode/);
    expect(messageOf("m", compile(""))).toMatch(/new version is bytecode/);
    expect(messageOf("bad", "")).toMatch(/has not loaded/);
    expect(() => vm.reload("m", 1)).toThrow(TypeError);
    expect(() => vm.reload()).toThrow(TypeError);
    files.m = undefined;
    expect(messageOf("m")).toMatch(/resolver has no source/);
    files.m = Promise.resolve("");
    expect(() => vm.reload("m")).toThrow(/gives a promise/);
    files.slow = "task.wait(1) return {}";
    vm.spawn("require('slow')");
    expect(messageOf("slow", "return {}")).toMatch(/still loading/);
    vm.globals.set("again", () => vm.reload("m", ""));
    expect(() => vm.run("again()")).toThrow(/while the VM is running a call/);
  });

  test("works in a fork, and is undone by a restore", async () => {
    const game = await start(counter(1));
    const before = game.vm.snapshot();
    game.edit("+= 1", "+= 10");
    using fork = Luau.createSync({ snapshot: game.vm.snapshot() });
    fork.reload("m", counter(100));
    game.vm.restore(before);
    expect([fork.run("return M.next()"), ...game.get("M.next()")]).toEqual([100, 1]);
    expect(game.vm.reload("m", counter(10)).replaced).toEqual(["next"]);
  });

  test("works on code that has come from a cache", () => {
    const directory = newFolder();
    for (const step of [2, 3]) {
      using vm = Luau.createSync({ jit: "off", cache: fileCache(directory) });
      const next = vm.run(counter(1), { name: "cached" }).get("next");
      next();
      vm.reload("cached", counter(step));
      expect(next()).toBe(1 + step);
    }
  });

  test("drops code that has inlined the old functions, which is then compiled as well as before", async () => {
    const game = await startGame(TIERS.warm, "return { f = function(x) return x + 0 end }");
    const sum = game.run(
      "local m = M return function() local s = 0 for i = 1, 100 do s = m.f(s) end return s end",
    );
    for (let n = 1; n <= 6; n++) {
      game.edit(`+ ${n - 1}`, `+ ${n}`);
      const before = game.vm.stats();
      for (let call = 0; call < 30; call++) expect(sum()).toBe(100 * n);
      const after = game.vm.stats();
      expect(after.compilations).toBeGreaterThan(before.compilations);
      expect(after.deoptimizations).toBe(before.deoptimizations);
    }
  });

  test("leaks nothing", async () => {
    const version = (n) => `
      local M, count, extra${n % 2} = {}, 0, { ${n} }
      function M.f() count += ${n} return extra${n % 2} end
      function M.g() return ${n % 3 === 0 ? "0" : "count, M"} end
      task.spawn(function() while true do task.wait(1) M.f(${n}) end end)
      return M`;
    const game = await start(version(0));
    const caller = game.run("return function() M.f() M.g() end");
    const sizeAfter = (first) => {
      for (let n = first; n < first + 120; n++) {
        game.vm.reload("m", version(n));
        game.vm.tick(1);
        caller();
      }
      game.vm.collect();
      return [game.vm.stats().heapBytes, [...machineOf(game.vm).protos.values()].length];
    };
    expect(sizeAfter(1000)).toEqual(sizeAfter(1120));
  });
});

describe("forget", () => {
  test("has a module loaded afresh, in every environment", async () => {
    const { vm, files, get } = await start(counter(1));
    const inRoom = (
      (environment) => () =>
        vm.run("return require('m').next()", { environment })
    )(vm.createEnvironment());
    inRoom();
    files.m = counter(5);
    expect([vm.forget("m"), vm.forget("m"), vm.forget("script")]).toEqual([true, false, false]);
    expect([get("require('m').next(), M.next()"), inRoom()]).toEqual([[5, 1], 5]);
    vm.registerModule("own", { x: 1 });
    expect([vm.forget("own"), get("(pcall(require, 'own'))")]).toEqual([true, [false]]);
  });

  test.each(["return (", "error('no')", "export local x = 1 error('no')"])(
    "is not needed after %s has failed to load",
    async (source) => {
      const vm = await createWith(TIERS.off, { resolveModule: () => source });
      failureOf(() => vm.run("return require('./m')"));
      source = "export local x = 2";
      expect(vm.run("return require('./m').x")).toBe(2);
    },
  );
});
