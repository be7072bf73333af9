// A trap must change nothing that a script can see, whichever instruction it is on and whenever it comes or goes.

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { FIRST_TRAP_FORM, Op, TRAP_FORM_COUNT } from "../../src/abi/op.ts";
import { Frame } from "../../src/debug/stacks.ts";
import { Traps } from "../../src/debug/traps.ts";
import { Form } from "../../src/interp/instructions/forms.ts";
import { readFolder } from "../support/folders.ts";
import { createVm, machineOf } from "../support/inside.ts";

const ROOT = fileURLToPath(new URL("../scripts", import.meta.url));
const FEATURES = readdirSync(ROOT).filter((feature) => !["gc", "require"].includes(feature));
/** After so many the traps are lifted for good, since each is slow. */
const TRAP_BUDGET = 20_000;

async function observe(source, optimizationLevel, prepare) {
  const lines = [];
  const print = (line) => lines.push(String(line));
  const vm = await createVm({}, { print, onTaskError: print, optimizationLevel });
  prepare?.(machineOf(vm));
  vm.spawn(source, { name: "script", environment: vm.globals.get("_G") });
  return { lines, steps: vm.stats().steps };
}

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
    onSlice() {},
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

for (const feature of FEATURES) {
  test(`${feature}: the same output and steps with a trap on every instruction`, async () => {
    const hits = [];
    for (const [name, source] of Object.entries(readFolder(join(ROOT, feature)))) {
      if (!/^[^./][^/]*\.luau$/.test(name)) continue;
      const level = hits.length % 3;
      hits.push({ count: 0 });
      const trapped = await observe(source, level, (vm) => trapEverything(vm, hits.at(-1)));
      expect(trapped, name).toEqual(await observe(source, level));
    }
    expect(hits.every(({ count }) => count > 0)).toBe(true);
  });
}
