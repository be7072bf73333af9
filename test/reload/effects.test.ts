import { expect, test } from "vitest";
import { failureOf, sleep } from "../api/support.ts";
import { atEveryLevel } from "./support.ts";

atEveryLevel("a reloaded top level", (start) => {
  const ticked = (game) => (game.printed(), game.vm.tick(1), game.printed());

  test("runs only the statements that are new", async () => {
    const game = await start(
      `local events = require("events")
      print("loaded")
      events.on(function() return "first" end)
      return {}`,
      {
        files: {
          events: "local all = {} return { all = all, on = function(f) table.insert(all, f) end }",
        },
      },
    );
    game.printed();
    game.edit('"first"', '"edited"', '("loaded")', '( "loaded" ) -- a comment');
    const { added } = game.edit(
      "events.on(",
      'events.on(function() return "second" end)\nevents.on(',
    );
    expect(added).toEqual(['line 3: events.on(function() return "second" end)']);
    game.run("S.all = require('events').all");
    expect([game.printed(), game.get("#S.all, S.all[1](), S.all[2]()")]).toEqual([
      [],
      [2, "edited", "second"],
    ]);
  });

  test("leaves a loop running, which calls the new functions", async () => {
    const game = await start(`
      local ticks = 0
      local function step() ticks += 1 print("v0", ticks) end
      task.spawn(function() while true do task.wait(1) step() end end)
      return {}`);
    for (let n = 1; n <= 10; n++) {
      game.edit(`v${n - 1}`, `v${n}`);
      expect(ticked(game)).toEqual([`v${n}\t${n}`]);
    }
  });

  test.each([
    ["its body", `task.spawn(function() while true do task.wait(1) print("v0") end end)`],
    [
      "its constant",
      `local V = "v0" task.spawn(function() while task.wait(1) do print(V) end end)`,
    ],
    [
      "its function",
      `local function f() repeat task.wait(1) print("v0") until false end task.spawn(f)`,
    ],
    [
      "its argument",
      `local function f(v) while task.wait(1) do print(v) end end task.spawn(f, "v0")`,
    ],
    ["its variable", `local t = task.spawn(function() while task.wait(1) do print("v0") end end)`],
    ["a coroutine", `coroutine.wrap(function() while task.wait(1) do print("v0") end end)()`],
    [
      "a chain of delays",
      `local function f(v) print(v) task.delay(1, f, v) end task.delay(1, f, "v0")`,
    ],
    ["the call that starts it", `require("every")(function() end, "v0")`],
  ])("has one loop after ten edits of %s", async (_, source) => {
    const every =
      "return function(f, v) task.spawn(function() while task.wait(1) do print(v) end end) end";
    const game = await start(`${source} return {}`, { files: { every } });
    for (let n = 1; n <= 10; n++) {
      game.edit(`"v${n - 1}"`, `"v${n}"`);
      expect(ticked(game)).toEqual([`v${n}`]);
    }
  });

  test("restarts a loop with the variables that only it has, and cancels one that is removed", async () => {
    const loop = "task.spawn(function() while task.wait(1) do n += 1 print(n) end end)";
    const game = await start(`local n = 0 ${loop} return { 1 }`);
    game.vm.tick(1);
    game.edit("{ 1 }", "{ 2 }");
    game.vm.collect();
    game.edit("{ 2 }", "{ 3 }", "print(n)", "print(n * 10)");
    expect(ticked(game)).toEqual(["20"]);
    game.edit(loop.replace("(n)", "(n * 10)"), "");
    expect(ticked(game)).toEqual([]);
  });

  test("lets a task that will end finish on the old code", async () => {
    const game = await start(`task.spawn(function() task.wait(1) print("old") end) return {}`);
    game.edit("old", "new");
    expect(ticked(game)).toEqual(["old"]);
  });

  test("of a script that is still in its loop goes on, or starts that loop again", async () => {
    const game = await start();
    const source = `
      print("start")
      local frame = 0
      local function draw() print("old", frame) end
      while true do task.wait(1) frame += 1 draw() end`;
    game.vm.spawn(source, { name: "main" });
    game.vm.tick(1);
    game.printed();
    game.vm.reload("main", source.replace("old", "new"));
    game.vm.tick(1);
    game.vm.reload("main", source.replace("old", "new").replace("+= 1", "+= 10"));
    game.vm.tick(1);
    game.vm.reload("main", source.replace("old", "last").replace("+= 1", "+= 10"));
    game.vm.tick(1);
    expect(game.printed()).toEqual(["new\t2", "new\t12", "last\t22"]);
  });

  test("of an asynchronous call is not started twice", async () => {
    const game = await start();
    const source = "function f() print('old') end\nwhile task.wait(1) do f() end";
    const call = game.vm.runAsync(source, { name: "main" }).catch(() => {});
    // It gives the event loop a turn if compiling takes long.
    const untilAsleep = async () => {
      while (game.vm.timeToNextTask() === Infinity) await sleep(1);
    };
    await untilAsleep();
    for (const more of ["f() f()", "f() f() f()"]) {
      const { unmatched } = game.vm.reload(
        "main",
        source.replace("old", "new").replace("do f()", `do ${more}`),
      );
      expect(unmatched.length).toBeGreaterThan(0);
      game.vm.tick(1);
      await untilAsleep();
      expect(game.printed()).toEqual(["new"]);
    }
    game.vm.dispose();
    await call;
  });

  test.each([
    ["a syntax error", ["return M", "return M("], "syntax", /^m:7: Expected/],
    [
      "an error",
      ["return M", "M.add() S.x = 1 task.delay(1, print, 'x')\nerror('no') return M"],
      "runtime",
      /^(m:8: )?no$/,
    ],
    ["no result", ["return M", ""], "runtime", /^m: module must return a single value$/],
    [
      "a changed record",
      ["(x, y)", "(x, y, z)"],
      "runtime",
      /^m:2: .* from Point\(x, y\) to Point\(x, y, z\)$/,
    ],
    [
      "a wait",
      ["local n", "task.wait(1) local late = {} local n", "n += 2", "n += #late"],
      "runtime",
      /cannot wait/,
    ],
    ["an endless loop", ["return M", "while true do end return M"], "timeout", /./],
    ["a lack of memory", ["return M", "M.big = table.create(1e7, 0) return M"], "memory", /memory/],
  ])("with %s leaves the old version untouched", async (_, edits, kind, message) => {
    const game = await start(
      `local M = {}
      record Point(x, y)
      local n = 0
      function M.add() n += 1 return n end
      task.spawn(function() while task.wait(1) do print("old") end end)
      M.speed = 1
      return M`,
      { limits: { steps: 1e5, memoryBytes: 8e6 } },
    );
    const [add] = game.get("M.add");
    add();
    const error = failureOf(() =>
      game.edit("n += 1", "n += 2", '"old"', '"new"', "d = 1", "d = 2", ...edits),
    );
    expect([error.kind, error.message]).toEqual([kind, expect.stringMatching(message)]);
    expect([add(), game.get("M.speed, S.x"), ticked(game)]).toEqual([2, [1, undefined], ["old"]]);
    game.edit("n += 1", "n += 5");
    expect(add()).toBe(7);
  });
});
