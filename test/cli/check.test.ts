import { symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { compile } from "../../src/compiler/index.ts";
import { temporaryFolder } from "../support/folders.ts";
import { command, succeeded } from "./support.ts";

const SHAPE = "export type Shape = { area: (self: Shape) -> number }\n";
const WRONG = `${SHAPE}local s: Shape = ...\ns.area(2)\n`;
const DOUBTFUL = `${SHAPE}local s: Shape = ...\ns.area(s)\n`;

function places(words, options) {
  const { status, stdout, stderr } = command(["check", "--json", ...words], options);
  expect(stderr).toBe("");
  return [status, ...JSON.parse(stdout).map(({ file, line }) => `${file}:${line}`)];
}

test("says nothing of a sound program, and does not run it", () => {
  const files = { "a.luau": "print('ran')" };
  expect(command(["check", "a.luau"], { files })).toEqual(succeeded(""));
  expect(command(["check", "--json", "a"], { files })).toEqual(succeeded("[]\n"));
});

test("shows an error with its line, and fails", () => {
  expect(command(["check", "a.luau"], { files: { "a.luau": WRONG } })).toEqual({
    status: 1,
    stdout:
      "./a.luau:3:3: error: method 'area' needs Shape as its first argument, but gets number; " +
      "use ':' instead of '.'\n3 | s.area(2)\n  |   ^\n",
    stderr: "",
  });
});

test("shows no control character that a syntax error quotes", () => {
  expect(command(["check", "-"], { input: "x = \x1b[2J" }).stdout).toBe(
    "stdin:1:5: error: Expected identifier when parsing expression, got '\ufffd'\n" +
      "1 | x = \ufffd[2J\n  |     ^\n",
  );
});

test("follows a folder's links to files, but not those to folders", () => {
  const cwd = temporaryFolder({ "game/deep/a.luau": WRONG, "outside.luau": WRONG });
  symlinkSync("..", `${cwd}/game/deep/cycle`);
  symlinkSync("../outside.luau", `${cwd}/game/linked.luau`);
  expect(places(["game"], { cwd })).toEqual([1, "./game/deep/a.luau:3", "./game/linked.luau:3"]);
});

test("succeeds with only warnings, here from standard input", () => {
  const { status, stdout } = command(["check", "-", "--json"], { input: DOUBTFUL });
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toEqual([
    {
      file: "stdin",
      line: 3,
      column: 3,
      severity: "warning",
      message: expect.stringContaining("':' instead of '.'"),
      sourceLine: "s.area(s)",
    },
  ]);
});

test("goes on after files that it cannot check", () => {
  const files = {
    "broken.luau": "\nlocal = 1",
    "built.luauc": compile("return 1"),
    "wide.luau": Buffer.from("return 1", "utf16le"),
    "empty/readme": "",
    "saved.luau": Buffer.from(`\ufeff#!/bin/luau\n${WRONG}`.replaceAll("\n", "\r\n"), "utf16le"),
  };
  const words = ["missing.luau", "broken.luau", "built.luauc", "wide.luau", "empty", "saved.luau"];
  expect(places(words, { files })).toEqual([
    1,
    "./missing.luau:1",
    "./broken.luau:2",
    "./built.luauc:1",
    "./wide.luau:1",
    "./empty:1",
    "./saved.luau:4",
  ]);
});

test("follows require as run does, and checks each file once", () => {
  const use = (request) => `local M = require("${request}") local s: M.Shape = ...\ns.area(2)`;
  const files = {
    ".luaurc": `{ "aliases": { "lib": "./lib" } }`,
    "lib/init.luau": `local M = require("@self/shape") export type Shape = M.Shape return nil`,
    "lib/shape.lua": WRONG,
    "src/alias.luau": use("@lib"),
    "src/relative.luau": use("../lib/shape"),
    "src/unknown.luau": use("./missing") + use("@host/shape"),
  };
  expect(places(["src", "src/alias", "-"], { files, input: use("./lib") })).toEqual([
    1,
    "./src/alias.luau:2",
    "./src/relative.luau:2",
    "stdin:2",
    "./lib/shape.lua:3",
  ]);
});

test.each([[[]], [["--nope", "a.luau"]]])("check %j is wrong usage", (words) => {
  expect(command(["check", ...words]).status).toBe(2);
});

describe.skipIf(!process.env.LUAU_SRC)("upstream's benchmarks", () => {
  test("have no diagnostics, but for classes, which are not in the language", () => {
    const { stdout } = command(["check", "--json", "bench"], { cwd: process.env.LUAU_SRC });
    const isClass = ({ sourceLine, message }) =>
      /^class \w+$/.test(sourceLine) && message.startsWith("Incomplete statement");
    expect(JSON.parse(stdout).filter((found) => !isClass(found))).toEqual([]);
  });
});
