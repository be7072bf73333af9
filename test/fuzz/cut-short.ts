// A limit on steps must end a program at the same place in either tier, and a slice pause it there. The
// program runs once for the JIT to compile it; each replay then starts from a snapshot older than the code.

import { Luau, LuauError } from "../../src/index.ts";
import { settingsOf } from "../../src/api/options.ts";
import { synchronousJit } from "../support/tiers.ts";
import { Random } from "./random.ts";

const LIMITS = 12;
const SLICES = 40;

/** What the interpreter and the JIT made of the program, if those differ. */
export async function replayCutShort(source, { seed, threshold }) {
  const expected = await transcriptOf(source, seed, { mode: "off" });
  const actual = await transcriptOf(source, seed, { mode: "flagged", threshold });
  return expected === actual ? undefined : [expected, actual];
}

async function transcriptOf(source, seed, jit) {
  const lines = [];
  const note = (text) => lines.push(`${vm.stats().steps} ${text}`);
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

  vm.restore(start);
  const thread = vm.run("return task.defer(...)", { args: [main] });
  const whereIs = vm.load("return debug.traceback(...)");
  while (vm.tick(0, { slice: { steps: 1 + random.below(Math.ceil(total / SLICES)) } }))
    note(whereIs(thread));
  vm.dispose();
  return lines.join("\n");
}
