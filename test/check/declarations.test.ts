import { describe, expect, test } from "vitest";
import { check, Luau, Vector } from "../../src/index.ts";
import { command } from "../cli/support.ts";
import { expectMarked } from "./support.ts";

const DECLARATIONS = `
  type Side = "red" | "blue"
  declare extern type Unit with
    read name: string
    hp: number
    ["odd name"]: boolean
    function hurt(self, amount: number, source: Unit?): boolean
    @deprecated function old(self, ...: string)
  end
  declare extern type Boss extends Unit with
    phase: number
  end
  declare class Bag
    [string]: number
  end
  declare unit: Unit
  declare boss: Boss
  declare bag: Bag
  declare class: number
  declare world: { find: @checked (side: Side) -> { Unit } }
  @checked declare function enrage(boss: Boss)
  declare function first<T>(list: { T }): T
  export type HostModules = { ["@game"]: { leader: Boss } }
`;

describe("with declarations", () => {
  const expectFound = (source) => expectMarked(source, {}, DECLARATIONS);

  test("methods, arguments and properties of the host are checked", () => {
    expectFound(`
      unit:hurt(1, boss)
      unit.hp += 1
      unit.hurt(1) --! error: use ':' instead of '.'
      boss.hurt(1) --! error: use ':' instead of '.'
      unit:hurt("1") --! error: argument 1 of 'hurt' must be number, but is string
      unit:hurt() --! error: 'hurt' takes at least 1 argument, but gets 0
      unit:old("a", 2) --! error: argument 2 of 'old' must be string
      boss.hp = "lots" --! error: field 'hp' must be number, but is string
      boss.name = "Bo" --! error: property 'name' of Boss is read-only
      unit["odd name"] = 1 --! error: must be boolean
      print(unit.hpp) --! warning: Unit has no member 'hpp'
      boss:hrut() --! warning: Boss has no member 'hrut'
      world.find("green") --! error: must be Side
      enrage(5) --! error: must be Boss, but is number
    `);
  });

  test("types come through globals, results, annotations and modules", () => {
    expectFound(`
      for _, found in world.find("red") do found.hurt(1) end --! error: use ':'
      first({ boss }).phase = "two" --! error: must be number
      local function heal(target: Unit) target.hp = true end --! error: must be number
      require("@game").leader.hurt(1) --! error: use ':'
    `);
  });

  test("what may be right is left alone", () => {
    expectFound(`
      bag.swords += 1
      enrage(unit)
      local function fight(foe: Unit)
        if typeof(foe) == "Boss" then print(foe.phase) end
      end
      local unit = { name = 1 }
      unit.name = 2
      require("@other").anything()
    `);
  });
});

test.each([
  ["declare function f(x)", "All declaration parameters must be annotated"],
  ["declare function f(...)", "All declaration parameters must be annotated"],
  ["declare extern type T with function f() end", "'self' must be present"],
  ["declare extern T with end", "Expected 'type'"],
  ["declare extern type T x: number end", "Expected 'with'"],
  ["declare extern type T with x: number", "Expected 'end'"],
  ["declare x = 1", "Expected ':'"],
])("%s is a syntax error", (declarations, words) => {
  expect(check("", { declarations })).toMatchObject([
    { file: "declarations.d.luau", message: expect.stringContaining(words) },
  ]);
});

test("a script cannot declare, and a type that extends itself is no obstacle", () => {
  expect(check("declare x: number")[0].message).toContain("Incomplete statement");
  const declarations = "declare extern type T extends T with end declare t: T";
  expect(check("t.x = t:f(t)", { declarations })).toEqual([]);
});

test("the command uses the declarations among its files", () => {
  const files = { "mods/a.luau": "unit.hurt(1)", "mods/game.d.luau": DECLARATIONS };
  for (const paths of [["mods"], Object.keys(files)]) {
    const { status, stdout } = command(["check", "--json", ...paths], { files });
    expect([status, JSON.parse(stdout)]).toMatchObject([1, [{ file: "./mods/a.luau", line: 1 }]]);
  }
});

describe("vm.declarations", () => {
  class Unit {}
  class Boss extends Unit {}
  const method = (type) => ({ type, call() {} });

  function setUp() {
    const vm = Luau.createSync();
    vm.defineClass(Unit, {
      properties: { hp: { access: "write", type: "number" }, id: "read", 'say "é"': "read" },
      methods: {
        hurt: method("(amount: number, (() -> ())?, ...string) -> (boolean, Unit)"),
        pick: method("<T, Rest...>(list: { T }, Rest...) -> T"),
        end: method("(Point) -> ()"),
        wave() {},
      },
      operators: { add() {}, lt() {}, len() {}, call() {}, index() {}, newindex() {}, iter() {} },
    });
    vm.defineClass(Boss, { name: "Big Boss", methods: { roar: method("() -> ()") } });
    vm.defineClass(class {}, { name: "Unit" });
    vm.defineClass(Date, { byValue: Number });
    const world = { units: [new Unit(), new Boss()], find() {}, byId: new Map([["a b", 1n]]) };
    world.self = world;
    vm.globals.set("world", world).set("up", new Vector(0, 1)).set("not a name", 1);
    vm.globals.set("mixed", [1, () => {}, vm.createBuffer(1)]).set("none", {});
    vm.run("object = setmetatable({}, {})");
    vm.registerModule("@game/rules", { start() {}, title: "Arena" });
    return vm;
  }
  const types = {
    "world.find": "(name: string) -> Unit?",
    "@game/rules.start": "(number) -> ()",
    onTick: "(number) -> ()",
  };

  // Upstream's parser accepts this sample in its mode for declarations.
  test("writes classes, globals and modules", async () => {
    await expect(setUp().declarations({ types })).toMatchFileSnapshot("sample.d.luau");
  });

  test("writes what the checker reads", () => {
    expectMarked(
      `world.find("Ada"):hurt("3") --! error: must be number
      require("@game/rules").start("now") --! error: must be number
      world.units[1]:wave(object.anything, none[1])`,
      {},
      setUp().declarations({ types }),
    );
  });

  test("refuses a type that fits nothing, and leaves the VM as it was", () => {
    const vm = setUp();
    const other = Luau.createSync().load("return 5");
    vm.globals.set("other", other);
    expect(() => vm.declarations({ types: { "world.fnid": "any" } })).toThrow('"world.fnid"');
    expect(() => vm.declarations({ types: { up: "->" } })).toThrow("the type of up is not Luau");
    expect([other(), vm.run("return #world.units")]).toEqual([5, 2]);
  });
});
