// Nothing that a debugger does may change what a script sees: not its traps, its code or its client's requests.

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { FIRST_TRAP_FORM, Op, TRAP_FORM_COUNT } from "../../src/abi/op.ts";
import { Frame } from "../../src/debug/stacks.ts";
import { Traps } from "../../src/debug/traps.ts";
import { Form } from "../../src/interp/instructions/forms.ts";
import { generate } from "../fuzz/generate.ts";
import { readFolder } from "../support/folders.ts";
import { createVm, machineOf } from "../support/inside.ts";
import { TIERS } from "../support/tiers.ts";
import { meddle } from "./meddling.ts";

const sample = (all, some) => (process.env.LUAU_THOROUGH ? all : some);
const ROOT = fileURLToPath(new URL("../scripts", import.meta.url));

/** The scripts of the collector watch their own garbage, and those of `require` need files. */
const FEATURES = readdirSync(ROOT).filter((name) => !["gc", "require"].includes(name));

/** `[name, source]` for each. */
function scriptsOf(feature) {
  const files = Object.entries(readFolder(join(ROOT, feature)));
  return files.filter(([name]) => /^[^./][^/]*\.luau$/.test(name));
}

/** `prepare` gets the VM first. */
async function observe(source, { tier = {}, prepare, ...options } = {}) {
  const lines = [];
  const print = (line) => lines.push(String(line));
  const vm = await createVm(tier, { print, onTaskError: print, ...options });
  prepare?.(vm);
  vm.spawn(source, { name: "script", environment: vm.globals.get("_G") });
  return { lines, steps: vm.stats().steps };
}

/** After so many the traps are lifted for good, since each is slow. */
const TRAP_BUDGET = 20_000;

function trapEverything(machine, hits) {
  const traps = new Traps(machine);
  const { protos } = machine;
  const everything = () =>
    new Map(
      Array.from(protos.values(), (loaded) => [
        loaded,
        new Set(loaded.instructions.map(({ pc }) => pc)),
      ]),
    );
  machine.debugger = {
    onLoad: () => hits.count < TRAP_BUDGET && traps.apply(everything()),
    poll() {},
    onTrap() {
      const { loaded, pc } = Frame.running(machine);
      if (++hits.count === TRAP_BUDGET) traps.apply(new Map());
      else if (hits.count % 2003 === 0) traps.apply(everything());
      return traps.formUnder(loaded, pc);
    },
  };
}

test("traps have forms of their own", () => {
  const forms = Object.values(Form).filter((form) => typeof form === "number");
  expect(Math.max(...forms)).toBeLessThan(FIRST_TRAP_FORM);
  expect(FIRST_TRAP_FORM + TRAP_FORM_COUNT).toBeLessThanOrEqual(Op.NewRecordShape);
});

for (const feature of sample(FEATURES, ["metatables", "coroutine", "records"])) {
  test(`${feature}: the same output and steps with a trap on every instruction`, async () => {
    const hits = [];
    for (const [name, source] of scriptsOf(feature)) {
      const optimizationLevel = hits.length % 3;
      hits.push({ count: 0 });
      const prepare = (vm) => trapEverything(machineOf(vm), hits.at(-1));
      const trapped = await observe(source, { optimizationLevel, prepare });
      expect(trapped, name).toEqual(await observe(source, { optimizationLevel }));
    }
    expect(hits.every(({ count }) => count > 0)).toBe(true);
  });
}

test.each(sample(FEATURES, ["records"]))(
  "%s: the same output from debuggable bytecode",
  async (feature) => {
    for (const [name, source] of scriptsOf(feature))
      expect((await observe(source, { debuggable: true })).lines, name).toEqual(
        (await observe(source)).lines,
      );
  },
);

/** Gives the locals at each stop. */
async function expectNoTrace(source, seed, tier) {
  const log = { stops: [], faults: [] };
  const optimizationLevel = 1 + (seed % 2);
  const prepare = (vm) => meddle(vm, source, seed, log);
  const debugged = await observe(source, { tier: TIERS[tier], optimizationLevel, prepare });
  expect(log.faults).toEqual([]);
  expect(debugged).toEqual(await observe(source, { optimizationLevel }));
  return log.stops;
}

test.each(sample(["metatables", "coroutine", "errors", "records", "table"], ["coroutine"]))(
  "%s: the same output and steps with a client, and a collector under stress",
  async (feature) => {
    const stops = [];
    for (const [seed, [, source]] of scriptsOf(feature).entries())
      stops.push(...(await expectNoTrace(source, seed, "off-stress")));
    expect(stops).not.toEqual([]);
  },
);

const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);

test.runIf(process.env.LUAU_THOROUGH)(
  "a client sees the same locals with the JIT as without",
  async () => {
    let count = 0;
    for (const seed of seeds(20)) {
      const { prelude, body } = generate(seed, "small");
      const stops = await expectNoTrace(prelude + body, seed, "off");
      expect(
        await expectNoTrace(prelude + body, seed, seed % 4 < 2 ? "warm" : "eager"),
        `seed ${seed}`,
      ).toEqual(stops);
      count += stops.length;
    }
    expect(count).toBeGreaterThan(100);
  },
);
