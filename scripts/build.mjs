// Builds the core if its sources have changed, then bundles `dist`.

import { build } from "esbuild";
import { rmSync } from "node:fs";
import { resolve } from "node:path";
import { buildCommand } from "./build-command.mjs";
import { buildCompiler } from "./build-compiler.mjs";
import { buildCore } from "./build-core.mjs";
import { buildFrontEnd } from "./build-front-end.mjs";
import { buildTypes } from "./build-types.mjs";

const BUNDLE = { outdir: "dist", bundle: true, format: "esm", logLevel: "warning" };
const NODE = { ...BUNDLE, platform: "node", target: "node20" };
const BROWSER = { ...BUNDLE, platform: "browser", target: "es2022" };
/** The library leaves compiling to its worker: only unused code imports the pipeline. */
const LIBRARY = { external: ["./compile/pipeline.ts"] };

/** `luau-jit/node` must use the very classes that the user's `luau-jit` does. */
const onLibrary = {
  name: "on-library",
  setup(plugin) {
    plugin.onResolve({ filter: /\/index\.ts$/ }, ({ path, resolveDir }) =>
      resolve(resolveDir, path) === resolve("src/index.ts")
        ? { path: "./index.js", external: true }
        : undefined,
    );
  },
};

await buildCore();
await buildFrontEnd();
// Chunks are named by their contents, so old ones would pile up.
rmSync("dist", { recursive: true, force: true });

await build({ ...NODE, ...LIBRARY, entryPoints: { index: "src/index.ts" } });
await build({
  ...NODE,
  ...LIBRARY,
  entryPoints: { node: "src/node/index.ts" },
  plugins: [onLibrary],
});
await build({ ...BROWSER, ...LIBRARY, entryPoints: { browser: "src/index.ts" } });
await buildCompiler();
await buildCommand();
buildTypes();
