// Programs on which a careless checker would never finish. Each ends in a fault that must still be found.

import { expect, test } from "vitest";
import { check } from "../../src/api/check.ts";
import { expectMarked } from "./support.ts";

const repeat = (count, line) => Array.from({ length: count }, (_, n) => line(n + 1, n)).join("\n");
const FAULT = `
  type Last = { f: (self: Last) -> () }
  local last: Last = ...
  last.f() --! error`;

test.each(
  Object.entries({
    "aliases that name each other": `type A = B type B = A | A local a: A = ... a.f()`,
    "an alias that is its own default": `type A<T = A> = { v: T } local a: A = ... a.v.v.f()`,
    "an alias that grows": `type A<T> = A<{ T }> | A<() -> T> local a: A<number> = ... a.f()`,
    "a pack that doubles": `
      type A<T...> = { next: A<(number, number, T...)>, f: (T...) -> T... }
      local a: A<()> = ... a${".next".repeat(500)}.f()`,
    "tables that grow": `
      type A<T> = { a: A<{ T }>, b: A<() -> T>, c: T }
      type B<T> = { a: B<{ T }>, b: B<() -> T>, c: T }
      record R = { a: A<number> }
      local b: B<number> = ...
      ${repeat(5, () => "R { a = b }")}`,
    "records that grow": `
      record R<T> = { a: R<R<T>>, b: R<{ T }> }
      type A<T> = { a: A<A<T>>, b: A<{ T }> }
      local r: R<number> = ... local a: A<number> = r`,
    "aliases that double": `
      type A0<T> = { T }
      ${repeat(60, (n, m) => `type A${n}<T> = A${m}<A${m}<T>> & A${m}<{ T }>`)}
      local a: A60<number> = ... a.f()`,
    "unions and intersections that double": `
      type U0 = { a: number } | { b: number }
      ${repeat(60, (n, m) => `type U${n} = (U${m} & { a: any }) | (U${m} & { b: any })`)}
      ${repeat(60, (n) => `local u${n}: U${n}`)}
      record R = { u: U60 } R { u = u59 } R { u = u60 }
      R {} --! error`,
    "a long chain of aliases": `
      type A0 = {} ${repeat(5000, (n, m) => `type A${n} = A${m}`)} local a: A5000 = ... a.f()`,
    "a long chain of functions": `
      function f0() return {} end
      ${repeat(3000, (n, m) => `function f${n}() return f${m}(), f${m}() end`)}
      f3000().f()`,
    "functions that return each other": `
      local M = {}
      function M.a() return M.b() end
      function M.b() return M.a().x end
      M.a().f()`,
    "a table that inherits from itself": `
      local A = {} A.__index = A setmetatable(A, A) A.f()
      type T = typeof(setmetatable({} :: T, {} :: { __index: T })) local t: T = ... t.f()`,
    "a type that is its own constructor's result": `
      local C = {}
      function C.new(): T end
      type T = typeof(C.new())
      C.new().f()`,
    "deep nesting": `
      record R(n: number)
      R(${"1 + ".repeat(900)}1)
      local t: ${"{".repeat(200)}R${"}".repeat(200)} = ${"{".repeat(200)}${"}".repeat(200)}`,
  }),
)("%s", (_, source) => expectMarked(source + FAULT));

test("many faults are all found", () => {
  const source = `record R(n: number) local r = R(1) ${"r.m = 1 ".repeat(5000)}`;
  const found = check(source);
  expect(found).toHaveLength(5000);
  expect(found[0].sourceLine).toBe(source.slice(0, 1000));
});

test("a resolver that never runs out of modules is not followed for ever", () => {
  let count = 0;
  const resolveModule = () => ({ name: `module ${count++}`, source: `return require("next")` });
  expect(check(`require("next").f()`, { resolveModule })).toEqual([]);
  expect(count).toBe(10_000);
});
