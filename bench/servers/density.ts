// What a thousand VMs cost: creation beside wasmoon, resident memory, compilations, and what is left once
// they are disposed. `npm run bench:install` gets wasmoon.

import { createRequire } from "node:module";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import type * as Api from "../../src/index.ts";
import swarm from "./rooms/swarm.luau";
import { percentile, printRow } from "./timings.ts";

const VMS = 1000;
const CREATIONS = 300;
const CREATURES = 20;
const TICKS = 200;
const TARGET_KB = 512;
const SETTLING_MS = 200;

const { Luau }: typeof Api = await import(pathToFileURL("dist/index.js").href);

async function openRoom(): Promise<{ vm: Api.Luau; tick: Api.LuauFunction }> {
  const vm = await Luau.create();
  return { vm, tick: vm.run(swarm, { args: [CREATURES] }) };
}

/** The engine frees memories on another thread, after it has collected them. */
async function residentKilobytes(): Promise<number> {
  for (let round = 0; round < 2; round++) {
    gc!();
    await sleep(SETTLING_MS);
  }
  return process.memoryUsage.rss() / 1000;
}

/** The engines take turns. Each function creates one, and gives the way to close it. */
async function compareCreation(snapshot: Api.LuauSnapshot): Promise<void> {
  const { LuaFactory } = createRequire(resolve("bench/peers/package.json"))("wasmoon");
  const factory = new LuaFactory();
  const engines = Object.entries<() => Promise<{ dispose(): void }>>({
    wasmoon: async () => {
      const { global } = await factory.createEngine();
      return { dispose: () => global.close() };
    },
    VM: () => Luau.create(),
    "VM and script": async () => (await openRoom()).vm,
    fork: () => Luau.create({ snapshot }),
  });
  console.log("Creation, in milliseconds (target: a VM no slower than wasmoon)");
  printRow("", "median", "mean", "faults");
  for (const fate of ["closed", "kept"]) {
    const results = engines.map(() => ({ times: [] as number[], faults: 0 }));
    const kept = [];
    for (let round = 0; round < CREATIONS; round++) {
      for (const [index, [, create]] of engines.entries()) {
        const result = results[index]!;
        result.faults -= process.resourceUsage().minorPageFault;
        const start = performance.now();
        const engine = await create();
        result.times.push(performance.now() - start);
        result.faults += process.resourceUsage().minorPageFault;
        if (fate === "kept") kept.push(engine);
        else engine.dispose();
      }
    }
    for (const engine of kept) engine.dispose();
    results.forEach(({ times, faults }, index) => {
      const mean = times.reduce((a, b) => a + b) / CREATIONS;
      printRow(`${engines[index]![0]}, ${fate}`, percentile(times, 0.5), mean, faults / CREATIONS);
    });
  }
}

/** Gives the VMs, which must be kept so that the next ones cannot reuse their memory. */
async function weigh(name: string, create: () => Promise<Api.Luau[]>): Promise<Api.Luau[]> {
  const before = await residentKilobytes();
  const vms = await create();
  printRow(name, ((await residentKilobytes()) - before) / VMS);
  return vms;
}

function many<Made>(create: () => Promise<Made>): Promise<Made[]> {
  return Promise.all(Array.from({ length: VMS }, create));
}

/** Plays all the rooms together, so that they get hot at the same moment. */
async function play(rooms: readonly Awaited<ReturnType<typeof openRoom>>[]): Promise<Api.Luau[]> {
  for (let turn = 0; turn < TICKS; turn++) for (const { tick } of rooms) tick(1 / 60);
  for (const { vm } of rooms) await vm.whenCompiled();
  return rooms.map(({ vm }) => vm);
}

// The compiler's thread is not to be counted, so another script starts it.
const starter = await Luau.create();
starter.run("--!native\nfor i = 1, 1e4 do x = i end");
await starter.whenCompiled();

const snapshot = (await openRoom()).vm.snapshot();

console.log(`Resident kilobytes for each of ${VMS} (target: an idle VM under ${TARGET_KB})`);
const start = await residentKilobytes();
const idle = await weigh("idle VM", () => many(() => Luau.create()));
const forks = await weigh("idle fork", () => many(() => Luau.create({ snapshot })));
const rooms = await weigh(`after ${TICKS} ticks`, async () => play(await many(openRoom)));
const stats = rooms.map((vm) => vm.stats());
const all = [...idle, ...forks, ...rooms];
for (const vm of all) vm.dispose();
printRow("disposed", ((await residentKilobytes()) - start) / all.length);

const total = (name: "compilations" | "compiledFunctions"): number =>
  stats.reduce((sum, each) => sum + each[name], 0);
console.log(
  `${total("compilations")} compilations gave code to ${total("compiledFunctions")} functions`,
);

// Last, so that the VMs that are weighed cannot reuse what it has freed.
await compareCreation(snapshot);
