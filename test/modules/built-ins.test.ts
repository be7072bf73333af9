import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Tag } from "../../src/abi/tags.ts";
import { Luau } from "../../src/index.ts";
import { settingsOf } from "../../src/api/options.ts";
import { run } from "../support/run.ts";
import { runOnTier } from "../support/tier-trial.ts";
import { SELECTED_TIERS } from "../support/tiers.ts";

function sample() {
  const open = vi.fn((machine) => {
    const table = machine.core.newTable(0, 1);
    const answer = machine.newHostFunction("answer", ({ stack }) => stack.pushNumber(42));
    machine.setField(table, "answer", Tag.Function, answer);
    return table;
  });
  return { global: "oracle", request: "@test/oracle", open };
}

function create(builtIn) {
  const vm = new Luau({ ...settingsOf({ jit: "off" }), builtIns: [builtIn] });
  onTestFinished(() => vm.dispose());
  return vm;
}

describe.each(SELECTED_TIERS)("the command (%s)", (_, tier) => {
  test("gives one read-only table as the global and as the module", () =>
    runOnTier(tier, async (options) => {
      const builtIn = sample();
      const source = `print(oracle.answer(), oracle == require("@test/oracle"), _G.oracle == oracle)
      print(table.isfrozen(oracle), table.isfrozen(_G))`;
      const { output, machine } = await run(source, { ...options, builtIns: [builtIn] });
      expect(output).toBe("42\ttrue\ttrue\ntrue\ttrue\n");
      expect(builtIn.open).toHaveBeenCalledOnce();
      return machine;
    }));

  test("opens it for code that is loaded later", () =>
    runOnTier(tier, async (options) => {
      const source = `local name = ("elcaro"):reverse()
      local function find() return _G[name] ~= nil end
      print(find(), loadstring("return " .. name .. ".answer()")(), find())`;
      const { output, machine } = await run(source, { ...options, builtIns: [sample()] });
      expect(output).toBe("false\t42\ttrue\n");
      return machine;
    }));
});

test("the API opens it on first use, by a script or the host", () => {
  const builtIn = sample();
  const vm = create(builtIn);
  vm.run("return math.pi");
  expect(builtIn.open).not.toHaveBeenCalled();
  expect(vm.globals.get("oracle").get("answer")()).toBe(42);
  expect(vm.run(`return require("@test/oracle") == oracle`)).toBe(true);
  expect(builtIn.open).toHaveBeenCalledOnce();
});

test("the host's own global and module come first", () => {
  const vm = create(sample());
  const read = vm.load(`return oracle, require("@test/oracle")`);
  vm.globals.set("oracle", 1);
  vm.registerModule("@test/oracle", 2);
  expect(vm.run(read, { all: true })).toEqual([1, 2]);
});
