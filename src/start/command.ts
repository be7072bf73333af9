#!/usr/bin/env node
// Loads the script that the build has made of `cli/command.ts`. This file becomes CommonJS, which spares
// starting Node's loader of modules.

import { runScriptFile } from "../node/scripts.ts";
import { giveHeadStart } from "./head-start.ts";

const { execute } = runScriptFile(require, __dirname, "command", (loader) =>
  giveHeadStart(loader, process.argv.slice(2)),
) as typeof import("../cli/command.ts");

// All output has been written by then, and a compilation that is still going is of no use.
void execute(process.argv.slice(2)).then((exitCode) => process.exit(exitCode));
