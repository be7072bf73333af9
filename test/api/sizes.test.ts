// The fixed limits of docs/limits.md that no script test reaches, and memory at high addresses.

import { expect, test } from "vitest";
import { MAX_BYTECODE_BYTES } from "../../src/decoder/format.ts";
import { decode, encode } from "../../src/decoder/index.ts";
import { Layout } from "../../src/generated/layout.ts";
import { MAX_STRING_LENGTH } from "../../src/abi/limits.ts";
import { compile } from "../../src/index.ts";
import { anchorOf } from "../../src/vm/values/handles.ts";
import { skipMemoryTo } from "../support/high-memory.ts";
import { machineOf, verifyHeap } from "../support/inside.ts";
import { createWith, failureOf, onEveryTier } from "./support.ts";

const GIB = 2 ** 30;
const MIB = 2 ** 20;

test("bytecode that is too large is neither read nor written", async () => {
  const vm = await createWith({});
  const file = new Uint8Array(MAX_BYTECODE_BYTES + 1);
  file.set(compile("return 1"));
  expect(failureOf(() => vm.load(file))).toMatchObject({
    kind: "bytecode",
    message: expect.stringContaining(`is over the limit of ${MAX_BYTECODE_BYTES}`),
  });
  const chunk = { ...decode(compile("return 1")), strings: [file] };
  expect(() => encode(chunk)).toThrow("is over the limit");
});

test("a string too long for a message is an error all the same", async () => {
  const vm = await createWith({});
  expect(failureOf(() => vm.run("long = ('x'):rep(2 ^ 27 + 1) error(long, 0)")).message).toBe(
    "script:1: the script threw a string of 134217729 bytes",
  );
  expect(failureOf(() => vm.run("error({ message = long })")).message).toContain("a table value");
});

test("a join past the limit of a string is refused", async () => {
  const vm = await createWith({});
  const { heap } = machineOf(vm);
  vm.run("long = 'stands for a gigabyte'");
  // The refusal comes before any of its bytes is read.
  const string = heap.intern("stands for a gigabyte");
  heap.set(Layout.LuauString.length, string, MAX_STRING_LENGTH);
  expect(failureOf(() => vm.run("return 'x' .. long")).message).toContain("string length overflow");
});

const WORK = `
  local Point = {}
  Point.__index = Point
  function Point:length() return math.sqrt(self.x * self.x + self.y * self.y) end
  record Pair(left, right)
  local names, bytes, sum = {}, buffer.create(4000), 0
  local count = coroutine.wrap(function() for i = 1, math.huge do coroutine.yield(i) end end)
  return function(options)
    for i = 1, 1000 do
      local point = setmetatable({ x = 3 * i, y = 4 * i }, Point)
      names[options.prefix .. i] = Pair(point, function() return i end)
      buffer.writeu32(bytes, 4 * (i - 1), i)
      sum += point:length() + count() + double(i)
    end
    for name, pair in names do sum += #name + pair.right() end
    return { sum = sum, last = names[options.prefix .. 1000].left, bytes = bytes }
  end`;

onEveryTier(
  "memory",
  (create) => {
    async function createAt(address) {
      const vm = await create();
      if (address) skipMemoryTo(machineOf(vm), address);
      vm.globals.set("double", (value) => 2 * value);
      return vm;
    }

    test.each([
      ["across 2 GiB", 2 * GIB - MIB / 16],
      ["near 4 GiB", 4 * GIB - 128 * MIB],
    ])("works %s as it does low down", async (_, address) => {
      const [low, high] = [await createAt(0), await createAt(address)];
      const [expected, actual] = [low.run(WORK), high.run(WORK)];
      for (const prefix of ["a", "b", "a"]) {
        expect(actual({ prefix }).toJS()).toEqual(expected({ prefix }).toJS());
      }
      expect(anchorOf(high.createBuffer(MIB)).address).toBeGreaterThan(2 * GIB);
      expect(failureOf(() => actual({})).traceback).toBe(failureOf(() => expected({})).traceback);
      expect(high.stats().compiledFunctions).toBe(low.stats().compiledFunctions);
      verifyHeap(high);
    });

    test("ends at 4 GiB with an error, and the VM goes on", async () => {
      // The mark bits for all that is skipped take 32 MiB of what is left.
      const vm = await createAt(4 * GIB - (80 + 32) * MIB);
      const free = vm.load("kept = nil collectgarbage() return 'free'");
      for (const source of ["buffer.create(1e9)", "while true do kept = { kept } end"]) {
        expect(failureOf(() => vm.run(source)).kind).toBe("memory");
        expect(free()).toBe("free");
      }
      expect(vm.stats().reservedBytes).toBeLessThan(4 * GIB);
      expect(vm.run("return #table.create(1e4, 0)")).toBe(1e4);
      verifyHeap(vm);
    });
  },
  { stress: false },
);

test("a nearly full table whose keys come and go is not rebuilt for each", async () => {
  const vm = await createWith({});
  vm.run(`t = {} for i = 1, 4095 do t[-i] = i end collectgarbage("stop")`);
  const before = vm.stats().heapBytes;
  vm.run("for i = 1, 200 do t[-i], t[-4095 - i] = nil, i end");
  // Each rebuilding leaves 128 KB of garbage.
  expect(vm.stats().heapBytes - before).toBeLessThan(MIB);
  expect(vm.run("local n = 0 for _ in t do n += 1 end return n, t[-4295]", { all: true })).toEqual([
    4095, 200,
  ]);
});
