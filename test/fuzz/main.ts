// Compares the JIT with the interpreter, and that with upstream where LUAU_BIN names it, on generated
// programs. Each failing program is shrunk and saved.
//
//     npm run fuzz -- [--seed FIRST] [--count N] [--seconds N] [--large-every N] [--bail]
//                     [--stored-percent N] [--moving-percent N] [--endure-every N] [--shrink-seconds N]
//                     [--out FOLDER]

import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { compare, planFor } from "./compare.ts";
import { generate } from "./generate.ts";
import { shrink } from "./shrink.ts";

const REPORT_EVERY = 500;

const { values: options } = parseArgs({
  options: {
    seed: { type: "string", default: String(Date.now() % 1e9) },
    count: { type: "string", default: "1000" },
    seconds: { type: "string", default: "Infinity" },
    "large-every": { type: "string", default: "200" },
    "stored-percent": { type: "string", default: "25" },
    "moving-percent": { type: "string", default: "20" },
    "endure-every": { type: "string", default: "10" },
    bail: { type: "boolean" },
    "shrink-seconds": { type: "string", default: "30" },
    out: { type: "string", default: "build/fuzz" },
  },
});

function timer(seconds) {
  const end = performance.now() + 1000 * Number(seconds);
  return () => performance.now() > end;
}

async function save(seed, { prelude, body }, plan, { kind, detail, run }) {
  const narrowed = run
    ? { optimizationLevel: plan.optimizationLevel, runs: [run] }
    : { ...plan, runs: [] };
  const stillFails = async (text) =>
    (await compare(prelude + text, narrowed)).problem?.kind === kind;
  const shrunk = await shrink(body, stillFails, timer(options["shrink-seconds"]));
  const path = join(options.out, `${seed}.luau`);
  mkdirSync(options.out, { recursive: true });
  writeFileSync(path, `${prelude}${shrunk}\n`);
  console.log(`seed ${seed}, ${path}, ${JSON.stringify(narrowed)}: ${kind}\n${detail}\n`);
}

const first = Number(options.seed);
const isOutOfTime = timer(options.seconds);
const totals = {
  agreed: 0,
  skipped: 0,
  failed: 0,
  compiledFunctions: 0,
  storedCodeUses: 0,
  deoptimizations: 0,
};
console.log(`from seed ${first}`);
for (let seed = first; seed < first + Number(options.count) && !isOutOfTime(); seed++) {
  const size = seed % Number(options["large-every"]) === 0 ? "large" : "small";
  const program = generate(seed, size);
  const shares = [options["stored-percent"], options["moving-percent"]].map(Number);
  const plan = planFor(seed, size, ...shares);
  plan.upstream = plan.asksUpstream && program.isPortable && process.env.LUAU_BIN;
  if (seed % Number(options["endure-every"]) === 0)
    plan.endurance = { threshold: 5, isTimed: true };
  const { problem, isSkipped, stats } = await compare(program.prelude + program.body, plan);
  totals[problem ? "failed" : isSkipped ? "skipped" : "agreed"]++;
  for (const name of ["compiledFunctions", "storedCodeUses", "deoptimizations"])
    for (const figures of stats) totals[name] += figures[name];
  if (problem) await save(seed, program, plan, problem);
  if (problem && options.bail) break;
  // Whatever a `WeakRef` names is kept until the event loop has a turn.
  await new Promise(setImmediate);
  if ((seed + 1) % REPORT_EVERY === 0) console.log(`to seed ${seed}: ${JSON.stringify(totals)}`);
}
console.log(totals);
process.exitCode = totals.failed > 0 ? 1 : 0;
