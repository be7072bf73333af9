import { expect, onTestFinished, test, vi } from "vitest";
import { Luau } from "../../src/index.ts";
import { failureOf, onEveryTier, sleep } from "../api/support.ts";

/** A VM that has run `source`, and `log()`, which gives what it has printed or reported since. */
async function started(create, source, options = {}) {
  const lines = [];
  const vm = await create({
    print: (text) => lines.push(text.replaceAll("\t", " ")),
    onTaskError: (error) => lines.push(`${error.kind}: ${error.message}`),
    ...options,
  });
  vm.run(source);
  return { vm, log: () => lines.splice(0) };
}

onEveryTier("task", (create) => {
  test("spawn runs at once, defer and delay in a tick, all with their arguments", async () => {
    const { vm, log } = await started(
      create,
      `task.delay(0, function(...) print("delay", ...) task.defer(print, "after the timers") end, 1, nil)
      task.delay(0, coroutine.create(print), "second")
      task.defer(function(...) print("defer", ...) task.defer(print, "nested") end, 2)
      print(typeof(task.spawn(print, "spawn", nil, 3)), task == require("@lune/task"))`,
    );
    expect(log()).toEqual(["spawn nil 3", "thread true"]);
    expect(vm.tick(0)).toBe(false);
    expect(log()).toEqual(["defer 2", "nested", "delay 1 nil", "second", "after the timers"]);
  });

  test("timers run by when they are due, and then by when they were set", async () => {
    const { vm, log } = await started(
      create,
      "for i = 1, 60 do task.delay(i * 7 % 10, print, i) end",
    );
    const expected = Array.from({ length: 60 }, (_, index) => index + 1);
    expected.sort((a, b) => ((a * 7) % 10) - ((b * 7) % 10));
    expect(vm.tick(4)).toBe(true);
    expect(log().map(Number)).toEqual(expected.slice(0, 30));
    expect(vm.tick(100)).toBe(false);
    expect(log().map(Number)).toEqual(expected.slice(30));
  });

  test("wait gives the time that has passed, and lasts at least until the next tick", async () => {
    const { vm, log } = await started(
      create,
      "task.spawn(function() print(task.wait(1)) print(task.wait()) print(task.wait(-1)) print(task.wait(0/0)) end)",
    );
    const logs = [0.75, 0.75, 0.25, 0, 2].map((seconds) => (vm.tick(seconds), log()));
    expect(logs).toEqual([[], ["1.5"], ["0.25"], ["0"], ["2"]]);
  });

  test("ten tenths are a second", async () => {
    const { vm, log } = await started(create, "task.spawn(function() print(task.wait(1)) end)");
    let ticks = 1;
    while (vm.tick(0.1)) ticks++;
    expect([ticks, log()]).toEqual([10, ["1"]]);
  });

  test("wait yields a script's own coroutine, which a tick then resumes", async () => {
    const { vm, log } = await started(
      create,
      `local co = coroutine.create(function() print(pcall(task.wait, 1)) end)
      print(coroutine.resume(co), coroutine.status(co))
      task.spawn(task.spawn(function() print("early", task.wait(5)) end), "on")
      task.spawn(function() task.delay(2, coroutine.running(), "a", "b") print(coroutine.yield()) end)`,
    );
    expect(log()).toEqual(["true suspended", "early on"]);
    expect(vm.tick(2)).toBe(false);
    expect(log()).toEqual(["true 2", "a b"]);
  });

  test("wait is refused where nothing can yield, and leaves no timer", async () => {
    const { vm, log } = await started(
      create,
      "task.spawn(table.sort, { 1, 2 }, task.wait) print(pcall(require, './slow'))",
      { resolveModule: () => "task.wait() print('resumed') return 1" },
    );
    expect(log()).toEqual([
      "runtime: attempt to yield across metamethod/C-call boundary",
      expect.stringMatching(/^false error while running module: .* in a synchronous call/),
    ]);
    expect(failureOf(() => vm.run("task.wait()")).message).toBe(
      "script:1: cannot wait in a synchronous call; use task.spawn, runAsync or .async",
    );
    expect([vm.tick(1), log()]).toEqual([false, []]);
  });

  test("cancel ends waiting threads, passes over dead ones and refuses active ones", async () => {
    const { vm, log } = await started(
      create,
      `for _, thread in { task.defer(print), task.delay(9, print), task.spawn(task.wait, 9), task.spawn(type, 1) } do
        task.cancel(thread)
        assert(coroutine.status(thread) == "dead")
      end
      coroutine.close(task.delay(9, print))
      task.spawn(function()
        local outer = coroutine.running()
        print(pcall(task.cancel, outer))
        task.spawn(function() print(pcall(task.cancel, outer)) end)
      end)
      local second
      task.delay(1, function() task.cancel(second) end)
      second = task.delay(1, print)`,
    );
    expect(log()).toEqual([
      "false cannot cancel running thread",
      "false cannot cancel normal thread",
    ]);
    expect([vm.tick(1), log()]).toEqual([false, []]);
  });

  test("defer may lead to itself eighty times in a tick", async () => {
    const { vm, log } = await started(
      create,
      "depth = 0 function again() depth += 1 task.defer(again) end task.defer(again)",
    );
    expect([vm.tick(0), vm.globals.get("depth")]).toEqual([false, 80]);
    expect(log()).toEqual([
      "runtime: script:1: Maximum re-entrancy depth (80) exceeded calling task.defer",
    ]);
    vm.run("task.defer(again)");
    expect([vm.tick(0), vm.globals.get("depth")]).toEqual([false, 160]);
  });

  test("a task that fails is reported, and the others go on", async () => {
    const { vm, log } = await started(
      create,
      `task.spawn(task.spawn(error, "first"))
      task.defer(function() error("second") end)
      task.defer(print, "alive")
      local function dive() task.spawn(dive) end dive()`,
    );
    vm.tick(0);
    expect(log()).toEqual([
      "runtime: first",
      "runtime: script:1: cannot resume dead coroutine",
      "runtime: script:4: C stack overflow",
      "runtime: script:2: second",
      "alive",
    ]);
  });

  test.each([
    ["task.spawn(1)", "invalid argument #1 to 'spawn' (function or thread expected, got number)"],
    ["task.defer()", "missing argument #1 to 'defer' (function or thread expected)"],
    ["task.delay(print)", "invalid argument #1 to 'delay' (number expected, got function)"],
    ["task.delay()", "missing argument #2 to 'delay' (function or thread expected)"],
    ["task.cancel(print)", "invalid argument #1 to 'cancel' (thread expected, got function)"],
  ])("%s is an error", async (source, message) => {
    const vm = await create();
    expect(failureOf(() => vm.run(source)).message).toBe(`script:1: ${message}`);
  });

  test("an asynchronous call waits for ticks, and goes on within them", async () => {
    const { vm, log } = await started(create, "");
    vm.globals.set("later", async (value) => value);
    const call = vm.runAsync("print(task.wait(1)) print(task.wait(1)) return later(7)");
    const failing = vm.runAsync("task.wait(2) error('late')").catch((error) => error.message);
    // Compiling may have used up their first turns.
    await sleep(5);
    for (let tick = 0; tick < 2; tick++) vm.tick(1);
    expect([await call, await failing, log()]).toEqual([7, "script:1: late", ["1", "1"]]);
  });

  test("a signal ends an asynchronous call that is in task.wait", async () => {
    const { vm, log } = await started(create, "");
    const signal = AbortSignal.timeout(5);
    const call = vm.runAsync("pcall(task.wait, 1) print('on')", { signal });
    await expect(call).rejects.toHaveProperty("name", "TimeoutError");
    expect([vm.tick(1), log()]).toEqual([false, []]);
  });

  test("a promise suspends only its task, until the first tick after it has settled", async () => {
    const { vm, log } = await started(create, "");
    vm.globals.set("later", (value) => (value ? sleep(1, value) : Promise.reject(Error("no"))));
    vm.run(`task.spawn(function() print(later("a")) print(pcall(later)) end)
      task.defer(function() print(coroutine.wrap(function() return later("b") end)()) end)
      task.cancel(task.spawn(function() inner = coroutine.create(later) print(coroutine.resume(inner, 1)) end))
      print(coroutine.status(inner))`);
    expect([vm.tick(0), log()]).toEqual([true, ["dead"]]);
    await sleep(10);
    expect([log(), vm.tick(0), log()]).toEqual([[], true, ["b", "a"]]);
    await sleep(1);
    expect([vm.tick(0), log()]).toEqual([false, ["false no"]]);
  });

  test("a slice in steps pauses a task at the same place on every tier", async () => {
    const { vm, log } = await started(
      create,
      `count = 0
      local function step() count += 1 end
      task.defer(function()
        task.spawn(function() coroutine.wrap(function() for i = 1, 150 do pcall(step) end end)() end)
        print("done")
      end)
      task.defer(function() for i = 1, 2 do print("other") task.wait() end end)`,
    );
    const counts = [];
    while (vm.tick(0, { slice: { steps: 100 } })) counts.push(vm.globals.get("count"));
    expect(counts).toEqual([49, 99]);
    expect(vm.globals.get("count")).toBe(150);
    expect(log()).toEqual(["other", "other", "done"]);
  });

  test("a slice in time pauses a task, which can then be cancelled", async () => {
    const { vm } = await started(create, "endless = task.defer(function() while true do end end)");
    expect(vm.tick(0, { slice: { timeMs: 1 } })).toBe(true);
    expect(vm.tick(0, { slice: { timeMs: 1 } })).toBe(true);
    vm.run("task.cancel(endless)");
    expect(vm.tick(0)).toBe(false);
  });

  test("a limit ends the tick and its task, and the rest run in the next", async () => {
    const { vm, log } = await started(
      create,
      `task.defer(function() pcall(task.spawn, function() while true do end end) print("caught") end)
      task.defer(print, "next")`,
      { limits: { steps: 10_000 } },
    );
    expect(failureOf(() => vm.tick(0))).toMatchObject({ kind: "timeout", line: 1 });
    expect([log(), vm.tick(0), log()]).toEqual([[], false, ["next"]]);
  });
});

async function plainVm(options) {
  const vm = await Luau.create({ jit: "off", ...options });
  onTestFinished(() => vm.dispose());
  return vm;
}

test("waiting tasks count towards the memory limit, and cancelled ones do not", async () => {
  const vm = await plainVm({ limits: { memoryBytes: 2e6 } });
  vm.run("task.delay(1, print) for i = 1, 1e5 do task.cancel(task.delay(1e6, print)) end");
  expect(failureOf(() => vm.run("while true do task.delay(1e6, print) end")).kind).toBe("memory");
});

test("a task's error has its traceback, and goes to console.error by default", async () => {
  const logged = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => logged.mockRestore());
  (await plainVm()).run("local function boom() error('x') end task.spawn(boom)");
  expect(logged.mock.calls[0].slice(1)).toEqual([
    "script:1: x",
    "[C] function error\nscript:1 function boom",
  ]);
});

test("what onTaskError throws ends the tick, and no other task is lost", async () => {
  const cause = new Error("stop");
  const vm = await plainVm({
    onTaskError() {
      throw cause;
    },
  });
  vm.run("task.defer(error) task.defer(function() ran = true end)");
  expect(failureOf(() => vm.tick(0)).cause).toBe(cause);
  expect([vm.tick(0), vm.globals.get("ran")]).toEqual([false, true]);
});

test("onTaskError may dispose of the VM", async () => {
  const vm = await plainVm({ onTaskError: () => vm.dispose() });
  vm.run("task.defer(error) task.defer(error)");
  expect(() => vm.tick(0)).toThrow("the VM has been disposed");
});

test("tick checks how it is called", async () => {
  const vm = await plainVm();
  for (const seconds of [undefined, -1, NaN, Infinity, "1"]) {
    expect(() => vm.tick(seconds)).toThrow("tick needs the seconds that have passed");
  }
  expect(() => vm.tick(0, { slise: {} })).toThrow('unknown option "slise"');
  expect(() => vm.tick(0, { slice: { steps: 0 } })).toThrow("slice.steps must be a number above");
  vm.globals.set("tick", () => vm.tick(0));
  expect(failureOf(() => vm.run("tick()")).message).toContain("from a host function");
});
