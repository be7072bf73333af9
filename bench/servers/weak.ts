// The collector's longest step when a million entries of weak tables die at once.

import { pathToFileURL } from "node:url";
import type * as Api from "../../src/index.ts";
import { percentile, printRow, timed } from "./timings.ts";

const ENTRIES = 1e6;
const BUDGET_MS = 0.4;
/** The mode of each table, and how it gets an `entity`, which has an `id`. */
const TABLES = {
  values: ["v", "weak[entity.id] = entity"],
  keys: ["k", "weak[entity] = true"],
  "values, all linked": ["v", "weak[entity.id], entity.all = entity, all"],
};

const { Luau }: typeof Api = await import(pathToFileURL("dist/index.js").href);

console.log(`Milliseconds of each collect with a budget of ${BUDGET_MS}`);
printRow("what dies", "calls", "p99", "longest");
for (const [name, [mode, store]] of Object.entries(TABLES)) {
  const vm = await Luau.create();
  vm.run(`weak, all = setmetatable({}, { __mode = "${mode}" }), {}
    for id = 1, ${ENTRIES} do local entity = { id = id } all[id] = entity ${store} end
    collectgarbage()
    all = nil
    collectgarbage("step", 1)`);
  const times: number[] = [];
  for (const { collections } = vm.stats(); vm.stats().collections === collections;)
    times.push(timed(() => vm.collect({ timeMs: BUDGET_MS })));
  if (!vm.run("return next(weak) == nil")) throw new Error(`${name}: entries are left`);
  printRow(name, String(times.length), percentile(times, 0.99), percentile(times, 1));
  vm.dispose();
}
