// What coverage and the profiler cost, as the time of warm programs with each over their time without.
// The arguments are `coverage` or `profiler`, and names of programs. It uses the built package.

import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import type * as Api from "../src/index.ts";
import type * as NodeApi from "../src/node/index.ts";
import { ourPrograms } from "./harness/programs.ts";
import { geometricMean } from "./report/statistics.ts";

const WARM_UP_MS = 200;
const ROUNDS = 11;
/** A sample is as many runs as take this long. */
const SAMPLE_MS = 15;
const TARGETS = { coverage: 1.5, profiler: 1.1 };

const { Luau }: typeof Api = await import(pathToFileURL("dist/index.js").href);
const { blockingCompiler }: typeof NodeApi = await import(pathToFileURL("dist/node.js").href);

type Instrument = keyof typeof TARGETS;
type Workload = (vm: Api.Luau) => () => unknown;

/** The worst that either can meet: a step, or a call across the boundary, every few nanoseconds. */
const EXTREMES: Record<string, Workload> = {
  "tight loop": (vm) =>
    vm.run(`return function()
      local sum = 0
      for i = 1, 1e6 do
        sum += i
      end
      return sum
    end`),
  "short lines": (vm) =>
    vm.run(`return function()
      local a, b, c, d = 1, 2, 3, 4
      for i = 1, 1e6 do
        local first = bit32.bxor(a, i)
        local second = bit32.bxor(b, i)
        local third = bit32.band(c, i)
        local fourth = bit32.bor(d, i)
        a = second
        b = third
        c = fourth
        d = first
      end
      return a + b + c + d
    end`),
  "small calls": (vm) =>
    vm.run(`local least = {}
    function least.of(a, b)
      if a < b then
        return a
      end
      return b
    end
    local list = {}
    for i = 1, 5e4 do list[i] = math.random() end
    return function()
      local sum = 0
      for i = 2, #list do
        sum += least.of(list[i - 1], list[i])
      end
      return sum
    end`),
  "host calls": (vm) =>
    vm.run("local add = ... return function() for i = 1, 1e5 do add(i, 1) end end", {
      args: [(left: number, right: number) => left + right],
    }),
  "calls from the host": (vm) => {
    const add = vm.run("return function(left, right) return left + right end");
    return () => {
      for (let index = 0; index < 30_000; index++) add(index, 1);
    };
  },
  tasks: (vm) => {
    vm.run("for _ = 1, 5000 do task.spawn(function() while true do task.wait() end end) end");
    return () => vm.tick(1 / 60);
  },
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rate: { type: "string" }, jit: { type: "string", default: "all" } },
});
const samplesPerSecond = values.rate === undefined ? undefined : Number(values.rate);
const compiler = await blockingCompiler();

function millisecondsPerRun(run: () => unknown, forMs = SAMPLE_MS): number {
  const start = performance.now();
  let runs = 0;
  for (; performance.now() - start < forMs; runs++) run();
  return (performance.now() - start) / runs;
}

function warmedUp(workload: Workload, instrument?: Instrument): [Api.Luau, () => unknown] {
  const jit = values.jit as "all" | "off";
  const vm = Luau.createSync({ jit, compiler, optimizationLevel: 2, print() {} });
  if (instrument === "coverage") vm.startCoverage();
  if (instrument === "profiler") vm.startProfiling({ samplesPerSecond });
  const run = workload(vm);
  for (const share of [0.1, 0.9]) millisecondsPerRun(run, share * WARM_UP_MS);
  return [vm, run];
}

/** Of the best times. The two VMs take turns, so that a busy machine disturbs both alike. */
function costOf(instrument: Instrument, workload: Workload): number {
  const pair = [warmedUp(workload), warmedUp(workload, instrument)];
  const rounds = Array.from({ length: ROUNDS }, () =>
    pair.map(([, run]) => millisecondsPerRun(run)),
  );
  for (const [vm] of pair) vm.dispose();
  const best = (index: number): number => Math.min(...rounds.map((times) => times[index]!));
  return best(1) / best(0);
}

/** A program gives the function that runs it again, or else is run again whole. */
function programAt(path: string): Workload {
  return (vm) => {
    const script = vm.load(readFileSync(path), { name: path });
    const main = script();
    return typeof main === "function" ? main : script;
  };
}

const instruments = Object.keys(TARGETS) as Instrument[];
const asked = instruments.filter((instrument) => positionals.includes(instrument));
const names = positionals.filter((word) => !(word in TARGETS));
const workloads = [
  ...ourPrograms().map(({ name, path }) => [name, programAt(path)] as const),
  ...Object.entries(EXTREMES),
].filter(([name]) => names.length === 0 || names.includes(name));

for (const instrument of asked.length > 0 ? asked : instruments) {
  console.log(`${instrument} (target: ${TARGETS[instrument]})`);
  const costs = workloads.flatMap(([name, workload]) => {
    const ratio = costOf(instrument, workload);
    console.log(`  ${name.padEnd(22)}${ratio.toFixed(2)}`);
    return name in EXTREMES ? [] : { ratio };
  });
  if (costs.length > 0)
    console.log(`  ${"mean of the programs".padEnd(22)}${geometricMean(costs).toFixed(2)}`);
}
compiler.close();
