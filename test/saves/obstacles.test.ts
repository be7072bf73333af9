// What cannot be saved, and the option that ends the tasks which have it.

import { describe, expect, test } from "vitest";
import { failureOf, onEveryTier, sleep } from "../api/support.ts";
import { newVm } from "./support.ts";

const never = () => new Promise(() => {});
const setUp = (vm) => vm.globals.set("fetch", never).set("make", () => function made() {});
const NAMELESS = "cannot save the host function 'made', which the host has given no name";
const refusalOf = (vm, options) => failureOf(() => vm.save(options)).message;

describe("the error gives the path", () => {
  test.each([
    ["rooms = { {}, { ['on join'] = make() } }", 'globals.rooms[2]["on join"]'],
    ["set = { [make()] = true }", "globals.set<key>"],
    ["object = setmetatable({}, { __call = make() })", "globals.object<metatable>.__call"],
    ["record Box(item) box = Box(make())", "globals.box.item"],
    ["local n n = make() function get() return n end", "globals.get<upvalue n>"],
    ["require('m').f = make()", "modules.m.f"],
    ["task.spawn(function() local f = make()\ntask.wait() f() end)", "<task at script:2><local>"],
    [
      "co = coroutine.wrap(function(f) coroutine.yield() f() end) co(make())",
      "globals.co<coroutine at script:1><local>",
    ],
    ["task.delay(1, print, { make() })", "<argument of a task>[1]"],
    [
      "list = make() for _ = 1, 1e5 do list = { list } end",
      `globals.list${"[1]".repeat(7)}…${"[1]".repeat(8)}`,
    ],
  ])("%s", (script, path) => {
    const vm = newVm(setUp, { resolveModule: () => "return {}" });
    vm.run(script);
    expect(refusalOf(vm)).toBe(`${NAMELESS} (at ${path})`);
  });

  test("from a handle", () => {
    const vm = newVm(setUp);
    expect(refusalOf(vm, { handles: { state: vm.run("return { f = make() }") } })).toBe(
      `${NAMELESS} (at handles.state.f)`,
    );
  });
});

test("garbage in a weak table is no obstacle", () => {
  const vm = newVm(setUp);
  vm.run("kept = {} cache = setmetatable({ make(), kept }, { __mode = 'v' })");
  vm.restore(vm.save());
  expect(vm.run("return cache[1], cache[2] == kept", { all: true })).toEqual([undefined, true]);
});

onEveryTier("a value that a frame will never read again", (create) => {
  test("is no obstacle", async () => {
    const vm = await create();
    setUp(vm);
    vm.run(`count = 0 task.defer(function()
      local once, kept = make(), { 1 }
      select("#", 1, 2, 3, { make() })
      while true do count += kept[1] if count % 8 == 0 then task.wait() end end
    end)`);
    for (let tick = 0; tick < 6; tick++) {
      vm.tick(1, { slice: { steps: 5 } });
      vm.restore(vm.save());
    }
    expect(vm.globals.get("count")).toBeGreaterThan(16);
  });
});

describe("a task that awaits a promise", () => {
  const GAME = `
    waiter = task.spawn(function() coroutine.wrap(function() inner = coroutine.running()
      fetch() end)() end)
    holder = task.spawn(function(f) task.wait(1) f() end, make())
    task.delay(1, function() ran = true end)`;

  test("is an error", () => {
    const vm = newVm(setUp);
    vm.spawn("\nfetch()", { name: "game" });
    expect(refusalOf(vm)).toBe("cannot save a task that awaits a promise (at <task at game:2>)");
  });

  test("is ended by endTasks, in the save alone, and so is one that holds what has no name", () => {
    const [vm, other] = [newVm(setUp), newVm(setUp)];
    vm.run(GAME);
    const reasons = [];
    other.restore(vm.save({ endTasks: (reason) => reasons.push(reason) }));
    expect(reasons).toEqual([
      expect.stringContaining("awaits a promise"),
      expect.stringContaining(NAMELESS),
    ]);
    const statuses =
      "return coroutine.status(waiter), coroutine.status(inner), coroutine.status(holder)";
    expect(other.run(statuses, { all: true })).toEqual(["dead", "dead", "dead"]);
    expect(vm.run(statuses, { all: true })).toEqual(["normal", "normal", "suspended"]);
    expect([other.tick(1), other.globals.get("ran")]).toEqual([false, true]);
  });

  test("does not excuse what the globals hold", () => {
    const vm = newVm(setUp);
    vm.run(`${GAME} f = make()`);
    expect(refusalOf(vm, { endTasks: true })).toBe(`${NAMELESS} (at globals.f)`);
  });

  test("leaves the module that it was loading to those that wait for it", () => {
    const vm = newVm(setUp, { resolveModule: () => "fetch() return 'old'" });
    vm.run("task.spawn(require, 'm') task.spawn(function() got = require('m') end)");
    const other = newVm(setUp, { resolveModule: () => "return 'new'" });
    other.restore(vm.save({ endTasks: true }));
    other.tick(0);
    expect(other.globals.get("got")).toBe("new");
  });
});

describe("an asynchronous call", () => {
  test.each([
    ["fetch()", "awaits a promise"],
    ["while true do end", "has not finished"],
  ])("is an error, or is ended: %s", async (script, state) => {
    const vm = newVm(setUp);
    const call = vm.runAsync(`thread = coroutine.running() ${script}`);
    expect(refusalOf(vm)).toContain(`cannot save an asynchronous call that ${state}`);
    vm.restore(vm.save({ endTasks: true }));
    await expect(call).rejects.toThrow("the VM was restored while the call was waiting");
    expect(vm.run("return coroutine.status(thread)")).toBe("dead");
  });

  test.each(["waited = task.wait(2)", "waited = require('m')"])(
    "that waits for ticks becomes a task: %s",
    async (script) => {
      const vm = newVm(setUp, { resolveModule: () => "return task.wait(2)" });
      const call = vm.runAsync(script);
      vm.tick(1);
      const other = newVm(setUp);
      other.restore(vm.save());
      for (const either of [vm, other]) either.tick(1);
      await call;
      expect([vm.globals.get("waited"), other.globals.get("waited")]).toEqual([2, 2]);
    },
  );

  test("goes on waiting if a restore fails", async () => {
    const bytes = newVm(setUp).save();
    const vm = newVm((own) => own.globals.set("sleep", sleep));
    const call = vm.runAsync("return sleep(1, 'slept')");
    failureOf(() => vm.restore(bytes));
    expect(await call).toBe("slept");
  });
});

test("no call may be running", () => {
  const vm = newVm();
  const bytes = vm.save();
  expect(() => vm.run("(...)()", { args: [() => vm.save()] })).toThrow(
    "cannot save while the VM is running a call",
  );
  expect(() => vm.run("(...)()", { args: [() => vm.restore(bytes)] })).toThrow(
    "cannot restore a save while",
  );
});
