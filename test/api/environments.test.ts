import { expect, test } from "vitest";
import { Luau } from "../../src/index.ts";
import { Layout } from "../../src/generated/layout.ts";
import { TableFlag } from "../../src/abi/tags.ts";
import { anchorOf } from "../../src/vm/values/handles.ts";
import { machineOf, verifyHeap } from "../support/inside.ts";
import { failureOf, onEveryTier } from "./support.ts";

/** Imports and fast calls hold only in such a table. */
const isSafe = (vm, table) =>
  (machineOf(vm).heap.get(Layout.Table.flags, anchorOf(table).address) &
    TableFlag.SafeEnvironment) !==
  0;

/** A function that is hot by the time that it is returned. */
const hot = (expression) =>
  `local function f(x) return ${expression} end for _ = 1, 60 do f(-1) end return f`;

const MODULES = {
  counter: "runs = (runs or 0) + 1 return {}",
  a: 'function helper() return "a" end return function() return helper() end',
  b: 'function helper() return "b" end return function() return helper() end',
  lazy: 'return function() return require("counter") end',
};
const resolveModule = (request) => MODULES[request];

onEveryTier("environments", (create) => {
  test("each has its own globals, and reads through to the VM's", async () => {
    const vm = await create();
    const [red, blue] = [vm.createEnvironment(), vm.createEnvironment()];
    vm.globals.set("gravity", 10);
    vm.run("team = 'red' gravity += 1", { environment: red });
    await vm.runAsync("team = 'blue'", { environment: blue });
    const report = (environment) => vm.load("return `{team} {gravity}`", { environment })();
    expect([red, blue, vm.globals, undefined].map(report)).toEqual([
      "red 11",
      "blue 10",
      "nil 10",
      "nil 10",
    ]);
    expect([red.get("team"), blue.get("gravity"), [...blue]]).toEqual([
      "red",
      10,
      [["team", "blue"]],
    ]);
    expect(typeof red.get("task").get("wait")).toBe("function");
  });

  test("a later change to either table is seen at once", async () => {
    const vm = await create();
    const environment = vm.createEnvironment();
    vm.globals.set("config", { speed: 1 });
    const speed = vm.run(hot("config.speed"), { environment });
    vm.globals.set("config", { speed: 2 });
    expect(speed()).toBe(2);
    environment.set("config", { speed: 3 });
    expect(speed()).toBe(3);
    vm.run("config = nil", { environment });
    vm.run("config.speed = 4");
    expect(speed()).toBe(4);
    expect(isSafe(vm, environment)).toBe(true);
  });

  test.each([
    ["the host", (vm, table) => table.set("math", { abs: () => "mine" })],
    [
      "a script",
      (vm, environment) => vm.run("math = { abs = function() return 'mine' end }", { environment }),
    ],
    [
      "getfenv",
      (vm, environment) =>
        vm.run("getfenv().math = { abs = function() return 'mine' end }", { environment }),
    ],
  ])(
    "a library that %s replaces costs only those who see it their fast paths",
    async (_, replace) => {
      const vm = await create();
      const [red, blue] = [vm.createEnvironment(), vm.createEnvironment()];
      const [inRed, inBlue] = [red, blue].map((environment) =>
        vm.run(hot("math.abs(x)"), { environment }),
      );
      replace(vm, red);
      expect([inRed(-1), inBlue(-1), isSafe(vm, blue), isSafe(vm, vm.globals)]).toEqual([
        "mine",
        1,
        true,
        true,
      ]);
      replace(vm, vm.globals);
      expect(inBlue(-1)).toBe("mine");
      expect(vm.run("return math.abs(-1)", { environment: vm.createEnvironment() })).toBe("mine");
    },
  );

  test("each loads modules for itself, and registered ones are shared", async () => {
    const vm = await create({ resolveModule });
    const environments = [vm.createEnvironment(), vm.createEnvironment(), vm.globals];
    vm.registerModule("@game", {});
    const all = (source) => environments.map((environment) => vm.run(source, { environment }));
    const counters = all("return require('counter')");
    expect(all("require('counter') return runs")).toEqual([1, 1, 1]);
    expect(counters.map((counter) => counter.equals(counters[0]))).toEqual([true, false, false]);
    expect(all("return require('@game')").every((game, _, [first]) => game.equals(first))).toBe(
      true,
    );

    // A function requires in its own environment, whoever calls it.
    const [lazy] = all("return require('lazy')");
    expect(lazy().equals(counters[0])).toBe(true);
    expect(
      vm.run("return (...)()", { args: [lazy], environment: environments[1] }).equals(counters[0]),
    ).toBe(true);
  });

  test.each([
    "loadstring('mark = true')()",
    "select(2, pcall(loadstring, 'mark = true'))()",
    "coroutine.wrap(loadstring)('mark = true')()",
    "getfenv(0).mark = true",
    "getfenv(print).mark = true",
    "task.spawn(function() loadstring('mark = true')() end)",
    "loadstring('require(\"marker\")')()",
  ])("%s stays in the environment, on whichever thread it runs", async (code) => {
    const vm = await create({ resolveModule: () => "mark = true return 1" });
    const [other, callers] = [vm.createEnvironment(), []];
    callers.push(
      (f) => f(),
      (f) => f.async(),
      (f) => vm.runAsync("(...)()", { args: [f], environment: other }),
    );
    for (const call of callers) {
      const environment = vm.createEnvironment();
      await call(vm.load(code, { environment }));
      expect([environment, other].map((table) => table.get("mark"))).toEqual([true, undefined]);
    }
  });

  test("a script cannot get from its environment to the VM's globals", async () => {
    const vm = await create();
    const environment = vm.createEnvironment();
    expect(vm.run("return getmetatable(getfenv())", { environment })).toBe(
      "The metatable is locked",
    );
    expect(failureOf(() => vm.run("setfenv(0, {})", { environment })).message).toContain(
      "cannot change",
    );
  });

  test("one that nothing refers to is collected with its modules", async () => {
    const vm = await create({
      resolveModule: () => "big = table.create(1e4, 0) return function() return big end",
      ownGlobals: true,
    });
    const cycle = () => {
      const environment = vm.createEnvironment();
      vm.run("kept = require('m') for _ = 1, 60 do kept() end", { environment });
      environment.dispose();
      vm.collect();
      return vm.stats().heapBytes;
    };
    const first = cycle();
    for (let turn = 0; turn < 5; turn++) cycle();
    expect(cycle() - first).toBeLessThan(100_000);
    verifyHeap(vm);
  });

  test("it goes with a snapshot", async () => {
    const vm = await create({ resolveModule });
    const environment = vm.createEnvironment();
    const before = vm.snapshot();
    vm.run("require('counter')", { environment });
    const fork = await create({ resolveModule, snapshot: vm.snapshot() });
    vm.restore(before);
    expect(environment.get("runs")).toBe(undefined);
    const inFork = { environment: fork.inherit(environment) };
    expect(fork.run("require('counter') return runs", inFork)).toBe(1);
    expect(vm.run("require('counter') return runs", { environment })).toBe(1);
  });

  test("modules share the globals, unless ownGlobals is set", async () => {
    const source = "local a, b = require('a'), require('b') return a() .. b()";
    expect((await create({ resolveModule })).run(source)).toBe("bb");
    const vm = await create({ resolveModule, ownGlobals: true });
    expect(vm.run(source)).toBe("ab");
    expect(vm.run(source, { environment: vm.createEnvironment() })).toBe("ab");
    const fork = await create({ snapshot: vm.snapshot() });
    fork.run("mine = 1");
    expect(fork.globals.get("mine")).toBe(undefined);
  });

  test("with ownGlobals a script sees the host's globals, and its loadstring sees its own", async () => {
    const vm = await create({ ownGlobals: true });
    vm.globals.set("base", 1);
    const source = "mine = base + 1 return loadstring('return mine')(), getfenv(0) == getfenv(1)";
    expect(vm.run(source, { all: true })).toEqual([2, true]);
    expect(await vm.runAsync(source, { all: true })).toEqual([2, true]);
    expect(vm.run("return mine")).toBe(undefined);
    const absolute = vm.run(hot("math.abs(x)"));
    vm.globals.set("math", { abs: () => "mine" });
    expect(absolute(-1)).toBe("mine");
  });

  test("a script that shadows a builtin keeps its fast paths until other code could notice", async () => {
    const vm = await create({ ownGlobals: true });
    const { globals: environment } = vm.spawn("type = function() return 'mine' end");
    expect([vm.run("return math.abs(-1)", { environment }), isSafe(vm, environment)]).toEqual([
      1,
      true,
    ]);
    expect(vm.run("return (type(1))", { environment })).toBe("mine");
  });

  test("in _G a script sees only the libraries, and any other table is taken as it is", async () => {
    const vm = await create();
    vm.globals.set("secret", 1);
    const source = "mine = 2 return secret, mine, math ~= nil";
    expect(vm.run(source, { environment: vm.globals.get("_G"), all: true })).toEqual([
      undefined,
      2,
      true,
    ]);
    const table = vm.createTable({ secret: 3 });
    expect(vm.run(source, { environment: table, all: true })).toEqual([3, 2, false]);
    expect([table.get("mine"), vm.globals.get("mine")]).toEqual([2, undefined]);
  });
});

test("what is no table of the VM is refused as an environment", async () => {
  const [vm, other] = [await Luau.create({ jit: "off" }), await Luau.create({ jit: "off" })];
  for (const environment of [{}, null, "mod", vm.load(""), other.createEnvironment()]) {
    expect(() => vm.run("", { environment })).toThrow("environment must be a table of this VM");
  }
  const environment = vm.createEnvironment();
  expect(() => vm.run(vm.load(""), { environment })).toThrow("keeps the environment");
  environment.dispose();
  expect(() => vm.load("", { environment })).toThrow("disposed");
});
