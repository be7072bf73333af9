import { FUEL_PER_SLICE } from "../../src/abi/limits.ts";
import { Layout } from "../../src/generated/layout.ts";
import { readProgram } from "../../src/vm/loading/program.ts";
import { Runner } from "../../src/vm/runner.ts";
import { synchronousJit } from "./tiers.ts";

/** Thrown out of a script that has used up `maxSteps`. */
export class OutOfSteps extends Error {}

const NO_FILES = { workingDirectory: () => "/", kindOf: () => undefined };

/**
 * Runs source or a chunk in a new VM, and gives all that the tiers must agree on: `output`, with any error and
 * its traceback at the end, and `steps`. `edit` may change the chunk first. It needs no test runner.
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
  } = options;
  const printed = [];
  let slices = 0;
  const runner = new Runner({
    system: { write: (bytes) => printed.push(Buffer.from(bytes)) },
    jit: await synchronousJit(jit),
    stressCollector,
    files: NO_FILES,
    onSlice() {
      if (++slices * FUEL_PER_SLICE > maxSteps) throw new OutOfSteps("it does not end");
    },
  });
  if (memoryLimit) runner.machine.heap.setState(Layout.State.memoryLimit, memoryLimit);
  const chunk = source.protos
    ? source
    : compileAtLevel(source, { optimizationLevel, coverageLevel });
  edit?.(chunk);
  const failure = runner.run(chunk, "@script");
  if (failure) printed.push(failure.message, Buffer.from("\n"), failure.traceback);
  const output = Buffer.concat(printed).toString();
  const stats = runner.stats();
  return { output, steps: stats.steps, stats, runner };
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
