// `luau-jit debug`. Standard input and output are the protocol's, so a script gets others.

import { statSync } from "node:fs";
import { isAbsolute, relative, resolve } from "node:path";
import { Readable, Writable } from "node:stream";
import { startDebugAdapter } from "../node/index.ts";
import { parse } from "./commands.ts";
import { STDOUT, writeAll } from "./descriptors.ts";
import { describeSystemError, InputError, type ExitCode } from "./errors.ts";
import { namesScripts } from "./input.ts";
import { Output } from "./output.ts";
import { runCommand, watchCommand } from "./run.ts";

type Prepare = Parameters<typeof startDebugAdapter>[0]["prepare"];
type Stage = Parameters<ReturnType<Prepare>>[0];

/** `words` are the options that every launch has. The session ends the process. */
export async function debugCommand(words: readonly string[]): Promise<ExitCode> {
  const commander = await import("commander");
  const prepare: Prepare = ({ program, args, runtimeArgs, cwd, env, isDebugged }) => {
    const folder = resolve(cwd ?? ".");
    checkFolder(folder);
    const path = resolve(folder, program);
    if (!namesScripts(path)) throw new InputError(`there is no script ${path}`);

    const given = [...words, ...runtimeArgs];
    const said: Uint8Array[] = [];
    const hear = (bytes: Uint8Array): void => void said.push(bytes.slice());
    const line = [...given, "run", nameIn(folder, path)];
    const request = parse(commander, line, args, new Output({ stdout: hear, stderr: hear }));
    if (typeof request === "number") throw new InputError(Buffer.concat(said).toString().trim());
    if (request.command !== "run" || request.files.length > 1 || request.options.interactive)
      throw new InputError(
        "runtimeArgs can have only the options that run one script, without a REPL",
      );

    process.chdir(folder);
    for (const [name, value] of Object.entries(env)) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
    const debuggable = isDebugged && !given.some((word) => word.startsWith("-O"));
    return (stage) => {
      const debugging = { debuggable, attach: stage.attach, enter: stage.enter };
      const run = request.options.watch ? watchCommand : runCommand;
      return run(request.files, { ...request.options, debugging }, redirect(stage));
    };
  };
  startDebugAdapter({ prepare, write: (bytes) => writeAll(STDOUT, bytes) });
  return new Promise(() => {});
}

function checkFolder(folder: string): void {
  try {
    if (!statSync(folder).isDirectory()) throw new Error("it is not a folder");
  } catch (error) {
    throw new InputError(`cannot work in ${folder}: ${describeSystemError(error)}`);
  }
}

/** As a user would type it, so that messages name the script as they do without a debugger. */
function nameIn(folder: string, path: string): string {
  const name = relative(folder, path);
  return name.startsWith("..") || isAbsolute(name) ? path : `./${name}`;
}

/** Also for the module of `--host`, which may use the console. */
function redirect(stage: Stage): Output {
  const sinks = {
    stdout: (bytes: Uint8Array) => stage.write("stdout", bytes),
    stderr: (bytes: Uint8Array) => stage.write("stderr", bytes),
  };
  const streamTo = (sink: (bytes: Uint8Array) => void): Writable =>
    new Writable({ write: (bytes, _encoding, done) => (sink(bytes), done()) });
  const streams = {
    stdin: Readable.from([]),
    stdout: streamTo(sinks.stdout),
    stderr: streamTo(sinks.stderr),
  };
  for (const [name, value] of Object.entries(streams))
    Object.defineProperty(process, name, { value });
  return new Output(sinks);
}
