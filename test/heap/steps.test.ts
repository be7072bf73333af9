import { expect, test } from "vitest";
import { Layout } from "../../src/generated/layout.ts";
import { Luau } from "../../src/index.ts";
import { machineOf, stepThrough } from "../support/inside.ts";

test("a weak table is searched in steps, and loses what is dead", async () => {
  const vm = await Luau.create({ jit: "off" });
  vm.run(`kept = {} weak = setmetatable(table.create(200000, kept), { __mode = "v" })`);
  vm.collect();
  vm.run("for index = 1, #weak, 1000 do weak[index] = {} end");
  expect(stepThrough(vm)).toBeGreaterThan(300);
  expect(vm.run("local count = 0 for _ in weak do count += 1 end return count")).toBe(199800);
});

// Each object is in three weak tables, and is all that leads to its part, which is in them too.
const REGISTRIES = `
  local byId, list = setmetatable({}, { __mode = "v" }), setmetatable({}, { __mode = "v" })
  local notes = setmetatable({}, { __mode = "k" })
  local serial, held = 0, {}
  local function register(part)
    serial += 1
    local object = { id = -serial, part = part }
    byId[object.id], notes[object] = object, object.id
    return object
  end
  local function check(object)
    assert(byId[object.id] == object and notes[object] == object.id, "half forgotten")
    if object.part then check(object.part) end
  end
  local function fill()
    held.all = {}
    for index = 1, 1500 do held.all[index] = register(register()) end
    table.move(held.all, 1, 1500, 1, list)
    collectgarbage()
    held.all = nil
  end
  local disturbances = {
    nothing = function() end,
    growth = function() for _ = 1, 10 do register() end end,
    shifts = function() table.move(list, 2, 1500, 1) end,
    sorting = function()
      -- It fails once the list has holes.
      pcall(table.sort, list, function(a, b) return a.id < b.id end)
    end,
    copies = function() held.copy = table.clone(notes) end,
  }
  local disturb = disturbances[...]
  return fill, function()
    disturb()
    local object = list[math.random(1500)] or byId[-math.random(serial)]
    if object then held[math.random(20)] = object end
    for key, object in held do if key ~= "copy" then check(object) end end
  end, function()
    local count = 0
    for object in notes do check(object) count += 1 end
    return count
  end`;

test.each(["nothing", "growth", "shifts", "sorting", "copies"])(
  "an object that a script takes back keeps all its entries, with %s between the steps",
  async (disturbance) => {
    // With any stress, the collector verifies each marking and poisons what it frees.
    const vm = await Luau.create({ jit: "off", seed: 1, stressCollector: 4000 });
    const [fill, use, count] = vm.run(REGISTRIES, { args: [disturbance], all: true });
    for (let cycle = 0; cycle < 3; cycle++) {
      fill();
      stepThrough(vm, use);
      count();
    }
    vm.collect();
    expect(count()).toBeGreaterThan(10);
    expect(count()).toBeLessThanOrEqual(40);
  },
);

test("a heap that is marked in batches keeps every kind of object", async () => {
  const vm = await Luau.create({ jit: "off" });
  const total = vm.run(`
    local items = {}
    for index = 1, 12000 do
      local count = { index }
      local function read() return count[1] end
      count = { index }
      items[index] = { list = { { read } }, map = { [read] = tostring(index) }, thread = coroutine.wrap(function()
        local own = { index }
        while true do coroutine.yield(own[1]) end
      end) }
      items[index].thread()
    end
    return function()
      local sum = 0
      for _, item in items do
        local read = item.list[1][1]
        sum += read() + tonumber(item.map[read]) + item.thread()
        item.litter = { {}, {} }
      end
      return sum
    end`);
  expect(vm.stats().heapBytes).toBeGreaterThan(10e6);
  for (let cycle = 0; cycle < 3; cycle++) {
    stepThrough(vm);
    expect(total()).toBe((3 * 12000 * 12001) / 2);
  }
});

test("in a large heap, the host starts a cycle the sooner the more grew in the last", async () => {
  const vm = await Luau.create({ jit: "off" });
  const litter = vm.run(`
    live = table.create(1e6, 0)
    return function(kilobytes) for _ = 1, kilobytes do litter = buffer.create(1000) end end`);
  const hasWork = () => machineOf(vm).core.hasWorkAhead() !== 0;
  vm.collect();
  stepThrough(vm);
  litter(6000);
  expect(hasWork()).toBe(false);
  stepThrough(vm, () => litter(2));
  litter(6000);
  expect(hasWork()).toBe(true);
});

test("in a large heap, what lists and maps lead to is kept, however they change between the steps", async () => {
  const vm = await Luau.create({ jit: "off", seed: 1 });
  const [shuffle, total] = vm.run(
    `ballast = table.create(1e6, 0)
    local rows, keys = {}, {}
    for row = 1, 200 do
      -- Each row is reached only through the one after it.
      rows = { rows }
      for column = 2, 50 do rows[column], keys[{ column }] = { column }, { row } end
    end
    return function()
      local here, there = math.random(2, 50), math.random(2, 50)
      local other = rows
      for _ = 1, math.random(199) do other = other[1] end
      rows[here], other[there] = other[there], { rows[here][1] }
    end, function()
      local sum, row = 0, rows
      while row[1] do
        for column = 2, 50 do sum += row[column][1] end
        row = row[1]
      end
      for key, value in keys do sum += key[1] + value[1] end
      for _ = 1, 30000 do litter = { -1 } end
      return sum
    end`,
    { all: true },
  );
  const expected = total();
  for (let cycle = 0; cycle < 3; cycle++) {
    stepThrough(vm, shuffle);
    expect([total(), total()]).toEqual([expected, expected]);
  }
});

test("one large allocation does not end a cycle in one step, and many do not outrun the collector", async () => {
  const vm = await Luau.create({ jit: "off" });
  const allocate = vm.run(`live = table.create(2e6, 0)
    return function(count) for _ = 1, count do litter = buffer.create(4e6) end end`);
  const { core, heap } = machineOf(vm);
  vm.collect();
  const { collections } = vm.stats();
  core.collectAhead();
  heap.setState(Layout.State.threshold, heap.state(Layout.State.allocatedBytes));
  allocate(2);
  expect(vm.stats().collections).toBe(collections);
  allocate(200);
  expect(vm.stats().heapBytes).toBeLessThan(100e6);
});

test("a host that has too little time for its cycles still has a heap of at most twice what is live", async () => {
  const vm = await Luau.create({ jit: "off", seed: 1 });
  const replace = vm.run(`local items = {}
    for index = 1, 100000 do items[index] = { index, {} } end
    return function() for _ = 1, 200 do items[math.random(#items)] = { 0, {} } end end`);
  vm.collect();
  const live = vm.stats().heapBytes;
  const { core } = machineOf(vm);
  const peaks = [];
  while (vm.stats().collections < 12) {
    const { heapBytes, collections } = vm.stats();
    peaks[collections] = Math.max(peaks[collections] ?? 0, heapBytes);
    replace();
    if (core.hasWorkAhead()) core.collectAhead();
  }
  expect(live).toBeGreaterThan(10e6);
  expect(Math.max(...peaks.slice(-4))).toBeLessThan(2 * live);
  // Allocation has left the work to the host for as long as it could.
  expect(Math.max(...peaks.slice(-4))).toBeGreaterThan(1.7 * live);
});
