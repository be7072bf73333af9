import { FUEL_PER_SLICE } from "../../src/abi/limits.ts";
import { Layout } from "../../src/generated/layout.ts";
import { readProgram } from "../../src/vm/loading/program.ts";
import { createVm, runtimeOf } from "./inside.ts";
import { newHandle } from "../../src/vm/values/handles.ts";
import { stringToBytes } from "../../src/index.ts";

/** Thrown out of a script that has used up `maxSteps`. */
export class OutOfSteps extends Error {}

/**
 * Runs source or a chunk in a new VM, and gives all that the tiers must agree on: `output`, with any error and
 * its traceback at the end, and `steps`. `edit` may change the chunk first. A run that passes `limits`
 * gives only its `vm`. It needs no test runner.
 */
export async function observe(source, options = {}) {
  const {
    jit,
    stressCollector,
    optimizationLevel,
    coverageLevel,
    edit,
    memoryLimit,
    maxSteps = Infinity,
    limits,
  } = options;
  const printed = [];
  let slices = 0;
  const vm = await createVm(
    { jit, stressCollector },
    {
      write: (bytes) => printed.push(Buffer.from(bytes)),
      onTaskError: ({ message, traceback }) =>
        printed.push(stringToBytes(`${message}\n${traceback}`)),
      onInterrupt() {
        if (++slices * FUEL_PER_SLICE > maxSteps) vm.abort(new OutOfSteps("it does not end"));
      },
    },
  );
  const runtime = runtimeOf(vm);
  const { machine } = runtime;
  if (memoryLimit) machine.heap.setState(Layout.State.memoryLimit, memoryLimit);
  const chunk = source.protos
    ? source
    : compileAtLevel(source, { optimizationLevel, coverageLevel });
  edit?.(chunk);
  const main = newHandle(runtime.load(chunk, "script", machine.libraries));
  let script;
  try {
    script = vm.spawn(main, { limits });
  } catch (error) {
    if (limits && error.kind === "timeout") return { vm };
    throw error;
  }
  if (script.status === "suspended") {
    printed.push(stringToBytes(`thread yielded unexpectedly\n${script.traceback}`));
  }
  main.dispose();
  script.dispose();
  const output = Buffer.concat(printed).toString();
  const stats = vm.stats();
  return { output, steps: stats.steps, stats, vm, machine };
}

export function withoutNativeAttributes(source) {
  return source.replaceAll("@native ", "");
}

/** `@native` would raise the level to 2. Where a level is asked for, it only flags its function. */
export function compileAtLevel(source, options) {
  const flagged = readProgram(Buffer.from(source), options);
  if ([undefined, 2].includes(options.optimizationLevel)) return flagged;
  const chunk = readProgram(Buffer.from(withoutNativeAttributes(source)), options);
  const protos = chunk.protos.map((proto, index) => ({
    ...proto,
    flags: flagged.protos[index].flags,
  }));
  return { ...chunk, protos };
}
