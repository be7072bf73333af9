// No script should be able to cause a trap, so these tests damage the VM's memory by hand.

import { expect, test } from "vitest";
import { CORE_SIGNATURES, Layout } from "../../src/generated/layout.ts";
import { LuauError } from "../../src/index.ts";
import { anchorOf } from "../../src/vm/values/handles.ts";
import { machineOf } from "../support/inside.ts";
import { failureOf, onEveryTier } from "./support.ts";

const TRAPPED = /^the VM cannot be used after this failure: RuntimeError: memory access out of/;
const BEYOND_MEMORY = 0xffff0000;
/** A module whose one export, "f", traps. */
const TRAPPING_MODULE = Buffer.from(
  "0061736d0100000001040160000003020100070501016600000a05010300000b",
  "hex",
);

/** Gives the VM a global `bad`, an array whose elements are out of bounds once `damage()` is called. */
function addTrap(vm) {
  const bad = vm.createTable([1, 2, 3]);
  const { heap } = machineOf(vm);
  const { object } = anchorOf(bad);
  const damage = () => heap.set(Layout.Table.array, object, BEYOND_MEMORY);
  vm.globals.set("bad", bad).set("damage", damage);
  return { bad, damage };
}

const READ = "local function read() damage() return bad[1] end ";
const PLACES = {
  "a script": (vm) => vm.run(`${READ} read()`),
  pcall: (vm) => vm.run(`${READ} pcall(read) print()`),
  "a coroutine": (vm) => vm.run(`${READ} coroutine.resume(coroutine.create(read)) print()`),
  "an asynchronous call": (vm) => vm.runAsync(`${READ} pcall(read) print()`),
  "a task": (vm) => (vm.run(`${READ} task.defer(read) task.defer(print)`), vm.tick(1)),
  "a module": (vm) => vm.run(`pcall(require, "${READ} read()") print()`),
  "a callback whose error the host drops"(vm) {
    vm.globals.set("swallow", (callback) => expect(callback).toThrow(TRAPPED));
    vm.run(`${READ} pcall(swallow, read) print()`);
  },
  "a copy that a host function makes"(vm) {
    vm.globals.set("copy", (table) => new Map(table));
    vm.run("damage() pcall(copy, bad) print()");
  },
  "a handle": (vm, { bad, damage }) => (damage(), bad.length),
  "the collector": (vm, { damage }) => (damage(), vm.collect()),
};

onEveryTier(
  "a trap",
  (create) => {
    test.each(Object.keys(PLACES))("in %s ends that VM alone", async (place) => {
      const printed = [];
      const options = { print: (line) => printed.push(line), resolveModule: (source) => source };
      const vm = await create(options);
      const other = await create({ snapshot: vm.snapshot() });
      vm.globals.set("never", () => new Promise(() => {}));
      const waiting = vm.runAsync("never()").catch((error) => error);

      const trap = addTrap(vm);
      const error = await (async () => PLACES[place](vm, trap))().catch((thrown) => thrown);
      expect(error.message).toMatch(TRAPPED);
      expect(error).not.toBeInstanceOf(LuauError);
      expect(error.cause).toBeInstanceOf(WebAssembly.RuntimeError);
      expect((await waiting).message).toMatch(TRAPPED);
      for (const use of [() => vm.run(""), () => vm.snapshot(), () => trap.bad.get(1)]) {
        expect(use).toThrow(TRAPPED);
      }
      expect(printed).toEqual([]);
      expect(other.run("local sum = 0 for i = 1, 100 do sum += i end return sum")).toBe(5050);
    });

    test("in another VM, or in the host's own wasm, is an error like any other", async () => {
      const [vm, victim] = [await create(), await create()];
      addTrap(victim);
      const own = new WebAssembly.Instance(new WebAssembly.Module(TRAPPING_MODULE)).exports.f;
      vm.globals.set("visit", () => victim.run(`${READ} read()`)).set("own", own);
      expect(vm.run("return select(2, pcall(visit))")).toMatch(TRAPPED);
      expect(failureOf(() => vm.run("own()")).cause).toBeInstanceOf(WebAssembly.RuntimeError);
      expect(vm.run("return 1")).toBe(1);
    });
  },
  { stress: false },
);

test("the guard passes on all the parameters of every export", () => {
  const counts = Object.values(CORE_SIGNATURES).map(({ parameters }) => parameters.length);
  expect(Math.max(...counts)).toBeLessThanOrEqual(5);
});
