// What the command needs of the API: scripts as tasks, raw output, interrupts and real time.

import { expect, test } from "vitest";
import { checkFiles, compile, isBytecode, Luau, LuauThread } from "../../src/index.ts";
import { failureOf, onEveryTier, sleep } from "./support.ts";

onEveryTier("a spawned script", (create) => {
  test("runs until it waits, goes on in ticks, and keeps its results", async () => {
    const vm = await create();
    const script = vm.spawn("local n = ... task.wait(2) return n + 1, {}", { args: [1] });
    expect([script.status, script.results, vm.timeToNextTask()]).toEqual(["waiting", [], 2]);
    expect(script.traceback).toBe("[C] function wait\nscript:1\n");
    vm.tick(2);
    vm.collect();
    expect([script.status, script.results[0], script.results[1].length]).toEqual([
      "finished",
      2,
      0,
    ]);
    expect(vm.timeToNextTask()).toBe(Infinity);
    expect(vm.run("return coroutine.status(...)", { args: [script] })).toBe("dead");
  });

  test("can await a promise, in a VM that has never named `task`", async () => {
    const vm = await create();
    vm.globals.set("later", async (value) => value);
    const script = vm.spawn("return later(7)");
    await sleep(0);
    vm.tick(0);
    expect(script.results).toEqual([7]);
  });

  test("reports its error as a task does, and throws for a limit", async () => {
    const errors = [];
    const vm = await create({
      onTaskError: ({ message }) => errors.push(message),
      limits: { steps: 1000 },
    });
    expect(vm.spawn("error('no')").status).toBe("failed");
    expect(failureOf(() => vm.spawn("while true do end")).kind).toBe("timeout");
    expect(failureOf(() => vm.spawn("+")).kind).toBe("syntax");
    expect(errors).toEqual(["script:1: no"]);
    expect(vm.spawn("return 1").results).toEqual([1]);
  });

  test("can be cancelled unless it is running", async () => {
    const vm = await create({ print: () => expect.unreachable() });
    const [waiting, yielded] = [vm.spawn("task.wait(1) print()"), vm.spawn("coroutine.yield()")];
    expect(yielded.status).toBe("suspended");
    for (const script of [waiting, yielded]) script.cancel();
    expect([vm.tick(1), waiting.status, yielded.status]).toEqual([false, "finished", "finished"]);

    vm.globals.set("stop", (thread) => thread.cancel());
    expect(vm.spawn("return select(2, pcall(stop, coroutine.running()))").results[0]).toContain(
      "cannot cancel",
    );
    expect(vm.run("return coroutine.create(print)")).toBeInstanceOf(LuauThread);
  });

  test("is stopped by an exception of onInterrupt, and past any pcall by abort", async () => {
    let action;
    const vm = await create({ onInterrupt: () => action() });
    const source = "return select(2, pcall(function() while true do end end))";
    action = () => {
      throw new Error("enough");
    };
    expect(vm.run(source)).toContain("enough");
    action = () => vm.run("");
    expect(vm.run(source)).toContain("onInterrupt must not use the VM");
    const reason = new Error("over");
    action = () => vm.abort(reason);
    expect(() => vm.run(source)).toThrow(reason);
    vm.abort(reason);
    expect(vm.run("return 1")).toBe(1);
  });
});

test("write gets the bytes that are printed", () => {
  const written = [];
  Luau.createSync({ jit: "off", write: (bytes) => written.push(...bytes) }).run(
    "print('\\255', 1)",
  );
  expect(written).toEqual([255, 9, 49, 10]);
});

test("with realTime, tasks wait on the clock", () => {
  let now = 0;
  const vm = Luau.createSync({ jit: "off", realTime: true, clock: () => now });
  const script = vm.spawn("return task.wait(2)");
  now = 1500;
  expect([vm.tick(0), vm.timeToNextTask()]).toEqual([true, 0.5]);
  now = 3000;
  expect([vm.tick(0), script.results]).toEqual([false, [3]]);
});

test("a syntax error shows its place, and says whether more source could mend it", () => {
  expect(failureOf(() => compile("x = = 1"))).toMatchObject({
    excerpt: "1 | x = = 1\n  |     ^",
    isIncomplete: false,
  });
  expect(failureOf(() => compile("if x then")).isIncomplete).toBe(true);
  expect([compile(""), Buffer.from("x = 1"), "x = 1"].map(isBytecode)).toEqual([
    true,
    false,
    false,
  ]);
});

test("checkFiles reports on every file, and on those that cannot be read", () => {
  const unreadable = {
    name: "b",
    get source() {
      throw new Error("gone");
    },
  };
  expect(checkFiles([{ name: "a", source: "x =" }, unreadable]).map(({ text }) => text)).toEqual([
    "a:1:4: error: Expected identifier when parsing expression, got <eof>\n1 | x =\n  |    ^",
    "b:1:1: error: gone",
  ]);
});

test.each([
  [{ print() {}, write() {} }, "print or write"],
  [{ ownGlobals: "yes" }, "ownGlobals must be true or false"],
  [{ jitThreshold: -1 }, "jitThreshold must be a whole number"],
  [{ compiler: {} }, "compiler must come from"],
  [{ dump: { wat() {} } }, 'unknown dump "wat"'],
  [{ dump: { ir: true } }, "dump.ir must be a function"],
  [{ stressCollector: "a lot" }, "stressCollector must be a number"],
])("the options %j are refused", (options, message) => {
  expect(() => Luau.createSync(options)).toThrow(message);
});
