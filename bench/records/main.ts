// Runs the same programs with tables and with both forms of record, on both tiers. It uses the built
// package.

import { loadavg } from "node:os";
import { pathToFileURL } from "node:url";
import type * as Api from "../../src/index.ts";
import { DIALECTS, PROGRAMS } from "./programs.ts";

const TIERS = { interpreter: "off", JIT: "all" } as const;
const WARM_UP_ROUNDS = 6;
const ROUNDS = 15;
/** A sample is as many runs as take this long, so that it includes its share of collection. */
const SAMPLE_MS = 25;
const COLUMN_WIDTH = 14;

const { Luau }: typeof Api = await import(pathToFileURL("dist/index.js").href);

function millisecondsPerRun(run: () => number, checksum: number): number {
  const start = performance.now();
  let runs = 0;
  for (; performance.now() - start < SAMPLE_MS; runs++) {
    if (run() !== checksum) throw new Error("the dialects disagree on the result");
  }
  return (performance.now() - start) / runs;
}

/** The best time of each. They take turns, so that a busy machine disturbs all alike. */
async function bestTimes(sources: readonly string[], jit: "off" | "all"): Promise<number[]> {
  const vms = await Promise.all(sources.map(() => Luau.create({ jit, optimizationLevel: 2 })));
  const runs = vms.map((vm, index) => vm.run<() => number>(sources[index]!));
  const checksum = runs[0]!();
  const best = runs.map(() => Infinity);
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    runs.forEach((run, index) => {
      const time = millisecondsPerRun(run, checksum);
      if (round >= 0) best[index] = Math.min(best[index]!, time);
    });
    await Promise.all(vms.map((vm) => vm.whenCompiled()));
  }
  for (const vm of vms) vm.dispose();
  return best;
}

function printRow([title, ...cells]: readonly string[]): void {
  console.log(
    title!.padEnd(COLUMN_WIDTH) + cells.map((cell) => cell.padStart(COLUMN_WIDTH)).join(""),
  );
}

console.log("The time of records is relative to that of tables.");
for (const [tier, jit] of Object.entries(TIERS)) {
  console.log();
  printRow([tier, ...Object.keys(DIALECTS)]);
  for (const [name, write] of Object.entries(PROGRAMS)) {
    const [tables, ...records] = await bestTimes(Object.values(DIALECTS).map(write), jit);
    printRow([
      name,
      `${tables!.toFixed(2)} ms`,
      ...records.map((time) => (time / tables!).toFixed(2)),
    ]);
  }
}
console.log(`\nNode ${process.versions.node}, load average ${loadavg()[0]!.toFixed(1)}`);
