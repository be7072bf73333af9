// The collector's share of a tick, with 100 MB live and steady garbage, for heaps of several makes.

import { pathToFileURL } from "node:url";
import type * as Api from "../../src/index.ts";
import heaps from "./rooms/heaps.luau";
import { percentile, printRow, timed } from "./timings.ts";

const HEAPS = ["tables", "array", "dictionary", "strings", "coroutines", "weak"];
const LIVE_BYTES = 100e6;
const GARBAGE_BYTES_PER_TICK = 200e3;
const BUDGET_MS = 0.4;
const CYCLES = 2;
const TARGET_MS = 0.5;

const { Luau }: typeof Api = await import(pathToFileURL("dist/index.js").href);

/** Ticks through whole cycles. The collector's share of a tick includes the `collect` after it. */
function measure(
  vm: Api.Luau,
  budgetMs: number,
  cycles: number,
): { ticks: number[]; shares: number[]; peakBytes: number } {
  const result = { ticks: [] as number[], shares: [] as number[], peakBytes: 0 };
  const last = vm.stats().collections + cycles;
  for (let before = vm.stats(); before.collections < last; before = vm.stats()) {
    result.ticks.push(timed(() => vm.tick(1 / 60)));
    const inTick = vm.stats().collectorMs - before.collectorMs;
    result.shares.push(inTick + timed(() => vm.collect({ timeMs: budgetMs })));
    result.peakBytes = Math.max(result.peakBytes, before.heapBytes);
  }
  return result;
}

console.log(
  `Milliseconds of a tick, and of the collector in and after it (target: p99 under ${TARGET_MS})`,
);
printRow("heap, budget", "ticks", "tick p99", "share p99", "longest", "peak MB");
const wanted = process.argv.slice(2);
for (const name of wanted.length > 0 ? wanted : HEAPS) {
  const vm = await Luau.create();
  vm.run(heaps, { name: "heaps.luau", args: [name, LIVE_BYTES, GARBAGE_BYTES_PER_TICK] });
  // The first cycle brings the memory and the string table to their full size.
  measure(vm, 0, 1);
  for (const budgetMs of [BUDGET_MS, 0]) {
    const { ticks, shares, peakBytes } = measure(vm, budgetMs, CYCLES);
    const times = [percentile(ticks, 0.99), percentile(shares, 0.99), percentile(shares, 1)];
    printRow(
      `${name}, ${budgetMs} ms`,
      String(ticks.length),
      ...times,
      (peakBytes / 1e6).toFixed(0),
    );
  }
  vm.dispose();
}
