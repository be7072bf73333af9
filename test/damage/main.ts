// Runs mutated bytecode and source through the public API, and saves each mutant that shows a fault.
//
//     npm run damage -- [bytecode] [source] [--seed FIRST] [--count N] [--jit PERCENT] [--out FOLDER]

import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { MUTATORS, tryMutants } from "./trial.ts";

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: "string", default: "0" },
    count: { type: "string", default: "1000000" },
    jit: { type: "string", default: "2" },
    out: { type: "string", default: "build/damage" },
  },
});
const kinds = positionals.length > 0 ? positionals : Object.keys(MUTATORS);
const [first, count, jitPercent] = [options.seed, options.count, options.jit].map(Number);

for (const kind of kinds) {
  if (!Object.hasOwn(MUTATORS, kind)) throw new Error(`there are no mutants of the kind "${kind}"`);
  const { counts, faults } = await tryMutants(kind, { first, count, jitPercent });
  for (const { seed, path, bytes, thrown } of faults) {
    const saved = join(options.out, `${seed}.${kind === "source" ? "luau" : "luauc"}`);
    mkdirSync(options.out, { recursive: true });
    writeFileSync(saved, bytes);
    console.log(`seed ${seed}, from ${path}, saved as ${saved}:`, thrown);
    process.exitCode = 1;
  }
  console.log(kind, JSON.stringify({ ...counts, faults: faults.length }));
}
