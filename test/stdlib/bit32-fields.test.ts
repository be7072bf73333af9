import { expect, test } from "vitest";
import { failureOf, onEveryTier } from "../api/support.ts";

// Upstream's sum of the two overflows, so it gives a value.
onEveryTier(
  "a field of bit32 near 2³¹",
  (create) => {
    test("is out of range", async () => {
      const vm = await create();
      for (const call of ["extract(-1, field, width)", "replace(0, -1, field, width)"]) {
        const use = vm.run(`return function(field, width) return bit32.${call} end`);
        for (let turn = 0; turn < 30; turn++) use(turn, 1);
        for (const args of [
          [2 ** 31 - 1, 1],
          [1, 2 ** 31 - 1],
        ])
          expect(failureOf(() => use(...args)).message).toMatch(
            "trying to access non-existent bits",
          );
      }
    });
  },
  { stress: false },
);
