// V8 takes some 40 ms to optimise the interpreter. Until then scripts run at a third of their speed, and the
// process cannot exit. So if the command is given a script that is likely to need that, V8 is set to work on
// it at once, beside the rest of the start-up.

import { CORE_FUNCTIONS, FIRST_CORE_SLOT } from "../generated/layout.ts";
import type { ScriptLoader } from "../node/scripts.ts";

const SCRIPT_NAME = /\.luau?$/;
/** A wrong guess delays the exit. Few scripts of this size end before V8 has begun, and many smaller ones do. */
const LONG_SCRIPT_BYTES = 1000;
/** These run nothing. */
const OTHER_COMMANDS = ["check", "compile", "disasm"];

export function giveHeadStart(
  { require, compileModule }: ScriptLoader,
  words: readonly string[],
): void {
  const { readFileSync, statSync }: typeof import("node:fs") = require("node:fs");
  function mayRunLong(path: string): boolean {
    const stats = statSync(path);
    // A pipe can be read only once.
    if (!stats.isFile()) return false;
    return stats.size > LONG_SCRIPT_BYTES || readFileSync(path, "utf8").includes("require");
  }
  try {
    if (words.some((word) => OTHER_COMMANDS.includes(word))) return;
    if (words.some((word) => SCRIPT_NAME.test(word) && mayRunLong(word)))
      exercise(compileModule("core"));
  } catch {
    // The command says what is wrong with a file.
  }
}

function exercise(core: WebAssembly.Module): void {
  const unused = new Proxy({}, { get: () => () => {} });
  const { exports } = new WebAssembly.Instance(core, { host: unused, system: unused });
  const slot = FIRST_CORE_SLOT + CORE_FUNCTIONS.indexOf("exerciseInterpreter");
  (exports.table as WebAssembly.Table).get(slot)();
}
