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

test("a metamethod that needs its frame is inlined like those around it", async () => {
  const { whole } = await operationsOf(
    `local Quiet = { __add = @native function(left, right) return left.x + right end }
    local Noisy = { __add = @native function(left, right) return #tostring(right):rep(2) end }
    @native local function f(quiet, noisy) return (quiet + 1) * (noisy + 2) * (quiet + 3) end
    local quiet, noisy = setmetatable({ x = 1 }, Quiet), setmetatable({}, Noisy)`,
    "f(quiet, noisy)",
  );
  expect(whole).not.toMatch(/call runSlowly/);
});

const partsOf = ({ ir }) => ir.match(/^part \d+$/gm)?.length ?? 0;
const CASES = repeated(
  300,
  (op) =>
    `if op == ${op} then t.a = (t.a * ${op} + t.b) % 65521 t.b = bit32.bxor(t.b, t.a) return end`,
);

test("a function of many cases is compiled in parts, and leaves from any of them", async () => {
  const { units, stats } = await runBoth(
    `
    @native local function f(op, t) ${CASES} end
    local t = { a = 1, b = 2 }
    for i = 1, 600 do f(i * 37 % 300 + 1, t) end
    t.a = "7"
    f(290, t)
    print(t.a, t.b)`,
    { jit: { threshold: 400 } },
  );
  expect(partsOf(units.at(-1))).toBeGreaterThan(5);
  expect(stats.deoptimizations).toBeGreaterThan(0);
});

test("a loop that is larger than a part is interrupted, and keeps its variables", async () => {
  const { units } = await runBoth(`
    @native local function f(n)
      local a, list = 1, {}
      for i = 1, n do
        ${repeated(700, (k) => `a = (a * ${k} + math.max(i, select(2, ${k}, 3))) % 1009`)}
        list[i % 8 + 1] = table.create(2000, a)
        for _ = 1, 400 do a += 1 end
      end
      return a + list[1][1]
    end
    print(f(300))`);
  expect(units.some((unit) => partsOf(unit) > 5)).toBe(true);
});
