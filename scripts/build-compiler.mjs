// Bundles the JIT's compiler: for Node's worker, for the thread of the VM itself, and for a Web Worker.

import { build } from "esbuild";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";
import { BINARYEN_WASM, buildBinaryen } from "./build-binaryen.mjs";

const BUNDLE = { bundle: true, logLevel: "warning" };
const NODE = { ...BUNDLE, platform: "node", target: "node20" };
/** These load the pipeline's script instead. */
const LOADER = { ...NODE, external: ["./compile/pipeline.ts"] };
const SCRIPT = "dist/pipeline.js";
/** The cache holds only functions that have run. */
const WARM_UP = "scripts/warm-compiler.luau";
const WARM_UP_THRESHOLDS = [0, 20];

/** The library has to be built already. */
export async function buildCompiler() {
  await buildBinaryen();
  copyFileSync(BINARYEN_WASM, "dist/binaryen.wasm");
  copyFileSync("node_modules/binaryen/LICENSE", "dist/binaryen.LICENSE");
  await Promise.all([
    build({
      ...NODE,
      entryPoints: ["src/jit/compile/pipeline.ts"],
      outfile: SCRIPT,
      minifyWhitespace: true,
      lineLimit: 200,
      format: "iife",
      globalName: "pipeline",
      banner: { js: "(binaryenBinary) => {" },
      footer: { js: "return pipeline;\n}" },
      plugins: [withBinaryen("export const BINARYEN_BINARY = binaryenBinary;")],
    }),
    build({
      ...LOADER,
      entryPoints: ["src/node/jit-worker.ts"],
      outfile: "dist/jit-worker.cjs",
      format: "cjs",
    }),
    build({ ...LOADER, entryPoints: ["src/node/sync-compiler.ts"], outdir: "dist", format: "esm" }),
    build({
      ...BUNDLE,
      platform: "browser",
      target: "es2022",
      entryPoints: ["src/browser/jit-worker.ts"],
      outfile: "dist/browser-worker.js",
      format: "esm",
      plugins: [withBinaryen(readFileSync("src/browser/binaryen-binary.ts", "utf8"))],
    }),
  ]);
  writeFileSync("dist/pipeline.cache", await warmCache());
}

/** An esbuild plugin that replaces the module which has binaryen's wasm as text. */
function withBinaryen(contents) {
  return {
    name: "with-binaryen",
    setup(plugin) {
      plugin.onLoad({ filter: /binaryen-binary\.ts$/ }, () => ({ contents, loader: "ts" }));
    },
  };
}

async function warmCache() {
  const script = new Script(readFileSync(SCRIPT, "utf8"));
  const { compileBatch } = script.runInThisContext()(readFileSync(BINARYEN_WASM));
  const compiler = {
    isReady: () => true,
    submit: (batch, onDone) => onDone(compileBatch(batch)),
    poll() {},
  };
  const { Luau } = await import(pathToFileURL(resolve("dist/index.js")));
  for (const jitThreshold of WARM_UP_THRESHOLDS) {
    const vm = await Luau.create({ jit: "all", jitThreshold, compiler });
    vm.run(readFileSync(WARM_UP, "utf8"));
    const { compiledFunctions, interpreted } = vm.stats();
    if (compiledFunctions === 0 || interpreted.length > 0)
      throw new Error(`The compiler that was built fails: ${JSON.stringify(interpreted)}`);
    vm.dispose();
  }
  return script.createCachedData();
}
