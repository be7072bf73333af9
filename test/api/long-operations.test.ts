// An operation whose work has no bound must look at the clock. This clock moves only when it is read,
// so a few hundred such operations pass the time limit, although they take far less than a slice of steps.

import { expect, onTestFinished, test, vi } from "vitest";
import { Layout } from "../../src/generated/layout.ts";
import { collidingInTable, collidingWhenInterned } from "../support/collisions.ts";
import { machineOf, verifyHeap } from "../support/inside.ts";
import { failureOf, onEveryTier } from "./support.ts";

const LIMITS = { timeMs: 40 };
const TURNS = 200;
const KEY_COUNT = 1000;

const DATA = `
  spaces, zeros, letters = (" "):rep(1e5), ("0"):rep(1e5), ("a"):rep(1e5)
  continuations, references = ("\\x80"):rep(1e5), ("%0"):rep(5e4)
  tail, comment = letters:sub(2), "--" .. letters
  empty, blanks, vectors = table.create(1e4), table.create(1e4, ""), table.create(1e4, vector.one)
  anchored = "^" .. ("a"):rep(2000)
  function rise(depth) if depth > 0 then return 0, rise(depth - 1) end return unpack(blanks, 1, 300) end`;

const OPERATIONS = {
  "next past holes": "next(empty)",
  "a loop past holes": "for _ in empty do end",
  "keys that come and go beside an array":
    "vectors[-turn] = 1 vectors[1 - turn] = nil vectors[-turn - 0.5] = 1 vectors[-turn - 0.5] = nil",
  "table.concat of nothing": "table.concat(blanks)",
  "table.find of a vector": "table.find(vectors, vector.zero)",
  "table.unpack": "kept = select('#', unpack(blanks, 1, 5000))",
  "string.byte": "letters:byte(1, 5000)",
  "a substring that exists": "kept = string.sub(letters, 2)",
  tonumber: "kept = tonumber(spaces)",
  "tonumber with a base": "kept = tonumber(zeros, 2)",
  "arithmetic on a string": "kept = zeros + turn",
  "integer.fromstring": "kept = integer.fromstring(zeros)",
  "a format that cuts": "string.format('%.1s', letters)",
  "string.packsize": "string.packsize(spaces)",
  "string.unpack without an end": "pcall(string.unpack, 'z', letters)",
  "a long plain pattern": "string.find('', letters)",
  "a long pattern that matches": "string.find(letters, anchored)",
  "a long replacement": "string.gsub('', 'x', letters)",
  "a replacement that gives nothing": "string.gsub('', '', references)",
  "os.date": "os.date(letters)",
  "utf8.codes": "utf8.codes('')(continuations, 1)",
  "a failed assertion": "pcall(assert, false, letters)",
  "an error": "pcall(error, letters, 2)",
  "loadstring of a comment": "loadstring(comment)",
  "require of a long name": "pcall(require, letters)",
};

function useSteppingClock() {
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => now++);
  onTestFinished(() => clock.mockRestore());
}

/** Runs the statement to the end without a limit, which also gets it compiled, and then with one. */
function expectToWatchClock(vm, statement, args = []) {
  const loop = vm.load(`for turn = 1, ... do ${statement} end`);
  loop(25, ...args);
  vm.collect();
  useSteppingClock();
  const failure = failureOf(() => vm.run(loop, { args: [TURNS, ...args], limits: LIMITS }));
  expect(failure.kind).toBe("timeout");
  verifyHeap(vm);
}

onEveryTier(
  "the time limit",
  (create) => {
    test.each(Object.entries(OPERATIONS))("holds across %s", async (_, statement) => {
      const vm = await create();
      vm.run(DATA);
      expectToWatchClock(vm, statement);
    });

    test("does not end the same loop of short operations", async () => {
      const vm = await create();
      const loop = vm.load(`for turn = 1, ${TURNS} do kept = tonumber("1") + #{ next({}) } end`);
      loop();
      useSteppingClock();
      expect(() => vm.run(loop, { limits: LIMITS })).not.toThrow();
    });

    test("each failure far into a long pattern costs many steps", async () => {
      const vm = await create({ limits: { steps: 20_000 } });
      const find = vm.load("return string.find(('a'):rep(9000), ('a'):rep(...) .. 'b$')");
      expect(find(10)).toBe(undefined);
      expect(failureOf(() => find(3000)).kind).toBe("timeout");
    });

    test("holds while many values are passed on", async () => {
      const vm = await create();
      vm.run("function ignore() end");
      const values = Array(1000).fill(0);
      expectToWatchClock(vm, "ignore(...)", values);
    });

    test("holds while many values are returned through many frames", async () => {
      const vm = await create();
      vm.run(`${DATA} rise(${TURNS})`);
      useSteppingClock();
      expect(failureOf(() => vm.run(`rise(${TURNS})`, { limits: LIMITS })).kind).toBe("timeout");
    });

    test.each(Object.keys(collidingInTable))("holds among %s that collide", async (kind) => {
      for (const statement of ["kept = t[absent]", "t[deepest] = turn", "next(t, deepest)"]) {
        const vm = await create();
        vm.globals.set("keys", collidingInTable[kind](KEY_COUNT));
        vm.run(`t = {} absent = table.remove(keys)
          for _, key in keys do t[key] = 0 end
          deepest = keys[513]`);
        expectToWatchClock(vm, statement);
        vi.restoreAllMocks();
      }
    });

    test("leaves a table whole, wherever it ends its growth", async () => {
      const vm = await create();
      vm.globals.set("keys", collidingInTable.vectors(1000));
      const grow = vm.load(`while count < 2100 do
        t[keys[count + 1] or -count] = true
        count += 1
      end`);
      const countKeys = vm.load("local n = 0 for _ in t do n += 1 end return n");
      vm.run("t, count = {}, 0");
      useSteppingClock();
      let timeMs = 0;
      while (vm.globals.get("count") < 2100) {
        try {
          vm.run(grow, { limits: { timeMs: (timeMs += 5) } });
        } catch (error) {
          expect(error.kind).toBe("timeout");
        }
        expect(countKeys()).toBe(vm.globals.get("count"));
      }
      expect(timeMs).toBeGreaterThan(50);
      verifyHeap(vm);
    });

    test("strings that collide when interned change the hash, and stay themselves", async () => {
      const vm = await create();
      const key = () => machineOf(vm).heap.state(Layout.State.stringKey);
      vm.run("numbered = {} for i = 1, 1e5 do numbered[tostring(i)] = i end");
      expect(key()).toBe(0);
      const before = vm.snapshot();
      const texts = collidingWhenInterned(2000);
      vm.globals.set("first", texts);
      expect(key()).not.toBe(0);
      vm.collect();
      const check = `for i, text in ... do assert(text == first[i] and text ~= first[i + 1]) end
        for i = 1, 1e5 do assert(numbered[tostring(i)] == i) end`;
      vm.run(check, { args: [texts] });
      verifyHeap(vm);
      vm.restore(before);
      expect([key(), vm.run("return numbered['77']")]).toEqual([0, 77]);
    });
  },
  { stress: false },
);
