import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { SAVE_VERSION } from "../../src/vm/saving/format.ts";
import { finish, setUp } from "./game.ts";
import { optionsFor } from "./scenarios.ts";
import { sectionsOf } from "./sections.ts";
import { newVm } from "./support.ts";

const read = (name) => readFileSync(new URL(name, import.meta.url));
const VERSIONS = Array.from({ length: SAVE_VERSION }, (_, index) => index + 1);

test.each(VERSIONS)(
  "the sample of version %i goes on as the game that was saved did",
  (version) => {
    const lines = [];
    const vm = newVm(setUp, optionsFor(lines));
    const handles = vm.restore(read(`sample.v${version}.save`));
    expect(finish(vm, handles, lines)).toBe(read(`sample.v${version}.expected`).toString());
    vm.reload("rules", "local mood = 'calm' function greet() return `still {mood}` end");
    expect(vm.run("return greet()")).toBe("still calm");
  },
);

test("the sample has the header and the sections that the format's page says", () => {
  const file = read("sample.v1.save");
  const checksum = createHash("blake2b512").update(file.subarray(48)).digest().subarray(0, 32);
  expect([
    file.toString("latin1", 0, 8),
    file.readUInt32LE(8),
    file.readUInt32LE(12),
    file.subarray(16, 48),
  ]).toEqual(["LUAUSAVE", 1, file.length, checksum]);
  // The graph begins with the introduction of a table.
  expect(file[sectionsOf(file).graph[0]]).toBe(11);
});
