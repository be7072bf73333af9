// Fails unless every size is about as low in the last third of the run as in the middle one.
//
//     npm run soak -- [--minutes N] [--pause SECONDS]

import { writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { Luau } from "../../src/index.ts";
import { soak } from "./soak.ts";

const ALLOWED_GROWTH = 1.05;
const SETTINGS = { scriptsPerRound: 40, turns: 1000, padding: 40_000 };

const { values: options } = parseArgs({
  options: {
    minutes: { type: "string", default: "10" },
    pause: { type: "string", default: "0" },
  },
});

// The compiler's worker is looked for beside this bundle.
const worker = JSON.stringify(resolve("dist/jit-worker.cjs"));
writeFileSync(new URL("jit-worker.cjs", import.meta.url), `require(${worker});\n`);

const end = performance.now() + 60_000 * Number(options.minutes);
const rounds = [];
for await (const round of soak(Luau.create, SETTINGS)) {
  console.log(JSON.stringify(round));
  rounds.push(round);
  if (performance.now() > end && rounds.length >= 3) break;
  await sleep(1000 * Number(options.pause));
}

const third = Math.floor(rounds.length / 3);
const peak = (some, name) => Math.max(...some.map(({ sizes }) => sizes[name]));
const peaks = Object.keys(rounds[0].sizes).map((name) => {
  const middle = peak(rounds.slice(-2 * third, -third), name);
  const last = peak(rounds.slice(-third), name);
  return { name, middle, last, isFlat: last <= ALLOWED_GROWTH * middle };
});
console.table(peaks);
const { scripts, compiledFunctions } = rounds.at(-1);
if (compiledFunctions < scripts) throw new Error("the scripts were not compiled");
process.exitCode = peaks.every(({ isFlat }) => isFlat) ? 0 : 1;
