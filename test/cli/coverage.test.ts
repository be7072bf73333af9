import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile } from "../../src/index.ts";
import { readFolder, temporaryFolder } from "../support/folders.ts";
import { LUAU_BIN } from "../support/upstream.ts";
import { command, failed, succeeded } from "./support.ts";

const FILES = {
  "game.luau": `--!native
local step, x = require("./my rules/step"), 1
for i = 1, 3e4 do
  x = step(x, i)
end
print(x)`,
  "my rules/step.luau": `--!native
local function never()
  print("never")
end
return function(x, i)
  if i % 3 == 0 then
    return x
  end
  return (x * 31 + i) % 65521
end`,
};
const COUNTS = {
  "./game.luau": { 2: 1, 3: 1, 4: 30_000, 6: 1 },
  "./my rules/step.luau": { 2: 1, 3: 0, 5: 1, 6: 30_000, 7: 10_000, 9: 20_000 },
};

/** As tools read it: records of one line are added up. */
function countsIn(cwd, name = "coverage.out") {
  const files = {};
  let counts;
  for (const [, key, value] of readFileSync(join(cwd, name), "utf8").matchAll(/^(SF|DA):(.*)/gm)) {
    const [line, count] = value.split(",");
    if (key === "SF") counts = files[value] ??= {};
    else counts[line] = (counts[line] ?? 0) + Number(count);
  }
  return files;
}

test("the counts are the same interpreted, compiled and on stored code", () => {
  const cwd = temporaryFolder(FILES);
  const statsOf = (...words) => {
    const env = { LUAU_JIT_CACHE: join(cwd, "kept") };
    return JSON.parse(
      command([...words, "--jit-sync", "--stats", "game.luau"], { cwd, env }).stderr,
    );
  };
  // The cache has code without counters first.
  statsOf();
  for (const [words, expected] of [
    [["--jit", "off"], { compiledFunctions: 0 }],
    [[], { storedCodeUses: 0, compiledLoops: 1 }],
    [[], { compilations: 0, compiledLoops: 1 }],
  ]) {
    expect(statsOf("--coverage", ...words)).toMatchObject(expected);
    expect(countsIn(cwd)).toEqual(COUNTS);
  }
});

test("the file is written when a script fails or exits, and lists only files", () => {
  const cwd = temporaryFolder({
    "a.luau": "error(1)\nprint()",
    "b.luau": `require("@lune/process").exit(3)\nprint()`,
  });
  expect(command(["--coverage", "a.luau", "-"], { cwd, input: "local _" }).status).toBe(1);
  expect(countsIn(cwd)).toEqual({ "./a.luau": { 1: 1, 2: 0 } });
  expect(command(["--coverage-output", "b.info", "--lune", "b.luau"], { cwd }).status).toBe(3);
  expect(Object.values(countsIn(cwd, "b.info"))).toEqual([{ 1: 1, 2: 0 }]);
});

test("what cannot be counted or written is named", () => {
  const files = { "a.luauc": compile("print(1)"), "b.luau": "print(2)" };
  expect(command(["--coverage", "a.luauc"], { files })).toEqual({
    ...succeeded("1\n"),
    stderr: "./a.luauc has no coverage: that takes its source\n",
  });
  expect(command(["--coverage-output", "b.luau"], { files })).toEqual(
    failed("Error writing b.luau: that is a script's name\n"),
  );
  expect(command(["build", "--coverage", "b.luau", "-o", "b.wasm"], { files })).toEqual(
    failed("--coverage cannot count the run that builds a program\n"),
  );
});

test.runIf(process.env.LUAU_THOROUGH)("lcov and genhtml read it without a warning", () => {
  const cwd = temporaryFolder(FILES);
  expect(command(["--coverage", "game.luau"], { cwd }).status).toBe(0);
  const tool = (...words) => command(words.slice(1), { cwd, program: [words[0]] });
  const summary = /lines\.+: 90.0% \(9 of 10 lines\)\s+functions\.+: 75.0% \(3 of 4 functions\)/;
  const expected = { status: 0, stdout: expect.stringMatching(summary), stderr: "" };
  expect(tool("lcov", "-a", "coverage.out", "-a", "coverage.out", "-o", "twice.info")).toEqual(
    expected,
  );
  expect(Object.values(countsIn(cwd, "twice.info"))[0]).toEqual({ 2: 2, 3: 2, 4: 60_000, 6: 2 });
  expect(tool("genhtml", "coverage.out", "-o", "html")).toEqual(expected);
  const pages = readFolder(join(cwd, "html"));
  const page = Object.keys(pages).find((name) => name.endsWith("step.luau.gcov.html"));
  expect(String(pages[page])).toMatch(/20000 : +return \(x \* 31/);
});

test.runIf(LUAU_BIN).each(["schema-compiler", "ui-tests"])(
  "every line that upstream lists for %s has its count",
  (project) => {
    const root = temporaryFolder(
      readFolder(new URL("../../bench/projects", import.meta.url).pathname),
    );
    const cwd = join(root, project);
    spawnSync(LUAU_BIN, ["--coverage", "main.luau"], { cwd });
    const theirs = countsIn(cwd);
    expect(command(["--coverage", "--jit", "all", "main.luau"], { cwd }).status).toBe(0);
    expect(Object.keys(theirs).length).toBeGreaterThan(10);
    expect(countsIn(cwd)).toMatchObject(theirs);
  },
);
