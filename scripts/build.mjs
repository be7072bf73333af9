// Builds the core if its sources have changed, then bundles `dist`.

import { build } from "esbuild";
import { rmSync } from "node:fs";
import { binaryenPlugin, splitBinaryen } from "./build-binaryen.mjs";
import { buildCommand } from "./build-command.mjs";
import { buildCore } from "./build-core.mjs";
import { buildTypes } from "./build-types.mjs";

const BUNDLE = { outdir: "dist", bundle: true, format: "esm", logLevel: "warning" };
const NODE = { ...BUNDLE, platform: "node", target: "node20" };
const BROWSER = { ...BUNDLE, platform: "browser", target: "es2022" };
/** The library leaves compiling to its worker: only unused code imports the pipeline. */
const LIBRARY = { external: ["./compile/pipeline.ts"] };

await buildCore();
// Chunks are named by their contents, so old ones would pile up.
rmSync("dist", { recursive: true, force: true });
const binaryen = splitBinaryen("dist");

await build({ ...NODE, ...LIBRARY, entryPoints: { index: "src/index.ts" } });
await build({
  ...NODE,
  entryPoints: { "sync-compiler": "src/jit/compiler.ts", "jit-worker": "src/node/jit-worker.ts" },
  splitting: true,
  plugins: [binaryenPlugin(binaryen, "src/node/binaryen-wasm.ts")],
});
await build({ ...NODE, entryPoints: { checker: "src/compiler/check/index.ts" } });
await build({ ...BROWSER, ...LIBRARY, entryPoints: { browser: "src/index.ts" } });
await build({
  ...BROWSER,
  entryPoints: { "browser-worker": "src/browser/jit-worker.ts" },
  plugins: [binaryenPlugin(binaryen, "src/browser/binaryen-wasm.ts")],
  // By default Vite makes a worker a classic script, which cannot await at its top level.
  banner: { js: "(async () => {" },
  footer: { js: "})().catch(reportError);" },
});
await buildCommand();
buildTypes();
