// What scripts make the host keep outside the heap counts too.

import { expect, test } from "vitest";
import { settingsOf } from "../../src/api/options.ts";
import { Luau } from "../../src/index.ts";
import { ChunkCache } from "../../src/vm/loading/chunk-cache.ts";
import { compileChunk } from "../../src/compiler/index.ts";
import { failureOf } from "../api/support.ts";
import { machineOf } from "../support/inside.ts";
import { synchronousJit } from "../support/tiers.ts";

const limits = { memoryBytes: 1e6 };
/** Twice the limit, and two megabytes. */
const ALLOWANCE = 4e6;

async function create(options) {
  const vm = await Luau.create({ jit: "off", limits, ...options });
  class Thing {}
  vm.defineClass(Thing, { name: "Thing" });
  vm.globals.set("newThing", () => new Thing());
  vm.globals.set("never", () => new Promise(() => {}));
  vm.run(`long = string.rep("x", 4000) kept = {}`);
  return vm;
}

// Each with the least that it takes of the host's memory.
const KEPT = [
  ["chunks", `loadstring("return " .. index, "=c")`, 1500],
  ["the sources of chunks", `loadstring("--" .. string.rep(long, 7) .. index, "=c")`, 28000],
  ["the paths of chunks", `loadstring("return", "@" .. long .. index)`, 4000],
];

test.each([...KEPT, ["instances", "newThing()", 140]])(
  "a script cannot keep %s without end",
  async (_, expression, bytes) => {
    const vm = await create();
    const fill = vm.load(`for index = 1, math.huge do kept[index] = ${expression} end`);
    expect(failureOf(fill).kind).toBe("memory");
    const count = vm.run("local count = #kept kept = nil return count");
    expect(count * bytes).toBeLessThan(ALLOWANCE * 1.1);
    expect(count * bytes).toBeGreaterThan(ALLOWANCE / 4);
    expect(vm.run(`for index = 1, ${count >> 1} do local _ = ${expression} end return 1`)).toBe(1);
  },
);

test("what a script drops does not count, nor a chunk twice", async () => {
  const vm = await create();
  vm.run(`for index = 1, 300 do
      local _ = loadstring("--" .. string.rep(long, 7) .. index)
      kept[index] = loadstring("--" .. string.rep(long, 7))
    end`);
  expect(vm.run("return #kept")).toBe(300);
});

test("a restore takes the charges back to what they were, in a fork too", async () => {
  const vm = await create();
  const addChunks = (some, from, to) =>
    some.run(`for index = ${from}, ${to} do kept[index] = ${KEPT[1][1]} end`);
  addChunks(vm, 1, 50);
  const snapshot = vm.snapshot();
  for (let round = 0; round < 3; round++) {
    addChunks(vm, 51, 100);
    vm.restore(snapshot);
  }
  const fork = await Luau.create({ snapshot, limits });
  expect(failureOf(() => addChunks(fork, 51, 170)).kind).toBe("memory");
});

test.each([
  ["long requests for modules", `for index = 1, 1e4 do require(long .. index) end`],
  ["promises of cancelled tasks", "for _ = 1, 1e5 do task.cancel(task.spawn(never)) end"],
])("%s count", async (_, source) => {
  const resolveModule = (request) => ({ name: request.slice(4000), source: "return 1" });
  const vm = await create({
    resolveModule,
    onTaskError: (error) => {
      throw error;
    },
  });
  expect(failureOf(() => vm.run(source)).message).toContain("not enough memory");
});

test("an unfinished line is printed once it is longer than the limit", async () => {
  const lengths = [];
  const vm = await create({ print: (line) => lengths.push(line.length) });
  vm.run(`local text, bad = string.rep("x", 4e5), setmetatable({}, { __tostring = error })
    for _ = 1, 6 do pcall(print, text, bad) end`);
  expect(lengths.map((length) => Math.floor(length / 1e5))).toEqual([12, 12]);
});

test("the statistics shorten a long name", async () => {
  const vm = await create();
  const name = "f".repeat(5000);
  vm.run(`local function ${name}() end for _ = 1, 2000 do ${name}() end`);
  expect(vm.stats().interpreted.map((hot) => hot.name)).toContain(`${"f".repeat(300)}...`);
});

test.runIf(process.env.LUAU_THOROUGH)(
  "hot functions stay in the interpreter while the allowance for code is spent",
  async () => {
    const jit = await synchronousJit({ mode: "all", threshold: 0 });
    let isReady = false;
    const compiler = { ...jit.compiler, isReady: () => isReady && jit.compiler.isReady() };
    const settings = settingsOf({ jit: "off", limits: { memoryBytes: 4e6 } });
    const vm = new Luau({ ...settings, jit: { ...jit, compiler } });
    const { tiering, protos } = machineOf(vm);
    vm.run(`kept = {}
    for index = 1, 13 do
      kept[index] = loadstring("return {" .. string.rep("function() end,", 1000) .. "} --" .. index)()
      for _, one in kept[index] do one() end
    end`);
    const hotCount = [...protos.values()].filter((loaded) => tiering.isHot(loaded)).length;
    expect(hotCount).toBeGreaterThan(9000);
    expect(hotCount).toBeLessThan(12000);

    isReady = true;
    const sum = vm.load("local sum = 0 for index = 1, 2e4 do sum += index end return sum");
    expect(sum()).toBe(200010000);
    expect(vm.stats()).toMatchObject({ compilations: 0, isCompiling: false });
    expect(vm.stats().interpreted.at(-1).reason).toMatch(
      /all the code that its memory limit allows/,
    );
    vm.globals.set("kept", undefined);
    vm.collect();
    expect([sum(), vm.stats().compiledFunctions > 0]).toEqual([200010000, true]);
  },
);

test("a chunk whose code has made it heavy pushes others out of a cache", () => {
  const cache = new ChunkCache(10_000);
  const chunkOf = (text) => cache.chunkOf(new TextEncoder().encode(text), {}, compileChunk);
  const [first, second] = [chunkOf("return 1"), chunkOf("return 2")];
  cache.addWeight(second, 8500);
  expect([chunkOf("return 2") === second, chunkOf("return 1") === first]).toEqual([true, false]);
});
