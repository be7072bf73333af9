import { expect, test } from "vitest";
import { compile, disassemble, Luau } from "../../src/index.ts";
import { failureOf, onEveryTier } from "./support.ts";

onEveryTier("errors", (create) => {
  test("a runtime error has its place, traceback and value", async () => {
    const vm = await create();
    const source = "local function inner(t)\n  return t.x\nend\ninner(nil)";
    const message = "game.luau:2: attempt to index nil with 'x'";
    expect(failureOf(() => vm.run(source, { name: "game.luau" }))).toMatchObject({
      kind: "runtime",
      message,
      value: message,
      file: "game.luau",
      line: 2,
      traceback: "game.luau:2 function inner\ngame.luau:4\n",
    });
    expect(failureOf(() => vm.run("local function f() error('x', 2) end\nf()")).line).toBe(2);
    expect(failureOf(() => vm.run("\nerror('http://a:80: b', 0)"))).toMatchObject({
      file: "script",
      line: 2,
    });
  });

  test("any value can be thrown", async () => {
    const vm = await create();
    const error = failureOf(() => vm.run("error({ code = 7, message = 'no' })"));
    expect([error.message, error.value.get("code")]).toEqual(["script:1: no", 7]);
    expect(failureOf(() => vm.run("error()"))).toMatchObject({ value: undefined, line: 1 });
    vm.globals.set("apply", (callback) => callback());
    expect(
      vm.run("local t = {} return select(2, pcall(apply, function() error(t) end)) == t"),
    ).toBe(true);
  });

  test("a host exception can be caught, and comes back as the cause", async () => {
    const thrown = new RangeError("too far");
    const fail = () => {
      throw thrown;
    };
    const vm = await create({ print: fail, resolveModule: fail });
    vm.globals.set("fail", fail);
    expect(vm.run("return select(2, pcall(function() fail() end))")).toBe("script:1: too far");
    const ways = ["fail()", "print(1)", "require('x')", "coroutine.wrap(function() fail() end)()"];
    for (const source of [...ways, "local _, e = pcall(fail) error(e)"]) {
      expect(failureOf(() => vm.run(source)).cause, source).toBe(thrown);
    }
    expect(failureOf(() => vm.run("pcall(fail) error('other')"))).not.toHaveProperty("cause");
    expect(failureOf(() => vm.run("error('too far', 0)"))).not.toHaveProperty("cause");
  });

  test("a failed call closes its upvalues and leaves the VM as it was", async () => {
    const vm = await create();
    failureOf(() => vm.run("local kept = 1 function get() return kept end kept += 1 error('x')"));
    expect(vm.run("local a, b = 8, 9 return get()")).toBe(2);
    const fail = vm.load("return setmetatable({}, { __index = function() error('x') end }).y");
    for (let turn = 0; turn < 250; turn++) expect(failureOf(fail).message).toBe("script:1: x");
    expect(failureOf(() => vm.run("coroutine.yield()")).message).toContain("attempt to yield");
  });
});

onEveryTier(
  "overflows",
  (create) => {
    test("endless recursion is an error, through the host too", async () => {
      const vm = await create();
      vm.globals.set("apply", (callback) => callback());
      for (let turn = 0; turn < 2; turn++) {
        const plain = "local function f() return 1 + f() end f()";
        expect(failureOf(() => vm.run(plain)).message).toBe("script:1: stack overflow");
        const mutual = "local function f() apply(f) end f()";
        expect(failureOf(() => vm.run(mutual)).message).toContain("C stack overflow");
      }
    });
  },
  { stress: false },
);

test("a program that does not load says why", async () => {
  const vm = await Luau.create({ jit: "off" });
  const syntax = { kind: "syntax", file: "a.luau", line: 2, column: 5 };
  expect(failureOf(() => vm.run("\nx = = 1", { name: "a.luau" }))).toMatchObject(syntax);
  expect(failureOf(() => compile("\nx = = 1", { name: "a.luau" }))).toMatchObject(syntax);
  const bytecode = compile("return 6 * 7");
  expect(vm.run(bytecode)).toBe(42);
  expect(disassemble(bytecode)).toContain("RETURN");
  expect(failureOf(() => vm.run(bytecode.subarray(0, 9))).kind).toBe("bytecode");
  expect(vm.run("\ufeff#!/usr/bin/env luau\r\nreturn 1")).toBe(1);
  expect(() => vm.run(5)).toThrow("a program must be");
  expect(() => vm.run(() => 1)).toThrow("not one of this VM's");
});

test("bad options are refused by name", async () => {
  await expect(Luau.create({ limits: { timeMS: 5 } })).rejects.toThrow('unknown limit "timeMS"');
  await expect(Luau.create({ limits: { steps: NaN } })).rejects.toThrow("limits.steps must be");
  await expect(Luau.create({ limits: { memoryBytes: 64 } })).rejects.toThrow("at least");
  await expect(Luau.create({ timeMs: 5 })).rejects.toThrow('unknown option "timeMs"');
  await expect(Luau.create({ jit: true })).rejects.toThrow("jit must be");
  const vm = await Luau.create({ jit: "off" });
  expect(() => vm.run("", { signal: AbortSignal.abort() })).toThrow('unknown option "signal"');
});
