// What upstream's command cannot confirm: the options that only its test harness gives
// `collectgarbage`, and what it leaves to chance.

import { expect, test } from "vitest";
import { run } from "../support/run.ts";

async function printed(source) {
  const { output, error } = await run(source);
  expect(error).toBeUndefined();
  return output.trimEnd();
}

test("a stopped collector frees nothing until it is restarted", async () => {
  const output = await printed(`
    local function churn() for _ = 1, 400 do table.create(1000, 0) end return gcinfo() end
    collectgarbage("stop")
    print(collectgarbage("isrunning"), churn() > 6000)
    collectgarbage("restart")
    churn()
    print(collectgarbage("isrunning"), churn() < 3000)`);
  expect(output).toBe("false\ttrue\ntrue\ttrue");
});

test("larger steps end a cycle sooner", async () => {
  const output = await printed(`
    local function steps(size)
      collectgarbage()
      local count = 1
      while not collectgarbage("step", size) do count += 1 end
      return count
    end
    print(steps(0) > steps(8), steps(8) > 1, steps(100000), steps(-1))`);
  expect(output).toBe("true\ttrue\t1\t1");
});

test("a setting gives its previous value", async () => {
  const output = await printed(`
    for _, option in { "setgoal", "setstepmul", "setstepsize" } do
      print(collectgarbage(option, 150), collectgarbage(option, 0))
    end`);
  expect(output).toBe("200\t150\n200\t150\n1\t150");
});

test("each VM starts its own random sequence", async () => {
  expect(await printed("print(math.random())")).not.toBe(await printed("print(math.random())"));
});

test("an object prints the same in every VM, wherever it lies", async () => {
  const first = await printed("print({})");
  expect(first).toMatch(/^table: 0x[\da-f]{16}$/);
  expect(await printed("table.create(5000, 0) local kept = {} print({})")).toBe(first);
});
