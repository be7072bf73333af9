// `node memory.mjs LIBRARY MODE PROGRAM IDLE_MS`: runs the function that a program returns until it
// has its code. Prints the most bytes that were resident, and after a time of rest those that still are.

import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";

const RUNS = 8;

const [library, jit, program, idleMs] = process.argv.slice(2);
const { Luau } = await import(library);
const vm = await Luau.create({ jit, print() {} });
const main = vm.run(readFileSync(program));
for (let run = 0; run < RUNS; run++) {
  main();
  await vm.whenCompiled();
}
console.log(process.resourceUsage().maxRSS * 1024);
await setTimeout(Number(idleMs));
console.log(process.memoryUsage.rss());
vm.dispose();
