// Builds the core if its sources have changed, then bundles `dist`.

import { build } from "esbuild";
import { rmSync } from "node:fs";
import { buildCommand } from "./build-command.mjs";
import { buildCore } from "./build-core.mjs";

await buildCore();
// Chunks are named by their contents, so old ones would pile up.
rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: { cli: "src/cli/main.ts", "jit-worker": "src/node/jit-worker.ts" },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  logLevel: "warning",
});
await buildCommand();
