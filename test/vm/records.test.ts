// What the scripts in test/scripts/records cannot show.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { MAX_RECORD_FIELDS } from "../../src/decoder/index.ts";
import { repeated } from "../jit/support.ts";
import { readFolder } from "../support/folders.ts";
import { run } from "../support/run.ts";

const files = readFolder(fileURLToPath(new URL("../scripts/records", import.meta.url)));

test.each(Object.keys(files).filter((name) => !name.includes("/")))(
  "%s prints the same at every optimisation level",
  async (name) => {
    const [first, ...others] = await Promise.all(
      [0, 1, 2].map((optimizationLevel) => run(files[name], { optimizationLevel, files })),
    );
    expect(first.error).toBeUndefined();
    expect(others.map(({ output }) => output)).toEqual([first.output, first.output]);
  },
);

test("the manual's example prints what it says", async () => {
  const manual = readFileSync(new URL("../../docs/records.md", import.meta.url), "utf8");
  const [, source] = /^```luau\n(.*?)^```/ms.exec(manual);
  const lines = Array.from(source.matchAll(/--> (.*\n)/g), ([, line]) => line);
  expect((await run(source)).output).toBe(lines.join(""));
});

test("a record has up to 128 fields", async () => {
  const list = (count, piece) => repeated(count, piece, ", ");
  const program = (count) => `record A(${list(count, (n) => `f${n}`)})
    record B = { ${list(count, (n) => `f${n}`)} }
    local a = A(${list(count, String)})
    local b = B { ${list(count, (n) => `f${n} = a.f${n}`)} }
    local sum = 0
    for n = 1, ${count} do sum += b["f" .. n] end
    print(sum)`;
  expect((await run(program(MAX_RECORD_FIELDS))).output).toBe(`${(128 * 129) / 2}\n`);
  expect((await run(program(MAX_RECORD_FIELDS + 1))).error).toBe(
    "script:1: Record 'A' has more than 128 fields",
  );
});

test("more declarations than a shape may have children all work", async () => {
  const declare = (n) =>
    `do record A(f${n}) record B${n}() sum += A(1).f${n} + #typeof(B${n}()) end`;
  const { output } = await run(`local sum = 0 ${repeated(1100, declare)} print(sum)`);
  expect(output).toBe(`${1100 * 3 + repeated(1100, String, "").length}\n`);
});

test("a record that `continue` jumps over cannot be used in `until`", async () => {
  const { error } = await run("repeat if ... then continue end record R() until R");
  expect(error).toContain("Local R used in the repeat..until condition is undefined");
});

describe.each([
  ["interpreter", { mode: "off" }],
  ["JIT", { mode: "all", threshold: 20 }],
])("the bytes allocated for six fields, in the %s", (_, jit) => {
  const COUNT = 2000;

  test.each([
    ["shapes.Positional(i, 2, 3, 4, 5, 6)"],
    ["shapes.Named { a = i, b = 2, c = 3, d = 4, e = 5, f = 6 }"],
    ["shapes.Named { f = select(1, i), a = shapes.call(i) }"],
    ["shapes.Named {}"],
  ])("%s", async (construction) => {
    const source = `record Positional(a, b, c, d, e, f) record Named = { a, b, c, d, e, f }
      local shapes = { Positional = Positional, Named = Named, call = function(...) return ... end }
      local kept = table.create(${COUNT}, 0)
      local function fill() for i = 1, ${COUNT} do kept[i] = ${construction} end end
      fill()
      collectgarbage()
      local before = collectgarbage("count")
      fill()
      print(math.round((collectgarbage("count") - before) * 1024 / ${COUNT}))`;
    expect((await run(source, { jit })).output).toBe("112\n");
  });
});
