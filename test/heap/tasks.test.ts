// What waiting tasks cost the heap.

import { expect, test } from "vitest";
import { Luau } from "../../src/index.ts";
import { stepThrough, verifyHeap } from "../support/inside.ts";

test("a task that waits in a loop allocates nothing", async () => {
  const vm = await Luau.create({ jit: "off" });
  vm.run("turns = 0 task.spawn(function() while true do turns += task.wait(0.5) end end)");
  vm.tick(1);
  const { heapBytes } = vm.stats();
  for (let tick = 0; tick < 100; tick++) vm.tick(1);
  expect([vm.stats().heapBytes, vm.globals.get("turns")]).toEqual([heapBytes, 101]);
});

test("a task that is resumed early keeps each of its timers", async () => {
  const vm = await Luau.create({ jit: "off" });
  vm.run(`waits = ""
    local thread = task.spawn(function()
      task.wait(2)
      for _, seconds in { 1, 5, 9 } do waits ..= task.wait(seconds) .. " " end
    end)
    task.spawn(thread)`);
  for (let tick = 0; tick < 20; tick++) vm.tick(1);
  expect(vm.globals.get("waits")).toBe("1 2 5 ");
});

test("the timer of a cancelled task does not keep it", async () => {
  const vm = await Luau.create({ jit: "off" });
  vm.run(`task.delay(1, print)
    seen = setmetatable({}, { __mode = "k" })
    for _ = 1, 3 do local thread = task.spawn(task.wait, 60) seen[thread] = true task.cancel(thread) end`);
  vm.collect();
  expect(vm.run("return next(seen) == nil")).toBe(true);
});

test("tasks that are restarted in every phase of the collector keep their own values", async () => {
  const vm = await Luau.create({ jit: "off", stressCollector: 3000 });
  const restart = vm.run(`local threads, cancelled, serial = {}, {}, 0
    local function live(id)
      local own = { id }
      while true do task.wait() assert(own[1] == id) end
    end
    return function()
      serial += 1
      local thread = threads[serial % 7]
      if thread then task.cancel(thread) cancelled[serial % 5] = thread end
      for _, dead in cancelled do
        assert(not coroutine.resume(dead, 1, 2) and coroutine.close(dead) and debug.traceback(dead) == "")
      end
      if serial % 3 ~= 0 then threads[serial % 7] = task.spawn(live, serial) end
    end`);
  for (let cycle = 0; cycle < 20; cycle++) stepThrough(vm, () => (restart(), vm.tick(1)));
  verifyHeap(vm);
});
