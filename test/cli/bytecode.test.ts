import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { temporaryFolder } from "../support/folders.ts";
import { command, failed, succeeded } from "./support.ts";

const SOURCE = 'print(require("./m") + 2 * 3)';
const project = () => ({
  cwd: temporaryFolder({
    "a.luau": SOURCE,
    "m.luau": "return 1",
    "bad.luau": "x = ",
    "old.luauc": "kept",
  }),
});
const contentsOf = ({ cwd }, name) => readFileSync(join(cwd, name), "utf8");

test("a compiled file runs, and lists as its source does", () => {
  const folder = project();
  expect(command(["compile", "a.luau", "-o", "a.luauc"], folder)).toEqual(succeeded(""));
  expect(command(["a.luauc"], folder)).toEqual(succeeded("7\n"));
  const listing = command(["disasm", "a.luauc"], folder);
  expect(listing).toEqual(succeeded(expect.stringContaining("GETIMPORT")));
  expect(command(["disasm", "a.luau"], folder)).toEqual(listing);
  expect(command(["compile", "a.luauc", "-o", "again"], folder)).toEqual(
    failed("./a.luauc: the file is bytecode already\n"),
  );
});

test("compile goes from pipe to pipe, at the level asked for", () => {
  const { stdout } = command(["compile", "-O0", "-", "-o", "-"], {
    input: SOURCE,
    encoding: "buffer",
  });
  expect(command(["disasm", "-"], { input: stdout }).stdout).toMatch(/GETGLOBAL[^]*MUL/);
});

test("compile loses no file when it fails", () => {
  const folder = project();
  expect(command(["compile", "bad.luau", "-o", "old.luauc"], folder)).toEqual(
    failed(expect.stringContaining("./bad.luau:1:5")),
  );
  expect(command(["compile", "a", "-o", "./a.luau"], folder)).toEqual(
    failed("Error writing ./a.luau: that is the source file\n"),
  );
  expect([contentsOf(folder, "old.luauc"), contentsOf(folder, "a.luau")]).toEqual(["kept", SOURCE]);
});

test("a path that will not do is named", () => {
  expect(command(["compile", "a.luau", "-o", "absent/a"], project())).toEqual(
    failed("Error writing absent/a: no such file or directory\n"),
  );
  expect(command(["disasm", "."])).toEqual(
    failed(expect.stringMatching(/^Error opening \.\/: .*directory\n$/)),
  );
});
