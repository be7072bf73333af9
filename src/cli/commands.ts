// The whole of the command line, with its help and its errors.

import type { Command, Option } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { ExitCode } from "./errors.ts";
import { namesScripts } from "./input.ts";
import {
  DEFAULTS,
  numberIn,
  OPTIONS,
  type Options,
  type OptionSpec,
  type Request,
} from "./options.ts";
import type { Output } from "./output.ts";

type Commander = typeof import("commander");

/**
 * These are also names that scripts have, and `luau-jit build` ran `build.luau` before it was a command. Each
 * is a command if there is no such script, or with a word that matches its pattern.
 */
const LATE_COMMANDS = Object.entries({
  build: /^(-o|--output|-h$|--help$|clear$)/,
  cache: /^(-o|--output|-h$|--help$|clear$)/,
  debug: /^(--stdio|-h|--help)$/,
});

export function parse(
  commander: Commander,
  words: readonly string[],
  programArgs: readonly string[],
  output: Output,
): Request | ExitCode {
  const program = describeOptions(commander, output);
  const options = (): Options => {
    const { O, g, stressCollector, ...rest } = program.opts<
      Options & { O: Options["optimizationLevel"]; g: Options["debugLevel"] }
    >();
    const stress = stressCollector === undefined ? undefined : Number(stressCollector) || 0;
    return { ...rest, optimizationLevel: O, debugLevel: g, stressCollector: stress, programArgs };
  };
  let request!: Request;
  const run = (files: string[]): void => {
    request = { command: "run", files, options: options() };
  };
  const addWriter = (command: "compile" | "build", description: string, input: string): void => {
    program
      .command(command)
      .description(description)
      .argument("<file>", `${input}; - is standard input`)
      .requiredOption(
        "-o, --output <file>",
        `where to write it${command === "build" ? "" : "; - is standard output"}`,
      )
      .action((file: string, { output: target }: { output: string }) => {
        request = { command, file, target, options: options() };
      });
  };
  const [hasBuild, hasCache, hasDebug] = LATE_COMMANDS.map(
    ([name, sign]) =>
      !words.includes(name) || words.some((word) => sign.test(word)) || !namesScripts(name),
  );

  program.argument("[files...]").action(run);
  program
    .command("run")
    .description("run source, bytecode or built programs, one after another (the default)")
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
  addWriter("compile", "compile source to a bytecode file", "source");
  if (hasBuild) {
    const description =
      "run a script once, and write it and its modules as one compiled .wasm file";
    addWriter("build", description, "source or bytecode");
  }
  program
    .command("disasm")
    .description("list the instructions of a source or bytecode file")
    .argument("<file>", "source or bytecode; - is standard input")
    .action((file: string) => {
      request = { command: "disasm", file, options: options() };
    });
  if (hasDebug) {
    program
      .command("debug")
      .description(
        "serve an editor's debugger, by the Debug Adapter Protocol on standard input and output",
      )
      .option("--stdio", "do so even if there is a script called debug")
      .action(() => {
        const rest = words
          .toSpliced(words.indexOf("debug"), 1)
          .filter((word) => word !== "--stdio");
        request = { command: "debug", words: rest, options: options() };
      });
  }
  if (hasCache) {
    const useCache = (clears: boolean) => (): void => {
      request = { command: "cache", clears, options: options() };
    };
    program
      .command("cache")
      .description("show the place and size of the cache, which LUAU_JIT_CACHE moves or turns off")
      .action(useCache(false))
      .command("clear")
      .description("empty it")
      .action(useCache(true));
  }

  try {
    // Upstream's `--profile=N`. As an optional value, N would also be the file in `--profile FILE`.
    const respelled = words.map((word) => word.replace(/^--profile=/, "--profile-rate="));
    program.parse(respelled, { from: "user" });
    return request;
  } catch (error) {
    if (!(error instanceof commander.CommanderError)) throw error;
    return error.exitCode ? ExitCode.Usage : ExitCode.Success;
  }
}

function describeOptions(commander: Commander, output: Output): Command {
  const program = new commander.Command(manifest.name)
    .usage("[command] [options] [files...] [-a args...]")
    .description("Runs Luau source or bytecode. With no file, starts a REPL; - is standard input.")
    .version(manifest.version)
    .exitOverride()
    .showHelpAfterError(`(${manifest.name} --help lists the commands and options)`)
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      writeOut: (text) => output.print(text),
      writeErr: (text) => output.report(text),
    });
  for (const spec of OPTIONS) program.addOption(optionFor(commander, spec));
  return program;
}

function optionFor(
  commander: Commander,
  { flags, description, sets, choices, range, implies }: OptionSpec,
): Option {
  const option = new commander.Option(flags, description).hideHelp(!description);
  if (choices) option.choices(choices);
  if (implies) option.implies(implies);
  if (choices || range) option.default((DEFAULTS as Partial<Options>)[sets!]);
  if (!range) return option;
  return option.argParser((word) => {
    const number = numberIn(range, word);
    if (number !== undefined) return number;
    throw new commander.InvalidArgumentError(
      `It must be a whole number from ${range[0]} to ${range[1]}.`,
    );
  });
}
