// Many dead entries are cleared in groups, between which scripts run and may take objects back.

import { expect, test } from "vitest";
import { Layout } from "../../src/generated/layout.ts";
import { Luau } from "../../src/index.ts";
import { createVm, machineOf, stepThrough, verifyHeap } from "../support/inside.ts";

test.each([
  ["values", "v", "weak[index] = object"],
  ["keys", "k", "weak[object] = index"],
  ["keys and values", "kv", "weak[object] = object.part"],
])("dead %s are cleared a few at a time", async (_, mode, store) => {
  const vm = await Luau.create({ jit: "off" });
  const count = vm.run(`collectgarbage("stop")
    local weak, kept = setmetatable({}, { __mode = "${mode}" }), {}
    for index = 1, 100000 do
      local object = { part = {} }
      if index % 1000 == 0 then table.insert(kept, object) end
      ${store}
    end
    return function() local count = -#kept for _ in weak do count += 1 end return count end`);
  const { heap } = machineOf(vm);
  const cleared = [];
  let [epoch, suspects] = [0, 0];
  stepThrough(vm, () => {
    const { weakEpoch, suspectCount } = Layout.State;
    if (heap.state(weakEpoch) !== epoch) cleared.push(suspects - heap.state(suspectCount));
    [epoch, suspects] = [heap.state(weakEpoch), heap.state(suspectCount)];
  });
  expect(cleared.length).toBeGreaterThan(50);
  expect(Math.max(...cleared)).toBeLessThan(4000);
  expect(count()).toBe(0);
  verifyHeap(vm);
});

// Each object is in two weak tables, and holds another in one of the ways that there are. Between the
// steps, the script takes objects back, gives one to another, and drops them before the collector sees it.
const HOLDERS = `
  record Box(held)
  local byId, notes = setmetatable({}, { __mode = "v" }), setmetatable({}, { __mode = "k" })
  local holders = {
    field = function()
      local box = {}
      return function() return box.held end, function(other) box.held = other end
    end,
    key = function()
      local set = {}
      return function() return (next(set)) end, function(other) table.clear(set) set[other] = 1 end
    end,
    record = function()
      local box = Box(nil)
      return function() return box.held end, function(other) box.held = other end
    end,
    upvalue = function()
      local held
      return function() return held end, function(other) held = other end
    end,
    metatable = function()
      local box = {}
      return function() return getmetatable(box) end, function(other) setmetatable(box, other) end
    end,
    thread = function()
      local swap = coroutine.wrap(function(held)
        while true do held = coroutine.yield(held) or held end
      end)
      return function() return swap() end, swap
    end,
    ["weak table"] = function()
      local box = setmetatable({}, { __mode = "v" })
      return function() return box[1] end, function(other) box[1] = other end
    end,
    ["long list"] = function(id)
      local list = table.create(if id % 100 == 0 then 3000 else 2, false)
      local function shift()
        table.insert(list, 1, table.remove(list))
        return list[1] or list[#list]
      end
      return shift, function(other) list[#list - 1] = other end
    end,
  }
  local newHolder, COUNT = holders[...], 1500
  local function fill()
    local all = {}
    for id = 1, COUNT do
      local get, set = newHolder(id)
      all[id] = { id = id, get = get, set = set }
      byId[id], notes[all[id]] = all[id], id
    end
    for id = 1, COUNT, 3 do all[id].set(all[math.random(COUNT)]) end
    collectgarbage()
    collectgarbage("stop")
  end
  local function use()
    local object, other = byId[math.random(COUNT)], byId[math.random(COUNT)]
    if object and other then object.set(other) end
    for _ = 1, 3 do
      local held = object and object.get()
      assert(not held or byId[held.id] == held and notes[held] == held.id, "half forgotten")
      object = byId[math.random(COUNT)]
    end
  end
  return fill, use, function() local count = 0 for _ in notes do count += 1 end return count end`;

const WAYS = [
  "field",
  "key",
  "record",
  "upvalue",
  "metatable",
  "thread",
  "weak table",
  "long list",
];

test.each([...WAYS.map((way) => [way, "off"]), ["field", "all"], ["upvalue", "all"]])(
  "what a dropped object holds by a %s keeps its entries for as long as that does, with the JIT %s",
  async (way, mode) => {
    const vm = await createVm({ jit: { mode, threshold: 50 } }, { seed: 1 });
    const [fill, use, count] = vm.run(HOLDERS, { args: [way], all: true });
    const { heap } = machineOf(vm);
    const counts = new Set();
    for (let cycle = 0; cycle < 3; cycle++) {
      fill();
      // With any stress, even a few entries are sorted, and the marking is verified.
      heap.setState(Layout.State.stressWork, 1);
      stepThrough(vm, () => (use(), counts.add(count())));
      heap.setState(Layout.State.stressWork, 0);
    }
    expect(counts.size).toBeGreaterThan(15);
    vm.collect();
    expect(count()).toBe(0);
  },
);
