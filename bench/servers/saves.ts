// Saving a room and restoring it in a new VM. Each size has a process of its own, so the first times are those of
// a process that has never saved.

import { spawnSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type * as Api from "../../src/index.ts";
import swarm from "./rooms/swarm.luau";
import { percentile, printRow, timed } from "./timings.ts";

const MEGABYTES = [1, 10, 100];
const WARMING_TICKS = 5;
const ROUNDS = 5;
const FILE = "build/room.save";

const { Luau }: typeof Api = await import(pathToFileURL("dist/index.js").href);

/** Each gives a function to tick, and takes how many of its things to make. */
const ROOMS: Record<string, string> = {
  swarm,
  tasks: `
    for index = 1, ... do
      task.spawn(function(state) while true do state.turns += 1 pcall(task.wait, index % 7) end end, { turns = 0 })
    end
    return function() end`,
  inventory: `
    local items = {}
    for index = 1, ... do items["item " .. index] = { count = index, price = index / 7, tags = { "a", "b" } } end
    return function() return items end`,
  list: "local list for _ = 1, ... do list = { list } end return function() return list end",
};

async function roomOf(
  name: string,
  count: number,
): Promise<{ vm: Api.Luau; tick: Api.LuauFunction }> {
  const vm = await Luau.create({ seed: 1, jit: "off" });
  const tick = vm.run(ROOMS[name]!, { args: [count] });
  for (let turn = 0; turn < WARMING_TICKS; turn++) tick(1 / 60);
  vm.collect();
  return { vm, tick };
}

function report(times: number[], ...others: number[]): void {
  console.log(JSON.stringify([times[0], percentile(times.slice(1), 0.5), ...others]));
}

async function timeSaves(name: string, megabytes: number): Promise<void> {
  const sizeOf = async (count: number): Promise<number> =>
    (await roomOf(name, count)).vm.stats().heapBytes;
  const each = ((await sizeOf(2000)) - (await sizeOf(1000))) / 1000;
  const { vm, tick } = await roomOf(name, Math.ceil((megabytes * 1e6) / each));
  let bytes = new Uint8Array();
  const times = Array.from({ length: ROUNDS }, () =>
    timed(() => (bytes = vm.save({ handles: { tick } }))),
  );
  writeFileSync(FILE, bytes);
  report(times, vm.stats().heapBytes, bytes.length);
}

function timeRestores(): void {
  const bytes = readFileSync(FILE);
  report(
    Array.from({ length: ROUNDS }, () => {
      const vm = Luau.createSync();
      const time = timed(() => vm.restore(bytes));
      return (vm.dispose(), time);
    }),
  );
}

function inProcess(...args: string[]): number[] {
  const { stdout, stderr, status } = spawnSync(process.execPath, [import.meta.filename, ...args], {
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

const [mode, ...rest] = process.argv.slice(2);
if (mode === "--save") await timeSaves(rest[0]!, Number(rest[1]));
else if (mode === "--restore") timeRestores();
else {
  console.log(
    `Milliseconds: the first in a process, and the median of the next ${ROUNDS - 1} (target: 10 for 1 MB)`,
  );
  printRow("room", "heap MB", "save MB", "first save", "save", "first restore", "restore");
  for (const megabytes of mode ? [mode, ...rest] : MEGABYTES) {
    for (const name of Object.keys(ROOMS)) {
      const [firstSave, save, heap, size] = inProcess("--save", name, String(megabytes));
      printRow(name, heap! / 1e6, size! / 1e6, firstSave!, save!, ...inProcess("--restore"));
    }
  }
  rmSync(FILE);
}
