import { expect, test } from "vitest";
import { atEveryLevel } from "./support.ts";

atEveryLevel("reloaded functions", (start) => {
  test("are run by objects, callbacks, other modules and the host", async () => {
    const game = await start(
      `local Enemy = {}
      Enemy.__index = Enemy
      function Enemy.new() return setmetatable({ hp = 3 }, Enemy) end
      function Enemy:speak() return "old " .. self.hp end
      return Enemy`,
      {
        files: { user: "local speak = require('m').speak return function(e) return speak(e) end" },
      },
    );
    game.run("S.e = M.new() S.f = M.speak S.set = { [M.speak] = true } S.user = require('user')");
    const [held, enemy] = game.get("M.speak, S.e");
    expect(game.edit('"old "', '"new "')).toEqual({
      replaced: ["Enemy.speak"],
      added: [],
      kept: [],
      unmatched: [],
    });
    expect([...game.get("S.e:speak(), S.f(S.e), S.user(S.e)"), held(enemy)]).toEqual(
      Array(4).fill("new 3"),
    );
    expect(game.get("S.f == M.speak, S.set[M.speak], require('m') == M")).toEqual([
      true,
      true,
      true,
    ]);
  });

  test("get what was folded or inlined into them", async () => {
    const game = await start(`
      local SPEED = 5
      local STEP = SPEED * 2
      local ROOT = tonumber(SPEED .. "0")
      local LIMITS = { most = 100 }
      local function double(x) return x * 2 end
      return { f = function() return double(STEP), ROOT, LIMITS.most end }`);
    game.edit("SPEED = 5", "SPEED = 6", "x * 2", "x * 3", "100", "200");
    expect(game.get("M.f()")).toEqual([36, 60, 200]);
  });

  // What the host holds cannot move.
  test.each([false, true])(
    "can capture more, and stay the same function (held: %s)",
    async (isHeld) => {
      const game = await start(`
      local M = {}
      local a, b = 0, {}
      function M.bump() a += 1 b.n = a end
      function M.read(...) return "none" end
      return M`);
      game.run("M.bump() S.f = M.read S.set = { [M.read] = 1 }");
      game.run(
        "S.name = tostring(M.read) S.weak = setmetatable({ [S.f] = S.f }, { __mode = 'kv' })",
      );
      const [held] = isHeld ? game.get("M.read") : [];
      game.edit("local M", "local c = { 7 } local M", '"none"', "a, b.n, c[1], select('#', ...)");
      game.run("M.bump()");
      expect(game.get("S.f(1, 2, 3)")).toEqual([2, 2, 7, 3]);
      expect(game.get("S.set[M.read], debug.info(S.f, 'sa')")).toEqual([1, "m", 0, true]);
      expect(game.get("coroutine.wrap(S.f)(), select(2, pcall(S.f)), getfenv(S.f) ~= nil")).toEqual(
        [2, 2, true],
      );
      game.edit("a, b.n, c[1], select('#', ...)", "error('at caller', 2)");
      expect(game.get("pcall(function()\nS.f() end)")).toEqual([
        false,
        expect.stringMatching(/^(script:2: )?at caller/),
      ]);
      game.edit("error('at caller', 2)", "a + #c");
      game.vm.collect();
      expect(game.get("S.name == tostring(M.read), S.weak[M.read] == M.read")).toEqual([
        true,
        true,
      ]);
      if (held)
        expect([held(), game.vm.run("return ... == M.read", { args: [held] })]).toEqual([3, true]);
      expect(game.get("S.f(), S.f == M.read")).toEqual([3, true]);
    },
  );

  test("include closures that were made at run time, which keep their own variables", async () => {
    const game = await start(`
      local bonus = tonumber("100")
      return function(step)
        local total = 0
        local function peek() return total end
        return function() total += step return total end, peek
      end`);
    game.run("S.a, S.peek = M(1) S.b = M(10) S.a() S.b()");
    game.edit("total += step return total", "total += 2 * step return total + bonus");
    expect(game.get("S.a(), S.b(), S.peek(), (M(5)())")).toEqual([103, 130, 3, 110]);
  });

  test("are told apart when one is put in before them", async () => {
    const game = await start(`return function(on)
      on("hit", function() return "hit" end)
      on("heal", function() return "heal" end)
    end`);
    game.run("M(function(name, f) S[name] = f end)");
    game.edit(
      'on("hit"',
      'on("new", function() return "new" end)\non("hit"',
      'n "heal"',
      'n "HEAL"',
    );
    expect(game.get("S.hit(), S.heal()")).toEqual(["hit", "HEAL"]);
  });

  test("stay old, and are reported, if they need a variable that is gone", async () => {
    const game = await start(`return function(a, b)
      return function() return a end
    end`);
    game.run("S.f = M(1, 2)");
    expect(game.edit("return a end", "return a + b end").unmatched).toEqual([
      "line 2: function() return a end",
    ]);
    expect(game.get("S.f(), M(1, 2)()")).toEqual([1, 3]);
  });

  test("are added to classes that no function names", async () => {
    const game = await start(`
      local Base = {}
      Base.__index = Base
      function Base:hello() return "hello" end
      local Derived = setmetatable({}, Base)
      Derived.__index = Derived
      return function() return setmetatable({}, Derived) end`);
    game.run("S.o = M()");
    const { added } = game.edit(
      "local Derived",
      "function Base:bye() return 'bye' end local Derived",
    );
    expect([added, game.get("S.o:bye()")]).toEqual([["Base.bye"], ["bye"]]);
  });

  test("keep the module's table when the file is written in another way", async () => {
    const game = await start("return { hits = 0, f = function() return 1 end }");
    game.run("S.f = M.f M.hits = 5");
    const versions = [
      "local M = {} M.hits = 0 function M.f() return 2 end return M",
      "local Enemy = { hits = 0 } local function f() return 3 end Enemy.f = f return Enemy",
      "return { hits = 0, f = function() return 4 end }",
    ];
    versions.forEach((source, index) => {
      game.vm.reload("m", source);
      expect(game.get("M == require('m'), M.hits, M.f(), S.f()")).toEqual([
        true,
        5,
        index + 2,
        index + 2,
      ]);
    });
  });

  test("stay when they are removed, and come back", async () => {
    const game = await start("local M = {} function M.f() return 1 end return M");
    game.run("S.f = M.f");
    expect(game.edit("function M.f() return 1 end", "").unmatched).toEqual(["M.f"]);
    expect(game.get("M.f()")).toEqual([1]);
    game.edit("return M", "function M.f() return 2 end return M");
    expect(game.get("M.f(), S.f()")).toEqual([2, 2]);
  });

  test("leave a suspended coroutine's frames on the old code", async () => {
    const game = await start(`
      local M, count = {}, 0
      local function name() return "old" end
      M.name = name
      function M.run()
        for _ = 1, 2 do
          count += 1
          local shared = function() return "old", M end
          S.shared = shared
          coroutine.yield("old", M.name(), count, (shared()))
        end
      end
      return M`);
    game.run("S.co = coroutine.wrap(M.run) S.co() S.first = S.shared");
    game.vm.reload("m", game.files.m.replaceAll('"old"', '"new"').replace('w", M end', 'w" end'));
    expect(game.get("S.co()")).toEqual(["old", "new", 2, "old"]);
    expect(game.get("S.first(), coroutine.wrap(M.run)()")).toEqual(["new", "new", "new", 3, "new"]);
  });

  test("in a list follow their items", async () => {
    const game = await start(`return {
      { name = "a", run = function() return "a" end },
      { name = "b", run = function() return "b" end },
    }`);
    game.run("S.a = M[1].run");
    game.edit("return {", 'return { { name = "c", run = function() return "c" end },');
    expect(game.get("#M, M[1].run(), M[2].run(), M[3].name, S.a()")).toEqual([
      3,
      "c",
      "a",
      "b",
      "a",
    ]);
  });

  test("in a block keep its variables", async () => {
    const game = await start(`local M = {}
      do local n = 0 function M.next() n += 1 return n end end
      return M`);
    game.run("M.next()");
    game.edit("n += 1", "n += 10");
    expect(game.get("M.next()")).toEqual([11]);
  });

  test("work with exports and records", async () => {
    const game = await start(`
      export record Point(x, y)
      function Point:sum() return self.x + self.y end
      local calls = 0
      export const UNIT = 1
      export function make() calls += 1 return Point(UNIT, calls) end`);
    game.run("S.p = M.make()");
    game.edit(
      "UNIT = 1",
      "UNIT = 10 export local TITLE = 't' export record Pair(a, b) export function pair() return Pair(TITLE) end",
      "local calls",
      "function Point:product() return self.x * self.y end local calls",
    );
    expect(
      game.get("S.p:product(), M.make():sum(), M.UNIT, M.pair().a, table.isfrozen(M)"),
    ).toEqual([1, 12, 10, "t", true]);
    expect(game.get("getmetatable(S.p) == M.Point, getmetatable(M.pair()) == M.Pair")).toEqual([
      true,
      true,
    ]);
  });
});
