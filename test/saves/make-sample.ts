// Writes the sample of a new version of the format, and what the game that was saved went on to print:
// `node scripts/run.mjs test/saves/make-sample.ts`. The sample of a version that has been released never changes.

import { writeFileSync } from "node:fs";
import { Luau } from "../../src/index.ts";
import { SAVE_VERSION } from "../../src/vm/saving/format.ts";
import { finish, HOST_SCRIPT, setUp } from "./game.ts";
import { optionsFor, SCENARIOS, start } from "./scenarios.ts";

/** Of each scenario, begun at different times, so that the save finds them in different places. */
const COPIES = 9;
const tick = (vm) => vm.tick(0.5, { slice: { steps: 5 } });

function ticksOf(name) {
  const vm = Luau.createSync({ ...optionsFor([]), jit: "off" });
  let count = 0;
  for (start(vm, name); tick(vm);) count++;
  return count;
}

const copies = Object.keys(SCENARIOS).flatMap((name) => {
  const ticks = ticksOf(name);
  const ages = Array.from({ length: COPIES }, (_, index) =>
    Math.ceil((ticks * (index + 1)) / (COPIES + 1)),
  );
  return [...new Set(ages)].map((age) => ({ name, age }));
});
const lines = [];
const vm = setUp(Luau.createSync({ ...optionsFor(lines), jit: "off" }));
for (let left = Math.max(...copies.map(({ age }) => age)); left > 0; left--) {
  for (const { name, age } of copies) if (age === left) start(vm, name, vm.createEnvironment());
  tick(vm);
}
const handles = { name: vm.run(HOST_SCRIPT, { name: "host" }) };
vm.run(
  "local mood = 'calm' function greet() return mood end task.delay(1, function() print(greet()) end)",
  { name: "rules" },
);
vm.reload(
  "rules",
  "local mood = 'calm' function greet() return `very {mood}` end task.delay(1, function() print(greet()) end)",
);
vm.collect();

const path = `test/saves/sample.v${SAVE_VERSION}`;
writeFileSync(`${path}.save`, vm.save({ handles }), { flag: "wx" });
lines.length = 0;
writeFileSync(`${path}.expected`, finish(vm, handles, lines));
