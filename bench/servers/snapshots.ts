// Taking and restoring a snapshot, beside a plain copy of as many bytes as the heap has in use.

import { pathToFileURL } from "node:url";
import type * as Api from "../../src/index.ts";
import swarm from "./rooms/swarm.luau";
import { percentile, printRow, timed } from "./timings.ts";

const CREATURES = [0, 20, 200, 2000, 20_000, 100_000];
const WARMING_TICKS = 30;
const BYTES_TO_COPY = 1e9;
const [MIN_ROUNDS, MAX_ROUNDS] = [21, 5000];
const TARGET_RATIO = 2;

const { Luau }: typeof Api = await import(pathToFileURL("dist/index.js").href);

/** The median of each action's microseconds. They take turns. */
function medians(rounds: number, actions: (() => void)[]): number[] {
  const times = actions.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, action] of actions.entries()) {
      times[index]!.push(1000 * timed(action));
    }
  }
  return times.map((list) => percentile(list, 0.5));
}

console.log(`Microseconds, and their ratio to a plain copy (target: at most ${TARGET_RATIO})`);
printRow("creatures", "heap KB", "saved KB", "snapshot", "ratio", "restore", "ratio");
for (const count of CREATURES) {
  const vm = await Luau.create({ seed: 1 });
  const tick = vm.run(swarm, { args: [count] });
  for (let turn = 0; turn < WARMING_TICKS; turn++) tick(1 / 60);
  await vm.whenCompiled();

  const { heapBytes } = vm.stats();
  const saved = vm.snapshot();
  const [source, target] = [new Uint8Array(heapBytes).fill(1), new Uint8Array(heapBytes)];
  const rounds = Math.min(Math.max(BYTES_TO_COPY / heapBytes, MIN_ROUNDS), MAX_ROUNDS);
  const [snapshot, slice, restore, set] = medians(rounds, [
    () => vm.snapshot(),
    () => source.slice(),
    () => vm.restore(saved),
    () => target.set(source),
  ]) as [number, number, number, number];
  const sizes = [heapBytes, saved.byteLength].map((bytes) => (bytes / 1000).toFixed());
  printRow(String(count), ...sizes, snapshot, snapshot / slice, restore, restore / set);
  vm.dispose();
}
