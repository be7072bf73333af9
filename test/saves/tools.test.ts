// Saves beside coverage, compiled code, built programs and `require`. `test/reload/saves.test.ts` has reloads.

import { expect, test } from "vitest";
import { SavedTableFlag } from "../../src/abi/save.ts";
import { CodeCache } from "../../src/jit/link/code-cache.ts";
import { seal } from "../../src/vm/saving/format.ts";
import { createWith } from "../api/support.ts";
import { buildProject, projectVm } from "../stored/support.ts";
import { TIERS } from "../support/tiers.ts";
import { sectionsOf } from "./sections.ts";
import { newVm } from "./support.ts";

test("coverage does not run the source of a save in place of its bytecode", () => {
  const vm = newVm();
  vm.run("turns = 0 task.spawn(function() while task.wait(1) do\nturns += 1\nend end)");
  const bytes = Buffer.from(vm.save());
  bytes.write("--", bytes.indexOf("turns += 1"));
  const other = newVm((own) => own.startCoverage());
  other.restore(seal(bytes.subarray(sectionsOf(bytes).header[1])));
  other.tick(1);
  expect(other.globals.get("turns")).toBe(1);
});

test("VMs that restore a script share its compiled code with the one that saved it", async () => {
  const tier = { jit: { ...TIERS.warm.jit, cache: new CodeCache() } };
  const [vm, other] = [await createWith(tier), await createWith(tier)];
  const sum = vm.run(
    "return function() local sum = 0 for i = 1, 99 do sum += i end return sum end",
  );
  for (let count = 0; count < 50; count++) sum();
  const handles = other.restore(vm.save({ handles: { sum } }));
  for (let count = 0; count < 50; count++) expect(handles.sum()).toBe(4950);
  expect(other.stats()).toMatchObject({ compilations: 0, compiledFunctions: 1 });
});

test("a restore takes up the code and the modules of a built program that the VM has loaded", async () => {
  const file = await buildProject({
    main: `
      local function sum(last) local total = 0 for i = 1, last do total += i end return total end
      for _ = 1, 200 do sum(99) end
      function play() return sum(99) + require("late") end`,
    late: "return 50",
  });
  const programs = [new WebAssembly.Module(file), new WebAssembly.Module(file)];
  const [{ vm }, { vm: other }] = [await projectVm({}), await projectVm({})];
  vm.run(programs[0]);
  const main = other.load(programs[1]);
  other.restore(vm.save());
  expect([other.run("return play()"), typeof main]).toEqual([5000, "function"]);
  expect(other.stats().compilations).toBe(0);
  expect(other.stats().compiled.map(({ name }) => name)).toContain("sum");
});

test("a VM can still be saved after a save has frozen any of its own tables", () => {
  const vm = newVm(undefined, { resolveModule: () => "return 1" });
  const bytes = vm.save();
  const { header, graph } = sectionsOf(bytes);
  for (let at = graph[0]; at < graph[1]; at++) {
    try {
      vm.restore(seal(bytes.with(at, bytes[at] | SavedTableFlag.Frozen).subarray(header[1])));
    } catch {
      continue;
    }
    vm.run("if require then require('one') end");
    vm.restore(vm.save());
  }
});
