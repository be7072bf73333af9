// Shows that the fuzzer can find faults: it is built with each of `faults.ts` in turn, and runs
// until the first difference. The source on disk is not changed.
//
//     npm run fuzz:planted -- [--count N]

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { bundle } from "../../scripts/bundle.mjs";
import { FAULTS } from "./faults.ts";

const OUTFILE = "build/test/fuzz/faulty.mjs";

const { values: options } = parseArgs({ options: { count: { type: "string", default: "20000" } } });

function planting({ file, right, wrong }) {
  const contents = readFileSync(file, "utf8").replace(right, wrong);
  return {
    name: "plant",
    setup: (build) =>
      build.onLoad({ filter: /\.ts$/ }, ({ path }) =>
        path === resolve(file) ? { contents, loader: "ts" } : undefined,
      ),
  };
}

for (const [name, fault] of Object.entries(FAULTS)) {
  await bundle("test/fuzz/main.ts", OUTFILE, [planting(fault)]);
  const flags = `--seed 1 --count ${options.count} --bail --shrink-seconds 0 --out build/planted`;
  const { stdout } = spawnSync(process.execPath, [OUTFILE, ...flags.split(" ")], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  const seed = /^seed (\d+),/m.exec(stdout)?.[1];
  console.log(`${name}: ${seed ? `found by program ${seed}` : "NOT FOUND"}`);
  if (!seed) process.exitCode = 1;
}
