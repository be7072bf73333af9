// Bundles the command as one script, and `src/start/command.ts` to load it. For `--host` it is bundled again,
// without the library.

import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { bundleScript, CHEAP_CLOCK, writeCodeCache } from "./build-script.mjs";

const SCRATCH = "build/warm-up";
const JIT = ["--jit", "all", "--jit-sync", "--jit-threshold", "20", "scripts/warm-up/jit.luau"];
const BUILT = `${SCRATCH}/built.wasm`;
/** Each is as a process of its own, so what runs again does so from the cache. */
const WARM_UPS = [
  ["scripts/warm-up/language.luau"],
  ["-O2", "--jit", "off", "scripts/warm-up/project.luau"],
  JIT,
  JIT,
  [BUILT],
];
const COMMON_JS = {
  bundle: true,
  platform: "node",
  target: "node20",
  format: "cjs",
  logLevel: "warning",
};
const ON_ENTRIES = {
  name: "on-entries",
  setup(plugin) {
    plugin.onResolve({ filter: /^\.\.\/(node\/)?index\.ts$/ }, ({ path }) => ({
      path: path.includes("node") ? "./node.cjs" : "./index.cjs",
      external: true,
    }));
  },
};

export async function buildCommand() {
  const notice = `/* Includes commander:\n${readFileSync("node_modules/commander/LICENSE", "utf8")}*/`;
  await build({ ...COMMON_JS, entryPoints: ["src/start/command.ts"], outfile: "dist/cli.cjs" });
  await build({
    ...COMMON_JS,
    entryPoints: ["src/cli/command.ts"],
    outfile: "dist/hosted-command.cjs",
    banner: { js: notice },
    // It is needed only to require modules of Node.
    define: { "import.meta.url": "__filename" },
    plugins: [ON_ENTRIES],
  });

  const source = await bundleScript("src/cli/command.ts", {
    // commander loads this for subcommands that are programs of their own, and we have none.
    standIns: [[/^node:child_process$/, () => ""]],
    define: CHEAP_CLOCK.define,
    preamble: `${notice}\n${CHEAP_CLOCK.preamble}`,
  });
  writeFileSync("dist/command.js", source);
  rmSync(SCRATCH, { recursive: true, force: true });
  mkdirSync(SCRATCH, { recursive: true });
  process.env.LUAU_JIT_CACHE = `${SCRATCH}/cache`;
  // In a process of its own, since every start would pay for code in the cache that only a build needs.
  execFileSync(process.execPath, ["dist/cli.cjs", "build", ...JIT, "-o", BUILT]);
  await writeCodeCache("command", source, async (start) => {
    for (const words of WARM_UPS) {
      if ((await start().execute(words)) !== 0)
        throw new Error("The command that was built does not run.");
    }
  });
}
