import { expect, test } from "vitest";
import { onEveryTier } from "../api/support.ts";
import { optionsFor, SCENARIOS, start } from "./scenarios.ts";

const SLICES = process.env.LUAU_THOROUGH ? [1, 2, 3, 5, 11] : [11];

onEveryTier("a game that moves to another VM after every tick", (create) => {
  async function play(name, steps, moves) {
    const lines = [];
    let [vm, other] = [await create(optionsFor(lines)), await create(optionsFor(lines))];
    start(vm, name);
    while (vm.tick(0.5, { slice: { steps } })) {
      if (!moves) continue;
      other.restore(vm.save());
      [vm, other] = [other, vm];
    }
    return { lines, steps: vm.stats().steps };
  }

  const cases = Object.keys(SCENARIOS).flatMap((name) => SLICES.map((steps) => [name, steps]));
  test.each(cases)("goes on as if it had stayed: %s, in slices of %i", async (name, steps) => {
    const expected = await play(name, steps, false);
    expect(expected.lines.filter((line) => line.startsWith("failed"))).toEqual([]);
    expect(await play(name, steps, true)).toEqual(expected);
  });
});
