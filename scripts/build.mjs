// Builds each wasm module whose sources have changed, then bundles `dist`.

import { copyFileSync, mkdirSync, rmSync } from "node:fs";
import { OUTPUT } from "./assembly.mjs";
import { buildBinaryen } from "./build-binaryen.mjs";
import { buildCommand } from "./build-command.mjs";
import { buildCompiler } from "./build-compiler.mjs";
import { buildCore } from "./build-core.mjs";
import { buildDebugger } from "./build-debugger.mjs";
import { buildDigest } from "./build-digest.mjs";
import { buildFrontEnd } from "./build-front-end.mjs";
import { buildLibrary } from "./build-library.mjs";
import { buildLune } from "./build-lune.mjs";
import { buildRelease } from "./build-release.mjs";
import { buildTypes } from "./build-types.mjs";

await buildCore();
await buildFrontEnd();
await buildDigest();
await buildBinaryen();
buildRelease();
// Some files are named by their contents, so old ones would pile up.
rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
for (const name of ["core", "front-end", "digest", "binaryen"]) {
  copyFileSync(`${OUTPUT}/${name}.wasm`, `dist/${name}.wasm`);
}
await buildLibrary();
await buildCompiler();
await buildLune();
await buildDebugger();
await buildCommand();
buildTypes();
