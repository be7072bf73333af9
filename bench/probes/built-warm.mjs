// `node built-warm.mjs LIBRARY PROGRAM`: prints the warm milliseconds of the function that a program returns:
// with the JIT, as a built program, as one that was built without any training, and interpreted.

import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";

const WARM_UPS = 5;
const ROUNDS = 9;
/** For V8's optimising compiler to finish. */
const REST_MS = 200;
const OPTIONS = { jit: "all", optimizationLevel: 2, print() {} };

const { Luau } = await import(process.argv[2]);
const source = readFileSync(process.argv[3]);

async function build(isTrained) {
  const vm = await Luau.create({ ...OPTIONS, training: true });
  const main = vm.load(source);
  if (isTrained) main();
  return new WebAssembly.Module(await vm.build());
}

async function warmUp(program, jit = OPTIONS.jit) {
  const vm = await Luau.create({ ...OPTIONS, jit });
  const main = vm.run(program);
  for (let run = 0; run < WARM_UPS; run++) {
    main();
    await vm.whenCompiled();
  }
  return { main, times: [] };
}

const entrants = [
  await warmUp(source),
  await warmUp(await build(true)),
  await warmUp(await build(false)),
  await warmUp(source, "off"),
];
await setTimeout(REST_MS);
for (let round = 0; round < ROUNDS; round++) {
  for (const { main, times } of entrants) {
    const started = performance.now();
    main();
    times.push(performance.now() - started);
  }
}
console.log(JSON.stringify(entrants.map(({ times }) => times.sort((a, b) => a - b)[ROUNDS >> 1])));
