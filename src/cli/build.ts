import { ExitCode, InputError } from "./errors.ts";
import { asInputError, isBuiltProgram, isFolder, STANDARD_STREAM } from "./input.ts";
import type { Options } from "./options.ts";
import type { Output } from "./output.ts";
import { runCommand } from "./run.ts";
import { prepareTarget } from "./writing.ts";

/** Writes nothing unless the training run succeeds. */
export async function buildCommand(
  file: string,
  target: string,
  options: Options,
  output: Output,
): Promise<ExitCode> {
  if (isBuiltProgram(file)) throw new InputError(`${file}: the file is a built program already`);
  if (isFolder(file))
    throw new InputError(`${file}: a program is built from one script, not a folder`);
  if (target === STANDARD_STREAM)
    throw new InputError("Error writing -: standard output is for what the script prints");
  if (options.coverage)
    throw new InputError("--coverage cannot count the run that builds a program");
  const write = prepareTarget(file, target, output);
  return runCommand([file], { ...options, interactive: false }, output, async (vm, name) => {
    write(await vm.build({ name }).catch((error: unknown) => Promise.reject(asInputError(error))));
  });
}
