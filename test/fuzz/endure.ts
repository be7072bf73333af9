// Runs a program again and again in one VM. Its exits have to stop, and its code has to be no slower than none.

import { createVm, runtimeOf } from "../support/inside.ts";
import { synchronousJit } from "../support/tiers.ts";
import { newHandle } from "../../src/vm/values/handles.ts";

/** One exit in each run takes some hundreds of runs to have a unit compiled again. */
const MAX_RUNS = 3000;
const QUIET_RUNS = 40;
/** Longer programs would take too long at that. */
export const MAX_ENDURING_STEPS = 20_000;
/** Times of small programs on a busy machine are noisy, so only what is far slower, time after time, counts. */
const MAX_SLOWDOWN = 2;
const TIMINGS = 40;
const TIMING_MS = 5;

async function runnerOf(chunk, jit) {
  const vm = await createVm({ jit }, { write() {}, onTaskError() {} });
  const runtime = runtimeOf(vm);
  const main = newHandle(runtime.load(chunk, "script", runtime.machine.libraries));
  return { vm, run: () => vm.spawn(main).dispose() };
}

function timeOf(run) {
  const start = performance.now();
  let count = 0;
  for (; performance.now() - start < TIMING_MS; count++) run();
  return (performance.now() - start) / count;
}

/** Gives `[kind, detail]` if something is wrong. */
export async function endure(chunk, { threshold, isTimed }) {
  const { vm, run } = await runnerOf(chunk, await synchronousJit({ mode: "flagged", threshold }));
  let exits = 0;
  for (let runs = 0, quiet = 0; quiet < QUIET_RUNS; runs++) {
    if (runs === MAX_RUNS)
      return ["never settles", `${exits} exits in ${runs} runs, and more to come`];
    run();
    const { deoptimizations } = vm.stats();
    quiet = deoptimizations === exits ? quiet + 1 : 0;
    exits = deoptimizations;
  }
  if (!isTimed) return undefined;

  const interpreter = await runnerOf(chunk, undefined);
  let [compiled, interpreted] = [Infinity, Infinity];
  for (let timing = 0; timing < TIMINGS; timing++) {
    compiled = Math.min(compiled, timeOf(run));
    interpreted = Math.min(interpreted, timeOf(interpreter.run));
    if (timing > 0 && compiled <= MAX_SLOWDOWN * interpreted) return undefined;
  }
  return ["slower than the interpreter", `${compiled} ms against ${interpreted}`];
}
