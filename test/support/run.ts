import { LuauError, stringToBytes } from "../../src/index.ts";
import { resolverFor } from "../../src/node/files/resolver.ts";
import { everywhere } from "../../src/node/files/territory.ts";
import { HOME, memoryFileSystem } from "./folders.ts";
import { createVm, machineOf } from "./inside.ts";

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
  let error;
  const vm = await createVm(
    { jit, stressCollector, ...(options.builtIns && { builtIns: options.builtIns }) },
    {
      write: (bytes) => printed.push(Buffer.from(bytes)),
      onTaskError: ({ message }) => (error ??= Buffer.from(stringToBytes(message)).toString()),
      optimizationLevel,
      realTime: true,
      resolveModule: resolverFor(
        everywhere(memoryFileSystem({ ...files, [`${name}.luau`]: program }), HOME),
      ),
    },
  );
  try {
    const { status } = vm.spawn(Buffer.from(program), {
      name,
      args,
      environment: vm.globals.get("_G"),
    });
    if (status === "suspended") error ??= "thread yielded unexpectedly";
  } catch (thrown) {
    if (!(thrown instanceof LuauError)) throw thrown;
    error = thrown.message;
  }
  const output = Buffer.concat(printed).toString();
  return { output, error, stats: vm.stats(), machine: machineOf(vm) };
}
