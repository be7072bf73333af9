// Bundles the command as one script with V8's cache of its code, and `src/cli/main.ts` to load it.

import { build } from "esbuild";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";

const SCRIPT = "dist/command.js";
const CORE = "dist/core.wasm";
const CACHE = "dist/command.cache";
/** The cache holds only functions that have run. */
const WARM_UP = ["--jit", "off", "scripts/warm-up.luau"];

/** commander loads this for subcommands that are programs of their own, and we have none. */
const withoutChildProcess = {
  name: "without-child-process",
  setup(plugin) {
    plugin.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      importer.includes("commander") ? { path, namespace: "empty" } : undefined,
    );
    plugin.onLoad({ filter: /./, namespace: "empty" }, () => ({ contents: "" }));
  },
};

/** What a script cannot do for itself, or its loader does faster, is passed in. */
const fromLoader = {
  name: "from-loader",
  setup(plugin) {
    plugin.onLoad({ filter: /core-binary\.ts$/ }, () => ({
      contents: "export const { readCoreBinary } = loader;",
    }));
    plugin.onLoad({ filter: /import-module\.ts$/ }, () => ({
      contents: "export const { importModule } = loader;",
    }));
  },
};

const NODE = {
  bundle: true,
  platform: "node",
  target: "node20",
  external: ["./compile/pipeline.ts"],
  logLevel: "warning",
};

export async function buildCommand() {
  copyFileSync("src/generated/core.wasm", CORE);
  await build({
    ...NODE,
    entryPoints: ["src/cli/main.ts"],
    outfile: "dist/cli.cjs",
    format: "cjs",
    define: { "import.meta.url": "moduleUrl" },
    banner: {
      js: '"use strict";\nconst moduleUrl = require("node:url").pathToFileURL(__filename);',
    },
  });

  const licence = readFileSync("node_modules/commander/LICENSE", "utf8");
  await build({
    ...NODE,
    entryPoints: ["src/cli/command.ts"],
    outfile: SCRIPT,
    minifyWhitespace: true,
    lineLimit: 200,
    format: "iife",
    globalName: "command",
    define: { "import.meta.url": "loader.moduleUrl" },
    banner: {
      js: `/* Includes commander:\n${licence}*/\n(loader) => {\nconst { require } = loader;`,
    },
    footer: { js: "return command;\n}" },
    plugins: [withoutChildProcess, fromLoader],
  });

  const script = new Script(readFileSync(SCRIPT, "utf8"));
  const { execute } = script.runInThisContext()({
    require: createRequire(import.meta.url),
    moduleUrl: pathToFileURL(SCRIPT).href,
    readCoreBinary: () => readFileSync(CORE),
  });
  if ((await execute(WARM_UP)) !== 0) throw new Error("The command that was built does not run.");
  writeFileSync(CACHE, script.createCachedData());
}
