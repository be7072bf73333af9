// Builds the core if its sources have changed, then bundles `dist`.

import { build } from "esbuild";
import { buildCore } from "./build-core.mjs";

await buildCore();
await build({
  entryPoints: { cli: "src/cli/main.ts" },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  logLevel: "warning",
});
