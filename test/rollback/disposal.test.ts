import { expect, test } from "vitest";
import { CodeCache } from "../../src/jit/link/code-cache.ts";
import { eventually } from "../api/finalizers.ts";
import { createWith } from "../api/support.ts";
import { slowCompiler } from "../support/tiers.ts";

class Player {
  name = "Ada";
}
const DEFINITION = {
  methods: { greet: () => "hello" },
  properties: { name: "write" },
  operators: { len: () => 1, add: () => 2 },
};
const never = () => new Promise(() => {});

test("a disposed VM's memory is kept by no handle, snapshot, fork, shared code or compiler", async () => {
  let isDue = true;
  const compiler = await slowCompiler(() => isDue);
  const jit = { mode: "all", threshold: 5, compiler, cache: new CodeCache() };
  const vm = await createWith({ jit }, { resolveModule: () => "return {}" });
  vm.defineClass(Player, DEFINITION);
  vm.globals.set("player", new Player()).set("never", never);
  const tick = vm.run(`
    require("module") born = DateTime.now() task.spawn(never)
    return function() for _ = 1, 20 do x = #player + player:greet():len() end return x end`);
  tick();
  await vm.whenCompiled();
  expect(vm.stats().compiledFunctions).toBeGreaterThan(0);
  const waiting = vm.runAsync("never()").catch(({ message }) => message);
  const snapshot = vm.snapshot();
  const fork = await createWith({ jit }, { snapshot });

  isDue = false;
  vm.run("for i = 1, 100 do y = i end");
  const memory = new WeakRef(vm.createBuffer(1).bytes.buffer);
  vm.dispose();
  expect(await waiting).toContain("disposed");
  expect(await eventually(() => !memory.deref())).toBe(true);
  fork.restore(snapshot);
  expect(fork.inherit(tick)()).toBe(6);
});
