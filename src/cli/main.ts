#!/usr/bin/env node
// Parsing and compiling its own JavaScript would be half of the command's start-up. So the build makes
// `command.ts` one script, with V8's cache of its code, and this loads the two. A version of V8 that
// cannot use the cache ignores it. The compilers stay modules, because binaryen is one, and
// the checker is one so that it costs nothing to those who only run.

import { createRequire } from "node:module";
import { backgroundCompiler } from "../node/worker-compiler.ts";

// To `import` one of Node's modules is to load all that it would otherwise load on demand.
const require = createRequire(import.meta.url);
const { readFileSync } = require("node:fs") as typeof import("node:fs");
const { Script } = require("node:vm") as typeof import("node:vm");

const readBuilt = (name: string): Buffer => readFileSync(new URL(name, import.meta.url));
const script = new Script(readBuilt("command.js").toString(), {
  filename: "command.js",
  cachedData: readBuilt("command.cache"),
});
const { execute } = script.runInThisContext()(require) as typeof import("./command.ts");

const exitCode = await execute(process.argv.slice(2), {
  inWorker: backgroundCompiler,
  onTheSpot: async () => (await import("../jit/compiler.ts")).loadSyncCompiler(),
  checker: () => import(new URL("checker.js", import.meta.url).href),
});
// All output has been written by now, and a compilation that is still going is of no use.
process.exit(exitCode);
