// Runs mutated bytecode, source and saves through the public API, and saves each mutant that shows a fault.
//
//     npm run damage -- [bytecode] [source] [save] [--seed FIRST] [--count N] [--jit PERCENT] [--out FOLDER]

import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { trySaves } from "./saves.ts";
import { tryMutants } from "./trial.ts";

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: "string", default: "0" },
    count: { type: "string", default: "1000000" },
    jit: { type: "string" },
    out: { type: "string", default: "build/damage" },
  },
});
const EXTENSIONS = { bytecode: "luauc", source: "luau", save: "save" };
const kinds = positionals.length > 0 ? positionals : Object.keys(EXTENSIONS);
const [first, count] = [options.seed, options.count].map(Number);

for (const kind of kinds) {
  if (!Object.hasOwn(EXTENSIONS, kind))
    throw new Error(`there are no mutants of the kind "${kind}"`);
  const jitPercent = Number(options.jit ?? (kind === "save" ? 0.1 : 2));
  const plan = { first, count, jitPercent };
  const { counts, faults } = await (kind === "save" ? trySaves(plan) : tryMutants(kind, plan));
  for (const { seed, path, bytes, thrown } of faults) {
    const saved = join(options.out, `${seed}.${EXTENSIONS[kind]}`);
    mkdirSync(options.out, { recursive: true });
    writeFileSync(saved, bytes);
    console.log(`seed ${seed}, from ${path}, saved as ${saved}:`, thrown);
    process.exitCode = 1;
  }
  console.log(kind, JSON.stringify({ ...counts, faults: faults.length }));
}
