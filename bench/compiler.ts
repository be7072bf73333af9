// Measures how many lines a second the compiler takes, from source bytes to bytecode bytes.
// The arguments are the files to compile; without any, it takes the programs in test/programs.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Bench } from "tinybench";
import { compile, decodeSourceFile } from "../src/compiler/index.ts";

const TARGET_LINES_PER_SECOND = 100_000;
const PROGRAMS = ["examples", join("test", "programs")];
const LINE_FEED = 0x0a;

const named = process.argv.slice(2);
const paths = named.length
  ? named
  : PROGRAMS.flatMap((folder) =>
      readdirSync(folder)
        .filter((name) => name.endsWith(".luau"))
        .map((name) => join(folder, name)),
    );
const sources = paths.map((path) => decodeSourceFile(readFileSync(path)));
const lines = sources.reduce(
  (count, source) => count + source.filter((byte) => byte === LINE_FEED).length,
  0,
);

const bench = new Bench({ time: 2000, iterations: 5, warmupTime: 2000, warmupIterations: 2 });
for (const optimizationLevel of [0, 1, 2] as const) {
  bench.add(`-O${optimizationLevel}`, () => {
    for (const source of sources) compile(source, { optimizationLevel });
  });
}
bench.runSync();

console.log(`${sources.length} files, ${lines} lines`);
for (const { name, result } of bench.tasks) {
  if (result.state === "errored") throw result.error;
  if (result.state !== "completed") throw new Error(`${name} did not finish`);
  const rate = Math.round(lines / (result.latency.p50 / 1000));
  const verdict = rate < TARGET_LINES_PER_SECOND ? ", below the target" : "";
  console.log(`${name}  ${rate.toLocaleString("en-US")} lines a second${verdict}`);
  if (verdict) process.exitCode = 1;
}
