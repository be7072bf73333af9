import { expect, test } from "vitest";
import { failureOf, onEveryTier } from "./support.ts";

class Point {
  secret = "hidden";
  id = 1;
  constructor(x) {
    this.x = x;
  }
  move(by) {
    this.x += by;
    return this;
  }
  undeclared() {}
}
class Pixel extends Point {}

const POINT = {
  methods: { move: true, later: async (point) => point.x },
  properties: { x: "write", id: "read", double: { get: (point) => 2 * point.x } },
  operators: {
    add: (left, right) => new Point((left.x ?? left) + (right.x ?? right)),
    unm: (point) => new Point(-point.x),
    eq: (left, right) => left.x === right.x,
    lt: (left, right) => left.x < right.x,
    len: (point) => point.x,
    call: (point, factor) => point.x * factor,
    tostring: (point) => `(${point.x})`,
  },
};

onEveryTier("host classes", (create) => {
  async function setUp() {
    const vm = await create();
    const point = new Point(1);
    vm.defineClass(Point, POINT);
    vm.globals.set("p", point).set("same", point);
    return { vm, point, all: (list) => vm.run(`return ${list}`, { all: true }) };
  }

  test("methods, properties and operators work", async () => {
    const { vm, point, all } = await setUp();
    expect(vm.run("p.x = 4 for _ = 1, 30 do p:move(1):move(-1) end return p:move(1)")).toBe(point);
    expect(all("p.x, p.id, p.double, type(p), typeof(p)")).toEqual([5, 1, 10, "userdata", "Point"]);
    expect(all("tostring(1 + -p), #p, p(3), p < p + 1, p == p + 0")).toEqual([
      "(-4)",
      5,
      15,
      true,
      true,
    ]);
    expect(all("rawequal(p, same)")).toEqual([true]);
    expect(await vm.runAsync("return p:later()")).toBe(5);
  });

  test("nothing undeclared can be reached", async () => {
    const { vm, all } = await setUp();
    const names = ["secret", "undeclared", "constructor", "__proto__", "toString", "methods"];
    for (const name of names) {
      expect(all(`p.${name}`)).toEqual([undefined]);
      expect(failureOf(() => vm.run(`p.${name} = 1`)).message).toContain(`no property '${name}'`);
    }
    expect(all("getmetatable(p), p[1]")).toEqual(["The metatable is locked", undefined]);
    expect(failureOf(() => vm.run("p.id = 2")).message).toBe(
      "script:1: property 'id' of Point is read-only",
    );
    expect(failureOf(() => vm.run("p.move({}, 1)")).message).toContain("call it with ':'");
    expect(failureOf(() => vm.run("return p * 2")).message).toContain("on Point and number");
  });

  test("a metamethod taken from the stack works on no other class", async () => {
    const { vm } = await setUp();
    class Vault {
      x = "secret";
    }
    vm.defineClass(Vault);
    const source = `local _, assign = xpcall(function() p.id = 0 end, function() return debug.info(2, "f") end)
      assign(p, "x", 5)
      assign(..., "x", "stolen")`;
    const error = failureOf(() => vm.run(source, { args: [new Vault()] }));
    expect([error.line, error.message]).toEqual([3, expect.stringContaining("needs a Point")]);
  });

  test("a subclass inherits, and may add", async () => {
    const { vm, all } = await setUp();
    vm.globals.set("plain", new Pixel(2));
    vm.defineClass(Pixel, { methods: { shine: () => "bright" } });
    vm.globals.set("pixel", new Pixel(3));
    expect(all("typeof(plain), typeof(pixel), pixel:move(1).x, pixel:shine(), p.shine")).toEqual([
      "Point",
      "Pixel",
      4,
      "bright",
      undefined,
    ]);
  });

  test("a bad declaration is refused", async () => {
    const { vm } = await setUp();
    expect(() => vm.defineClass(Point)).toThrow("already defined");
    expect(() => vm.defineClass(Pixel, { operators: { mode() {} } })).toThrow('operator "mode"');
    expect(() => vm.defineClass(Pixel, { properties: { y: true } })).toThrow("Pixel.y must be");
    expect(() => vm.defineClass(Pixel, { methods: ["move"] })).toThrow("must be declared as true");
  });
});
