// Bundles the command as one script with V8's cache of its code, for `src/cli/main.ts` to load.

import { build } from "esbuild";
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Script } from "node:vm";

const SCRIPT = "dist/command.js";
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

export async function buildCommand() {
  const licence = readFileSync("node_modules/commander/LICENSE", "utf8");
  await build({
    entryPoints: ["src/cli/command.ts"],
    outfile: SCRIPT,
    bundle: true,
    format: "iife",
    globalName: "command",
    banner: { js: `/* Includes commander:\n${licence}*/\n(require) => {` },
    footer: { js: "return command;\n}" },
    platform: "node",
    target: "node20",
    external: ["./pipeline.ts"],
    plugins: [withoutChildProcess],
    logLevel: "warning",
  });

  const script = new Script(readFileSync(SCRIPT, "utf8"));
  const { execute } = script.runInThisContext()(createRequire(import.meta.url));
  if ((await execute(WARM_UP)) !== 0) throw new Error("The command that was built does not run.");
  writeFileSync(CACHE, script.createCachedData());
}
