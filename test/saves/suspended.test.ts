import { describe, expect, test } from "vitest";
import { onEveryTier } from "../api/support.ts";
import { IS_THOROUGH } from "../support/sample.ts";
import { optionsFor, SCENARIOS, start } from "./scenarios.ts";
import { newVm } from "./support.ts";

const TITLE = "a game that moves to another VM after every tick";

function testMoves(create, slices) {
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

  const cases = Object.keys(SCENARIOS).flatMap((name) => slices.map((steps) => [name, steps]));
  test.each(cases)("goes on as if it had stayed: %s, in slices of %i", async (name, steps) => {
    const expected = await play(name, steps, false);
    expect(expected.lines.filter((line) => line.startsWith("failed"))).toEqual([]);
    expect(await play(name, steps, true)).toEqual(expected);
  });
}

describe(TITLE, () => {
  testMoves((options) => newVm(undefined, options), IS_THOROUGH ? [1, 2, 3, 5, 11] : [11]);
});

// Otherwise it is left to the fuzzer to save compiled frames.
if (IS_THOROUGH) onEveryTier(TITLE, (create) => testMoves(create, [13]));
