import { describe, expect, onTestFinished, test } from "vitest";
import { Luau } from "../../src/index.ts";
import { run } from "../support/run.ts";

// With steps this small the program runs on while a table is part of the way through its scan, and the
// verifier sees whatever has slipped past.
describe("while marking goes on in small steps", () => {
  const LIST = "local list = {} for i = 1, 3000 do list[i] = { i } end";
  const SUM = "local sum = 0 for _, item in list do sum += item[1] end print(sum)";

  test.each([
    ["shifts down", `for _ = 1, 1500 do table.insert(list, { table.remove(list, 1)[1] }) end`],
    ["shifts up", `for _ = 1, 1500 do table.insert(list, 1, { table.remove(list)[1] }) end`],
    [
      "moves far",
      `for _ = 1, 300 do
        local head = table.move(list, 1, 700, 1, {})
        table.move(list, 701, 3000, 1)
        for i, item in head do list[2300 + i] = item end
      end`,
    ],
    ["is sorted", `table.sort(list, function(a, b) return ({ a[1] > b[1] })[1] end)`],
    [
      "becomes a dictionary and back",
      `for i = 1, 3000 do list[-i], list[i] = { list[i][1] }, nil end
      for i = 3000, 1, -1 do list[i], list[-i] = { list[-i][1] }, nil end`,
    ],
    [
      "has colliding keys added",
      `local old = list
      list = {}
      for i, item in old do list[{}] = item old[i] = nil end`,
    ],
  ])("a large table that %s loses nothing", async (_, change) => {
    const { output, error } = await run(`${LIST} ${change} ${SUM}`, { stressCollector: 3000 });
    expect([output, error]).toEqual(["4501500\n", undefined]);
  });

  test("a large list of strings that is sorted loses nothing", async () => {
    const source = `for round = 1, 40 do
        local list = {}
        for i = 1, 1500 do list[i] = tostring(round * 10000 - i) end
        for _ = 1, round do sink = {} end
        table.sort(list)
        for _ = 1, 60 do sink = {} end
        assert(tonumber(list[1]) == round * 10000 - 1500)
      end print("kept")`;
    expect((await run(source, { stressCollector: 3000 })).output).toBe("kept\n");
  });

  test("a variable outlives its coroutine, with the last value that was put in it", async () => {
    const source = `local readers, sum = {}, 0
      for i = 1, 400 do
        local step = coroutine.wrap(function()
          local value
          readers[i] = function() return value[1] end
          while true do value = { i } coroutine.yield() end
        end)
        for _ = 1, i % 7 + 1 do step() end
      end
      for _, read in readers do sum += read() end print(sum)`;
    expect((await run(source, { stressCollector: 3000 })).output).toBe("80200\n");
  });
});

describe("collect", () => {
  async function create(options) {
    const vm = await Luau.create({ jit: "off", ...options });
    onTestFinished(() => vm.dispose());
    return vm;
  }
  const LITTER = "return function() for i = 1, 500 do sink = { i } end end";

  test("without a budget frees all garbage", async () => {
    const vm = await create();
    vm.run("big = buffer.create(5e6)");
    vm.run("big = nil");
    expect(vm.collect()).toBe(false);
    expect(vm.stats().heapBytes).toBeLessThan(1e6);
    expect(vm.stats().reservedBytes).toBeGreaterThan(5e6);
  });

  test.each([undefined, { memoryBytes: 2e6 }])(
    "with time enough leaves calls nothing to do (limits: %o)",
    async (limits) => {
      const vm = await create({ limits });
      const litter = vm.run(LITTER);
      for (let tick = 0; tick < 200; tick++) {
        const { collectorMs } = vm.stats();
        litter();
        expect(vm.stats().collectorMs).toBe(collectorMs);
        expect(vm.collect({ timeMs: Infinity })).toBe(false);
      }
      expect(vm.stats().collections).toBeGreaterThan(5);
      expect(vm.stats().heapBytes).toBeLessThan(1e6);
    },
  );

  test("with no time does nothing, and tells whether there is work", async () => {
    const vm = await create();
    const litter = vm.run(LITTER);
    expect(vm.collect({ timeMs: 0 })).toBe(false);
    while (!vm.collect({ timeMs: -1 })) litter();
    expect(vm.stats().collectorMs).toBe(0);
    expect(() => vm.collect({ timeMs: "1" })).toThrow("timeMs must be a number");
  });
});
