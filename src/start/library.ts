// What Node imports as `luau-jit`. The script and its wasm modules are in this very file, as text, so that
// a user's bundler has no file to find.

import { createRequire } from "node:module";
import { readBinary as readCore } from "../generated/core-binary.ts";
import { readBinary as readDigest } from "../generated/digest-binary.ts";
import { readBinary as readFrontEnd } from "../generated/front-end-binary.ts";
import { runScript, type ScriptLoader } from "../node/scripts.ts";

/** The build defines these. The name has a hash, since V8 checks only the length of a cache's source. */
declare const SCRIPT_NAME: string;
declare const SCRIPT_SOURCE: string;

const BINARIES: Record<string, () => Uint8Array> = {
  core: readCore,
  "front-end": readFrontEnd,
  digest: readDigest,
};

const loader: ScriptLoader = {
  // In a CommonJS bundle there is no `import.meta.url`, and any path will do.
  require: createRequire(process.execPath),
  moduleUrl: import.meta.url,
  readBinary: (name) => BINARIES[name]!(),
};

/** The build exports each of its members. */
export const library = runScript(loader, SCRIPT_NAME, SCRIPT_SOURCE, (file) =>
  loader.require("node:fs").readFileSync(new URL(file, loader.moduleUrl)),
);
