import { Command, InvalidArgumentError, Option } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { MAX_SAMPLES_PER_SECOND, type LuauOptions } from "../index.ts";
import type { Output } from "./output.ts";

type Level = NonNullable<LuauOptions["optimizationLevel"]>;

export interface Options {
  readonly optimizationLevel: Level;
  readonly debugLevel: Level;
  readonly programArgs: readonly string[];
  readonly interactive?: boolean;
  readonly jit: NonNullable<LuauOptions["jit"]>;
  readonly jitThreshold?: number;
  readonly jitSync?: boolean;
  readonly stats?: boolean;
  readonly profile?: boolean;
  readonly profileRate?: number;
  readonly profileOutput?: string;
  readonly dumpIr?: boolean;
  readonly dumpWat?: boolean;
  readonly stressCollector?: number;
  readonly hostStack?: boolean;
}

export type Request = { readonly options: Options } & (
  | { readonly command: "run"; readonly files: readonly string[] }
  | { readonly command: "check"; readonly files: readonly string[]; readonly json: boolean }
  | { readonly command: "disasm"; readonly file: string }
  | { readonly command: "compile"; readonly file: string; readonly target: string }
);

export const DEFAULT_PROFILE_FILE = "profile.cpuprofile";
/** A proto's heat is a 32-bit integer. */
const MAX_THRESHOLD = 2 ** 31 - 1;

/** @throws {CommanderError} once it has printed the help, the version, or what is wrong. */
export function parseArguments(words: readonly string[], output: Output): Request {
  // What follows `-a` is the script's, even if it looks like an option.
  const split = words.findIndex((word) => word === "-a" || word === "--program-args");
  const programArgs = split < 0 ? [] : words.slice(split + 1);

  const program = describeOptions(output);
  const options = (): Options => {
    const {
      O: optimizationLevel,
      g: debugLevel,
      ...rest
    } = program.opts<Options & { O: Level; g: Level }>();
    return { ...rest, optimizationLevel, debugLevel, programArgs };
  };
  let request!: Request;
  const run = (files: string[]): void => {
    request = { command: "run", files, options: options() };
  };

  program.argument("[files...]").action(run);
  program
    .command("run")
    .description("run source or bytecode files, one after another (the default)")
    .argument("<files...>", "files or folders; - is standard input")
    .action(run);
  program
    .command("check")
    .description("find wrong method calls and misused records, without running anything")
    .argument("<files...>", "source files or folders; - is standard input")
    .option("--json", "print the diagnostics as a JSON array")
    .action((files: string[], { json = false }: { json?: boolean }) => {
      request = { command: "check", files, json, options: options() };
    });
  program
    .command("compile")
    .description("compile source to a bytecode file")
    .argument("<file>", "source; - is standard input")
    .requiredOption("-o, --output <file>", "where to write it; - is standard output")
    .action((file: string, { output: target }: { output: string }) => {
      request = { command: "compile", file, target, options: options() };
    });
  program
    .command("disasm")
    .description("list the instructions of a source or bytecode file")
    .argument("<file>", "source or bytecode; - is standard input")
    .action((file: string) => {
      request = { command: "disasm", file, options: options() };
    });
  // Upstream's `--profile=N`. As an optional value, N would also be the file in `--profile FILE`.
  const own = (split < 0 ? words : words.slice(0, split)).map((word) =>
    word.replace(/^--profile=/, "--profile-rate="),
  );
  program.parse(own, { from: "user" });
  return request;
}

function describeOptions(output: Output): Command {
  const program = new Command(manifest.name)
    .usage("[command] [options] [files...] [-a args...]")
    .description("Runs Luau source or bytecode. With no file, starts a REPL; - is standard input.")
    .version(manifest.version)
    .exitOverride()
    .showHelpAfterError(`(${manifest.name} --help lists the commands and options)`)
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      writeOut: (text) => output.print(text),
      writeErr: (text) => output.report(text),
    })
    .option("-O <level>", "optimisation level, 0 to 2", upTo(2), 1)
    .option("-g <level>", "debug level, 0 to 2", upTo(2), 1)
    .option("-a, --program-args <args...>", "pass all that follows to the script, as ...")
    .option("-i, --interactive", "start a REPL after the last file, with its globals");

  const jit = new Option("--jit <mode>", "which hot functions to compile to WebAssembly");
  return program
    .addOption(jit.choices(["off", "flagged", "all"]).default("flagged"))
    .addOption(new Option("--codegen", "the same as --jit all").implies({ jit: "all" }))
    .option(
      "--jit-threshold <count>",
      "calls plus back edges before compiling; 0 compiles before the first run",
      upTo(MAX_THRESHOLD),
    )
    .option("--jit-sync", "compile on the spot instead of in the worker")
    .option("--stats", "print statistics as JSON on standard error")
    .option("--profile", `write where the time goes to ${DEFAULT_PROFILE_FILE}`)
    .addOption(profileOption("--profile-output <file>", "profile, and write to this file"))
    .addOption(
      profileOption("--profile-rate <count>", "profile, with so many samples a second").argParser(
        upTo(MAX_SAMPLES_PER_SECOND, 1),
      ),
    )
    .option("--dump-ir", "print each compiled function's IR on standard error")
    .option("--dump-wat", "print the generated WebAssembly on standard error")
    .addOption(
      new Option("--stress-collector <bytes>").argParser((word) => Number(word) || 0).hideHelp(),
    )
    .addOption(new Option("--host-stack").hideHelp());
}

function profileOption(flags: string, description: string): Option {
  return new Option(flags, description).implies({ profile: true });
}

function upTo(limit: number, least = 0): (word: string) => number {
  return (word) => {
    if (/^\d+$/.test(word) && Number(word) >= least && Number(word) <= limit) return Number(word);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${limit}.`);
  };
}
