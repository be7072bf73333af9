import { describe, expect, test } from "vitest";
import { exitsAfterUpset, operationsOf, repeated, runBoth } from "./support.ts";

const RECORDS = `
  record Point(x, y)
  record Flipped(y, x)
  record Person = { name, age }
  record Pet = { age, kind, name }
  @native function Point.sum(self) return self.x + self.y end
  @native function Point.__add(l, r) return Point(l.x + r.x, l.y + r.y) end
  @native function Point.__mul(k, r) return Point(k * r.x, k * r.y) end
  @native function Person.__add(l, r) return Person { name = l.name, age = l.age + r } end
  local p, shapes = Point(1, 2), { Point = Point, Person = Person }`;

/** `name: [parameters, body, hot arguments, upset, new arguments]` */
// prettier-ignore
const GUARDED = {
  "a read meets another layout": ["r", "return r.x", "p", "", "Flipped(3, 4)"],
  "a read meets a table": ["r", "return r.x", "p", "", "{ x = 5 }"],
  "a read of tables meets a record": ["r", "return r.x", "{ x = 5 }", "", "p"],
  "a read meets a record without the field": ["r", "return r.x", "p", "", "Person {}"],
  "a field changes its type": ["r", "return r.x + 1", "p", `p.x = "7"`],
  "a write meets another layout": ["r", "r.x = 9 return r.y", "p", "", "Flipped(3, 4)"],
  "a write meets a record without the field": ["r", "r.x = 9", "p", "", "Person {}"],
  "a write first stores an object": ["r, v", "r.x = v return #{ r }", "p, 1", "", "p, {}"],
  "a computed key is no field": ["r, k", "return r[k]", `p, "x"`, "", `p, "z"`],
  "a computed key is no string": ["r, k", "r[k] = 1", `p, "x"`, "", "p, 1"],
  "a method is replaced": ["r", "return r:sum()", "p", "function Point.sum() return 0 end"],
  "a method is removed": ["r", "return r:sum()", "p", "Point.sum = nil"],
  "the shape is cleared": ["r", "return r:sum()", "p", "table.clear(Point)"],
  "the shape gains a method": ["r", "return r:sum()", "p", "Point.other = print"],
  "the shape is frozen": ["r", "return r:sum()", "p", "table.freeze(Point)"],
  "the shape becomes a map": ["r", "return r:sum()", "p", "Point[true] = 1"],
  "a method moves to the shape's own metatable": ["r", "return r:sum()", "p", "setmetatable(Point, { __index = { sum = typeof } }) Point.sum = nil"],
  "a method call meets a table": ["r", "return r:sum()", "p", "", "{ sum = type }"],
  "an operator is replaced": ["r", "return (r + r).x", "p", "function Point.__add(l) return l end"],
  "an operator is removed": ["r", "return (2 * r).x", "p", "Point.__mul = nil"],
  "an operand becomes a table": ["r", "return (r + r).x", "p", "", "setmetatable({ x = 3, y = 4 }, Point)"],
  "equal records gain __eq": ["a, b", "return a == b", "p, Point()", "Point.__eq = function() return true end"],
  "a new record gains __eq": ["a", "return Point(1) == a", "p", "Point.__eq = function() return true end"],
  "typeof meets a record": ["v", "return typeof(v)", "1", "", "p"],
  "the shape gains __metatable": ["r", "return r.x, type(getmetatable(r))", "p", "Point.__metatable = 1"],
  "a positional shape becomes another": ["make", "return make(1, 2).x", "Point", "", "Flipped"],
  "a positional shape becomes a named one": ["make", "return make(1, 2).x", "Point", "", "Person"],
  "a shape becomes a plain table": ["make", "return make(1, 2).x", "Point", "", "{ x = Point }"],
  "a shape becomes a function": ["make", "return make(1, 2).x", "Point", "", "vector.create"],
  "a function becomes a shape": ["make", "return make(1, 2).x", "vector.create", "", "Point"],
  "a named shape becomes another": ["n", `return shapes.Person { name = n, age = 1 }.age`, `"a"`, "shapes.Person = Pet"],
  "a named shape becomes a positional one": ["n", "return shapes.Person { name = n }.name", `"a"`, "shapes.Person = Point"],
  "a named shape becomes a function": ["n", "return typeof(shapes.Person { name = n })", `"a"`, "shapes.Person = table.clone"],
  "a named shape loses a field": ["make", "return make { kind = 1 }.kind", "Pet", "", "Person"],
  "a named shape is given a table": ["t", "return Person(t or { age = 1 }).age", "nil", "", "{ age = 2 }"],
  "a half-built record that was removed is needed": ["a", "return Person { name = a, age = a + 1 }.name", "1", "", `"2"`],
  "a record that was removed is needed": ["a", "local q = Point(a, 2) if a > 5 then kept = q end return kept and kept:sum()", "1", "", "6"],
};

// prettier-ignore
const UNGUARDED = {
  "a field becomes nil": ["r", "return r.x", "p", "p.x = nil"],
  "the shape gains __index and __newindex": ["r", "r.y = r.x return r.y", "p", "p.x = nil Point.__index, Point.__newindex = error, error"],
  "a shape that only builds is frozen": ["n", "return Point(n).x, Person { age = n }.age", "1", "table.freeze(Point) table.freeze(Person)"],
  "a computed key meets another layout": ["r, k", "r[k] += 1 return r[k]", `p, "x"`, "", `Flipped(3, 4), "y"`],
};

describe("compiled code leaves with the interpreter's answer when", () => {
  test.each(Object.entries(GUARDED))("%s", async (_, parts) => {
    expect(await exitsAfterUpset([RECORDS, ...parts])).toBeGreaterThan(0);
  });
});

describe("compiled code stays with the interpreter's answer when", () => {
  test.each(Object.entries(UNGUARDED))("%s", async (_, parts) => {
    expect(await exitsAfterUpset([RECORDS, ...parts])).toBe(0);
  });
});

test("a declaration that runs again and again is compiled once", async () => {
  const { stats } = await runBoth(`
    local function declare(k) record R(n) function R.get(self) return self.n + k end return R end
    @native local function f(make) return make(1):get() end
    for k = 1, 200 do print(f(declare(k))) end`);
  expect(stats).toMatchObject({ compiledFunctions: 1, deoptimizations: 0 });
});

describe("optimised code", () => {
  const compile = (parameters, body, call) =>
    operationsOf(`${RECORDS}\n@native local function f(${parameters}) ${body} end`, call);
  const SLOW_PATHS = /call (copyTable|newTable|runSlowly|callThrough|findRecord|tryGet)/;

  test.each([
    ["shapes.Point(a, 2)"],
    ["shapes.Person { name = a, age = 2 }"],
    [`shapes.Person({ ["age"] = a })`],
    ["shapes.Person {}"],
    ["shapes.Person { name = string.rep(a, 2), age = if a > 1 then 1 else 2 }"],
  ])("allocates once for %s", async (construction) => {
    const { whole } = await compile("a", `return ${construction}`, "typeof(f(1))");
    expect(whole.match(/allocate/g)).toHaveLength(1);
    expect(whole).not.toMatch(/store.*Table\./);
    expect(whole).not.toMatch(SLOW_PATHS);
  });

  test("builds a record that is too large for an inline allocation", async () => {
    const fields = repeated(40, (n) => `f${n}`, ", ");
    const values = repeated(40, (n) => `f${n} = a + ${n}`, ", ");
    const { whole } = await operationsOf(
      `record Wide = { ${fields} } @native local function f(a) return Wide { ${values} } end`,
      "tostring(f(1).f40)",
    );
    expect(whole).not.toMatch(SLOW_PATHS);
  });

  test.each([
    ["Point(a, 2):sum()"],
    ["(Point(a, 2) + 3 * p).y"],
    ["(Person { age = a } + 1).age"],
    ["typeof(Point(a, 2))"],
  ])("makes no record and no call for %s", async (expression) => {
    const { whole } = await compile("a", `local result = ${expression} return result`, "f(1)");
    expect(whole).not.toMatch(/allocate|call (?!enterCompiledSlowly|padArguments)/);
  });

  test("checks a record's layout once, outside the loop", async () => {
    const { whole, loop } = await compile(
      "r",
      "local sum = 0 for i = 1, 3 do sum += r.x * r.y + r:sum() * i end return sum",
      "f(p)",
    );
    expect(whole.match(/load.*LuauRecord\.schema/g)).toHaveLength(1);
    expect(loop).not.toMatch(/guard|load|call/);
  });

  test("reaches the fields of several layouts, and of tables, without the core", async () => {
    const { whole } = await compile(
      "r",
      "r.x += 1 return r.y",
      "type(f(p) + f(Flipped(1, 2)) + f({ x = 1, y = 2 }))",
    );
    expect(whole).not.toMatch(SLOW_PATHS);
  });
});
