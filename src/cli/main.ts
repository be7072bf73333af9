#!/usr/bin/env node
// Parsing and compiling its own JavaScript would be half of the command's start-up. So the build makes
// `command.ts` one script, with V8's cache of its code, and this loads the two. A version of V8 that
// cannot use the cache ignores it. This file becomes CommonJS, which spares starting Node's loader of
// modules.

import { readFileSync } from "node:fs";
import { Script } from "node:vm";

const built = (name: string): URL => new URL(name, import.meta.url);
const script = new Script(readFileSync(built("command.js"), "utf8"), {
  filename: "command.js",
  cachedData: readFileSync(built("command.cache")),
});
const { execute } = script.runInThisContext()({
  require,
  moduleUrl: import.meta.url,
  readCoreBinary: () => readFileSync(built("core.wasm")),
  importModule: (url: URL) => import(url.href),
}) as typeof import("./command.ts");

// All output has been written by then, and a compilation that is still going is of no use.
void execute(process.argv.slice(2)).then((exitCode) => process.exit(exitCode));
