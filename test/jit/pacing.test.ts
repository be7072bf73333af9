import { expect, onTestFinished, test, vi } from "vitest";
import { createWith } from "../api/support.ts";
import { slowCompiler } from "../support/tiers.ts";

function useFakeTime() {
  vi.useFakeTimers({ toFake: ["setTimeout", "performance"] });
  onTestFinished(() => vi.useRealTimers());
}

test("a paced VM orders no code just after it has installed some", async () => {
  const compiler = await slowCompiler(() => true);
  const vm = await createWith({ jit: { mode: "all", threshold: 20, isPaced: true, compiler } });
  const play = vm.run(`local function first() end
    local function second() end
    return function() for _ = 1, 30000 do first() second() end end`);
  useFakeTime();
  play();
  expect(vm.stats()).toMatchObject({ compilations: 1, compiledFunctions: 1 });
  vi.advanceTimersByTime(2);
  play();
  expect(vm.stats().compilations).toBeGreaterThan(1);
});
