// What Node imports or requires as `luau-jit`. The script and its wasm modules are in this very file, as text, so that
// a user's bundler has no file to find.

import { compileModule as compileCore } from "../generated/core-binary.ts";
import { compileModule as compileDigest } from "../generated/digest-binary.ts";
import { compileModule as compileFrontEnd } from "../generated/front-end-binary.ts";
import { sharedSlot } from "../jit/shared-slots.ts";
import { requireOfNode } from "../node/node-modules.ts";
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
  require: requireOfNode,
  moduleUrl: import.meta.url,
  compileModule: (name) => MODULES[name]!(),
};

/** `index.js` and `index.cjs` both hold this code, and must give the same classes. A bundle may have no URL. */
const started = sharedSlot(`${SCRIPT_NAME} ${loader.moduleUrl?.replace(/\.c?js$/, "")}`);

/** The build exports each of its members. */
export const library = (started.value ??= runScript(loader, SCRIPT_NAME, SCRIPT_SOURCE, (file) =>
  requireOfNode("node:fs").readFileSync(new URL(file, loader.moduleUrl)),
));
