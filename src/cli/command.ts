import { CommanderError } from "commander";
import { parseArguments, type Request } from "./arguments.ts";
import { compileCommand, disasmCommand } from "./bytecode-commands.ts";
import { checkCommand } from "./check.ts";
import { ExitCode, InputError } from "./errors.ts";
import { Output, OutputError } from "./output.ts";
import { runCommand } from "./run.ts";

async function perform(request: Request, output: Output): Promise<ExitCode> {
  if (request.command === "run") return runCommand(request.files, request.options, output);
  if (request.command === "check") return checkCommand(request.files, request.json, output);
  if (request.command === "disasm") disasmCommand(request.file, request.options, output);
  else compileCommand(request.file, request.target, request.options, output);
  return ExitCode.Success;
}

/** Does what the words of a command line ask. */
export async function execute(words: readonly string[]): Promise<ExitCode> {
  const output = new Output();
  let request: Request | undefined;
  try {
    try {
      request = parseArguments(words, output);
      return await perform(request, output);
    } finally {
      output.flush();
    }
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode ? ExitCode.Usage : ExitCode.Success;
    if (error instanceof OutputError && error.isClosedPipe) return ExitCode.Success;
    if (request?.options.hostStack) throw error;
    const isExpected = error instanceof InputError || error instanceof OutputError;
    output.report(isExpected ? error.message : `internal error: ${String(error)}`, "\n");
    return ExitCode.Failure;
  }
}
