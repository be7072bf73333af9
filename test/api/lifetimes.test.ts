import { expect, onTestFinished, test, vi } from "vitest";
import { collectJavaScript, eventually } from "./finalizers.ts";
import { onEveryTier, sleep } from "./support.ts";

const WATCH = `seen = setmetatable({}, { __mode = "k" })
  function make() local t = { 5 } seen[t] = true return t end
  function isGone() collectgarbage() return next(seen) == nil end`;

onEveryTier(
  "lifetimes",
  (create) => {
    test("a handle keeps its object until it is disposed", async () => {
      const vm = await create();
      vm.run(WATCH);
      const table = vm.run("return make()");
      await sleep(0);
      expect([vm.run("return isGone()"), table.get(1)]).toEqual([false, 5]);
      table.dispose();
      table[Symbol.dispose]();
      expect(vm.run("return isGone()")).toBe(true);
      expect(() => table.get(1)).toThrow("the handle has been disposed");
      expect(() => vm.globals.set("t", table)).toThrow("the handle has been disposed");
      const make = vm.globals.get("make");
      make.dispose();
      expect(make).toThrow("the handle has been disposed");
    });

    test("a forgotten handle lets go, and frees no other", async () => {
      const vm = await create();
      vm.run(WATCH);
      vm.run("return make()");
      let early = vm.createTable();
      await sleep(0);
      early.dispose();
      early = undefined;
      const kept = vm.createTable([7]);
      expect(await eventually(() => vm.run("return isGone()"))).toBe(true);
      expect(kept.get(1)).toBe(7);
    });

    test("dead userdata and host functions release their JavaScript side", async () => {
      class Thing {
        weight = 1;
      }
      const vm = await create();
      vm.defineClass(Thing, { properties: { weight: "read" } });
      const references = (() => {
        const values = [new Thing(), () => 2];
        vm.globals.set("values", values);
        return values.map((value) => new WeakRef(value));
      })();
      await sleep(0);
      collectJavaScript();
      expect(vm.run("collectgarbage() return values[1].weight + values[2]()")).toBe(3);
      vm.run("values = nil collectgarbage()");
      expect(await eventually(() => references.every((weak) => !weak.deref()))).toBe(true);
    });

    test("a synchronous loop that disposes holds steady memory", async () => {
      const vm = await create({ limits: { memoryBytes: 1e6 } });
      const step = vm.load("local point = ... return { x = point.x + 1 }");
      let x = 0;
      for (let turn = 0; turn < 100_000; turn++) {
        const result = step({ x, callback: () => turn });
        x = result.get("x");
        result.dispose();
        vm.createTable([turn]).dispose();
      }
      expect(x).toBe(100_000);
    });

    test("a disposed VM lets go of its memory, whatever handles remain", async () => {
      const vm = await create();
      const [buffer, callback] = [vm.createBuffer(1), vm.load("")];
      const memory = new WeakRef(buffer.bytes.buffer);
      vm[Symbol.dispose]();
      expect(await eventually(() => !memory.deref())).toBe(true);
      for (const use of [callback, () => buffer.bytes, () => vm.run("")]) {
        expect(use).toThrow("the VM has been disposed");
      }
      buffer.dispose();
    });

    test("a handle that is disposed just after its VM leaves nothing to finalise", async () => {
      const register = vi.spyOn(FinalizationRegistry.prototype, "register");
      onTestFinished(() => register.mockRestore());
      const vm = await create();
      const table = vm.createTable();
      vm.dispose();
      table.dispose();
      await sleep(0);
      expect(register.mock.calls.map(([, held]) => held)).not.toContain(undefined);
    });
  },
  { stress: false },
);
