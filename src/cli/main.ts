#!/usr/bin/env node
// Parsing and compiling its own JavaScript would be half of the command's start-up. So the build makes
// `command.ts` one script, with V8's cache of its code, and this loads the two. A version of V8 that
// cannot use the cache ignores it. This file becomes CommonJS, which spares starting Node's loader of
// modules. The compilers stay modules, because binaryen is one, and the checker is one so that it costs
// nothing to those who only run.

import { readFileSync } from "node:fs";
import { Script } from "node:vm";
import { backgroundCompiler } from "../node/worker-compiler.ts";

const built = (name: string): URL => new URL(name, import.meta.url);
const script = new Script(readFileSync(built("command.js"), "utf8"), {
  filename: "command.js",
  cachedData: readFileSync(built("command.cache")),
});
const core = readFileSync(built("core.wasm"));
const { execute } = script.runInThisContext()(require, core) as typeof import("./command.ts");

async function loadCompiler(): Promise<typeof import("../jit/compiler.ts")> {
  return import(built("sync-compiler.js").href);
}

const running = execute(process.argv.slice(2), {
  inWorker: backgroundCompiler,
  onTheSpot: async () => (await loadCompiler()).loadSyncCompiler(),
  checker: () => import(built("checker.js").href),
});
// All output has been written by then, and a compilation that is still going is of no use.
void running.then((exitCode) => process.exit(exitCode));
