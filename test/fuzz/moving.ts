// A program runs as a task, and moves to another VM by a save at random ticks: where a slice has paused it, or where
// it has just printed and waits. It must print the same, and take as many steps, as when it is left alone.

import { createVm } from "../support/inside.ts";
import { Random } from "./random.ts";

const SLICES = 24;
const MOVE_PERCENT = 50;
/** Its `print` waits for the next tick, if it can. */
const START = `
  local main, show = ..., print
  function print(...)
    show(...)
    if coroutine.running() == root and coroutine.isyieldable() then task.wait() end
  end
  root = task.defer(main)`;

/** The two accounts of the program, if they differ. `total` is about how many steps it takes. */
export async function moveAround(source, total, { seed, optimizationLevel, tiers }) {
  const expected = await transcriptOf([{}], () => false);
  const chances = new Random(~seed);
  const actual = await transcriptOf(tiers, () => chances.chance(MOVE_PERCENT));
  return expected === actual ? undefined : [expected, actual];

  async function transcriptOf(ownTiers, isDue) {
    const lines = [];
    const log = (text) => void lines.push(text);
    const onTaskError = ({ message, traceback }) => log(`${message}\n${traceback}`);
    const options = { seed, optimizationLevel, print: log, onTaskError };
    const vms = [];
    for (const tier of ownTiers) vms.push(await createVm(tier, options));
    const random = new Random(seed);
    const slice = () => ({ steps: 1 + random.below(Math.ceil((2 * total) / SLICES)) });
    let [vm] = vms;
    vm.run(START, { args: [vm.load(source)] });
    for (let moves = 0; vm.tick(1, { slice: slice() });) {
      log(`${vm.stats().steps} steps`);
      if (!isDue()) continue;
      const bytes = vm.save();
      (vm = vms[++moves % vms.length]).restore(bytes);
    }
    for (const used of vms) used.dispose();
    return lines.join("\n");
  }
}
