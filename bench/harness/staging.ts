// The small files that put the driver around a program. Upstream's programs run where they lie.
// Nothing goes through `loadstring`, which turns off Luau's fast paths and its native code.

import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { decodeSourceFile } from "../../src/compiler/index.ts";
import type { Program } from "./programs.ts";
import { DRIVER } from "./protocol.ts";

const DRIVER_PATH = "bench/harness/driver.luau";
/** Modules are cached, so a program that runs after an assignment to this calls what was assigned. */
const RUN_CODE = 'require("@home/bench_support").runCode';

/** The files to run in order, for an engine that has Luau's `require` and globals for each file. */
export function stageModules(program: Program, folder: string): string[] {
  const driver = 'require("./driver")';
  copyFileSync(DRIVER_PATH, join(folder, "driver.luau"));
  aliasHome(program, folder);
  const takeOver = program.supportFolder ? `${RUN_CODE} = ${driver}.runCode` : "";
  const requireFromHome =
    'local function fromHome(path) return require((path:gsub("^%.", "@home/."))) end ';
  return [
    write(folder, "start.luau", `${takeOver}\n${driver}.start()`),
    program.supportFolder
      ? program.path
      : wrap(program, folder, `${requireFromHome}${driver}`, "local require = fromHome; "),
    write(folder, "console.luau", `${DRIVER} = ${driver}`),
  ];
}

/** The files that a command runs to do a program's work once, with no driver. */
export function stageOneRun(program: Program, folder: string): string[] {
  if (!program.supportFolder) return [program.path];
  aliasHome(program, folder);
  return [write(folder, "once.luau", `${RUN_CODE} = function(body) body() end`), program.path];
}

function aliasHome({ supportFolder, path }: Program, folder: string): void {
  write(folder, ".luaurc", JSON.stringify({ aliases: { home: supportFolder ?? dirname(path) } }));
}

/** The files to run in order, for an engine whose files share their globals. */
export function stageGlobals(program: Program, folder: string): string[] {
  const start = `
    ${DRIVER} = (function() ${readFileSync(DRIVER_PATH, "utf8")} end)()
    local builtIn = require
    function require(name)
      if name == "bench_support" then return ${DRIVER} end
      return assert(builtIn, "this engine has no require")(name)
    end
    ${DRIVER}.start()`;
  return [
    write(folder, "start.luau", start),
    program.supportFolder ? program.path : wrap(program, folder, DRIVER),
  ];
}

/** Makes a script a function, so that it can run again. Its lines keep their numbers. */
function wrap({ path }: Program, folder: string, driver: string, prologue = ""): string {
  const source = decodeSourceFile(readFileSync(path));
  const opening = `${driver}.runScript(function(...) ${prologue}`;
  return write(
    folder,
    "script.luau",
    Buffer.concat([Buffer.from(opening), source, Buffer.from("\nend)")]),
  );
}

export function write(folder: string, name: string, contents: string | Uint8Array): string {
  const path = join(folder, name);
  writeFileSync(path, contents);
  return path;
}
