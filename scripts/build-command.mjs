// Bundles the command as one script, and `src/start/command.ts` to load it.

import { build } from "esbuild";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { bundleScript, CORE_WASM, WARM_UP, writeCodeCache } from "./build-script.mjs";

/** It prints, requires modules and waits. */
const WARM_UP_PROJECT = "scripts/warm-up-project/main.luau";

export async function buildCommand() {
  copyFileSync(CORE_WASM, "dist/core.wasm");
  await build({
    entryPoints: ["src/start/command.ts"],
    outfile: "dist/cli.cjs",
    bundle: true,
    platform: "node",
    target: "node20",
    format: "cjs",
    logLevel: "warning",
  });

  const licence = readFileSync("node_modules/commander/LICENSE", "utf8");
  const source = await bundleScript("src/cli/command.ts", {
    // commander loads this for subcommands that are programs of their own, and we have none.
    standIns: [[/^node:child_process$/, ""]],
    // The first use of `performance` loads ten of Node's modules.
    define: { "performance.now": "uptimeMs" },
    preamble: `/* Includes commander:\n${licence}*/\nconst uptimeMs = () => process.uptime() * 1000;`,
  });
  writeFileSync("dist/command.js", source);
  await writeCodeCache("command", source, async ({ execute }) => {
    for (const words of [[WARM_UP], ["-O2", "--jit", "off", WARM_UP_PROJECT]]) {
      if ((await execute(words)) !== 0) throw new Error("The command that was built does not run.");
    }
  });
}
