// The host can suspend a script anywhere but in a synchronous call, and the script cannot tell.

import { expect, test } from "vitest";
import { sampleOf } from "../support/sample.ts";
import { MODULES, PLACES, SEARCHES } from "./places.ts";
import { createWith, failureOf, onEveryTier, sleep } from "./support.ts";

const OFF = { jit: { mode: "off" } };
/** Uses all that a suspended script could have left outside its frames. */
const MEDDLER = `
  for index = 1, ... do ("meddle"):match("(m)(.-)(l*)e" .. ("x?"):rep(index)) end
  xpcall(string.gsub, tostring, "some text", "(%w+) ?", function(word) return #word > 4 or word end)`;

async function stage(create, source) {
  const lines = [];
  const note = (text) => lines.push(text);
  const resolveModule = (name) => MODULES[name];
  const vm = await create({ print: note, warn: note, onTaskError: note, resolveModule });
  vm.run("function at(...) return ... end");
  const main = vm.load(source);
  const meddle = vm.load(MEDDLER);
  return { vm, main, meddle, takeLines: () => lines.splice(0) };
}

/** Gives the steps that the task has taken. `between` runs after each tick that has not ended it. */
function runAsTask(vm, main, slice, between) {
  vm.run("task.defer(...)", { args: [main] });
  for (let steps = 0; ; between()) {
    const before = vm.stats().steps;
    const isWaiting = vm.tick(0, { slice });
    steps += vm.stats().steps - before;
    if (!isWaiting) return steps;
  }
}

const expectations = new Map();

/** What the interpreter makes of it, with nothing in its way. */
async function undisturbed(source) {
  if (!expectations.has(source)) {
    const { vm, main, takeLines } = await stage((options) => createWith(OFF, options), source);
    const steps = runAsTask(vm, main, undefined, expect.unreachable);
    const lines = takeLines();
    expect(lines.filter((line) => typeof line !== "string")).toEqual([]);
    expectations.set(source, { lines, steps });
  }
  return expectations.get(source);
}

onEveryTier("suspension", (create) => {
  test.each(sampleOf(PLACES))(
    "a slice, a promise and a signal each reach below %s",
    async (_, source) => {
      const expected = await undisturbed(source);
      const { vm, main, meddle, takeLines } = await stage(create, source);
      const start = vm.snapshot();

      let pauses = 0;
      const steps = runAsTask(vm, main, { steps: 1 }, () => pauses++ % 8 === 0 && meddle(1));
      expect({ lines: takeLines(), steps }).toEqual(expected);
      expect(pauses).toBeGreaterThanOrEqual(Math.floor(steps / 3));

      vm.restore(start);
      let waits = 0;
      let onWait = () => meddle(1);
      vm.globals.set("at", async (value) => (await Promise.resolve(), waits++, onWait(), value));
      const ready = vm.snapshot();
      await main.async();
      expect(takeLines()).toEqual(expected.lines);

      for (const last of new Set([1, Math.ceil(waits / 2), waits])) {
        vm.restore(ready);
        const controller = new AbortController();
        waits = 0;
        onWait = () => waits === last && controller.abort("enough");
        await expect(vm.runAsync(main, { signal: controller.signal })).rejects.toBe("enough");
        expect(waits).toBe(last);
        const lines = takeLines().map(String);
        expect(lines).toEqual(expected.lines.slice(0, lines.length));
      }
    },
  );

  test("a slice can pause a search after any failure", async () => {
    const expected = await undisturbed(SEARCHES);
    const { vm, main, meddle, takeLines } = await stage(create, SEARCHES);
    let pauses = 0;
    // So many patterns empty the cache.
    const steps = runAsTask(vm, main, { steps: 1 }, () => meddle(++pauses % 100 === 0 ? 130 : 1));
    expect({ lines: takeLines(), steps }).toEqual(expected);
    expect(pauses).toBeGreaterThan(steps / 3);
  });
});

test.each([...PLACES, ["a search", SEARCHES]])(
  "a snapshot has a task that is paused below %s",
  async (_, source) => {
    const expected = await undisturbed(source);
    const { vm, main, takeLines } = await stage((options) => createWith(OFF, options), source);
    const start = vm.snapshot();
    runAsTask(vm, main, { steps: Math.ceil(expected.steps / 25) }, () => {
      const paused = vm.snapshot();
      vm.restore(start);
      vm.restore(paused);
    });
    expect(takeLines()).toEqual(expected.lines);
  },
);

const ENDLESS = {
  "a metamethod": "return setmetatable({}, { __index = function() while true do end end }).x",
  "a comparator": "table.sort({ 1, 2 }, function() while true do end end)",
  "a callback of gsub": "string.gsub('a', '.', function() while true do end end)",
  "a handler": "xpcall(error, function() while true do end end)",
  "a module": "require('endless')",
  find: "string.find(('a'):rep(60), ('a*'):rep(30) .. 'b')",
  match: "string.match(('a'):rep(60), ('a-'):rep(30) .. 'b')",
  gmatch: "for _ in string.gmatch(('a'):rep(60), ('a*'):rep(30) .. 'b') do end",
  gsub: "string.gsub(('a'):rep(60), ('a*'):rep(30) .. 'b', '')",
  "a plain find":
    "local half = ('a'):rep(1e6) string.find(half:rep(8), half .. 'b' .. half, 1, true)",
};

onEveryTier(
  "work without end",
  (create) => {
    const resolveModule = () => "while true do end";

    test("gives the event loop its turns, and a signal ends it", async () => {
      const vm = await create({ resolveModule });
      for (const [place, source] of Object.entries(ENDLESS)) {
        const controller = new AbortController();
        const call = vm.runAsync(`pcall(function() ${source} end)`, { signal: controller.signal });
        setImmediate(() => controller.abort(place));
        await expect(call).rejects.toBe(place);
      }
    });

    test("is paused by a slice, and can be cancelled", async () => {
      const vm = await create({ resolveModule });
      const cancel = vm.load("task.cancel(...)");
      for (const source of Object.values(ENDLESS)) {
        const thread = vm.run(`return task.defer(function() ${source} end)`);
        for (let tick = 0; tick < 3; tick++)
          expect(vm.tick(0, { slice: { steps: 500 } })).toBe(true);
        cancel(thread);
        expect(vm.tick(0)).toBe(false);
      }
    });
  },
  { stress: false },
);

test("only a synchronous call cannot be suspended", async () => {
  const vm = await createWith(OFF);
  vm.globals.set("later", () => sleep(0, 1));
  vm.globals.set("now", (action) => action());
  vm.globals.set("read", (table) => table.get("x"));
  const lazy = "setmetatable({}, { __index = function() return later() end })";
  const message = "script:1: cannot await a promise in a synchronous call; use runAsync or .async";
  expect(failureOf(() => vm.run(`return ${lazy}.x`)).message).toBe(message);
  await expect(vm.runAsync(`return now(function() return ${lazy}.x end)`)).rejects.toThrow(message);
  await expect(vm.runAsync(`return read(${lazy})`)).rejects.toThrow(message);
  expect(await vm.runAsync(`pcall(read, ${lazy}) return ${lazy}.x`)).toBe(1);
});

test("a long text that is built across many waits is not copied at each", async () => {
  const vm = await createWith(OFF, { limits: { memoryBytes: 64e6 } });
  vm.globals.set("later", async () => "-");
  const script = `return #(("x"):rep(2000) .. " "):rep(2000):gsub(" ", later)`;
  const before = vm.stats().collections;
  expect(await vm.runAsync(script)).toBe(2001 * 2000);
  expect(vm.stats().collections - before).toBeLessThan(20);
});
