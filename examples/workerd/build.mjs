// Builds the script, and bundles the worker as Wrangler would: by the condition `workerd`, with each `.wasm`
// file as a module of its own.

import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";

const COMMAND = "node_modules/luau-jit/dist/cli.cjs";

mkdirSync("dist", { recursive: true });
execFileSync(process.execPath, [COMMAND, "build", "primes.luau", "-o", "dist/primes.wasm"], {
  stdio: "inherit",
});
await build({
  entryPoints: [process.argv[2] ?? "worker.js"],
  outfile: "dist/bundle/worker.js",
  bundle: true,
  format: "esm",
  conditions: ["workerd", "worker", "browser"],
  loader: { ".wasm": "copy" },
  assetNames: "[name]",
  logLevel: "warning",
});
