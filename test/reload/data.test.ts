import { expect, test } from "vitest";
import { failureOf } from "../api/support.ts";
import { atEveryLevel } from "./support.ts";

atEveryLevel("a reloaded module's data", (start) => {
  test("keeps its values by name, even if it is moved, edited or no longer assigned", async () => {
    const game = await start(`
      local count = 0
      local names = {}
      local state = { score = 0 }
      return { add = function(name) count += 1 state.score += 5 table.insert(names, name) end }`);
    game.run("M.add('a') M.add('b')");
    const { kept } = game.vm.reload(
      "m",
      `local state = { score = 0 }
      local names = { "seed" }
      local count = 100
      return { get = function() return count, #names, names[1], state.score end }`,
    );
    expect(game.get("M.get()")).toEqual([2, 2, "a", 10]);
    expect(kept).toEqual(["names[1]", "count"]);
    game.run("M.add('c')");
    expect(game.get("M.get()")).toEqual([3, 3, "a", 15]);
  });

  test("takes edited fields unless the game has changed them", async () => {
    const game = await start(`
      local MAX = 100
      local M = { speed = 5, score = 0, gone = 1, used = 1, hero = { hp = MAX, most = MAX, at = vector.zero } }
      M.title = "old"
      M.level = 1
      return M`);
    game.run(
      "M.score = 7 M.used = 2 M.level = 3 M.hero.hp = 70 M.hero.at = vector.one S.hero = M.hero",
    );
    const result = game.edit(
      "MAX = 100",
      "MAX = 200",
      "speed = 5",
      "speed = 6",
      "score = 0",
      "score = 1, lives = 3",
      "gone = 1, used = 1,",
      "",
      '"old"',
      '"new"',
      "level = 1",
      "level = 2",
      "vector.zero",
      "vector.create(1, 2, 3)",
    );
    expect(game.get("M.speed, M.score, M.lives, M.gone, M.used, M.title, M.level")).toEqual([
      6,
      7,
      3,
      undefined,
      2,
      "new",
      3,
    ]);
    expect(game.get("S.hero.hp, S.hero.most, S.hero.at.z")).toEqual([70, 200, 1]);
    expect(result).toEqual({
      replaced: ["MAX", "M.speed", "M.hero.most", "M.title"],
      added: ["M.lives"],
      kept: ["M.score", "M.hero.hp", "M.hero.at", "M.level"],
      unmatched: ["M.gone", "M.used"],
    });
  });

  test("of a file without functions is edited in place, after any collection", async () => {
    const game = await start("return { waves = { 1, 2, 3 }, boss = { hp = 10 }, ['a b'] = 1 }");
    game.vm.collect();
    game.edit("1, 2, 3", "1, 4", "hp = 10", "hp = 20", "] = 1", "] = 2");
    game.vm.collect();
    game.edit("hp = 20", "hp = 30");
    expect(game.get("table.concat(M.waves), M.boss.hp, M['a b']")).toEqual(["14", 30, 2]);
  });

  test("is the new result, if that is no table", async () => {
    const game = await start("return 1");
    game.edit("1", "2");
    expect(game.get("require('m')")).toEqual([2]);
  });

  test("is computed again from what has been edited, and only then", async () => {
    const game = await start(`
      local SIZE = 2
      local function make(size) print("made") return table.create(size, 0) end
      local world = make(SIZE)
      local LOOKUP = make(SIZE)
      local WAVES = { 1, 2 }
      local count = #WAVES
      local sum = 0
      for _, wave in WAVES do sum += wave end
      return function() return #world, #LOOKUP, count, sum end`);
    game.printed();
    game.edit("#world", "#world + 0");
    expect(game.printed()).toEqual([]);
    game.edit("SIZE = 2", "SIZE = 3", "{ 1, 2 }", "{ 1, 2, 3 }", "+= wave", "+= 2 * wave");
    expect([game.printed(), game.get("M()")]).toEqual([["made"], [2, 3, 3, 12]]);
  });

  test("that nothing had kept is made again when a function comes to need it", async () => {
    const game = await start(`
      local squares = {}
      for n = 1, 3 do squares[n] = n * n end
      table.insert(squares, 16)
      local last = squares[#squares]
      return function() return last end`);
    game.edit("return last", "return table.concat(squares, ' ')");
    expect(game.get("M()")).toEqual(["1 4 9 16"]);
  });

  test("takes a value of another kind", async () => {
    const game = await start("local n = 0 return function() n += 1 return n end");
    game.run("M()");
    game.edit("n = 0", "n = { 5 }", "n += 1 return n", "n = n return n[1]");
    expect(game.get("M()")).toEqual([5]);
  });

  test("is patched though it is frozen or strict, and stays so", async () => {
    const game = await start(`
      local Kind = setmetatable({ A = 1 }, { __newindex = function() error("strict") end })
      local M = { Kind = Kind, CONFIG = table.freeze({ speed = 1 }) }
      function M.f() return 1 end
      return table.freeze(M)`);
    game.edit(
      "A = 1",
      "A = 1, B = 2",
      "speed = 1",
      "speed = 2",
      "function M.f",
      "M.g = 3 function M.f",
    );
    expect(
      game.get("M.Kind.B, M.CONFIG.speed, M.g, table.isfrozen(M), table.isfrozen(M.CONFIG)"),
    ).toEqual([2, 2, 3, true, true]);
  });

  test("gets an edited metatable", async () => {
    const game = await start(
      "return setmetatable({ n = 1 }, { __call = function() return 1 end })",
    );
    game.run("M.n = 2");
    game.edit("{ __call", "{ __len = function(self) return self.n end, __call");
    expect(game.get("#M, M()")).toEqual([2, 1]);
  });

  test("never includes a frozen table of another's", async () => {
    const game = await start(
      "local M = { lib = {} } function M.swap() M.lib = string end local other = require('other') return M",
      { files: { other: "return table.freeze({ x = 1 })" } },
    );
    game.run("M.swap()");
    game.edit("lib = {}", "lib = { evil = 1 }");
    for (const statement of ["other.x = 2", "string.evil = 1"])
      expect(failureOf(() => game.edit("return M", `${statement} return M`)).message).toMatch(
        /readonly/,
      );
    expect(game.get("string.evil, require('other').x")).toEqual([undefined, 1]);
  });

  test("follows an edited require, and leaves the former module alone", async () => {
    const files = { a: "return { name = 'a' }", b: "return { name = 'b' }" };
    const game = await start("local dep = require('a') return function() return dep.name end", {
      files,
    });
    game.edit("'a'", "'b'");
    expect(game.get("M()")).toEqual(["b"]);
    game.edit("require('b')", "{ name = 'own' }");
    expect(game.get("M(), require('b').name")).toEqual(["own", "b"]);
  });

  test("may have more constants than a function can have upvalues", async () => {
    const constants = Array.from({ length: 190 }, (_, n) => `local K${n} = ${n}`);
    const sum = constants.map((_, n) => `K${n}`).join(" + ");
    const game = await start(`${constants.join("\n")} return function() return ${sum} end`);
    game.edit("K0 = 0", "K0 = 1000");
    expect(game.get("M()")).toEqual([1000 + (189 * 190) / 2]);
  });
});
