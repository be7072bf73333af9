import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { temporaryFolder } from "../support/folders.ts";
import { command, failed, succeeded } from "./support.ts";

const FILES = {
  "src/game.luau": `
    local sum = require("@lib/sum")
    task.wait()
    print(sum(tonumber(... or 3000)), select("#", ...))
    if ... == "1" then require("./rare")() end`,
  "src/rare/init.luau": 'return function() error(require("@self/reason")) end',
  "src/rare/reason.luau": 'return "too few"',
  "lib/sum.luau": "return function(n) local sum = 0 for i = 1, n do sum += i end return sum end",
  ".luaurc": '{ "aliases": { "lib": "./lib" } }',
};

test("build runs a script, and writes one file that runs without its sources", () => {
  const cwd = temporaryFolder(FILES);
  const failure = command(["-O2", "src/game.luau", "-a", "1"], { cwd });
  expect(failure.stderr).toMatch(/^\.\/src\/rare\/init\.luau:1: too few/);
  expect(
    command(["build", "src/game", "-O2", "--jit", "all", "-o", "game.wasm", "-a", "4000"], { cwd }),
  ).toEqual(succeeded("8002000\t1\n"));
  for (const folder of ["src", "lib"]) rmSync(join(cwd, folder), { recursive: true });
  expect(WebAssembly.validate(readFileSync(join(cwd, "game.wasm")))).toBe(true);

  const { stdout, stderr } = command(["--stats", "game.wasm"], { cwd });
  expect(stdout).toBe("4501500\t0\n");
  expect(JSON.parse(stderr)).toMatchObject({
    compilations: 0,
    deoptimizations: 0,
    compiledFunctions: 1,
  });
  expect(command(["run", "game.wasm", "-a", "1"], { cwd }).stderr.split("\n")[0]).toBe(
    failure.stderr.split("\n")[0],
  );
});

test.each([["flagged"], ["off"]])(
  "with --jit %s and nothing flagged, the file has only bytecode",
  (mode) => {
    const cwd = temporaryFolder(FILES);
    command(["build", "src/game.luau", "--jit", mode, "-o", "game.wasm"], { cwd });
    expect(
      WebAssembly.Module.exports(new WebAssembly.Module(readFileSync(join(cwd, "game.wasm")))),
    ).toEqual([]);
    expect(command(["game.wasm"], { cwd })).toEqual(succeeded("4501500\t0\n"));
  },
);

test("nothing is written if training fails", () => {
  const cwd = temporaryFolder({ ...FILES, "game.wasm": "old" });
  const { status, stderr } = command(["build", "src/game.luau", "-o", "game.wasm", "-a", "1"], {
    cwd,
  });
  expect([status, stderr]).toEqual([1, expect.stringContaining("too few")]);
  writeFileSync(join(cwd, "src/rare/reason.luau"), "return +");
  expect(command(["build", "src/game.luau", "-o", "game.wasm"], { cwd }).stderr).toMatch(
    /^\.\/src\/rare\/reason\.luau:1: Expected/,
  );
  expect(readFileSync(join(cwd, "game.wasm"), "utf8")).toBe("old");
});

test.each([
  [["a.luau", "-o", "a.luau"], "Error writing a.luau: that is the source file"],
  [["a.luau", "-o", "-"], "Error writing -: standard output is for what the script prints"],
  [["a.luau", "-o", "no/a.wasm"], "Error writing no/a.wasm: no such file or directory"],
  [["b.luau", "-o", "a.wasm"], "Error opening ./b.luau: no such file or directory"],
  [["b.wasm", "-o", "a.wasm"], "b.wasm: the file is a built program already"],
  [[".", "-o", "a.wasm"], ".: a program is built from one script, not a folder"],
])("build %j is refused", (words, message) => {
  const cwd = temporaryFolder({ "a.luau": "", "b.wasm": "\0asm" });
  expect(command(["build", ...words], { cwd })).toEqual(failed(`${message}\n`));
  expect(existsSync(join(cwd, "a.wasm"))).toBe(false);
});

test("only a whole file that is named *.wasm runs as a built program", () => {
  const cwd = temporaryFolder({ "a.luau": "print('hi')" });
  command(["build", "--jit", "all", "a.luau", "-o", "a.wasm"], { cwd });
  const file = readFileSync(join(cwd, "a.wasm"));
  const runAs = (name, bytes) => (writeFileSync(join(cwd, name), bytes), command([name], { cwd }));
  for (const run of [runAs("b.luau", file), command(["-"], { input: file })])
    expect(run).toEqual(
      failed(expect.stringMatching(/this is WebAssembly, not source or bytecode/)),
    );
  for (const bytes of [file.subarray(0, 100), file.map((byte, index) => byte ^ (index === 100))])
    expect(runAs("b.wasm", bytes)).toEqual(
      failed(expect.stringMatching(/^b\.wasm: .* cut short or changed/)),
    );
  expect(command(["absent.wasm"], { cwd })).toEqual(
    failed("Error opening ./absent.wasm: no such file or directory\n"),
  );
});

test("scripts that have the name of a newer command, or its extension, still run", () => {
  const files = {
    "build.luau": "print('b')",
    "cache/a.luau": "print('c')",
    "old.wasm": "print('w')",
  };
  expect(command(["build"], { files })).toEqual(succeeded("b\n"));
  expect(command(["-O2", "cache", "build", "old.wasm"], { files })).toEqual(succeeded("c\nb\nw\n"));
});
