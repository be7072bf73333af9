// Bundles the JIT's compiler: for Node's worker, for the thread of the VM itself, and for a Web Worker.

import { build } from "esbuild";
import { binaryenPlugin, splitBinaryen } from "./build-binaryen.mjs";

const BUNDLE = { outdir: "dist", bundle: true, format: "esm", logLevel: "warning" };

export async function buildCompiler() {
  const binaryen = splitBinaryen("dist");
  await build({
    ...BUNDLE,
    platform: "node",
    target: "node20",
    entryPoints: { "sync-compiler": "src/jit/compiler.ts", "jit-worker": "src/node/jit-worker.ts" },
    splitting: true,
    plugins: [binaryenPlugin(binaryen, "src/node/binaryen-wasm.ts")],
  });
  await build({
    ...BUNDLE,
    platform: "browser",
    target: "es2022",
    entryPoints: { "browser-worker": "src/browser/jit-worker.ts" },
    plugins: [binaryenPlugin(binaryen, "src/browser/binaryen-wasm.ts")],
    // By default Vite makes a worker a classic script, which cannot await at its top level.
    banner: { js: "(async () => {" },
    footer: { js: "})().catch(reportError);" },
  });
}
