// `npm run bench:servers [-- NAME [ARGS]]` runs the benchmarks of docs/game-servers.md, docs/rollback.md
// and docs/saves.md, each in a process of its own. They use the built package.

import { spawnSync } from "node:child_process";

const BENCHMARKS = ["arena", "collector", "weak", "install", "snapshots", "saves", "density"];

const [only, ...args] = process.argv.slice(2);
if (only !== undefined && !BENCHMARKS.includes(only)) {
  console.error(`There is no benchmark "${only}"; there are ${BENCHMARKS.join(", ")}.`);
  process.exit(2);
}
for (const name of only === undefined ? BENCHMARKS : [only]) {
  // With any flag, V8 refuses the library's code cache, and whatever runs for the first time is slow.
  const flags = name === "density" ? ["--expose-gc"] : [];
  const words = [...flags, "scripts/run.mjs", `bench/servers/${name}.ts`, ...args];
  if (spawnSync(process.execPath, words, { stdio: "inherit" }).status !== 0) process.exitCode = 1;
}
