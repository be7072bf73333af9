import { CompileError } from "../../src/compiler/index.ts";
import { BUILT_INS } from "../../src/modules/index.ts";
import { ChunkCache } from "../../src/vm/loading/chunk-cache.ts";
import { readProgram } from "../../src/vm/loading/program.ts";
import { Runner } from "../../src/vm/runner.ts";
import { memoryFileSystem } from "./folders.ts";
import { synchronousJit } from "./tiers.ts";

/** Runs of one program share its chunk, and so can share compiled code. */
const chunks = new ChunkCache(1_000_000);

/**
 * Runs source or bytecode in a new VM, as the command would. Gives what it printed, the message of
 * the error that ended it, if any, the statistics and the machine.
 *
 *     await run("print(1)", { jit: { mode: "all", threshold: 0 } });
 *     await run("print(1)", TIERS["eager-stress"]);
 *
 * Options: `jit` (off by default), `stressCollector`, `optimizationLevel`, `name`, `args`, `builtIns`, and
 * `files` for `require`, as `{ path: contents }`.
 */
export async function run(program, options = {}) {
  const { jit, stressCollector, optimizationLevel, name = "script", args, files } = options;
  const printed = [];
  const runner = new Runner({
    system: { write: (bytes) => printed.push(Buffer.from(bytes)) },
    jit: await synchronousJit(jit),
    stressCollector,
    builtIns: options.builtIns ?? BUILT_INS,
    compile: { optimizationLevel },
    files: memoryFileSystem({ ...files, [`${name}.luau`]: program }),
  });
  let error;
  try {
    const chunk = chunks.chunkOf(Buffer.from(program), { optimizationLevel }, readProgram);
    const failure = runner.run(chunk, `@${name}`, { args });
    error = failure && Buffer.from(failure.message).toString();
  } catch (thrown) {
    if (!(thrown instanceof CompileError)) throw thrown;
    error = `${name}:${thrown.line}: ${thrown.message}`;
  }
  return {
    output: Buffer.concat(printed).toString(),
    error,
    stats: runner.stats(),
    machine: runner.machine,
  };
}
