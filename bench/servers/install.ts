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
const LARGE_LINES = 400;
const LARGE_RULES = 60;
/** With less than this in the JIT, a tick has only looked whether code is ready. */
const BUSY_MS = 0.2;
const TARGET_MS = 2;

const { Luau }: typeof Api = await import(pathToFileURL("dist/index.js").href);

const LOOP = `local program = ...
  task.defer(function() local main = program() while true do main() end end)`;

interface Tick {
  readonly start: number;
  readonly elapsed: number;
  /** Waiting for a core, and in Luau's collector. */
  readonly excused: number;
  /** Ordering and installing code, with whatever has held that up. */
  readonly inJit: number;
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
    const inJit = after.installMs - before.installMs;
    ticks.push({ start, elapsed, excused, inJit, hasOrdered, hasInstalled });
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

/** One function of hundreds of lines, which calls dozens that can be inlined. */
function largeProgram(): string {
  const lines = (count: number, line: (index: number) => string): string =>
    Array.from({ length: count }, (_, index) => line(index)).join("\n");
  const rule = (index: number): string => `function rules.r${index}(state, roll)
    if roll > ${index} then state.x += roll * ${index}.5 else state.y = roll // ${index + 2} end
    return state.y end`;
  return `local rules, state = {}, { x = 0, y = 0 }
    ${lines(LARGE_RULES, rule)}
    local function turn(roll)
      ${lines(LARGE_LINES, (index) => `state.x -= rules.r${index % LARGE_RULES}(state, roll % ${index + 7})`)}
    end
    return function() for roll = 1, 300 do turn(roll) end end`;
}

const ticks = { off: [] as Tick[], all: [] as Tick[] };
const wanted = process.argv.slice(2);
const programs = readdirSync(PROGRAMS).flatMap((file) => file.match(/^(.*)\.luau$/)?.[1] ?? []);
for (const name of wanted.length > 0 ? wanted : [...programs, "large"]) {
  const source =
    name === "large" ? largeProgram() : readFileSync(`${PROGRAMS}/${name}.luau`, "utf8");
  for (const jit of ["off", "all"] as const) ticks[jit].push(...(await measure(source, jit)));
}

console.log(`Milliseconds of a tick (target: installing code adds under ${TARGET_MS})`);
printRow("ticks", "count", "median", "p99", "longest", `over ${TARGET_MS}`);
const working = ticks.all.filter(
  (tick) => tick.hasOrdered || tick.hasInstalled || tick.inJit > BUSY_MS,
);
const rows = {
  "JIT off, own time": ticks.off.map(ownTime),
  "JIT off, elapsed": ticks.off.map((tick) => tick.elapsed),
  "JIT on, own time": ticks.all.map(ownTime),
  "JIT on, elapsed": ticks.all.map((tick) => tick.elapsed),
  "JIT's share, own time": working.map((tick) => Math.min(tick.inJit, ownTime(tick))),
  "JIT's share, elapsed": working.map((tick) => tick.inJit),
};
for (const [name, times] of Object.entries(rows)) {
  const figures = [0.5, 0.99, 1].map((share) => percentile(times, share));
  const late = times.filter((time) => time > TARGET_MS).length;
  printRow(name, String(times.length), ...figures, String(late));
}
