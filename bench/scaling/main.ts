// `npm run bench:scaling [-- WORD...]` measures time and memory at a usual size and at ten times it,
// for the workloads whose names have one of the words. It fails if either grows out of proportion.

import { execFileSync } from "node:child_process";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { printRow } from "../servers/timings.ts";
import { WORKLOADS, type Workload } from "./workloads.ts";

const FACTOR = 10;
/** Growth with the square would give 100. Data that outgrows a processor's cache gives more than 10. */
const MAX_RATIO = 30;
/** Less than this is lost in what the engine itself takes and gives back. */
const MIN_MEGABYTES = 8;
const WARM_UPS = 5;
const SETTLING_MS = 50;
const RUNS = 3;
/** Each figure comes from a process of its own, whose memory no other has used. */
const ONE_FIGURE = "--one";

interface Cost {
  readonly milliseconds: number;
  readonly megabytes: number;
}

/** The best time of a few runs, and how far the first raised resident memory. */
async function measure({ usualSize, run }: Workload, factor: number): Promise<Cost> {
  for (let turn = 0; turn < WARM_UPS; turn++) await run(usualSize / FACTOR);
  globalThis.gc!();
  // The engine gives memory back on another thread.
  await setTimeout(SETTLING_MS);
  const before = process.memoryUsage.rss();
  const first = await run(usualSize * factor);
  const megabytes = Math.max(first.residentBytes - before, 0) / 1e6;
  const times = [first.milliseconds];
  while (times.length < RUNS) times.push((await run(usualSize * factor)).milliseconds);
  return { milliseconds: Math.min(...times), megabytes };
}

function measureApart(name: string, factor: number): Cost {
  const words = ["--expose-gc", fileURLToPath(import.meta.url), ONE_FIGURE, name, String(factor)];
  return JSON.parse(execFileSync(process.execPath, words, { encoding: "utf8" }));
}

function compare(name: string): void {
  const [usual, large] = [measureApart(name, 1), measureApart(name, FACTOR)];
  const time = large.milliseconds / usual.milliseconds;
  const memory = large.megabytes / Math.max(usual.megabytes, MIN_MEGABYTES);
  const isTooSteep = Math.max(time, memory) > MAX_RATIO;
  const times = [usual.milliseconds, large.milliseconds, time];
  const sizes = [usual.megabytes, large.megabytes, memory];
  const verdict = isTooSteep ? ["too steep"] : [];
  printRow(name, String(WORKLOADS[name]!.usualSize), ...times, ...sizes, ...verdict);
  if (isTooSteep) process.exitCode = 1;
}

const words = process.argv.slice(2);
if (words[0] === ONE_FIGURE) {
  console.log(JSON.stringify(await measure(WORKLOADS[words[1]!]!, Number(words[2]))));
} else {
  const all = Object.keys(WORKLOADS);
  const names = all.filter((name) => !words.length || words.some((word) => name.includes(word)));
  if (names.length === 0) {
    console.error(`No workload has such a name; there are ${all.join(", ")}.`);
    process.exit(2);
  }
  printRow("workload", "size", "ms", "at 10×", "ratio", "MB", "at 10×", "ratio");
  for (const name of names) compare(name);
}
