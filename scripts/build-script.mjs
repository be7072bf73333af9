// Bundles an entry as a script for `src/start/script-loader.ts`, and makes V8's cache of its code.

import { build } from "esbuild";
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";

export const CORE_WASM = "src/generated/core.wasm";
/** The cache holds only functions that have run. */
export const WARM_UP = "scripts/warm-up.luau";

/** Modules that the script gets from its loader instead. */
const FROM_LOADER = [
  [/core-binary\.ts$/, "export const { readCoreBinary } = loader;"],
  [/import-module\.ts$/, "export const { importModule } = loader;"],
  [/^node:module$/, "export const createRequire = () => loader.require;"],
];

/** Gives the script's source. `standIns` replaces modules by path, and `define` expressions. */
export async function bundleScript(entry, { standIns = [], define = {}, preamble = "" } = {}) {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    platform: "node",
    target: "node20",
    supported: { "dynamic-import": false },
    // Only unused code imports the pipeline: compiling is for the worker.
    external: ["./compile/pipeline.ts"],
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    format: "iife",
    globalName: "entry",
    define: { "import.meta.url": "loader.moduleUrl", ...define },
    banner: { js: `(loader) => {\n"use strict";\nconst { require } = loader;\n${preamble}` },
    footer: { js: "return entry;\n}" },
    plugins: [standingIn([...FROM_LOADER, ...standIns])],
    logLevel: "warning",
  });
  const source = outputFiles[0].text;
  if (/[^\0-\x7f]/.test(source)) throw new Error(`The script of ${entry} is not ASCII.`);
  return source;
}

/** `warmUp` is given what the script exports. What it writes to files and streams is dropped. */
export async function writeCodeCache(name, source, warmUp) {
  const script = new Script(source);
  const require = createRequire(import.meta.url);
  const silentFiles = { ...require("node:fs"), writeSync: (_, bytes) => bytes.length };
  await warmUp(
    script.runInThisContext()({
      require: (module) => (module === "node:fs" ? silentFiles : require(module)),
      moduleUrl: pathToFileURL(`dist/${name}`).href,
      readCoreBinary: () => readFileSync(CORE_WASM),
    }),
  );
  writeFileSync(`dist/${name}-${process.versions.v8}.cache`, script.createCachedData());
}

function standingIn(standIns) {
  return {
    name: "stand-ins",
    setup(plugin) {
      for (const [filter, contents] of standIns) {
        plugin.onResolve({ filter }, () => ({
          path: filter.source,
          namespace: "stand-in",
          pluginData: contents,
        }));
      }
      plugin.onLoad({ filter: /./, namespace: "stand-in" }, ({ pluginData }) => ({
        contents: pluginData,
      }));
    },
  };
}
