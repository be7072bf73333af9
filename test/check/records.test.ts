import { describe, test } from "vitest";
import { expectMarked } from "./support.ts";

const RECORDS = `
record Person = { name: string, age: number, email: string? }
record Point(x: number, y: number)
function Point:sum(): number return self.x + self.y end
function Point:scale(by: number, round: boolean?): Point return Point(self.x * by, self.y * by) end
function Point.origin() return Point(0, 0) end
local bob, p = Person { name = "Bob", age = 42 }, Point(1, 2)
`;
const withRecords = (source) => expectMarked(RECORDS + source);

describe("construction", () => {
  test("from named fields", () =>
    withRecords(`
      Person { name = "Al", age = 1, ["email"] = "al@example.com" }
      Person({ name = unknown, age = unknown(), email = nil })
      Person { name = "Al", age = 1, nmae = "" } --! error: unknown field 'nmae' in record Person
      Person { name = "Al" } --! error: missing field 'age' in record Person
      Person {} --! error: missing fields 'name', 'age' in record Person
      Person { name = 1, age = 1 } --! error: field 'name' of Person must be string, but is number
      Person { name = "Al", age = "old" } --! error: must be number, but is string
      Person { name = nil, age = 1 } --! error: but is nil
      Person { name = "Al", age = 1, email = false } --! error: must be string?, but is boolean
      Person { name = "Al", age = 1, 5 } --! error: has only named fields
      Person { [key] = value }
      Person(fields)
      Person(...)
      Person("Al", 1) --! error: built from one table
      Person() --! error`));

  test("from arguments", () =>
    withRecords(`
      local function pair(): (number, number) end
      local function mixed(): (number, string) end
      local function one() return 1 end
      Point(1) --! error: 'Point' takes 2 arguments, but gets 1
      Point(1, 2, 3) --! error: takes 2 arguments, but gets 3
      Point(1, "2") --! error: field 'y' of Point must be number, but is string
      Point { x = 1, y = 2 } --! error
      Point(pair()) Point(1, pair()) Point(...) Point(unknown()) Point(1, 2, unknown())
      Point(table.unpack({ 1, 2 }))
      Point(mixed()) --! error: field 'y'
      Point((pair())) --! error: but gets 1
      Point(one()) --! error: but gets 1
      record Tagged(value: number, tag: string?)
      local function f(...: number) return Tagged(...) end
      Tagged(1)
      Tagged() --! error: at least 1 argument,
      Tagged(1, "", 3) --! error: at most 2 arguments`));

  test("may leave out fields that have no type", () =>
    expectMarked(`
      record Loose = { a, b: any, c: Elsewhere }
      record Pair(a, b)
      Loose {} Pair(1)
      Loose { d = 1 } --! error
      Pair(1, 2, 3) --! error`));

  test("looks inside fields", () =>
    withRecords(`
      record Team = { lead: Person, members: { Person }, home: { at: Point, name: string? }, kind: "red" | "blue", score: (number) -> number }
      local function team(team: Team, text: string, maybe: Person?)
        team.lead = p --! error: field 'lead' of Team must be Person, but is Point
        team.lead = maybe
        team.lead = { name = "Al", age = 1 } --! error: but is table
        team.lead = Person --! error: but is the shape of Person
        team.lead.age = "old" --! error
        team.members = { bob, p } --! error: the element must be Person?, but is Point
        team.members[1] = nil
        team.members[1] = p --! error
        team.home = { at = p }
        team.home = {} --! error: missing field 'at'
        team.home = { at = p, name = 1 } --! error
        team.kind = "red"
        team.kind = text
        team.kind = "green" --! error: must be "red" | "blue", but is "green"
        team.score = function(n) return n end
        team.score = function(n: string) return 1 end --! error
        team.score = 1 --! error
      end`));
});

describe("fields", () => {
  test("are read and written by their names", () =>
    withRecords(`
      print(p.z) --! error: unknown field 'z' in record Point
      p.z = 1 --! error: unknown field 'z'
      p.z += 1 --! error
      print(p["z"]) --! error
      print(p[1]) --! error: has only named fields
      print(p["x"], p[key], (p :: any).z, Point.z)
      p.x = "one" --! error: field 'x' of Point must be number
      p["x"] = "one" --! error
      p.x ..= "one" --! error
      p.x += 1
      p.x, bob.email = 1, nil
      p.x, p.y = 1, nil --! error
      local text: string = p.x --! error: 'text' must be string, but is number
      local total: string = p:sum() --! error
      print(Point.origin().z) --! error
      print(p:scale(2).z) --! error`));

  test("need to be in only one member of a union", () =>
    withRecords(`
      local either: Point | Person, maybe: Point?, open: Point | { z: number } = ...
      print(either.x, either.name, open.z)
      print(either.z) --! error
      print(maybe.z) --! error`));

  test("are not known for a variable that changes", () =>
    withRecords(`
      local thing = p
      thing = bob
      print(thing.name)
      local holder = { thing = p }
      local function change(target) target.thing = bob end
      print(holder.thing.name)
      record Swapped(a)
      Swapped = Person
      print(Swapped { name = "", age = 1 }.name)`));
});

describe("methods", () => {
  test("have the record as self", () =>
    withRecords(`
      function Point:wrong(): string
        self.x = "one" --! error
        print(self.z) --! error
        self.sum() --! error: use ':' instead of '.'
        local person: Person = self --! error
        return self.x --! error: the result must be string
      end
      function Point.explicit(self: Point) return self.z end --! error
      function Point.untyped(self) return self.z end
      function Point.__add(left: Point, right: Point) return Point(0, 0) end
      function Point:__mul(other)
        if type(self) == "number" then return Point(self, self) end
      end
      record Button = { click: (Point) -> () }
      Button { click = function(at) print(at.z) end } --! error
      print((p + p).z) --! error`));

  test("are in the shape, and not among the fields", () =>
    withRecords(`
      p.scale(2) --! error: that is a method, so use ':' instead of '.'
      p.sum(p) --! error: use ':' instead of '.'
      pcall(p.sum, p) --! error: the shape has it, as Point.sum
      p.origin() --! error: as Point.origin
      Point.sum(p) Point.scale(p, 2) pcall(Point.sum, p)
      Point.sum() --! error: use ':' instead of '.'
      Point.sum(bob) --! error: needs Point as its first argument, but gets Person
      Point:sum() --! error: self of 'sum' must be Point
      function Point:new() return Point(0, 0) end
      Point:new()
      p:missing() --! error: unknown method 'missing' in record Point
      record Button = { click: (self: Button) -> () }
      local button: Button = ...
      button.click(button)
      button.click(1) --! error: argument 1 of 'click' must be Button
      button:click() --! error: that is a field`));

  test("take the arguments that they declare", () =>
    withRecords(`
      p:scale(2) p:scale(2, true) p:scale(...) p:sum(unknown())
      p:scale() --! error: 'scale' takes at least 1 argument, but gets 0
      p:scale("2") --! error: argument 1 of 'scale' must be number
      p:sum(1) --! error: takes 0 arguments, but gets 1
      Point.scale(p, "2") --! error: argument 2
      Point.origin(1) --! error
      Point:origin()`));

  test.each([
    "mixIn(Point)",
    "for name, method in methods do Point[name] = method end",
    "setmetatable(Point, { __index = Base })",
    "local function extend(shape) function shape:extra() end end",
    "for _, shape in { Point, Person } do shape.extra = print end",
    "getmetatable(p).extra = print",
  ])("may be added by %s", (addition) => withRecords(`${addition}\np:extra()`));
});

describe("a record as a value", () => {
  test("is passed, assigned and returned", () =>
    withRecords(`
      local function move(point: Point, ...: Point): Point
        if point.x > 1 then return bob end --! error: the result must be Point, but is Person
        if point.x > 2 then return end --! error: but is nil
        return if point.y > 0 then point else 1 --! error
      end
      move(p, p) move(unknown)
      move(bob) --! error: argument 1 of 'move' must be Point, but is Person
      move(p, p, bob) --! error: argument 3
      move({ x = 1, y = 2 }) --! error
      move() --! error: at least 1 argument
      local a: Point = bob --! error: 'a' must be Point, but is Person
      local b: Point?, c: Point | Person, d: any = nil, bob, p
      b = bob --! error
      c = 1 --! error
      local n: number = p --! error
      local list: { Point } = { p, bob } --! error
      local people: { Person } = list --! error
      local maybe: Person? = b --! error
      local holder: { at: Point } = {}
      holder.at = bob --! error
      local callback: (Person) -> () = move --! error`));

  test("is not needed for other mismatches, which are left alone", () =>
    expectMarked(`
      local n: number = "one"
      local function f(text: string): boolean return 1 end
      f(1) f() f("", 2)`));

  test("differs from another with the same fields", () =>
    withRecords(`
      record Size(x: number, y: number)
      local size: Size = p --! error
      do
        record Point(x: number, y: number)
        local inner: Point = p --! error: different declarations
        function Point:flip() end
        Point.flip(p) --! error: different declarations
      end`));

  test("may be declared again under the same name", () =>
    expectMarked(`
      record Item(a)
      local first: Item = Item(1)
      record Item(b)
      local second: Item = Item(1)
      print(first.a, second.b)
      print(second.a) --! error`));

  test("satisfies a table type that its fields and methods fit", () =>
    withRecords(`
      type Writer = { write: (Writer, string) -> () }
      record Printer = {}
      function Printer:write(text: string) end
      record Counter = {}
      function Counter:write(count: number) end
      record Needy = {}
      function Needy:write(text: string, more: number) end
      record Hook = { write: (Writer, string) -> () }
      local a: Writer, b: Writer = Printer {}, Hook { write = print }
      local c: Writer = Counter {} --! error: its 'write' is
      local d: Writer = Needy {} --! error
      local e: Writer = p --! error: must be Writer, but is Point: it has no 'write'
      local f: { x: number, z: number? }, g: {}, h: { [string]: number } = p, p, p
      local i: { x: string } = p --! error: its 'x' is number, not string
      local j: { sum: (any) -> string } = p --! error
      local k: { x: number } & { sum: (self: any) -> number } = p
      local l: { number } = p --! error
      local m: Printer = b --! error
      if typeof(a) == "$Printer" then local printer: Printer = a end
      type Chain = { next: Chain?, value: number }
      record Link = { next: Link?, value: number }
      record Word = { next: Word?, value: string }
      local n: Chain = Link { value = 1 }
      local o: Chain = Word { value = "" } --! error`));
});

describe("a generic record", () => {
  const BOX = `${RECORDS}
    record Box<T> = { value: T }
    record Pair<A, B = string>(first: A, second: B)
    function Box:get(): T return self.value end
    function Box:holds(value: T) end
  `;

  test("takes its arguments from where it goes", () =>
    expectMarked(`${BOX}
      local a: Box<number> = Box { value = 1 }
      local b: Box<number> = Box { value = "one" } --! error: field 'value' of Box must be number
      local c: Box<number> = Box {} --! error: missing field 'value' in record Box<number>
      local d: Box<number?>, e: Box<number | string> = Box {}, Box { value = 1 }
      local f: Box<Box<Point>> = Box { value = Box { value = bob } } --! error
      local g: Pair<number> = Pair(1, 2) --! error: field 'second'
      local h: Box<string> = a --! error: must be Box<string>, but is Box<number>
      a.value = "one" --! error
      a:holds("one") --! error
      print(f.value:get().z) --! error
      local function wrap<T>(value: T): Box<T> return Box { value = value } end
      print(wrap(p).value.z) --! error`));

  test("takes them from fields that are never written", () =>
    expectMarked(`${BOX}
      local box = Box { value = p }
      print(box.value.z) --! error
      local other: Box<Person> = box --! error
      local pair = Pair(1, 2)
      pair.first = "one"
      local first: string = pair.first
      local empty: Box<number?> = (function() return Box {} end)()`));
});

describe("across modules", () => {
  const modules = {
    a: `export record R = { n: number } function R:get() return self.n end`,
    b: `local A = require("a") export type R = A.R return { R = A.R }`,
    c: `local A = require("a") export type R = A.R export function take(r: R) end`,
    twin: `export record R = { n: number } return { make = function() return R { n = 1 } end }`,
  };

  test("a record is the same however it is reached", () =>
    expectMarked(
      `local B, C, Twin = require("b"), require("c"), require("twin")
      local r: B.R = B.R { n = 1 }
      local same: C.R = r
      C.take(r)
      C.take(Twin.make()) --! error: different declarations
      local twin: Twin.R = r --! error
      local R = require("a").R
      R { m = 1, n = 1 } --! error
      r.get() --! error: use ':' instead of '.'`,
      modules,
    ));

  test("any module may add methods", () =>
    expectMarked(
      `local A = require("a")
      require("more")
      local r = A.R { n = 1 }
      r:twice()
      r:twice(1) --! error
      r:thrice() --! error`,
      {
        ...modules,
        more: `local R = require("a").R
          function R:twice() return self.m end --! error
          return nil`,
      },
    ));
});
