#!/usr/bin/env node
// Loads the script that the build has made of `cli/command.ts`. This file becomes CommonJS, which spares
// starting Node's loader of modules.

import { readFileSync } from "node:fs";
import { runScript } from "./script-loader.ts";

const read = (file: string): Buffer => readFileSync(`${__dirname}/${file}`);
const { execute } = runScript(
  {
    require,
    get moduleUrl(): string {
      return require("node:url").pathToFileURL(__filename).href;
    },
    readCoreBinary: () => read("core.wasm"),
    importModule: (url) => import(url.href),
  },
  "command",
  // The script is ASCII, and this is much the fastest way to read it.
  read("command.js").toString("latin1"),
  read,
) as typeof import("../cli/command.ts");

// All output has been written by then, and a compilation that is still going is of no use.
void execute(process.argv.slice(2)).then((exitCode) => process.exit(exitCode));
