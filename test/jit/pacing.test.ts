import { expect, onTestFinished, test, vi } from "vitest";
import { settingsOf } from "../../src/api/options.ts";
import { Luau } from "../../src/index.ts";
import { compileBatch } from "../../src/jit/compile/pipeline.ts";
import { CodeCache } from "../../src/jit/link/code-cache.ts";
import { Assembler, splitBatch, splitResult } from "../../src/jit/pieces.ts";
import { CallTables } from "../../src/jit/tiering/call-tables.ts";
import { machineOf } from "../support/inside.ts";

const LINES = Array.from({ length: 120 }, (_, line) => `state.x += step(${line}.5) + state.y`);
const SOURCE = `local state = { x = 0, y = 1 }
  local function step(size) return size * 2 end
  turn = function() state.x = 0 ${LINES.join("\n")} return state.x end`;
const SUM = 120 * 121;

/** Each look at the clock takes a tenth of a millisecond, so that reading is put down again and again. */
function start(cache) {
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += 0.1));
  onTestFinished(() => clock.mockRestore());
  const batches = [];
  const compiler = {
    isReady: () => true,
    submit: (batch, onDone) => (batches.push(batch), onDone(compileBatch(batch))),
    poll() {},
  };
  const jit = { mode: "all", threshold: 20, compiler, cache, isPaced: true, verifies: true };
  const open = () => {
    const vm = new Luau({ ...settingsOf({ jit: "off" }), jit });
    vm.run(SOURCE);
    vm.run("for _ = 1, 25 do turn() end");
    return vm;
  };
  return { open, batches, compiler };
}

/** Gives the number of polls. */
function settle(vm, between = () => {}) {
  let polls = 0;
  for (; vm.stats().isCompiling; polls++) {
    expect(polls).toBeLessThan(2000);
    machineOf(vm).pollCompiler();
    between();
  }
  return polls;
}

const compiledLines = (vm) => vm.stats().compiled.map(({ line }) => line);

test("a large function's feedback is read a part at a time, while it runs and the collector does", () => {
  const vm = start().open();
  const turn = vm.globals.get("turn");
  expect(compiledLines(vm)).not.toContain(3);
  expect(settle(vm, () => (turn(), vm.collect()))).toBeGreaterThan(5);
  expect(compiledLines(vm)).toContain(3);
  expect([turn(), vm.stats().deoptimizations]).toEqual([SUM, 0]);
});

test("code that has taken long to receive is installed by a later poll", () => {
  const { open, compiler } = start();
  const { submit } = compiler;
  const orders = [];
  compiler.submit = (...order) => orders.push(order);
  const vm = open();
  while (orders.length === 0) machineOf(vm).pollCompiler();
  compiler.poll = () => {
    for (let look = 0; look < 20 && orders.length > 0; look++) performance.now();
    for (const order of orders.splice(0)) submit(...order);
  };
  machineOf(vm).pollCompiler();
  expect([orders, compiledLines(vm)]).toEqual([[], []]);
  settle(vm);
  expect(compiledLines(vm)).toContain(3);
});

test("a function that is collected meanwhile is not compiled", () => {
  const vm = start().open();
  vm.run("turn = nil");
  vm.collect();
  settle(vm);
  expect(compiledLines(vm)).not.toContain(3);
});

test("a host that rolls back after every poll gets its code in the end", () => {
  const vm = start().open();
  const snapshot = vm.snapshot();
  settle(vm, () => vm.restore(snapshot));
  expect(vm.globals.get("turn")()).toBe(SUM);
  expect(compiledLines(vm)).toContain(3);
});

test("two VMs that read the same function at once have it compiled once", () => {
  const { open, batches } = start(new CodeCache());
  const [first, second] = [open(), open()];
  settle(first, () => machineOf(second).pollCompiler());
  settle(second);
  const lines = batches.flatMap(({ units }) =>
    units.map(({ protos }) => protos[0].proto.lineDefined),
  );
  expect(lines.filter((line) => line === 3)).toEqual([3]);
  expect([compiledLines(second).includes(3), second.globals.get("turn")()]).toEqual([true, SUM]);
});

test("a large batch and its result are the same after travelling in pieces", () => {
  const { open, batches } = start();
  settle(open());
  const batch = batches.find(({ travelsInPieces }) => travelsInPieces);
  const assembler = new Assembler();
  const outlineAfter = (messages) => {
    const pieces = [...messages];
    const outline = pieces.pop();
    expect(pieces.length).toBeGreaterThan(0);
    for (const piece of pieces) assembler.add(structuredClone(piece));
    return outline;
  };
  expect(assembler.batchOf(outlineAfter(splitBatch(batch)))).toEqual(batch);
  const result = compileBatch(batch);
  expect(assembler.resultOf(outlineAfter(splitResult(result)))).toEqual(result);
});

test("a table that is filled a part at a time misses no change", () => {
  const { table } = machineOf(new Luau(settingsOf({ jit: "off" }))).core;
  const tables = new CallTables(table);
  let newest;
  for (let instance = 0; instance < 40; instance++) {
    newest = tables.next(() => []);
    tables.grow(1);
    tables.set(tables.length - 1, table.get(instance + 1));
    tables.set(0, table.get(instance + 1));
  }
  const slotsOf = (some) => Array.from({ length: some.length }, (_, slot) => some.get(slot)?.name);
  expect(newest).not.toBe(table);
  expect(slotsOf(newest)).toEqual(slotsOf(table));
});
