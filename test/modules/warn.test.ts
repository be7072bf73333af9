import { expect, onTestFinished, test, vi } from "vitest";
import { Luau } from "../../src/index.ts";
import { onEveryTier } from "../api/support.ts";
import { command } from "../cli/support.ts";

onEveryTier("warn", (create) => {
  test("gives its hook each call whole, and nothing to print's", async () => {
    const [printed, warned] = [[], []];
    const vm = await create({
      print: (text) => printed.push(text),
      warn: (text) => warned.push(text),
    });
    vm.run(`local loud = setmetatable({}, { __tostring = function() warn("in") return "é" end })
      warn("a\\n", 1, nil, loud) warn()`);
    expect([printed, warned]).toEqual([[], ["in", "a\n\t1\tnil\té", ""]]);
  });

  test("raises what its hook throws", async () => {
    const vm = await create({ warn: (text) => JSON.parse(text) });
    expect(vm.run(`return pcall(warn, "1"), (pcall(warn, "{"))`, { all: true })).toEqual([
      true,
      false,
    ]);
  });

  test("gives way to a script's or the host's own", async () => {
    const vm = await create({ warn: expect.unreachable });
    const call = vm.load("return warn(1)");
    vm.globals.set("warn", (count) => count + 1);
    expect(call()).toBe(2);
    expect(vm.run("function warn() return 3 end return warn()")).toBe(3);
  });
});

test("by default it goes to console.warn, and a fork has its own hook", () => {
  const spy = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  const vm = Luau.createSync();
  vm.run("kept = warn kept('100%')");
  const warn = vi.fn();
  Luau.createSync({ snapshot: vm.snapshot(), warn }).run("kept('fork')");
  expect([spy.mock.calls, warn.mock.calls]).toEqual([[["%s", "100%"]], [["fork"]]]);
  expect(() => Luau.createSync({ warn: true })).toThrow("warn must be a function");
});

test("the command writes it to standard error", () => {
  const result = command(["-"], { input: "print(1) warn('careful', 2)" });
  expect(result).toEqual({ status: 0, stdout: "1\n", stderr: "careful\t2\n" });
});
