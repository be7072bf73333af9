import { expect, test } from "vitest";
import { Luau } from "../../src/index.ts";
import { failureOf, onEveryTier } from "../api/support.ts";

const COUNTER = "local count = 0 return function() count += 1 return count end";

onEveryTier("snapshots", (create) => {
  test("come back any number of times, in any order", async () => {
    const vm = await create();
    const tick = vm.run(COUNTER);
    const saved = Array.from({ length: 5 }, () => (tick(), vm.snapshot()));
    for (const index of [2, 0, 4, 4, 1, 3, 0]) {
      vm.restore(saved[index]);
      expect([tick(), tick()]).toEqual([index + 2, index + 3]);
    }
  });

  test("bring back coroutines, buffers, the random generator and the count of steps", async () => {
    const vm = await create();
    const tick = vm.run(`
      local bytes = buffer.create(8)
      local walk = coroutine.wrap(function()
        for word in ("one two three four"):gmatch("%a+") do
          pcall(function() coroutine.yield(word) end)
        end
      end)
      return function()
        buffer.writeu8(bytes, 0, buffer.readu8(bytes, 0) + 1)
        return \`{walk()} {buffer.readu8(bytes, 0)} {math.random()} {tostring({})}\`
      end`);
    tick();
    const saved = vm.snapshot();
    const play = () => [vm.stats().steps, tick(), tick(), tick(), vm.stats().steps];
    const first = play();
    expect(first[1]).toMatch(/^two 2 /);
    vm.restore(saved);
    expect(play()).toEqual(first);
  });

  test("bring back records, their methods and one that is half built, in a fork too", async () => {
    const vm = await create();
    const tick = vm.run(`
      record Link = { value, rest }
      function Link:sum() return self.value + (if self.rest then self.rest:sum() else 0) end
      local head = Link { value = 0 }
      local grow = coroutine.wrap(function()
        while true do head = Link { rest = head, value = coroutine.yield() } end
      end)
      grow()
      Shape = Link
      return function(value) grow(value) head.rest.value += 100 return head:sum(), head end`);
    const [, head] = vm.run(tick, { args: [1], all: true });
    const saved = vm.snapshot();
    expect([tick(2), tick(3), head.get("value")]).toEqual([203, 306, 101]);
    vm.run("Shape.sum = nil collectgarbage()");
    vm.restore(saved);
    const fork = await create({ snapshot: saved });
    expect([head.get("value"), tick(4)]).toEqual([1, 205]);
    expect([fork.inherit(head).get("value"), fork.inherit(tick)(5)]).toEqual([1, 206]);
  });

  test("bring back which modules are loaded, registered and defined", async () => {
    const printed = [];
    const vm = await create({
      print: (text) => printed.push(text),
      resolveModule: (name) => `print("${name}") return {}`,
    });
    class Late {}
    vm.run(`require("early").count = 1`);
    const saved = vm.snapshot();
    for (let round = 0; round < 2; round++) {
      expect(() => vm.globals.set("late", new Late())).toThrow("declare it with defineClass");
      vm.defineClass(Late);
      vm.run(`require("early").count += 1 require("late") require("named")`);
      vm.registerModule("named", 7);
      expect(vm.run(`return require("early").count + require("named")`)).toBe(9);
      vm.restore(saved);
    }
    expect(printed).toEqual(["early", "late", "named", "late", "named"]);
  });

  test("a handle works in the states that it was made before", async () => {
    const vm = await create();
    const early = vm.createTable({ name: "early" });
    const older = vm.snapshot();
    const late = vm.createTable({ name: "late" });
    const newer = vm.snapshot();

    vm.restore(older);
    const other = vm.createTable({ name: "other" });
    expect([early.get("name"), other.get("name")]).toEqual(["early", "other"]);
    expect(() => late.get("name")).toThrow("newer than the snapshot");
    expect(() => vm.globals.set("x", late)).toThrow("newer than the snapshot");

    vm.restore(newer);
    expect(() => other.get("name")).toThrow("newer than the snapshot");
    // It had the same place among the anchors as `late` has.
    other.dispose();
    vm.run("collectgarbage()");
    expect([early.get("name"), late.get("name")]).toEqual(["early", "late"]);
  });

  test("a handle that has been disposed stays so, and keeps nothing alive", async () => {
    const vm = await create();
    const handle = vm.run(`weak = setmetatable({ {} }, { __mode = "v" }) return weak[1]`);
    const isAlive = () => vm.run("collectgarbage() return weak[1] ~= nil");
    const saved = vm.snapshot();
    vm.restore(saved);
    expect(isAlive()).toBe(true);
    handle.dispose();
    vm.restore(saved);
    expect(() => handle.length).toThrow("disposed");
    expect(isAlive()).toBe(false);
  });

  test("host functions and instances come back as the same objects, in their present state", async () => {
    const vm = await create();
    class Door {
      isOpen = false;
    }
    vm.defineClass(Door, { properties: { isOpen: "write" } });
    const [door, knock] = [new Door(), () => "knock"];
    vm.globals.set("door", door).set("knock", knock);
    const saved = vm.snapshot();
    vm.run("door.isOpen = true door, knock = nil collectgarbage()");
    const [second, ring] = [new Door(), () => "ring"];
    vm.globals.set("second", second).set("ring", ring);

    vm.restore(saved);
    expect(vm.globals.get("door")).toBe(door);
    expect(vm.globals.get("knock")).toBe(knock);
    const check = "local a, b, c = ... return door.isOpen, a == door, b.isOpen, knock(), c(), ring";
    expect(vm.run(check, { args: [door, second, ring], all: true })).toEqual([
      true,
      true,
      false,
      "knock",
      "ring",
      undefined,
    ]);
  });

  test("neither is possible inside a call, which goes on unharmed", async () => {
    const vm = await create();
    const saved = vm.snapshot();
    vm.globals.set("save", () => void vm.snapshot()).set("load", () => vm.restore(saved));
    expect(failureOf(() => vm.run("save()")).message).toContain("cannot take a snapshot while");
    expect(await vm.runAsync("return select(2, pcall(load))")).toContain(
      "cannot restore a snapshot while",
    );
  });

  test("a call that is still in the same wait goes on", async () => {
    const vm = await create();
    let settle;
    vm.globals.set("fetch", () => new Promise((resolve) => (settle = resolve))).set("bonus", 1);
    const call = vm.runAsync("return fetch() + bonus");
    await expect.poll(() => settle).toBeDefined();
    const saved = vm.snapshot();
    vm.globals.set("bonus", 100);
    vm.restore(saved);
    settle(10);
    expect(await call).toBe(11);
  });

  test("a call that has started or moved on since is rejected, and its thread is ended", async () => {
    const vm = await create();
    const settlers = [];
    vm.globals.set("fetch", () => new Promise((resolve) => settlers.push(resolve)));
    const moved = vm.runAsync(`
      inner = coroutine.create(function() pcall(fetch) isPast = true fetch() end)
      coroutine.resume(inner) isDone = true`);
    await expect.poll(() => settlers.length).toBe(1);
    const saved = vm.snapshot();
    const started = vm.runAsync("fetch() isDone = true");
    settlers[0]();
    await expect.poll(() => settlers.length).toBe(3);

    vm.restore(saved);
    for (const settle of settlers) settle();
    await expect(moved).rejects.toThrow("restored while the call was waiting");
    await expect(started).rejects.toThrow("restored while the call was waiting");
    const look = () =>
      vm.run("collectgarbage() return coroutine.status(inner), isPast, isDone", { all: true });
    expect(look()).toEqual(["dead", undefined, undefined]);
    vm.restore(saved);
    expect(look()).toEqual(["dead", undefined, undefined]);
  });

  test("a fork has its own print, resolver, clock and limits", async () => {
    const refuse = () => expect.unreachable("the original's");
    const vm = await create({ print: refuse, clock: refuse, resolveModule: () => "return 'old'" });
    vm.run(`require("loaded")
      function report() print(require("loaded"), require("fresh"), os.time(), loadstring("return 1")()) end`);
    const snapshot = vm.snapshot();
    const printed = [];
    const fork = await create({
      snapshot,
      print: (text) => printed.push(text),
      clock: () => 5000,
      resolveModule: () => "return 'new'",
      limits: { steps: 100_000, memoryBytes: 1e6 },
    });
    fork.run("report()");
    expect(printed).toEqual(["old\tnew\t5\t1"]);

    const large = "return buffer.len(buffer.create(3e6))";
    fork.restore(snapshot);
    expect(failureOf(() => fork.run(large)).kind).toBe("memory");
    expect(failureOf(() => fork.run("while true do end")).kind).toBe("timeout");
  });

  test("a fork keeps each limit and the zone of its original, unless it is given another", async () => {
    const limits = { steps: 1e6, memoryBytes: 1e6 };
    const snapshot = (await create({ limits, timeZone: "Asia/Tokyo" })).snapshot();
    const large = "return buffer.len(buffer.create(3e6))";
    const fork = await create({ snapshot });
    expect(failureOf(() => fork.run(large)).kind).toBe("memory");
    expect(fork.run("return os.date('%z', 0)")).toBe("+0900");

    const roomier = await create({ snapshot, limits: { memoryBytes: Infinity } });
    expect(roomier.run(large)).toBe(3e6);
    expect(failureOf(() => roomier.run("while true do end")).kind).toBe("timeout");
  });

  test("a fork inherits handles, host functions and classes, and outlives its original", async () => {
    const vm = await create();
    class Player {
      name = "Ada";
    }
    vm.defineClass(Player, {
      properties: { name: "write" },
      methods: { shout: ({ name }) => `${name}!` },
    });
    vm.globals.set("twice", (value) => 2 * value);
    const tick = vm.run(COUNTER);
    tick();
    const snapshot = vm.snapshot();
    const late = vm.createTable();
    const [first, second] = [await create({ snapshot }), await create({ snapshot })];
    const [firstTick, secondTick] = [first.inherit(tick), second.inherit(tick)];
    expect([firstTick(), firstTick(), secondTick(), tick()]).toEqual([2, 3, 2, 2]);
    expect(() => first.inherit(late)).toThrow("was not in the snapshot");
    expect(() => first.inherit({})).toThrow(TypeError);

    tick.dispose();
    secondTick.dispose();
    vm.dispose();
    first.restore(snapshot);
    first.run("collectgarbage()");
    expect(firstTick()).toBe(2);
    expect(
      first.run("local p = ... p.name ..= twice(2) return p:shout()", { args: [new Player()] }),
    ).toBe("Ada4!");
  });

  test("a fork leaves its original's waiting calls to it", async () => {
    const vm = await create();
    let settle;
    vm.globals.set("fetch", () => new Promise((resolve) => (settle = resolve)));
    const call = vm.runAsync("thread = coroutine.running() return fetch()");
    await expect.poll(() => settle).toBeDefined();
    const fork = await create({ snapshot: vm.snapshot() });
    expect(fork.run("return coroutine.status(thread)")).toBe("dead");
    settle(3);
    expect(await call).toBe(3);
  });

  test("a fork goes on with the random generator, unless it has a seed", async () => {
    const draw = (vm) => vm.run("return math.random(1e9)");
    const vm = await create({ seed: 1 });
    const snapshot = vm.snapshot();
    expect(draw(await create({ snapshot }))).toBe(draw(vm));
    expect(draw(await create({ snapshot, seed: -7 }))).toBe(
      vm.run("math.randomseed(-7) return math.random(1e9)"),
    );
  });
});

onEveryTier(
  "snapshots of a busy heap",
  (create) => {
    const WORLD = `
      local things, turn = {}, 0
      return function(count)
        for _ = 1, count do
          turn += 1
          things[turn % 3000 + 1] = { name = "thing " .. turn, parts = table.create(turn % 40, turn) }
        end
        local sum = 0
        for _, thing in things do sum += #thing.name + (thing.parts[1] or 0) end
        return sum
      end`;

    test("come back in every phase of a collection", async () => {
      const vm = await create();
      const tick = vm.run(WORLD);
      const advance = vm.load("return collectgarbage('step', 30)");
      tick(5000);
      vm.run("collectgarbage()");
      const saved = [];
      while (!advance()) saved.push(vm.snapshot());
      expect(saved.length).toBeGreaterThan(10);

      const expected = tick(2000);
      for (const snapshot of saved.toReversed()) {
        vm.restore(snapshot);
        expect(tick(2000)).toBe(expected);
        vm.run("collectgarbage()");
        expect(tick(0)).toBe(expected);
      }
    });

    test("hold only what is in use, and fit a memory of any size", async () => {
      const vm = await create();
      const small = vm.snapshot();
      expect(small.byteLength).toBeLessThan(200_000);
      vm.run("local junk = buffer.create(2e7) kept = string.rep('x', 1e6) junk = nil");
      vm.run("collectgarbage()");
      const large = vm.snapshot();
      expect(large.byteLength).toBeLessThan(2_000_000);
      expect((await create({ snapshot: large })).run("return #(kept .. kept)")).toBe(2e6);
      vm.restore(small);
      expect(vm.run("return kept or buffer.len(buffer.create(3e7))")).toBe(3e7);
    });
  },
  { stress: false },
);

test("bad arguments are named", async () => {
  const vm = await Luau.create();
  const snapshot = vm.snapshot();
  for (const bad of [null, {}, structuredClone(snapshot)]) {
    expect(() => vm.restore(bad)).toThrow("expected a snapshot");
    await expect(Luau.create({ snapshot: bad })).rejects.toThrow("expected a snapshot");
  }
  for (const seed of [0.5, "1", NaN, 2 ** 53])
    await expect(Luau.create({ seed })).rejects.toThrow("seed must be a whole number");
  vm.dispose();
  expect(() => vm.snapshot()).toThrow("disposed");
  expect(() => vm.restore(snapshot)).toThrow("disposed");
});

test("a fork has its original's JIT mode and compiler levels", async () => {
  const snapshot = (await Luau.create({ jit: "off", debugLevel: 0 })).snapshot();
  const fork = await Luau.create({ snapshot });
  expect(fork.run("local function named() return debug.info(1, 'n') end return named()")).toBe("");
  fork.run("--!native\nfor _ = 1, 1e6 do end");
  await fork.whenCompiled();
  expect(fork.stats().compiledFunctions).toBe(0);
});
