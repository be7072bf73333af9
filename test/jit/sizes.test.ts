// Functions that are large, or that make translation go back on a choice.

import { expect, test } from "vitest";
import { operationsOf, repeated, runBoth } from "./support.ts";

test("a function of hundreds of calls is compiled", async () => {
  const { stats } = await runBoth(`
    local function same(value, ...) return value end
    @native local function f(value) ${repeated(500, () => "value = same(value)")} return value end
    for i = 1, 30 do f(i) end`);
  expect(stats.compiled.map(({ name }) => name)).toEqual(["f"]);
});

test("a counter that an inner loop raises stays a whole number", async () => {
  const { whole } = await operationsOf(
    `@native local function f(rows)
      local count = 0
      for _ = 1, rows do for _ = 1, rows do count += 1 end end
      return count
    end`,
    "f(3)",
  );
  expect(whole).toMatch(/LoopRange/);
  expect(whole).not.toMatch(/f64\.add v\d+, 1$/m);
});

test("giving up on one metamethod leaves those around it inlined", async () => {
  const { whole } = await operationsOf(
    `local Quiet = { __add = @native function(left, right) return left.x + right end }
    local Noisy = { __add = @native function(left, right) return #tostring(right):rep(2) end }
    @native local function f(quiet, noisy) return (quiet + 1) * (noisy + 2) * (quiet + 3) end
    local quiet, noisy = setmetatable({ x = 1 }, Quiet), setmetatable({}, Noisy)`,
    "f(quiet, noisy)",
  );
  expect(whole.match(/call runSlowly/g)).toHaveLength(1);
});
