#!/usr/bin/env node
// Loads the script that the build has made of `cli/command.ts`. This file becomes CommonJS, which spares
// starting Node's loader of modules.

import { runScriptFile } from "../node/scripts.ts";
import { giveHeadStart } from "./head-start.ts";

type Command = typeof import("../cli/command.ts");

const words = process.argv.slice(2);
// The module of `--host` imports `luau-jit`, and the VM must know the classes that it gets there. The script
// has a copy of its own of them, so there is a second build of the command, on the package's entries.
// A debugger may ask for `--host` later.
const isHosted = words[0] === "debug" || words.some((word) => /^--(host(=|$)|stdio$)/.test(word));
const { execute }: Command = isHosted
  ? require(`${__dirname}/hosted-command.cjs`)
  : runScriptFile(require, __dirname, "command", (loader) => giveHeadStart(loader, words));

// All output has been written by then, and a compilation that is still going is of no use.
void execute(words).then((exitCode) => process.exit(exitCode));
