import { expect, test } from "vitest";
import { compile } from "../../src/index.ts";
import { failureOf, onEveryTier } from "./support.ts";

const FAILS = "local function fail()\n  error('oops')\nend\nfail()";
const FAILED = "[C] function error\nmod.luau:2 function fail\nmod.luau:4\n";
const REQUIRING = "[C] function require\nmain.luau:1\n";
const MAIN = { name: "main.luau" };

onEveryTier("where an error began", (create) => {
  const withModules = (modules, options) =>
    create({
      resolveModule: (name) => ({ name: `${name}.luau`, source: modules[name] }),
      ...options,
    });
  const failureIn = async (modules, source = "require('mod')", options = {}) => {
    const vm = await withModules(modules);
    return failureOf(() => vm.run(source, { ...MAIN, ...options }));
  };

  test("in a module, however deep", async () => {
    expect(await failureIn({ mod: FAILS })).toMatchObject({
      kind: "runtime",
      message: "main.luau:1: error while running module: mod.luau:2: oops",
      file: "mod.luau",
      line: 2,
      traceback: FAILED + REQUIRING,
    });
    const modules = { mod: FAILS, outer: "\n\nreturn require('mod')" };
    expect(await failureIn(modules, "require('outer')")).toMatchObject({
      file: "mod.luau",
      line: 2,
      traceback: `${FAILED}[C] function require\nouter.luau:3\n${REQUIRING}`,
    });
  });

  test("with any value, level or limit", async () => {
    for (const [mod, kind, options] of [
      ["\n\nerror({})", "runtime"],
      ["\n\nerror('bare', 0)", "runtime"],
      ["local function check() error('caller', 2) end\n\ncheck()", "runtime"],
      ["\n\nwhile true do end", "timeout", { limits: { steps: 10_000 } }],
    ]) {
      const expected = { kind, file: "mod.luau", line: 3 };
      expect(await failureIn({ mod }, undefined, options), mod).toMatchObject(expected);
    }
  });

  test("in a module that does not load", async () => {
    const modules = { mod: "\n\nlocal x = (1", outer: "return require('mod')" };
    for (const main of ["require('mod')", "require('outer')", "coroutine.wrap(require)('mod')"]) {
      expect(await failureIn(modules, main), main).toMatchObject({
        kind: "syntax",
        file: "mod.luau",
        line: 3,
        column: 13,
        excerpt: expect.stringContaining("local x = (1"),
        // More of the script would not help.
        isIncomplete: false,
      });
    }
    const damaged = await failureIn({ mod: compile("return 1").subarray(0, 12) });
    expect(damaged).toMatchObject({ kind: "bytecode", file: "mod.luau", traceback: REQUIRING });
  });

  test("in a wrapped coroutine", async () => {
    const source = "local f = coroutine.wrap(function()\n  error(VALUE)\nend)\nf()";
    for (const value of ["'text'", "7", "{}"]) {
      expect(await failureIn({}, source.replace("VALUE", value))).toMatchObject({
        line: 2,
        traceback: "[C] function error\nmain.luau:2\n[C]\nmain.luau:4\n",
      });
    }
  });

  test("but not in what failed earlier, or in what a script passes to require", async () => {
    const modules = { mod: FAILS, bad: "local = 1", empty: "" };
    for (const source of [
      "local _, message = pcall(require, 'mod')\nerror(message)",
      "local _, message = pcall(require, 'bad')\nerror(message)",
      "pcall(require, 'mod')\nrequire('empty')",
      "local f = coroutine.wrap(function() error('x') end) pcall(f)\nf()",
      "local c = coroutine.create(function() error('x') end) coroutine.resume(c)\nrequire({}, 2, { failedThread = c })",
    ]) {
      const expected = { kind: "runtime", file: "main.luau", line: 2 };
      expect(await failureIn(modules, source), source).toMatchObject(expected);
    }
  });

  test("for an asynchronous call, and for each task that waits for the module", async () => {
    const errors = [];
    const vm = await withModules(
      { mod: "task.wait()\nerror('late')", early: "\nerror('early')" },
      { onTaskError: (error) => errors.push(`${error.file}:${error.line}`) },
    );
    vm.run("for _ = 1, 2 do task.spawn(function() require('mod') end) end", MAIN);
    while (vm.tick(1));
    expect(errors).toEqual(["mod.luau:2", "mod.luau:2"]);
    await expect(vm.runAsync("require('early')")).rejects.toMatchObject({
      file: "early.luau",
      line: 2,
    });
  });

  test("and what the module held is let go once the error is caught", async () => {
    const vm = await withModules({
      mod: "local held = {} weak[1] = held error(#held)",
      outer: "pcall(require, 'mod') collectgarbage() return weak[1] == nil",
    });
    expect(vm.run("weak = setmetatable({}, { __mode = 'v' }) return require('outer')")).toBe(true);
  });
});
