// A limit on steps must end a program at the same place in either tier, and a slice pause it there. The
// program runs once for the JIT to compile it; each replay then starts from a snapshot older than the code.
// Nor may the pauses, wherever they come, change what the program prints or how many steps it takes.

import { Luau, LuauError } from "../../src/index.ts";
import { settingsOf } from "../../src/api/options.ts";
import { synchronousJit } from "../support/tiers.ts";
import { Random } from "./random.ts";

const LIMITS = 12;
const SLICES = 40;

/** Two accounts of the program that should be the same, if they differ. */
export async function replayCutShort(source, { seed, threshold }) {
  const expected = await transcriptOf(source, seed, { mode: "off" });
  const actual = await transcriptOf(source, seed, { mode: "flagged", threshold });
  return [
    [expected.all, actual.all],
    [actual.undisturbed, actual.paused],
  ].find(([one, other]) => one !== other);
}

async function transcriptOf(source, seed, jit) {
  const lines = [];
  const printed = [];
  const log = (text) => lines.push(`${vm.stats().steps} ${text}`);
  const note = (text) => (printed.push(text), log(text));
  const noteError = ({ message, traceback }) => note(`${message}\n${traceback}`);
  const settings = settingsOf({ seed, print: note, onTaskError: noteError });
  const vm = new Luau({ ...settings, jit: await synchronousJit(jit) });
  const main = vm.load(source);
  const start = vm.snapshot();
  function run(limits) {
    vm.restore(start);
    try {
      vm.run(main, { limits });
    } catch (error) {
      if (!(error instanceof LuauError)) throw error;
      noteError(error);
    }
  }

  run();
  const total = vm.stats().steps;
  const random = new Random(seed);
  for (let count = 0; count < LIMITS; count++) run({ steps: 1 + random.below(total) });

  function runAsTask(sliceOf) {
    vm.restore(start);
    printed.length = 0;
    const thread = vm.run("return task.defer(...)", { args: [main] });
    const whereIs = vm.load("return debug.traceback(...)");
    for (let steps = 0; ; log(whereIs(thread))) {
      const before = vm.stats().steps;
      const isWaiting = vm.tick(0, { slice: sliceOf() });
      steps += vm.stats().steps - before;
      if (!isWaiting) return [...printed, steps].join("\n");
    }
  }

  const undisturbed = runAsTask(() => undefined);
  const paused = runAsTask(() => ({ steps: 1 + random.below(Math.ceil(total / SLICES)) }));
  vm.dispose();
  return { all: lines.join("\n"), undisturbed, paused };
}
