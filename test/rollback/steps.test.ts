// Every limit in a range ends a script at the same place in either tier, and every slice pauses it there.

import { expect, test } from "vitest";
import { createWith, failureOf } from "../api/support.ts";

const PRELUDE = `
  local function bump() count += 1 end
  local function twice() bump() bump() end
  local function large(...) count += select("#", ...) end`;

/** Each has steps that compiled code takes without a look at the fuel. */
const BODIES = {
  "inlined calls": "for _ = 1, 40 do twice() count *= 1 bump() end",
  "inlined calls after real ones": "for _ = 1, 40 do large(1) twice() large(2) end",
  "a long row of inlined calls": `for _ = 1, 3 do ${"twice() ".repeat(40)} end`,
  "returns through compiled frames": `
    local function down(depth) if depth > 0 then down(depth - 1) end twice() end
    down(80)`,
  "builtins that take many steps": "for _ = 1, 4 do string.rep('x', 600) twice() end",
  "inlined metamethods": `
    local Point = {}
    Point.__add = function(a, b) return setmetatable({ x = a.x + b.x }, Point) end
    local one = setmetatable({ x = 1 }, Point)
    for _ = 1, 60 do large() count += (one + one + one).x end`,
  "the first turn of a loop": "for _ = 1, 40 do large() for _, v in { 1, 2 } do count += v end end",
  generators: `
    local function upTo(last, i) if i < last then return i + 1 end end
    for _ = 1, 20 do for i in upTo, 3, 0 do count += i bump() end end`,
  "generators that yield": `
    local function upTo(last, i) coroutine.yield() if i < last then return i + 1 end end
    local step = coroutine.wrap(function() while true do for i in upTo, 2, 0 do count += i end end end)
    for _ = 1, 60 do step() end`,
  callbacks: `
    for _ = 1, 8 do table.sort({ 3, 1, 2, 5 }, function(a, b) twice() return a < b end) twice() end`,
  "errors out of callbacks": `
    local function fail() twice() twice() error("no") end
    local function sort() table.sort({ 1, 2 }, fail) end
    for _ = 1, 6 do
      pcall(sort) for _ = 1, 5 do bump() end
      coroutine.resume(coroutine.create(sort)) for _ = 1, 5 do bump() end
    end`,
  "nested loops": `
    local i = 0
    while i < 30 do i += 1 large() repeat bump() until count % 3 == 0 end`,
};

async function transcriptOf(body, jit) {
  const vm = await createWith({ jit });
  const play = vm.run(`${PRELUDE}\nreturn function() count = 0 ${body} end`);
  for (let round = 0; round < 30; round++) play();
  const saved = vm.snapshot();
  const before = vm.stats().steps;
  play();
  const total = vm.stats().steps - before;
  const defer = vm.load("task.defer(...)");
  const ready = vm.snapshot();

  const lines = [];
  const note = (text) => lines.push(`${vm.globals.get("count")} ${vm.stats().steps} ${text}`);
  for (let steps = 1; steps < total; steps++) {
    vm.restore(saved);
    note(failureOf(() => vm.run(play, { limits: { steps } })).traceback);
    vm.restore(ready);
    defer(play);
    while (vm.tick(0, { slice: { steps: Math.max(steps, 20) } })) note("paused");
  }
  return { lines, stats: vm.stats() };
}

test.each(Object.entries(BODIES))("%s", async (_, body) => {
  const expected = await transcriptOf(body, { mode: "off" });
  const { lines, stats } = await transcriptOf(body, { mode: "all", threshold: 10 });
  expect(expected.lines.length).toBeGreaterThan(100);
  expect(lines).toEqual(expected.lines);
  expect(stats.compiledFunctions).toBeGreaterThan(0);
  // Leaving for a limit is no failure of the code.
  expect(stats.deoptimizations).toBeLessThan(50);
});

test.each(["pcall(try)", "coroutine.resume(coroutine.create(try))"])(
  "a pause that falls due in a synchronous call is taken after its error: %s",
  async (call) => {
    const vm = await createWith({ jit: "off" });
    vm.globals.set("apply", (callback) => callback());
    vm.run(`local function fail() for _ = 1, 100 do end error("no") end
      local function try() apply(fail) end
      task.defer(function() count = 0 ${call} while true do count += 1 end end)`);
    vm.tick(0, { slice: { steps: 50 } });
    expect(vm.globals.get("count")).toBe(1);
  },
);
