// Measures `vm.reload` on a module of 1,000 lines, and what a thousand reloads leave behind. It uses the
// built package.

import { pathToFileURL } from "node:url";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import type * as Api from "../src/index.ts";

const LINES = 1000;
const RELOADS = 1000;
const SAMPLES = 21;
/** Each is a table of three fields, with a closure in every tenth. */
const HEAPS = [10_000, 1_000_000];

const { Luau }: typeof Api = await import(pathToFileURL("dist/index.js").href);
setFlagsFromString("--expose-gc");
const collectJavaScript: () => void = runInNewContext("gc");

/** Each version has another constant, another body for each function, and one statement more. */
function moduleAt(version: number): string {
  const lines = [
    `local M, calls, SPEED = {}, 0, ${version}`,
    `function M.spawn(id) return { x = id, hp = 100, onHit = id % 10 == 0 and function() return id + ${version} end } end`,
    `M.version = ${version}`,
    `assert(M.version == ${version})`,
  ];
  for (let n = 0; lines.length < LINES - 1; n++) {
    lines.push(
      `M.RATE${n} = ${n}`,
      `function M.step${n}(unit, dt)`,
      `  calls += 1`,
      `  local speed = SPEED * M.RATE${n} + ${version}`,
      `  if unit.hp <= 0 then return "dead" end`,
      `  for _ = 1, 3 do`,
      `    unit.x = math.min(unit.x + speed * dt, 1000)`,
      `  end`,
      `  return \`unit at {unit.x}\``,
      `end`,
    );
  }
  return `${lines.join("\n")}\nreturn M`;
}

function startGame(units: number): Api.Luau {
  const vm = Luau.createSync({ resolveModule: () => moduleAt(0) });
  vm.run("M = require('rules') units = {} for id = 1, ... do units[id] = M.spawn(id) end", {
    args: [units],
  });
  return vm;
}

let version = 0;

function timeReload(vm: Api.Luau): number {
  const source = moduleAt(++version);
  const start = performance.now();
  vm.reload("rules", source);
  const elapsed = performance.now() - start;
  if (vm.run("M.step1(units[1], 1) return M.version") !== version)
    throw new Error("it was not reloaded");
  return elapsed;
}

function medianOf(vm: Api.Luau): string {
  const times = Array.from({ length: SAMPLES }, () => timeReload(vm)).sort(
    (one, other) => one - other,
  );
  return `${times[SAMPLES >> 1]!.toFixed(1)} ms`;
}

function sizesOf(vm: Api.Luau): string {
  vm.collect();
  collectJavaScript();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  const { heapBytes, reservedBytes } = vm.stats();
  return `VM ${heapBytes} of ${reservedBytes} bytes, JavaScript ${((heapUsed + arrayBuffers) / 1e6).toFixed(1)} MB`;
}

const small = startGame(1);
console.log(`the first reload of a process: ${timeReload(small).toFixed(1)} ms`);
console.log(`the median of the next ${SAMPLES}: ${medianOf(small)}`);
for (const units of HEAPS) {
  const vm = startGame(units);
  console.log(`with a heap of ${(vm.stats().heapBytes / 1e6).toFixed(0)} MB: ${medianOf(vm)}`);
  vm.dispose();
}
for (let round = 1; round <= 2; round++) {
  for (let count = 0; count < RELOADS; count++) timeReload(small);
  console.log(`after ${round * RELOADS} more: ${sizesOf(small)}; ${medianOf(small)}`);
}
