// Measures what a call with two numbers costs in each direction, beside wasmoon, and the memory that
// ten million calls with tables hold. It uses the built package; `npm run bench:install` gets wasmoon.

import { createRequire } from "node:module";
import { loadavg } from "node:os";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type * as Api from "../src/index.ts";

type Add = (left: number, right: number) => number;
/** Makes `count` calls, and gives the sum of one for each. */
type Batch = (count: number) => number;

const TARGET_RATIO = 20;
const ROUNDS = 30;
const BATCH_MS = 10;
const TABLE_CALLS = 10_000_000;
const MEMORY_SAMPLES = 5;
const MEGABYTE = 1e6;
const DIRECTIONS = ["JavaScript to script", "script to JavaScript"];

const ADD = "return function(a, b) return a + b end";
const LOOP = `return function(count)
  local add, sum = add, 0
  for _ = 1, count do sum = add(sum, 1) end
  return sum
end`;
const add: Add = (left, right) => left + right;

const { Luau }: typeof Api = await import(pathToFileURL("dist/index.js").href);

function fromJavaScript(scriptAdd: Add): Batch {
  return (count) => {
    let sum = 0;
    for (let turn = 0; turn < count; turn++) sum = scriptAdd(sum, 1);
    return sum;
  };
}

async function openOurs(options: Api.LuauOptions): Promise<Batch[]> {
  const vm = await Luau.create(options);
  vm.globals.set("add", add);
  const batches = [fromJavaScript(vm.run(ADD)), vm.run<Batch>(LOOP)];
  for (let round = 0; round < ROUNDS; round++) {
    for (const batch of batches) batch(1000);
    await vm.whenCompiled();
  }
  return batches;
}

async function openWasmoon(): Promise<Batch[]> {
  const { LuaFactory } = createRequire(resolve("bench/peers/package.json"))("wasmoon");
  const engine = await new LuaFactory().createEngine();
  engine.global.set("add", add);
  return [fromJavaScript(engine.doStringSync(ADD)), engine.doStringSync(LOOP)];
}

function nanosecondsPerCall(batch: Batch, count: number): number {
  const start = performance.now();
  if (batch(count) !== count) throw new Error("the calls gave a wrong sum");
  return ((performance.now() - start) * 1e6) / count;
}

/** The batches take turns and are equally long, so that a busy machine disturbs all alike. */
function bestTimes(batches: readonly Batch[]): number[] {
  const best = batches.map((batch) => nanosecondsPerCall(batch, 1000));
  for (let round = 0; round < ROUNDS; round++) {
    batches.forEach((batch, index) => {
      const count = Math.ceil((BATCH_MS * 1e6) / best[index]!);
      best[index] = Math.min(best[index]!, nanosecondsPerCall(batch, count));
    });
  }
  return best;
}

async function compareCalls(): Promise<void> {
  const engines = {
    wasmoon: await openWasmoon(),
    interpreter: await openOurs({ jit: "off" }),
    JIT: await openOurs({ jit: "all" }),
    "JIT, timeMs": await openOurs({ jit: "all", limits: { timeMs: 60_000 } }),
  };
  DIRECTIONS.forEach((direction, index) => {
    const times = bestTimes(Object.values(engines).map((batches) => batches[index]!));
    console.log(`${direction} (the target is 1/${TARGET_RATIO}):`);
    Object.keys(engines).forEach((name, row) => {
      const share = row === 0 ? "" : `  1/${(times[0]! / times[row]!).toFixed(1)}`;
      console.log(`  ${name.padEnd(12)} ${times[row]!.toFixed(0).padStart(6)} ns${share}`);
    });
  });
}

async function watchMemory(): Promise<void> {
  const vm = await Luau.create();
  const step = vm.load("local point = ... return { x = point.x + 1 }");
  console.log("tables in and out, in one synchronous loop:");
  for (let calls = 1; calls <= TABLE_CALLS; calls++) {
    step({ x: calls }).dispose();
    if (calls % (TABLE_CALLS / MEMORY_SAMPLES) !== 0) continue;
    const [heap, resident] = [vm.stats().heapBytes, process.memoryUsage.rss()].map((bytes) =>
      (bytes / MEGABYTE).toFixed(1),
    );
    console.log(`  after ${calls} calls: Luau heap ${heap} MB, process ${resident} MB`);
  }
}

await compareCalls();
await watchMemory();
console.log(`Node ${process.versions.node}, load average ${loadavg()[0]!.toFixed(1)}`);
