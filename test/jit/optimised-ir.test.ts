// What the optimiser is for, as source beside the one thing that has to be true of its IR.

import { expect, test } from "vitest";
import { operationsOf } from "./support.ts";

const count = (text, pattern) => text.match(new RegExp(pattern, "g"))?.length ?? 0;

test("a loop over a field that it leaves alone has no guard and no load", async () => {
  const { loop } = await operationsOf(
    "@native local function f(t, n) local sum = 0 for i = 1, n do sum += t.x * i end return sum end",
    "f({x = 2}, 3)",
  );
  expect(loop).toMatch(/f64\.mul/);
  expect(loop).not.toMatch(/guard|load|call/);
});

test("a table's shape is checked once for all its fields", async () => {
  const { whole } = await operationsOf(
    "@native local function f(p) p.x += p.y return p.x * p.y end",
    "f({x = 1, y = 2})",
  );
  expect(count(whole, /load.*Table\.shape/)).toBe(1);
});

test("a method is inlined", async () => {
  const { loop } = await operationsOf(
    `local Point = {} Point.__index = Point
    @native function Point.area(self) return self.x * self.y end
    @native local function f(p) local sum = 0 for i = 1, 3 do sum += p:area() + i end return sum end`,
    "f(setmetatable({x = 1, y = 2}, Point))",
  );
  expect(loop).not.toMatch(/call|guard/);
});

test("a table that does not escape is never made", async () => {
  const { whole } = await operationsOf(
    `@native local function point(x, y) return {x = x, y = y} end
    @native local function f(a) local p = point(a, 2) return p.x + p.y end`,
    "f(1)",
  );
  expect(whole).not.toMatch(/allocate/);
});

test("a table that escapes is allocated inline", async () => {
  const { whole } = await operationsOf(
    "@native local function f(a) kept = {x = a} return a end",
    "f(1)",
  );
  expect(whole).toMatch(/allocate/);
  expect(whole).not.toMatch(/call (copyTable|newTable|runSlowly)/);
});

test("a closure that does not escape is never made", async () => {
  const { whole } = await operationsOf(
    "@native local function f(a) local add = @native function(b) return a + b end return add(1) + 1 end",
    "f(1)",
  );
  expect(whole).not.toMatch(/allocate|call indirect/);
});

test("bit32 stays in integers", async () => {
  const { loop } = await operationsOf(
    `@native local function f(n)
      local hash = 1
      for i = 1, n do hash = bit32.bxor(bit32.lrotate(hash, 5), i) end
      return hash
    end`,
    "f(3)",
  );
  expect(loop).toMatch(/i32\.rotl/);
  expect(loop).not.toMatch(/f64\.(add|eq)|guard|call/);
});

test("vectors stay in SIMD registers", async () => {
  const { loop } = await operationsOf(
    "@native local function f(p, v) for _ = 1, 3 do p += v * 0.5 end return p end",
    "f(vector.zero, vector.one)",
  );
  expect(loop).toMatch(/f32x4\.add/);
  expect(loop).not.toMatch(/load|store|guard|call/);
});

test("a buffer is read with a plain load", async () => {
  const { loop } = await operationsOf(
    "@native local function f(b) local sum = 0 for i = 0, 3 do sum += buffer.readu8(b, i) end return sum end",
    `f(buffer.fromstring("abcd"))`,
  );
  expect(loop).toMatch(/load\.u8/);
  expect(loop).not.toMatch(/call/);
});

test("a choice of the lesser or the greater of two numbers has no branch", async () => {
  const { loop } = await operationsOf(
    `@native local function f(t)
      local sum = 0
      for i = 1, 3 do
        local x = t[i]
        if x < 0.5 then x = 0.5 end
        if x > 2.5 then x = 2.5 end
        sum += x
      end
      return sum
    end`,
    "f({0.25, 1.5, 3.5})",
  );
  expect(loop).toMatch(/pmax[^]*pmin/);
  expect(loop).not.toMatch(/f64\.lt/);
});

test("a search for the nearest of some tables chooses it without a branch", async () => {
  const { loop } = await operationsOf(
    `@native local function f(list)
      local best, least = nil, math.huge
      for _, item in list do
        local x = item.x
        if x < least then best, least = item, x end
      end
      return best
    end`,
    "f({{x = 2.5}, {x = 0.5}, {x = 1.5}})",
  );
  expect(loop).toMatch(/select[^]*pmin/);
});

test.each([
  ["#list[i]", `"ab", {1}`],
  ["list[i].x", "vector.one, {x = 2}"],
  ["list[i].len", `"ab", {len = 2}`],
  ["list[i] // 2", "vector.one, vector.zero"],
])("%s needs no slow path for %s", async (expression, values) => {
  const { loop } = await operationsOf(
    `@native local function f(list) local last for i = 1, 2 do last = ${expression} end return last end`,
    `f({${values}})`,
  );
  expect(loop).toMatch(/guard/);
  expect(loop).not.toMatch(/runSlowly/);
});

test("a field of both a table and its copy by keys is reached without a lookup", async () => {
  const { loop } = await operationsOf(
    `local both = {{x = 1}, {}} for key, value in both[1] do both[2][key] = value end
    @native local function f(t) for i = 1, 2 do t[i].x += 1 end return t[1].x end`,
    "f(both)",
  );
  expect(loop).toMatch(/HashPart\.mask/);
  expect(loop).not.toMatch(/call try[GS]etField/);
});

test("a bit field at a constant place is read without a call", async () => {
  const { whole } = await operationsOf(
    "@native local function f(word) return bit32.extract(word, 8, 4) end",
    "f(0x1234)",
  );
  expect(whole).toMatch(/i32\.shr_u/);
  expect(whole).not.toMatch(/call indirect/);
});

test("a position that a loop moves on stays a whole number", async () => {
  const { loop } = await operationsOf(
    `@native local function f(list, at) while list[at] > 0 do at += 1 end return at end
    local list = {1, 2, 3, 0}`,
    "f(list, 1)",
  );
  expect(loop).toMatch(/i(32|64)\.add/);
  expect(loop).not.toMatch(/f64\.add/);
});

test("a wrapper that passes its varargs on is inlined with what it wraps", async () => {
  const { whole } = await operationsOf(
    `@native local function add(a, b) return a + b end
    @native local function wrapped(...) return add(...) end
    @native local function f(a) return wrapped(a, 2) + select("#", wrapped(1, a)) end`,
    "f(1)",
  );
  expect(whole).not.toMatch(/call (indirect|runSlowly|copyValues)/);
});
