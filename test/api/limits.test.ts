// A limit that failed to hold would hang its test, so none of these measures time.

import { expect, test } from "vitest";
import { failureOf, onEveryTier } from "./support.ts";

const SPIN = "local function spin() while true do end end ";
const ENDLESS = {
  "a loop": "spin()",
  recursion: "local function f(n) if n > 0 then f(n - 1) f(n - 1) end end f(90)",
  pcall: "while true do pcall(spin) end",
  "a last pcall": "pcall(spin) escaped = true",
  xpcall: "xpcall(spin, function() escaped = true end) escaped = true",
  "a handler": "xpcall(error, spin) escaped = true",
  resume: "coroutine.resume(coroutine.create(spin)) escaped = true",
  wrap: "pcall(coroutine.wrap(spin)) escaped = true",
  "a metamethod": "pcall(tostring, setmetatable({}, { __tostring = spin })) escaped = true",
  "a module": "pcall(require, 'while true do end') escaped = true",
  "a host function that swallows it": "swallow(spin) escaped = true",
  "a pattern": "pcall(string.find, ('a'):rep(3000), ('a-'):rep(12) .. 'b') escaped = true",
  sort: "local t = {} for i = 1, 1e3 do t[i] = -i end while true do table.sort(t) end",
  "a comparator": "pcall(table.sort, { 1, 2, 3 }, spin) escaped = true",
  "string.rep": "while true do string.rep('x', 1e7) end",
  loadstring: "pcall(loadstring, source) escaped = true",
};

function swallow(callback) {
  failureOf(callback);
  failureOf(callback);
}

onEveryTier(
  "limits",
  (create, jit) => {
    for (const limits of [{ timeMs: 15 }, { steps: 100_000 }]) {
      test.each(Object.entries(ENDLESS))(`${Object.keys(limits)} ends %s`, async (name, source) => {
        const vm = await create({ resolveModule: (request) => request });
        vm.globals.set("swallow", swallow);
        if (name === "loadstring") vm.globals.set("source", "x = y + 1 ".repeat(2e5));
        const main = vm.load(SPIN + source);
        expect(failureOf(() => vm.run(main, { limits })).kind).toBe("timeout");
        await expect(vm.runAsync(main, { limits })).rejects.toMatchObject({ kind: "timeout" });
        expect(vm.run("return escaped, pcall(error, 1)", { all: true }).slice(0, 2)).toEqual([
          undefined,
          false,
        ]);
      });
    }

    test.each([
      ["slow host functions", "wait()"],
      ["slow printing", "print()"],
      ["long joins", "local _ = big .. 'x'"],
      ["long comparisons", "if big < bigger then count += 0 end"],
    ])("time is watched across %s", async (_, statement) => {
      const wait = () => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      const vm = await create({ print: wait });
      vm.globals.set("wait", wait);
      vm.run("count, big = 0, ('a'):rep(2e7) bigger = big .. 'x'");
      const loop = vm.load(`while true do count += 1 ${statement} end`);
      expect(failureOf(() => vm.run(loop, { limits: { timeMs: 20 } })).kind).toBe("timeout");
      // Each turn takes hundreds of microseconds, and a slice has thousands of turns.
      expect(vm.globals.get("count")).toBeLessThan(500);
    });

    test("steps are exact, and each call has its own", async () => {
      const vm = await create({ limits: { steps: 30_000 } });
      const count = vm.load("n = 0\nwhile n ~= ... do n += 1 end");
      for (let turn = 0; turn < 3; turn++) count(29_999);
      expect(failureOf(() => count(-1))).toMatchObject({
        message: "script:2: script exceeded its limit of 30000 steps",
        line: 2,
      });
      expect(vm.globals.get("n")).toBe(30_000);
      vm.run(count, { args: [50_000], limits: { steps: Infinity } });
      expect(vm.stats().compiledFunctions > 0).toBe(jit.mode !== "off");
    });

    test("calls back into Luau count towards the outer call, and may have tighter limits", async () => {
      const vm = await create({ limits: { steps: 10_000 } });
      vm.globals.set("often", (callback) => {
        for (;;) callback();
      });
      vm.globals.set("briefly", (f) => failureOf(() => vm.run(f, { limits: { steps: 50 } })).kind);
      expect(failureOf(() => vm.run("often(function() end)")).kind).toBe("timeout");
      expect(vm.run(`${SPIN} return briefly(spin) .. "!"`)).toBe("timeout!");
      const table = vm.run(`${SPIN} return setmetatable({}, { __index = spin })`);
      expect(failureOf(() => table.get("x")).kind).toBe("timeout");
    });

    test.each([
      "local t = {} while true do t[#t + 1] = {} end",
      "local t while true do t = { t } end",
      "local s = 'x' while true do s ..= s end",
      "string.rep('x', 1e9)",
      "buffer.create(1e9)",
      "table.create(1e7)",
      "collectgarbage('stop') local t while true do t = { t } end",
      "coroutine.wrap(function() local t while true do t = { t } end end)()",
      "require('local t while true do t = { t } end')",
      "local t while true do pcall(function() while true do t = { t } end end) end",
      "loadstring(('x = 1 '):rep(2e5))",
    ])("memory runs out in: %s", async (source) => {
      const vm = await create({
        limits: { memoryBytes: 4e6 },
        resolveModule: (request) => request,
      });
      for (let turn = 0; turn < 2; turn++)
        expect(failureOf(() => vm.run(source)).kind).toBe("memory");
      await expect(vm.runAsync(source)).rejects.toMatchObject({ kind: "memory" });
      expect(vm.run("return #table.create(1e5, 0)")).toBe(1e5);
    });

    test("a full VM can be emptied, and a script can catch the error", async () => {
      const vm = await create({ limits: { memoryBytes: 4e6 } });
      expect(failureOf(() => vm.run("while true do kept = { kept } end")).kind).toBe("memory");
      expect(vm.stats().heapBytes).toBeLessThan(4.5e6);
      vm.run("kept = nil");
      const fill = "pcall(function() local t while true do t = { t } end end)";
      expect(vm.run(`${fill} ${fill} return select(2, ${fill})`)).toBe("not enough memory");
      expect(failureOf(() => vm.globals.set("big", "x".repeat(5e6))).kind).toBe("memory");
      expect(vm.run("return 1")).toBe(1);
    });

    test("garbage never counts", async () => {
      const vm = await create({ limits: { memoryBytes: 8e6 } });
      vm.run("for i = 1, 30 do local big = buffer.create(6e6) big = nil end");
      vm.run(`local kept
        while collectgarbage("count") < 7000 do for i = 1, 2000 do kept = { kept } end collectgarbage() end
        for i = 1, 2e5 do last = { i } end`);
    });
  },
  { stress: false },
);
