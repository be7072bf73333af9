// What Node imports as `luau-jit`. The script and its wasm modules are in this very file, as text, so that
// a user's bundler has no file to find.

import { createRequire } from "node:module";
import { compileModule as compileCore } from "../generated/core-binary.ts";
import { compileModule as compileDigest } from "../generated/digest-binary.ts";
import { compileModule as compileFrontEnd } from "../generated/front-end-binary.ts";
import { runScript, type ScriptLoader } from "../node/scripts.ts";

/** The build defines these. The name has a hash, since V8 checks only the length of a cache's source. */
declare const SCRIPT_NAME: string;
declare const SCRIPT_SOURCE: string;

const MODULES: Record<string, () => WebAssembly.Module> = {
  core: compileCore,
  "front-end": compileFrontEnd,
  digest: compileDigest,
};

const loader: ScriptLoader = {
  // In a CommonJS bundle there is no `import.meta.url`, and any path will do.
  require: createRequire(process.execPath),
  moduleUrl: import.meta.url,
  compileModule: (name) => MODULES[name]!(),
};

/** The build exports each of its members. */
export const library = runScript(loader, SCRIPT_NAME, SCRIPT_SOURCE, (file) =>
  loader.require("node:fs").readFileSync(new URL(file, loader.moduleUrl)),
);
