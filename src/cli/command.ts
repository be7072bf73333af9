import { parseArguments } from "./arguments.ts";
import { buildCommand } from "./build.ts";
import { compileCommand, disasmCommand } from "./bytecode-commands.ts";
import { cacheCommand } from "./cache.ts";
import { checkCommand } from "./check.ts";
import { debugCommand } from "./debug.ts";
import { ExitCode, InputError } from "./errors.ts";
import type { Request } from "./options.ts";
import { Output, OutputError } from "./output.ts";
import { runCommand, watchCommand } from "./run.ts";

async function perform(request: Request, output: Output): Promise<ExitCode> {
  if (request.command === "run")
    return (request.options.watch ? watchCommand : runCommand)(
      request.files,
      request.options,
      output,
    );
  if (request.command === "check") return checkCommand(request.files, request.json, output);
  if (request.command === "debug") return debugCommand(request.words);
  if (request.command === "build")
    return buildCommand(request.file, request.target, request.options, output);
  if (request.command === "cache") cacheCommand(request.clears, output);
  else if (request.command === "disasm") disasmCommand(request.file, request.options, output);
  else compileCommand(request.file, request.target, request.options, output);
  return ExitCode.Success;
}

/** Does what the words of a command line ask. */
export async function execute(words: readonly string[]): Promise<ExitCode> {
  const output = new Output();
  let request: Request | undefined;
  try {
    try {
      const parsed = await parseArguments(words, output);
      return typeof parsed === "number" ? parsed : await perform((request = parsed), output);
    } finally {
      output.flush();
    }
  } catch (error) {
    if (error instanceof OutputError && error.isClosedPipe) return ExitCode.Success;
    if (request?.options.hostStack) throw error;
    const isExpected = error instanceof InputError || error instanceof OutputError;
    output.report(isExpected ? error.message : `internal error: ${String(error)}`, "\n");
    return ExitCode.Failure;
  }
}
