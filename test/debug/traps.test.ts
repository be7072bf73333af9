// A trap must change nothing that a script can see, whichever instruction it is on and whenever it comes or goes.

import { expect, test } from "vitest";
import { FIRST_TRAP_FORM, Op, TRAP_FORM_COUNT } from "../../src/abi/op.ts";
import { Frame } from "../../src/debug/stacks.ts";
import { Traps } from "../../src/debug/traps.ts";
import { Form } from "../../src/interp/instructions/forms.ts";
import { machineOf } from "../support/inside.ts";
import { FEATURES, observe, scriptsOf } from "./scripts.ts";

const SAMPLE = process.env.LUAU_THOROUGH ? FEATURES : ["metatables", "coroutine", "records"];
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

for (const feature of SAMPLE) {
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
