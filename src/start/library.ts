// What Node imports or requires as `luau-jit`. The script and its wasm modules are in this very file, as text, so that
// a user's bundler has no file to find.

import { compileModule as compileCore } from "../generated/core-binary.ts";
import { compileModule as compileDigest } from "../generated/digest-binary.ts";
import { compileModule as compileFrontEnd } from "../generated/front-end-binary.ts";
import { requireOfNode } from "../node/node-modules.ts";
import { runScript, type ScriptLoader } from "../node/scripts.ts";
import { firstCopy } from "./first-copy.ts";

/** The build defines these. The name has a hash, since V8 checks only the length of a cache's source. */
declare const SCRIPT_NAME: string;
declare const SCRIPT_SOURCE: string;

const MODULES: Record<string, () => WebAssembly.Module> = {
  core: compileCore,
  "front-end": compileFrontEnd,
  digest: compileDigest,
};

const loader: ScriptLoader = {
  require: requireOfNode,
  moduleUrl: import.meta.url,
  compileModule: (name) => MODULES[name]!(),
};

const readBeside = (file: string): Uint8Array =>
  requireOfNode("node:fs").readFileSync(new URL(file, loader.moduleUrl));

/** The build exports each of its members. */
export const entry = firstCopy(SCRIPT_NAME, () =>
  runScript(loader, SCRIPT_NAME, SCRIPT_SOURCE, readBeside),
);
