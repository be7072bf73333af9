// Each NAME.luau here defines a function `f` and calls it, which gives it feedback. NAME.ir and NAME.wat
// are what `f` then becomes. `npm run test:refresh` writes them afresh: read their diff as part of a change.
//
//     passes/       one for each pass, whose .ir begins with what that pass did to it
//     speculation/  one for each kind of speculation, and for each level
//     translation/  what the main kinds of instruction become
//
// A line `--# loop` asks for the unit of the first loop of `f`, and `--# level NAME` for a `SpeculationLevel`.

import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { PASSES } from "../../../src/jit/compile/pipeline.ts";
import { Speculation, SpeculationLevel } from "../../../src/jit/compile/profile.ts";
import { compileExample } from "./compile.ts";

const ROOT = fileURLToPath(new URL(".", import.meta.url));
const FILES = readdirSync(ROOT, { recursive: true }).filter((file) =>
  /\.(luau|ir|wat)$/.test(file),
);
const EXAMPLES = [...new Set(FILES.map((file) => file.replace(/\.\w+$/, "")))];

const fileNameOf = (name) => name.replace(/(?<=.)[A-Z]/g, "-$&").toLowerCase();
const namesIn = (enumeration) => Object.values(enumeration).filter((name) => isNaN(name));
const passShownBy = (example) =>
  PASSES.find(({ name }) => example === `passes/${fileNameOf(name)}`);

function compile(example) {
  return compileExample(readFileSync(`${ROOT}${example}.luau`, "utf8"), passShownBy(example));
}

describe("unless `npm run test:refresh` is due", () => {
  test.each(EXAMPLES)("%s becomes the IR and the wasm beside it", async (example) => {
    const { changes, ir, wat } = await compile(example);
    await expect([...changes, ir].join("\n")).toMatchFileSnapshot(`${example}.ir`);
    await expect(wat).toMatchFileSnapshot(`${example}.wat`);
  });
});

test.each([...new Set(PASSES.map(({ name }) => name))])("%s changes its example", async (name) => {
  const { changes } = await compile(`passes/${fileNameOf(name)}`);
  expect(changes).not.toEqual([]);
});

test.each(namesIn(Speculation))("the example of %s has a guard for it", async (name) => {
  const { ir } = await compile(`speculation/${fileNameOf(name)}`);
  expect(ir).toMatch(new RegExp(`guard .*; .*\\b${name}\\b`));
});

test("each level of speculation has fewer guards than the one before", async () => {
  const counts = [];
  for (const name of namesIn(SpeculationLevel)) {
    const { ir } = await compile(`speculation/level-${fileNameOf(name)}`);
    counts.push(ir.split(" at pc ").length - 1);
  }
  expect(counts).toEqual([...new Set(counts)].sort((left, right) => right - left));
  expect(counts.at(-1)).toBe(0);
});
