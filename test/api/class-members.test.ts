import { describe, expect, test } from "vitest";
import { Luau, Vector } from "../../src/index.ts";
import { failureOf, onEveryTier } from "./support.ts";

class Unit {
  hp = 10;
  calls = [];
  hurt(...args) {
    this.calls.push(args);
  }
}
class Boss extends Unit {}

onEveryTier("members of classes", (create) => {
  async function setUp(definition) {
    const vm = await create();
    const unit = new Unit();
    vm.defineClass(Unit, definition);
    vm.defineClass(Boss);
    vm.globals.set("unit", unit).set("boss", new Boss());
    return { vm, unit, errorOf: (code) => failureOf(() => vm.run(code)).message };
  }

  test("a computed key and the host reach the same members", async () => {
    const { vm, unit } = await setUp({ properties: { hp: "write" }, methods: { hurt: true } });
    vm.run(`local hp, hurt = ... for _ = 1, 30 do unit[hp] += 1 end unit[hurt](unit, 1)`, {
      args: ["hp", "hurt"],
    });
    expect([unit.hp, unit.calls]).toEqual([40, [[1]]]);
  });

  test("a hot access goes on to meet other classes, other members and tables", async () => {
    class Wall {
      height = 3;
      hp = 7;
    }
    class Ghost {}
    const { vm, unit, errorOf } = await setUp({ properties: { hp: "write" } });
    vm.defineClass(Wall, { properties: { height: "read", hp: "write" } });
    vm.defineClass(Ghost, { methods: { hp: () => 1 } });
    const wall = new Wall();
    vm.globals.set("wall", wall).set("ghost", new Ghost());
    vm.run(`function read(target) return target.hp end
      function heal(target) target.hp += 1 end
      for _ = 1, 100 do heal(unit) read(unit) end`);
    expect(vm.run("heal(wall) heal(boss) return read(wall) + read(boss)")).toBe(19);
    expect(vm.run("local t = {hp = 1} heal(t) return read(t) + read(ghost)(ghost)")).toBe(3);
    expect(errorOf("heal(newproxy())")).toMatch("attempt to index userdata with 'hp'");
    expect([unit.hp, wall.hp]).toEqual([110, 8]);
  });

  test("an accessor may fail, or use the VM, at any depth", async () => {
    const get = (unit) => {
      if (unit.hp < 0) throw new Error("dead");
      return vm.run("return select('#', table.unpack(table.create(3000, 1)))");
    };
    const { vm, unit, errorOf } = await setUp({
      properties: { hp: "write", deep: { get, set: (_, value) => void value() } },
    });
    const sum = `local function down(n) return if n == 0 then 0 else unit.hp + down(n - 1) end
      local a, b = 1, 2
      unit.deep = function() b += unit.deep end
      return a + unit.deep + b + down(1000)`;
    expect(vm.run(sum)).toBe(16_003);
    unit.hp = -1;
    expect(errorOf("\nreturn unit.deep")).toBe("script:2: dead");
    expect(vm.run("return pcall(function() return unit.deep end)")).toBe(false);
  });

  test("a script can wait for a getter, or for index", async () => {
    const { vm } = await setUp({
      properties: { later: { get: async (unit) => unit.hp } },
      operators: { index: async (_, key) => key.length },
    });
    const source = "local sum = 0 for _ = 1, 30 do sum += unit.later + unit.four end return sum";
    expect(await vm.runAsync(source)).toBe(420);
  });

  test("one place may meet methods, properties and other userdata", async () => {
    const { vm } = await setUp({
      properties: { hp: "read" },
      methods: { size: (unit) => unit.hp },
    });
    class Box {
      size = () => 1;
    }
    vm.defineClass(Box, { properties: { size: "read" } });
    const source = `local proxy = newproxy(true)
      getmetatable(proxy).__index = { size = function() return 100 end }
      local sum = 0
      for _, thing in { unit, proxy, boss, ... } do
        for _ = 1, 30 do sum += thing:size() end
      end
      return sum`;
    expect(vm.run(source, { args: [new Box()] })).toBe(30 * 121);
  });

  test("an accessor is held to the call's limits, and can end it", async () => {
    const { vm } = await setUp({
      properties: { stop: { get: () => vm.abort(new Error("halt")) } },
    });
    expect(() => vm.run("while true do pcall(function() return unit.stop end) end")).toThrow(
      "halt",
    );
  });

  test("a property's type is checked before it is assigned", async () => {
    const seen = [];
    const { vm, unit, errorOf } = await setUp({
      properties: {
        hp: { access: "write", type: "number" },
        side: { get() {}, set: (_, side) => seen.push(side), type: `"red" | "blue" | false` },
      },
    });
    vm.run(`for _ = 1, 30 do unit.hp += 1 end unit.side = "red" unit.side = false`);
    const hp = "script:1: invalid value for property 'hp' of Unit (number expected, got string)";
    expect([errorOf(`unit.hp = "5"`), errorOf(`unit[("HP"):lower()] = "5"`)]).toEqual([hp, hp]);
    expect(errorOf(`boss.hp = nil`)).toContain("of Boss (number expected, got nil)");
    expect(errorOf(`unit.side = "green"`)).toContain(
      `("red" | "blue" | false expected, got string)`,
    );
    expect(errorOf(`unit.side = true`)).toContain("got boolean");
    expect([unit.hp, seen]).toEqual([40, ["red", false]]);
  });

  test("arguments are checked, and those without a type are dropped", async () => {
    const { vm, unit, errorOf } = await setUp({
      methods: {
        hurt: { type: "(amount: number, source: Unit?) -> ()" },
        walk: { type: "(self: Unit, ...vector) -> number", call: (_, ...steps) => steps.length },
        keep: { type: "<T>(T, { T }, () -> (), Point) -> ()", call() {} },
      },
    });
    vm.run("unit:hurt(1) unit:hurt(2, boss, 'extra') unit:hurt(3, nil)");
    expect(unit.calls).toEqual([[1], [2, expect.any(Boss)], [3, undefined]]);
    expect(vm.run("return unit:walk(...)", { args: [new Vector(1, 2), new Vector(3, 4)] })).toBe(2);
    vm.run("record Point(x) unit:keep(nil, {}, print, Point(1))");

    expect(errorOf("unit:hurt()")).toBe(
      "script:1: missing argument #2 to 'hurt' (number expected)",
    );
    expect(errorOf("unit:hurt(1, newproxy())")).toContain(
      "#3 to 'hurt' (Unit? expected, got userdata)",
    );
    expect(errorOf("record Unit(hp) unit:hurt(1, Unit(1))")).toContain("invalid argument #3");
    expect(errorOf("unit:walk(vector.one, 1)")).toContain(
      "#3 to 'walk' (vector expected, got number)",
    );
    expect(errorOf("unit:keep(1, 2)")).toContain("({ T } expected, got number)");
    expect(unit.calls).toHaveLength(3);
  });

  test("index and newindex get the keys that are not declared", async () => {
    const extras = new Map();
    const { vm, errorOf } = await setUp({
      properties: { hp: "read" },
      methods: { hurt: true },
      operators: {
        index: (_, key) => extras.get(key),
        newindex: (_, key, value) => void extras.set(key, value),
      },
    });
    const source = `unit.mana, unit[1], unit.cast = 0, "first", function(self) return self.hp end
      for _ = 1, 30 do unit.mana += 1 end
      return unit.mana, boss[1], unit:cast(), unit.calls`;
    expect(vm.run(source, { all: true })).toEqual([30, "first", 10, undefined]);
    expect(errorOf("unit.hp = 1")).toContain("read-only");
    expect(errorOf("unit.hurt = 1")).toContain("no property 'hurt'");
    expect(extras.size).toBe(3);
  });

  test("iter gives what a for loop visits", async () => {
    const { vm, unit, errorOf } = await setUp({ operators: { iter: (self) => self.entries } });
    const loop =
      "local seen = '' for key, value in unit do seen ..= `{key}={value} ` end return seen";
    const visit = (entries) => ((unit.entries = entries), vm.run(loop));
    expect(visit(["a", "b"])).toBe("1=a 2=b ");
    expect(visit(new Set([5]))).toBe("1=5 ");
    expect(visit(new Map([[true, 1]]))).toBe("true=1 ");
    expect(visit({ x: 1, y: undefined })).toBe("x=1 y=nil ");
    expect(visit(["a"].entries())).toBe("0=a ");
    unit.entries = ["a"].values();
    expect(errorOf(loop)).toContain("not of [key, value] pairs");
    unit.entries = 5;
    expect(errorOf(loop)).toContain("iter of Unit must give an array");
  });

  test("a declared method that is missing is named", async () => {
    const { errorOf } = await setUp({ methods: { explode: true } });
    expect(errorOf("unit:explode()")).toBe(
      "script:1: Unit declares the method 'explode', but has none",
    );
  });
});

describe("defineClass", () => {
  const define = (type, definition) => () => Luau.createSync().defineClass(type, definition);

  test.each([
    [{ methods: { hrut: true } }, "Boss has no method 'hrut'; did you mean 'hurt'?"],
    [{ methods: { Hurt: { type: "() -> ()" } } }, "did you mean 'hurt'?"],
    [{ properties: { hpp: "read" } }, "Boss has no property 'hpp'; did you mean 'hp'?"],
    [{ properties: { cals: { access: "write" } } }, "did you mean 'calls'?"],
    [{ properties: { hp: { access: "write", tpye: "number" } } }, '"tpye"'],
    [
      { properties: { hp: { access: "write", type: "int" } } },
      "Boss.hp has the unknown type 'int'",
    ],
    [{ properties: { hp: { access: "read", type: "number |" } } }, "type of Boss.hp is not Luau"],
    [
      { properties: { hp: { access: "read", type: "number print()" } } },
      "one type and nothing else",
    ],
    [{ properties: { hp: { access: "read", type: Number } } }, "must be a string"],
    [{ methods: { hurt: { type: "number" } } }, 'must be like "(amount: number) -> boolean"'],
  ])("refuses %j", (definition, message) => {
    expect(define(Boss, definition)).toThrow(message);
  });

  test("takes a name that is the sibling of a member", () => {
    class Body {
      posX = 0;
      slot1 = 0;
      targets = [];
    }
    const properties = { posY: "read", slot2: "read", target: "read" };
    expect(define(Body, { properties })).not.toThrow();
  });

  test("takes members that only instances or subclasses have", () => {
    class Row {
      item = 1;
      slot1 = 1;
      save = () => {};
      constructor(fields) {
        Object.assign(this, fields);
      }
    }
    const properties = { items: "read", slot2: "read", email: "write" };
    expect(define(Row, { properties, methods: { save: true, area: true } })).not.toThrow();
    expect(define(Unit, { properties: { mp: "read", call: "read", calls: "read" } })).not.toThrow();
    expect(
      define(Unit, { methods: { hrut() {} }, properties: { hpp: { get() {} } } }),
    ).not.toThrow();
  });
});
