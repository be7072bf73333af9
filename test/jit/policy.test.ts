import { beforeEach, expect, test, vi } from "vitest";
import { createVm } from "../support/inside.ts";
import { slowCompiler } from "../support/tiers.ts";

const PROGRAM = `
  local function lukewarm(x) return x + 1 end
  local function hot(x) return x * 2 end
  return function(few, many)
    -- Without loops of its own, so that only those two get hot.
    string.gsub(string.rep("1", few), ".", lukewarm)
    string.gsub(string.rep("1", many), ".", hot)
  end`;

beforeEach(() => {
  vi.useFakeTimers({ toFake: ["performance"] });
  return () => vi.useRealTimers();
});

async function start(thread, threshold) {
  const compiler = { ...(await slowCompiler(() => true)), thread, isReady: vi.fn(() => true) };
  const vm = await createVm({ jit: { mode: "all", threshold, compiler } });
  const compiled = () => vm.stats().compiled.map(({ name }) => name);
  return { vm, compiler, compiled, play: vm.run(PROGRAM) };
}

test("the thread starts for a unit that is worth it, and compiles only that one", async () => {
  const { vm, compiler, compiled, play } = await start("stopped");
  play(2000, 100_000);
  expect(compiler.isReady).not.toHaveBeenCalled();
  play(0, 500_000);
  expect(compiled()).toEqual(["hot"]);
  expect(vm.stats().interpreted).toMatchObject([
    { name: "lukewarm", reason: "still waiting for the compiler" },
  ]);
});

test("less is enough once the thread is running", async () => {
  const { compiled, play } = await start("running");
  play(2000, 100_000);
  expect(compiled()).toEqual(["hot"]);
});

test("the rest are compiled after a while", async () => {
  const { compiled, play } = await start("stopped");
  play(2000, 0);
  vi.advanceTimersByTime(1000);
  play(50_000, 0);
  expect(compiled()).toEqual(["lukewarm"]);
});

test("but a while does not start the thread for what stored code would not pay for", async () => {
  const { compiler, play } = await start("stopped");
  play(2000, 0);
  vi.advanceTimersByTime(10_000);
  play(5000, 0);
  expect(compiler.isReady).not.toHaveBeenCalled();
});

test("all are compiled when no script is running", async () => {
  const { vm, compiled, play } = await start("stopped");
  play(2000, 0);
  await vm.whenCompiled();
  expect(compiled()).toEqual(["lukewarm"]);
});

test.each([
  ["a threshold of zero", "stopped", 0],
  ["a compiler with no thread", undefined, undefined],
])("nothing waits with %s", async (_, thread, threshold) => {
  const { compiled, play } = await start(thread, threshold);
  play(10_000, 0);
  expect(compiled()).toContain("lukewarm");
});
