// Saves beside coverage, compiled code and built programs. `test/reload/saves.test.ts` has reloads.

import { expect, test } from "vitest";
import { seal } from "../../src/vm/saving/format.ts";
import { createWith } from "../api/support.ts";
import { TIERS } from "../support/tiers.ts";
import { sectionsOf } from "./sections.ts";
import { newVm } from "./support.ts";

const GAME = `turns = 0
task.spawn(function()
  while task.wait(1) do
    turns += 1
  end
end)`;

function newGame(setUp) {
  const vm = newVm(setUp);
  vm.run(GAME, { name: "game" });
  vm.tick(1);
  return vm;
}

const hitsOfTurn = (vm) => vm.readCoverage().files[0]?.lines.find(({ line }) => line === 4).count;

test("a save has no counters, and both VMs go on counting", () => {
  const vm = newGame((own) => own.startCoverage());
  const bytes = vm.save();
  const chunksOf = (save) => save.subarray(...sectionsOf(save).chunks);
  expect(chunksOf(bytes)).toEqual(chunksOf(newGame().save()));
  const other = newVm((own) => own.startCoverage());
  other.restore(bytes);
  for (const either of [vm, other]) either.tick(1);
  expect([hitsOfTurn(vm), hitsOfTurn(other), other.globals.get("turns")]).toEqual([2, 1, 2]);
});

test("coverage leaves a chunk alone whose source in the save is another's", () => {
  const bytes = Buffer.from(newGame().save());
  bytes.write("--", bytes.indexOf("turns += 1"));
  const other = newVm((own) => own.startCoverage());
  other.restore(seal(bytes.subarray(sectionsOf(bytes).header[1])));
  other.tick(1);
  expect([hitsOfTurn(other), other.globals.get("turns")]).toEqual([undefined, 2]);
});

test("VMs that restore a script share its compiled code with the one that saved it", async () => {
  const [vm, other] = [await createWith(TIERS.warm), await createWith(TIERS.warm)];
  const sum = vm.run(
    "return function() local sum = 0 for i = 1, 99 do sum += i end return sum end",
  );
  for (let count = 0; count < 50; count++) sum();
  const handles = other.restore(vm.save({ handles: { sum } }));
  for (let count = 0; count < 50; count++) expect(handles.sum()).toBe(4950);
  expect(other.stats()).toMatchObject({ compilations: 0, compiledFunctions: 1 });
});
