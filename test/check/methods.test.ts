import { describe, test } from "vitest";
import { expectMarked } from "./support.ts";

const SHAPE = `
type Shape = { size: number, area: (self: Shape, scale: number) -> number, add: (self: Shape, other: Shape) -> Shape }
local s: Shape, t: Shape = ...
`;
const withShape = (source) => expectMarked(SHAPE + source);

describe("a method that a type declares", () => {
  test("needs its own type as the first argument", () =>
    withShape(`
      s.area(2) --! error: method 'area' needs Shape as its first argument, but gets number; use ':' instead of '.'
      s.area() --! error: but gets none; use ':' instead of '.'
      s.area "two" --! error
      s.area { 1, 2 } --! error
      s.area(nil) --! error
      s.area(function() end) --! error
      s.area(s.size * 2 + 1) --! error
      s.area(#t) --! error
      s.area(\`{t}\`) --! error
      s.area(math.floor(x)) --! error
      s.area(t:area(1)) --! error
      s.area(if x then 1 else 2) --! error
      s.area(x and 1 or 2) --! error
      s["area"](2) --! error
      local other: { name: string }, list: { Shape } = ...
      s.area(other) --! error
      s.area(list) --! error
      local options = { scale = 2 }
      s.area(options) --! error
      s:area(2)`));

  test("is doubtful with an argument that fits", () =>
    withShape(`
      s.add(t) --! warning: consider using ':' instead of '.'
      s.area(s, 2) --! warning
      s.add(t:add(t)) --! warning
      local more: Shape & { name: string } = ...
      s.add(more) --! warning
      s:add(t)`));

  test("may be passed as a value", () =>
    withShape(`
      pcall(s.area, s, 2)
      local area = s.area
      area(s, 2)
      local kept = { area = s.area }
      kept.area(s, 2)
      print(s.area == t.area)`));

  test("is left alone when the argument is not known", () =>
    withShape(`
      local function f(untyped, a: any, u: unknown, e: Elsewhere, either: Shape | number)
        s.area(untyped) s.area(a) s.area(u) s.area(e) s.area(global) s.area(untyped())
        s.area(either) s.area(untyped * 2) s.area(2 :: any) s.area(untyped or 2)
      end
      local changing = 2
      changing = s
      s.area(changing)`));

  test("has a first parameter that is named self and has the enclosing type", () =>
    withShape(`
      type Other = {
        unnamed: (Other, number) -> (),
        misnamed: (this: Other) -> (),
        foreign: (self: Shape) -> (),
        untyped: (self: any) -> (),
        optional: (self: Other?) -> (),
        second: (n: number, self: Other) -> (),
        inner: { outer: (self: Other) -> () },
        aliased: (self: Same) -> (),
        named: Handler,
        made: Method<Other>,
        absent: ((self: Other) -> ())?,
      }
      type Same = Other
      type Handler = (self: Other) -> ()
      type Method<T> = (self: T) -> ()
      local o: Other = ...
      o.unnamed(1) o.misnamed() o.foreign(s) o.foreign() o.untyped() o.optional() o.second(1)
      o.inner.outer(o)
      o.aliased() --! error
      o.named() --! error
      o.made() --! error
      o.absent() --! error`));

  test("of a generic type repeats the type's parameters", () =>
    expectMarked(`
      type Box<T> = { value: T, get: (self: Box<T>) -> T, sum: (self: Box<number>) -> number }
      type Pair<A, B = A> = { own: (self: Pair<A, B>) -> B, swapped: (self: Pair<B, A>) -> () }
      type Signal<T...> = { fire: (self: Signal<T...>, T...) -> (), other: (self: Signal<()>) -> () }
      local n: Box<number>, s: Box<string>, p: Pair<Box<number>>, e: Signal<number, string> = ...
      n.get() --! error: needs Box<number>
      n.get(n) --! warning
      n.get(s) --! error: but gets Box<string>
      n.sum() n.sum(n) s.sum(n)
      p.own() --! error
      p.swapped()
      p:own().get() --! error
      e.fire(1, "a") --! error
      e.other()
      local function f<T>(a: Box<T>, b: Box<T>, c: T)
        a.get(b) --! warning
        a.get(c)
      end`));
});

describe("the receiver's type is found", () => {
  test("through parameters, results, fields and elements", () =>
    withShape(`
      type Scene = { main: { shape: Shape }, list: { Shape }, byName: { [string]: Shape }, make: () -> (number, Shape) }
      local function f(scene: Scene, key: string, ...: Shape): Shape
        scene.main.shape.area(2) --! error
        scene.list[1].area(2) --! error
        scene.list[#scene.list].area(2) --! error
        scene.byName.first.area(2) --! error
        scene.byName[key].area(2) --! error
        local n, made = scene.make()
        made.area(n) --! error
        local first = ...
        first.area(2) --! error
        for _, each in { ... } do each.area(2) end --! error
        table.remove(scene.list).area(2) --! error
        return s
      end
      f().area(2) --! error
      f():add(t).area(2) --! error`));

  test("for loop variables", () =>
    withShape(`
      local list: { Shape }, set: { [Shape]: boolean }, iterate: () -> () -> Shape? = ...
      for _, each in list do each.area(2) end --! error
      for i, each in ipairs(list) do each.area(i) end --! error
      for each in pairs(set) do each.area(2) end --! error
      for _, each in next, list do each.area(2) end --! error
      for each in iterate() do each.area(2) end --! error
      for _, each: Shape in unknown do each.area(2) end --! error
      for _, each in { s, t } do each.area(2) end --! error
      for i = 1, 2 do s.area(i) end --! error
      for _, each in unknown do each.area(2) end
      local custom: typeof(setmetatable({} :: { Shape }, unknown)) = ...
      for _, each in custom do each.area(2) end`));

  test("through casts, optionals, unions and intersections", () =>
    withShape(`
      type Blob = { area: (self: Blob) -> number }
      type Plain = { area: (number) -> number }
      type Named = Shape & { rename: (self: Named, string) -> () }
      local maybe: Shape?, both: Shape | Blob, mixed: Shape | Plain, named: Named = ...
      local a = (x :: Shape).area(2) --! error
      local b = (s :: any).area(2)
      if maybe then maybe.area(2) end --! error
      assert(maybe).area(2) --! error
      local c = (maybe or s).area(2) --! error
      both.area(2) --! error
      mixed.area(2)
      named.area(2) --! error
      named.rename("x") --! error
      named.rename(s) --! error
      named.add(s) --! warning`));

  test("for variables that keep their first value", () =>
    withShape(`
      local copy = s
      copy.area(2) --! error
      local later
      later = s
      later.area(2) --! error
      local changing = s
      changing = other
      changing.area(2)
      local declared: Shape = s
      declared = other
      declared.area(2) --! error
      local same: typeof(s) = ...
      same.area(2) --! error`));

  test("by the innermost declaration of a name", () =>
    withShape(`
      do local s = other s.area(2) end
      local function f(s) s.area(2) end
      local function g<Shape>(x: Shape) x.area(2) end
      local function h<T>()
        type T = Shape
        local x: T = other
        x.area(2) --! error
      end
      do
        type Shape = { area: (number) -> number }
        local x: Shape = other
        x.area(2)
        s.area(2) --! error
      end`));

  test("through generic functions and the types of callbacks", () =>
    withShape(`
      local function first<T>(list: { T }): T return list[1] end
      local function same<T>(value: T): T return value end
      local function each(visit: (Shape) -> ()) end
      first({ s }).area(2) --! error
      same(s).area(2) --! error
      same<<Shape>>(x).area(2) --! error
      same(x).area(2)
      each(function(shape) shape.area(2) end) --! error
      local made: Shape = {
        area = function(self, scale) return self.area(scale) end, --! error
      }`));

  test("when arguments are spread", () =>
    withShape(`
      local function both(): (Shape, number) return s, 1 end
      local function numbers(): ...number end
      local function nothing(): () end
      local function f(...) s.area(...) end
      local function g(...: number) s.area(...) end --! error
      s.area(both()) --! warning
      s.area(numbers()) --! error
      s.area(nothing()) --! error: gets none
      s.area(table.unpack(x))
      s.area(select(2, both()))`));
});

describe("a class", () => {
  const POINT = `
    local Point = {}
    Point.__index = Point
    function Point.new(x) return setmetatable({ x = x }, Point) end
    function Point:add(other) return Point.new(self.x + other.x) end
    function Point:length() return self.x end
    local a, b = Point.new(1), Point.new(2)
  `;

  test("has the methods that are declared with a colon", () =>
    expectMarked(`${POINT}
      a.length() --! error: method 'length' needs Point
      a.add(1) --! error
      a.add(b) --! warning
      a:add(b).length() --! error
      Point.add(a, b)
      local Alias = Point
      Alias.add(a, b)
      getmetatable(a).add(a, b)
      Point.add({ x = 1 }, b)
      Point.length() --! error
      a.new(1)
      table.sort({ a, b }, a.add)
      function Point:twice()
        self.length() --! error
        self.add(self) --! warning
        return Point.length(self)
      end`));

  test("is told from another", () =>
    expectMarked(`${POINT}
      local Money = {}
      Money.__index = Money
      function Money:add(other) end
      a.add(setmetatable({}, Money)) --! error: but gets Money
      a.add({ x = 1 }) --! error
      local Adopted = {}
      Adopted.__index = Adopted
      inherit(Adopted, Point)
      a.add(setmetatable({}, Adopted))`));

  test("may inherit", () =>
    expectMarked(`${POINT}
      local Pixel = setmetatable({}, { __index = Point })
      Pixel.__index = Pixel
      function Pixel.new()
        local self = setmetatable(Point.new(0), Pixel)
        return self
      end
      function Pixel:draw()
        Point.length(self)
        Pixel.length(self)
        self.length() --! error
      end
      local Dot = {}
      Dot.__index = Dot
      setmetatable(Dot, Pixel)
      local dot = {}
      setmetatable(dot, Dot)
      dot.draw() --! error
      dot.length() --! error
      Dot.length(dot)
      Pixel.new().draw() --! error
      a.add(dot) --! warning`));

  test("may be a global that makes itself the metatable", () =>
    expectMarked(`
      Account = { balance = 0 }
      function Account:new()
        local account = {}
        setmetatable(account, self)
        self.__index = self
        return account
      end
      function Account:deposit(amount) end
      Savings = Account:new()
      function Savings:grow() Account.deposit(self, 1) Savings.deposit(self, 1) end
      Account:new().deposit(5) --! error
      Account.new() --! error`));

  test("may come from a library", () =>
    expectMarked(`
      local Enemy = class("Enemy")
      function Enemy:hurt(amount) end
      function Enemy:fall()
        self.hurt(5) --! error
        self.inherited(5)
      end`));

  test("may be typed with typeof(setmetatable(...))", () =>
    expectMarked(`${SHAPE}
      local Stack = {}
      Stack.__index = Stack
      type Stack<T> = typeof(setmetatable({} :: { items: { T }, frame: Shape }, Stack))
      function Stack.new<T>(): Stack<T> return setmetatable({ items = {} }, Stack) end
      function Stack.push<T>(self: Stack<T>, item: T) end
      function Stack.top<T>(self: Stack<T>): T end
      function Stack.sum(self: Stack<number>) end
      function Stack:draw() self.frame.area(2) end --! error
      local shapes: Stack<Shape> = Stack.new()
      shapes.push(1) --! error
      shapes.draw() --! error
      shapes.push(shapes) --! warning
      shapes.sum()
      Stack.push(shapes, s)
      shapes.items[1].area(2) --! error
      shapes:top().area(2) --! error
      local other: setmetatable<{}, typeof(Stack)> = ...
      other.draw() --! error`));

  test("may have a declared type beside that of its instances", () =>
    expectMarked(`
      type Class = { __index: Class, new: () -> Account, merge: (self: Account, other: Account) -> () }
      type Account = typeof(setmetatable({} :: { balance: number }, {} :: Class))
      local Account: Class = {} :: Class
      Account.__index = Account
      function Account:merge(other)
        self.merge(other) --! warning
      end
      local a = Account.new()
      a.merge(1) --! error
      Account.merge(a, a)
      local function f(class: Class) class.merge(a, a) end`));

  test("may have the type of its instances", () =>
    expectMarked(`${SHAPE}
      local Square = {} :: Shape
      function Square:area(scale) return self.area(scale) end --! error
      Square.area(s, 2)
      Square.area(2) --! error`));

  test("may be named like a type that lists only data", () =>
    expectMarked(`
      type Point = { x: number }
      local Point = {}
      Point.__index = Point
      function Point.length(self: Point) end
      function Point.untyped(self) end
      function Point:add(other) end
      local a, b: Point = setmetatable({ x = 1 }, Point), ...
      a.length() --! error
      a.untyped()
      a.add(b)
      Point.length(b)`));

  test("has no say where an instance may have a function of its own", () =>
    expectMarked(`
      local Button = {}
      Button.__index = Button
      function Button:click() end
      function Button:hover() end
      function Button:focus() end
      function Button.new(click) return setmetatable({ click = click }, Button) end
      function Button:watch(hover) self.hover = hover end
      function Button:run() self.click(1) self.hover(1) end
      local button = Button.new(print)
      button.click(1) button.hover(1)
      button.focus(1) --! error
      Button.__call = function(_, ...) return Button.new(...) end`));

  test("is not needed for a table with methods", () =>
    expectMarked(`
      local game = { log = {} }
      function game.log:write(text) end
      function game.log.flush() end
      game.log.write("hello") --! error
      game.log.flush()
      local function counter()
        local self = {}
        function self:add(other) end
        return self
      end
      counter().add(1) --! error
      counter().add(counter()) --! warning
      local replaced = {}
      function replaced:run() end
      replaced.run = function() end
      replaced.run()`));
});

describe("modules", () => {
  test("export types, and export them again", () =>
    expectMarked(
      `local Shapes, Again = require("shapes"), require("again")
      local a: Shapes.Shape, b: Again.Boxed, hidden: Shapes.Hidden, lost: Lost.Shape = ...
      a.area(2) --! error
      b.value.area(2) --! error
      a.area(b.value) --! warning
      Again.shapes.unit().area(2) --! error
      hidden.f() lost.area(2) require("missing").area(2)`,
      {
        shapes: `
          export type Shape = { area: (self: Shape, scale: number) -> number }
          type Hidden = { f: (self: Hidden) -> () }
          export function unit(): Shape end
          unit().area(1) --! error`,
        again: `
          local Shapes = require("shapes")
          export type Boxed<T = Shapes.Shape> = { value: T }
          return table.freeze({ shapes = Shapes })`,
      },
    ));

  test("return classes", () =>
    expectMarked(
      `local Queue = require("queue")
      local queue = Queue.new()
      queue.push(1) --! error
      Queue.push(queue, 1)
      queue.pop = function() end
      queue.pop()
      local function require(name) end
      require("queue").push(1)`,
      {
        queue: `
          local Queue = {}
          Queue.__index = Queue
          function Queue.new() return setmetatable({}, Queue) end
          function Queue:push(item) end
          function Queue:pop() end
          return Queue`,
      },
    ));

  test("may require each other", () =>
    expectMarked(`local A = require("a") A.make().b.a.f() --! error`, {
      a: `
        local B = require("b")
        export type A = { b: B.B, f: (self: A) -> () }
        export type Loop = B.Loop
        export function make(): A end
        export const again = B.again`,
      b: `
        local A = require("a")
        export type B = { a: A.A }
        export type Loop = A.Loop
        export const again = A.again
        local loop: Loop = again
        loop.f() again.f()
        A.make().f() --! error`,
    }));
});
