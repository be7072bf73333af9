// Bundles the JIT's compiler: the pipeline as a script for Node, the entry of each host's worker, and the
// process that fills a cache. `luau-jit/bundled-jit` holds the first two again, as text.

import { build } from "esbuild";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { deflateSync } from "node:zlib";
import { buildBundledFiles } from "./build-bundled.mjs";
import { bundleScript, CHEAP_CLOCK, standingIn, writeCodeCache } from "./build-script.mjs";

const BUNDLE = { bundle: true, logLevel: "warning" };
const WARM_UP = "scripts/warm-up/jit.luau";
const WARM_UP_THRESHOLDS = [0, 20];
/** Bundlers keep a comment that begins like this. */
const BINARYEN_NOTICE =
  "/*! Includes binaryen, under the Apache License 2.0: see binaryen.LICENSE in luau-jit. */";

/** The library has to be built already. */
export async function buildCompiler() {
  copyFileSync("node_modules/binaryen/LICENSE", "dist/binaryen.LICENSE");
  const [source] = await Promise.all([
    bundleScript("src/jit/compile/pipeline.ts", CHEAP_CLOCK),
    build({
      ...BUNDLE,
      platform: "node",
      target: "node20",
      entryPoints: {
        "jit-worker": "src/node/jit-worker.ts",
        "cache-filler": "src/node/cache/filler.ts",
      },
      outdir: "dist",
      outExtension: { ".js": ".cjs" },
      format: "cjs",
      // The filler shares a file with what starts it, which it never does itself.
      define: { "import.meta.url": "undefined" },
    }),
    buildBrowserWorker("binaryen-binary", { outfile: "dist/browser-worker.js" }),
  ]);
  writeFileSync("dist/pipeline.js", source);
  await Promise.all([writeCodeCache("pipeline", source, warmUp), buildBundledJit(source)]);
}

/** `binaryen` names the module of `src/browser` by which the worker gets that. */
function buildBrowserWorker(binaryen, options) {
  const standIn = () => readFileSync(`src/browser/${binaryen}.ts`, "utf8");
  return build({
    ...BUNDLE,
    ...options,
    platform: "browser",
    target: "es2022",
    entryPoints: ["src/browser/jit-worker.ts"],
    format: "esm",
    plugins: [standingIn([[/binaryen-binary\.ts$/, standIn]])],
  });
}

async function buildBundledJit(pipeline) {
  const binaryen = deflateSync(readFileSync("dist/binaryen.wasm")).toString("base64");
  const worker = readFileSync("dist/jit-worker.cjs", "utf8");
  const { outputFiles } = await buildBrowserWorker("bundled-binaryen-binary", {
    write: false,
    minify: true,
    define: { BINARYEN: JSON.stringify(binaryen) },
  });
  const [forNode, forBrowsers] = [{ worker, pipeline, binaryen }, outputFiles[0].text];
  await buildBundledFiles("bundled-jit", "JIT for Node", forNode, BINARYEN_NOTICE);
  await buildBundledFiles("browser-bundled-jit", "JIT for browsers", forBrowsers, BINARYEN_NOTICE);
  writeFileSync("dist/workerd-bundled-jit.cjs", "// workerd cannot compile while it runs.\n");
}

async function warmUp(start) {
  const { compileBatch } = start();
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
}
