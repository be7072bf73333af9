import { getEventListeners } from "node:events";
import { expect, test } from "vitest";
import { Tuple } from "../../src/index.ts";
import { failureOf, onEveryTier, sleep } from "./support.ts";

const IS_WAITING = "return co and coroutine.status(co) == 'normal'";

/** On a slow machine a script may pause before it gets to what it will wait for. */
async function until(condition) {
  while (!condition()) await sleep(0);
}

const withLater = (create) => async (options) => {
  const vm = await create(options);
  vm.globals.set("later", (...values) => sleep(0, new Tuple(...values)));
  vm.globals.set("never", () => new Promise(() => {}));
  return vm;
};

onEveryTier("awaiting", (createBare) => {
  const create = withLater(createBare);

  test.each([
    ["the top level", "return later(1) + select(2, later(0, 2))"],
    ["pcall", "return select(3, pcall(pcall, later, 3))"],
    ["xpcall", "return select(2, xpcall(function(...) return later(...) end, error, 3))"],
    ["a loop", "local n = 0 for _ = 1, 30 do n += later(1) end return n / 10"],
    [
      "deep recursion",
      "local function f(n) return if n > 0 then 0 + f(n - 1) else later(3) end return f(500)",
    ],
    ["an iterator", "for x in function() return later(3) end do return x end"],
    [
      "a generator",
      `local n = 0
       for x in coroutine.wrap(function() for i = 1, 2 do coroutine.yield(later(i)) end end) do n += x end
       return n`,
    ],
    [
      "coroutines within coroutines",
      `local inner = coroutine.create(function(a) return later(a) + coroutine.yield(later(1)) end)
       return coroutine.wrap(function()
         local _, one = coroutine.resume(inner, 2)
         return select(2, coroutine.resume(inner, later(one)))
       end)()`,
    ],
    ["a coroutine that is the host function", "return coroutine.wrap(later)(3)"],
  ])("in %s", async (_, source) => {
    expect(await (await create()).runAsync(source)).toBe(3);
  });

  test("many scripts wait at once, while other calls go on", async () => {
    const vm = await create();
    const gates = [];
    vm.globals.set("gate", () => new Promise((resolve) => gates.push(resolve)));
    const add = vm.load("local own = { ... } return coroutine.wrap(gate)() + own[1]");
    const sums = Array.from({ length: 40 }, (_, index) => add.async(index));
    await until(() => gates.length === sums.length);
    expect(vm.run("collectgarbage() return 1")).toBe(1);
    for (const open of gates.reverse()) open(100);
    expect(await Promise.all(sums)).toEqual(sums.map((_, index) => 100 + index));
    expect(await vm.runAsync("return later(1, 2)", { all: true })).toEqual([1, 2]);
  });

  test("a host function may await a call of its own", async () => {
    const vm = await create();
    vm.globals.set(
      "twice",
      async (callback) => (await callback.async()) + (await callback.async()),
    );
    expect(await vm.runAsync("return twice(function() return later(2) end)")).toBe(4);
  });

  test("a rejection is an error in the script", async () => {
    const vm = await create();
    const cause = new Error("offline");
    vm.globals.set("reject", () => Promise.reject(cause));
    expect(await vm.runAsync("return select(2, coroutine.resume(coroutine.create(reject)))")).toBe(
      "offline",
    );
    await expect(vm.runAsync("\nreject()")).rejects.toMatchObject({ line: 2, cause });
    await expect(vm.runAsync("x = =")).rejects.toMatchObject({ kind: "syntax" });
    await expect(vm.runAsync("coroutine.yield()")).rejects.toThrow("outside a coroutine");
    expect(failureOf(() => vm.run("reject()")).message).toContain("use runAsync");
  });

  test("where nothing can wait, the error says so", async () => {
    const vm = await create();
    vm.globals.set("apply", (callback) => callback());
    const call = vm.runAsync("apply(function() later() end)");
    await expect(call).rejects.toThrow("cannot await a promise in a synchronous call");
  });

  test("a waiting coroutine cannot be taken over", async () => {
    const vm = await create();
    let open;
    vm.globals.set("gate", () => new Promise((resolve) => (open = resolve)));
    const done = vm.runAsync("co = coroutine.create(gate) return select(2, coroutine.resume(co))");
    await until(() => open);
    const meddle =
      "return coroutine.status(co), (coroutine.resume(co)), (pcall(coroutine.close, co))";
    expect(vm.run(meddle, { all: true })).toEqual(["normal", false, false]);
    open(5);
    expect(await done).toBe(5);
  });

  test("a signal cancels, and nothing catches that", async () => {
    const vm = await create();
    const controller = new AbortController();
    const { signal } = controller;
    await vm.runAsync("later()", { signal });
    expect(getEventListeners(signal, "abort")).toEqual([]);
    const source =
      "co = coroutine.create(function() pcall(never) escaped = 1 end) coroutine.resume(co) escaped = 2";
    const waiting = vm.runAsync(source, { signal });
    await until(() => vm.run(IS_WAITING));
    const bystander = vm.runAsync("return later(1)");
    controller.abort("enough");
    await expect(waiting).rejects.toBe("enough");
    await expect(vm.runAsync("escaped = 3", { signal })).rejects.toBe("enough");
    expect(await bystander).toBe(1);
    expect(vm.run("return escaped, coroutine.status(co)", { all: true })).toEqual([
      undefined,
      "dead",
    ]);

    const inner = new AbortController();
    vm.globals.set("stop", () => inner.abort("from within"));
    await expect(vm.runAsync("pcall(stop) escaped = 4", { signal: inner.signal })).rejects.toBe(
      "from within",
    );
    expect(vm.globals.get("escaped")).toBe(undefined);
  });

  test("disposing rejects what waits, and ends what runs", async () => {
    const vm = await create();
    const waiting = vm.runAsync("never()");
    vm.globals.set("quit", () => vm.dispose());
    expect(() => vm.run("pcall(quit) while true do end")).toThrow("disposed");
    await expect(waiting).rejects.toThrow("disposed");
  });
});

onEveryTier(
  "long runs",
  (createBare) => {
    const create = withLater(createBare);

    test.each([
      "while true do end",
      "local function f(n, ...) if n > 0 then f(n - 1, n) f(n - 1) end end f(90)",
      "coroutine.wrap(function() pcall(function() while true do end end) end)()",
      "while true do string.rep('x', 1e6) end",
      "while true do table.sort({ 3, 1, 2 }, function(a, b) return a < b end) end",
      "local slow = setmetatable({}, { __len = function() for i = 1, 5000 do end return 0 end }) while #slow do end",
      "while true do settled() end",
    ])("a timer gets to cancel: %s", async (source) => {
      const vm = await create();
      vm.globals.set("settled", async () => {});
      const run = vm.runAsync(source, { signal: AbortSignal.timeout(20) });
      await expect(run).rejects.toMatchObject({ name: "TimeoutError" });
      expect(vm.run("return 1")).toBe(1);
    });

    test("pausing changes no result", async () => {
      const vm = await create();
      const work = vm.load(`
        local function fib(n, ...) return if n < 2 then n + select("#", ...) else fib(n - 1, 1) + fib(n - 2) end
        local function sum(n) local s = 0 for i = 1, n do s += i % 7 end return s end
        local total = 0
        for i = 1, 300 do total += sum(1e4) + coroutine.wrap(fib)(17) + #{ i } end
        return total`);
      const expected = work();
      expect(await Promise.all([work.async(), work.async()])).toEqual([expected, expected]);
    });

    test("limits span continuations, and waiting is free", async () => {
      const vm = await create();
      vm.globals.set("sleep", sleep).set("settled", async () => {});
      for (const limits of [{ steps: 500 }, { timeMs: 10 }]) {
        const run = vm.runAsync("while true do settled() end", { limits });
        await expect(run).rejects.toMatchObject({ kind: "timeout" });
      }
      const nap = vm.load("sleep(...) for _ = 1, 1e4 do end return 1");
      await nap.async(0);
      expect(await vm.runAsync(nap, { args: [400], limits: { timeMs: 350 } })).toBe(1);
    });
  },
  { stress: false },
);
