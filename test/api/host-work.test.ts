// What the host itself asks of a VM, where a script or a stranger decides how much work that is.

import { expect, onTestFinished, test, vi } from "vitest";
import { Luau } from "../../src/index.ts";
import { failureOf } from "./support.ts";

const TOO_LARGE = {
  kind: "memory",
  message: "the value is too large to copy: the limit is 32 MiB",
};

const smallVm = () => Luau.createSync({ jit: "off", limits: { memoryBytes: 2 ** 20 } });

test("toJS copies whatever fits in a VM once", () => {
  const fill = `local list = {}
    pcall(function() for i = 1, 1e9 do list[i] = if i % 2 == 0 then {} else { [tostring(i)] = i } end end)
    return list`;
  const list = smallVm().run(fill);
  expect(list.toJS()).toHaveLength(list.length);
  expect(JSON.parse(JSON.stringify(list))).toHaveLength(list.length);
});

test("but not a long key for each of many shapes, and the VM is as it was", () => {
  const vm = smallVm();
  const list = vm.run(`local list, key = {}, string.rep("k", 2e5)
    for i = 1, 400 do list[i] = {} list[i]["a" .. i % 20] = print list[i]["b" .. i // 20] = print list[i][key] = print end
    set = { [list[1]] = true }
    return list`);
  expect(failureOf(() => list.toJS())).toMatchObject(TOO_LARGE);
  expect(vm.run("return set[(...)[1]]", { args: [list] })).toBe(true);
});

test("JSON is refused if what is shared would make it vast", () => {
  const vm = smallVm();
  const doubled = vm.load("local t = { 1 } for _ = 1, ... do t = { t, t } end return t");
  expect(JSON.stringify(doubled(2))).toBe("[[[1],[1]],[[1],[1]]]");
  expect(doubled(60).toJS()).toHaveLength(2);
  expect(failureOf(() => JSON.stringify(doubled(60)))).toMatchObject(TOO_LARGE);
  const repeated = vm.run("return table.create(1000, string.rep('x', 1e5))");
  expect(failureOf(() => JSON.stringify(repeated))).toMatchObject(TOO_LARGE);
  expect(() => JSON.stringify(vm.run("local t = {} t[1] = t return t"))).toThrow("circular");
});

test("without a limit on memory a copy still has one", () => {
  const list = Luau.createSync().run("return { buffer.create(2 ^ 26) }");
  expect(failureOf(() => JSON.stringify(list)).message).toMatch("the limit is 1024 MiB");
});

test("tight limits leave room to compile an ordinary program", () => {
  const vm = Luau.createSync({ limits: { steps: 100, memoryBytes: 2e6 } });
  expect(vm.run(`local x = 0\n${"x += 1\n".repeat(20_000)}return x`)).toBe(20_000);
});

test("a program far larger than the VM is not compiled", () => {
  const source = " ".repeat(5e6);
  expect(failureOf(() => smallVm().load(source, { name: "big" }))).toMatchObject({
    kind: "memory",
    file: "big",
    message: "big: a program of 5000000 bytes is too large for this VM, which takes 4194304",
  });
});

test("compiling ends at a limit on time, and the VM goes on", () => {
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += 500));
  onTestFinished(() => clock.mockRestore());
  const vm = Luau.createSync();
  const source = "print(1)\n".repeat(5000);
  expect(failureOf(() => vm.run(source, { limits: { timeMs: 5 } }))).toMatchObject({
    kind: "timeout",
    message: "script: compiling exceeded its time limit of 2000 ms",
  });
  expect(vm.run("return 1")).toBe(1);
});

test("compiling ends at a limit on steps", () => {
  const vm = Luau.createSync({ limits: { steps: 1000 } });
  expect(failureOf(() => vm.load("a=1 ".repeat(2e6)))).toMatchObject({
    kind: "timeout",
    message: "script: compiling exceeded its limit of 20000000 steps",
  });
});
