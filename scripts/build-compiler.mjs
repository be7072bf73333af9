// Bundles the JIT's compiler: the pipeline as a script for Node, the entry of each host's worker, and the
// process that fills a cache.

import { build } from "esbuild";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { bundleScript, CHEAP_CLOCK, standingIn, writeCodeCache } from "./build-script.mjs";

const BUNDLE = { bundle: true, logLevel: "warning" };
const WARM_UP = "scripts/warm-up/jit.luau";
const WARM_UP_THRESHOLDS = [0, 20];

/** The library has to be built already. */
export async function buildCompiler() {
  copyFileSync("node_modules/binaryen/LICENSE", "dist/binaryen.LICENSE");
  const fetching = () => readFileSync("src/browser/binaryen-binary.ts", "utf8");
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
    build({
      ...BUNDLE,
      platform: "browser",
      target: "es2022",
      entryPoints: ["src/browser/jit-worker.ts"],
      outfile: "dist/browser-worker.js",
      format: "esm",
      plugins: [standingIn([[/binaryen-binary\.ts$/, fetching]])],
    }),
  ]);
  writeFileSync("dist/pipeline.js", source);
  await writeCodeCache("pipeline", source, warmUp);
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
