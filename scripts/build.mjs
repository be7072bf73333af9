// Builds the core if its sources have changed, then bundles `dist`.

import { mkdirSync, rmSync } from "node:fs";
import { buildCommand } from "./build-command.mjs";
import { buildCompiler } from "./build-compiler.mjs";
import { buildCore } from "./build-core.mjs";
import { buildFrontEnd } from "./build-front-end.mjs";
import { buildLibrary } from "./build-library.mjs";
import { buildTypes } from "./build-types.mjs";

await buildCore();
await buildFrontEnd();
// Some files are named by their contents, so old ones would pile up.
rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
await buildLibrary();
await buildCompiler();
await buildCommand();
buildTypes();
