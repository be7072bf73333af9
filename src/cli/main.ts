#!/usr/bin/env node
import { CommanderError } from "commander";
import { parseArguments, type Request } from "./arguments.ts";
import { ExitCode, InputError } from "./errors.ts";
import { Output, OutputError } from "./output.ts";
import { runCommand } from "./run.ts";

const output = new Output();

async function perform(request: Request): Promise<ExitCode> {
  if (request.command === "run") return runCommand(request.files, request.options, output);
  const { compileCommand, disasmCommand } = await import("./bytecode-commands.ts");
  if (request.command === "disasm") disasmCommand(request.file, request.options, output);
  else compileCommand(request.file, request.target, request.options, output);
  return ExitCode.Success;
}

async function main(): Promise<ExitCode> {
  let request: Request | undefined;
  try {
    try {
      request = parseArguments(process.argv.slice(2), output);
      return await perform(request);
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

// All output has been written by now, and a compilation that is still going is of no use.
process.exit(await main());
