// How long a tick is held while code is compiled and installed. Each of the benchmark's programs runs
// as a task with a small slice, in a new VM, so any long tick is the JIT's doing or the engine's.

import { readdirSync, readFileSync } from "node:fs";
import { PerformanceObserver, type PerformanceEntry } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import type * as Api from "../../src/index.ts";
import { percentile, printRow, queuedMs } from "./timings.ts";

const PROGRAMS = "bench/programs";
const SLICE = { steps: 2000 };
/** A program is over once it has run this many ticks in a row with nothing left to compile. */
const QUIET_TICKS = 150;
const MAX_TICKS = 2000;
const TARGET_MS = 2;

const { Luau }: typeof Api = await import(pathToFileURL("dist/index.js").href);

const LOOP = `local program = ...
  task.defer(function() local main = program() while true do main() end end)`;

interface Tick {
  readonly start: number;
  readonly elapsed: number;
  /** Waiting for a core, and in Luau's collector. */
  readonly excused: number;
  readonly hasOrdered: boolean;
  readonly hasInstalled: boolean;
}

const enginePauses: PerformanceEntry[] = [];
new PerformanceObserver((list) => enginePauses.push(...list.getEntries())).observe({ type: "gc" });

async function measure(source: string, jit: "all" | "off"): Promise<Tick[]> {
  const vm = await Luau.create({ jit, print() {} });
  vm.run(LOOP, { args: [vm.load(source)] });
  const ticks: Tick[] = [];
  for (let quiet = 0; quiet < QUIET_TICKS && ticks.length < MAX_TICKS; quiet++) {
    const [before, queuedBefore, start] = [vm.stats(), queuedMs(), performance.now()];
    vm.tick(1 / 60, { slice: SLICE });
    const [elapsed, queued, after] = [
      performance.now() - start,
      queuedMs() - queuedBefore,
      vm.stats(),
    ];
    const excused = queued + after.collectorMs - before.collectorMs;
    const hasInstalled = after.compileMs !== before.compileMs;
    const hasOrdered = after.compilations !== before.compilations;
    ticks.push({ start, elapsed, excused, hasOrdered, hasInstalled });
    if (hasInstalled || after.interpreted.some(({ reason }) => reason.includes("waiting")))
      quiet = 0;
    await sleep(1);
  }
  vm.dispose();
  return ticks;
}

/** Without what is excused, and the pauses of JavaScript's collector. */
function ownTime({ start, elapsed, excused }: Tick): number {
  const pauses = enginePauses.filter(
    ({ startTime }) => startTime >= start && startTime < start + elapsed,
  );
  return pauses.reduce((rest, { duration }) => rest - duration, elapsed - excused);
}

const ticks = { off: [] as Tick[], all: [] as Tick[] };
const wanted = process.argv.slice(2);
const programs = readdirSync(PROGRAMS).flatMap((file) => file.match(/^(.*)\.luau$/)?.[1] ?? []);
for (const name of wanted.length > 0 ? wanted : programs) {
  const source = readFileSync(`${PROGRAMS}/${name}.luau`, "utf8");
  for (const jit of ["off", "all"] as const) ticks[jit].push(...(await measure(source, jit)));
}

console.log(`Milliseconds of a tick (target: installing code adds under ${TARGET_MS})`);
printRow("ticks", "count", "median", "p99", "longest", `over ${TARGET_MS}`);
const groups = {
  "JIT off": ticks.off,
  "JIT on": ticks.all,
  ordering: ticks.all.filter((tick) => tick.hasOrdered),
  installing: ticks.all.filter((tick) => tick.hasInstalled),
};
for (const [name, group] of Object.entries(groups)) {
  const clocks = { "own time": group.map(ownTime), elapsed: group.map((tick) => tick.elapsed) };
  for (const [clock, times] of Object.entries(clocks)) {
    const figures = [0.5, 0.99, 1].map((share) => percentile(times, share));
    const late = times.filter((time) => time > TARGET_MS).length;
    printRow(`${name}, ${clock}`, String(times.length), ...figures, String(late));
  }
}
