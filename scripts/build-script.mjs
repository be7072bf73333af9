// Bundles an entry as a script for `src/node/scripts.ts`, and makes V8's cache of its code.

import { build } from "esbuild";
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename } from "node:path";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";
import { OUTPUT } from "./assembly.mjs";
import { deferringModules } from "./defer-modules.mjs";

const STDERR = 2;

/** What the script gets from its loader instead. */
const FROM_LOADER = [
  [
    /generated\/[a-z-]+-binary\.ts$/,
    (path) =>
      `export const compileModule = () => loader.compileModule("${basename(path, "-binary.ts")}");`,
  ],
  [/^node:module$/, () => "export const createRequire = () => loader.require;"],
];

/** Options of `bundleScript`. The first use of `performance` loads ten of Node's modules. */
export const CHEAP_CLOCK = {
  define: { "performance.now": "uptimeMs" },
  preamble: "const uptimeMs = () => process.uptime() * 1000;",
};

/** Gives the script's source. `standIns` replaces modules by path, and `define` expressions. */
export async function bundleScript(entry, { standIns = [], define = {}, preamble = "" } = {}) {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    platform: "node",
    target: "node20",
    supported: { "dynamic-import": false },
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    format: "iife",
    globalName: "entry",
    define: { "import.meta.url": "loader.moduleUrl", ...define },
    banner: { js: `(loader) => {\n"use strict";\nconst { require } = loader;\n${preamble}` },
    footer: { js: "return entry;\n}" },
    plugins: [standingIn([...FROM_LOADER, ...standIns]), await deferringModules(entry)],
    logLevel: "warning",
  });
  const source = outputFiles[0].text;
  if (/[^\0-\x7f]/.test(source)) throw new Error(`The script of ${entry} is not ASCII.`);
  return source;
}

/**
 * The cache holds only functions that have run, so `warmUp` is given a function that starts the script and
 * gives what it exports. What the script prints meanwhile is dropped.
 */
export async function writeCodeCache(name, source, warmUp) {
  const script = new Script(source);
  const require = createRequire(import.meta.url);
  const files = require("node:fs");
  const writeSync = (file, bytes, ...rest) =>
    file <= STDERR ? bytes.length : files.writeSync(file, bytes, ...rest);
  await warmUp(() =>
    script.runInThisContext()({
      require: (module) => (module === "node:fs" ? { ...files, writeSync } : require(module)),
      moduleUrl: pathToFileURL(`dist/${name}`).href,
      compileModule: (binary) => new WebAssembly.Module(readFileSync(`${OUTPUT}/${binary}.wasm`)),
    }),
  );
  writeFileSync(`dist/${name}-${process.versions.v8}.cache`, script.createCachedData());
}

/** An esbuild plugin. Each stand-in is a pattern of import paths, and a function from one to its code. */
export function standingIn(standIns) {
  const namespace = "stand-in";
  return {
    name: namespace,
    setup(plugin) {
      for (const [filter, codeFor] of standIns) {
        plugin.onResolve({ filter }, ({ path }) => ({
          path: basename(path),
          namespace,
          pluginData: codeFor(path),
        }));
      }
      plugin.onLoad({ filter: /./, namespace }, ({ pluginData }) => ({
        contents: pluginData,
        loader: "ts",
      }));
    },
  };
}
