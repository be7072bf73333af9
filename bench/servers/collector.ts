// The collector's share of a tick, with 100 MB live and steady garbage, for heaps of several makes.

import { pathToFileURL } from "node:url";
import type * as Api from "../../src/index.ts";
import heaps from "./rooms/heaps.luau";
import { percentile, printRow, timed } from "./timings.ts";

const HEAPS = ["tables", "array", "dictionary", "strings", "coroutines", "weak"];
const LIVE_BYTES = 100e6;
const GARBAGE_BYTES_PER_TICK = 200e3;
const BUDGET_MS = 1;
const CYCLES = 2;
const TARGET_MS = 1;

const { Luau }: typeof Api = await import(pathToFileURL("dist/index.js").href);

/** Ticks through whole cycles. Gives the collector's time in each tick, and after it. */
function measure(vm: Api.Luau, budgetMs: number, cycles: number): [number[], number[]] {
  const [shares, gaps]: [number[], number[]] = [[], []];
  const last = vm.stats().collections + cycles;
  for (let before = vm.stats(); before.collections < last; before = vm.stats()) {
    vm.tick(1 / 60);
    shares.push(vm.stats().collectorMs - before.collectorMs);
    gaps.push(timed(() => vm.collect({ timeMs: budgetMs })));
  }
  return [shares, gaps];
}

console.log(
  `The collector's milliseconds in a tick (target: p99 under ${TARGET_MS}), and in collect`,
);
printRow("heap, budget", "ticks", "p99", "longest", "collect p99", "longest");
const wanted = process.argv.slice(2);
for (const name of wanted.length > 0 ? wanted : HEAPS) {
  const vm = await Luau.create();
  vm.run(heaps, { name: "heaps.luau", args: [name, LIVE_BYTES, GARBAGE_BYTES_PER_TICK] });
  // The first cycle brings the memory and the string table to their full size.
  measure(vm, 0, 1);
  for (const budgetMs of [BUDGET_MS, 0]) {
    const [shares, gaps] = measure(vm, budgetMs, CYCLES);
    const figures = (budgetMs ? [shares, gaps] : [shares]).flatMap((times) => [
      percentile(times, 0.99),
      percentile(times, 1),
    ]);
    printRow(`${name}, ${budgetMs} ms`, String(shares.length), ...figures);
  }
  vm.dispose();
}
