import * as commander from "commander";
import { expect, test } from "vitest";
import { parseArguments } from "../../src/cli/arguments.ts";
import { parse } from "../../src/cli/commands.ts";

const SILENT = { print() {}, report() {} };

test.each([
  "a.luau",
  "-O2 -g 0 a.luau dir/b",
  "a.luau --jit all --jit off --stats --no-cache",
  "--jit-sync --jit-threshold 0 ./a",
  "a.luau check",
  "check a.luau",
  "--jit all run a.luau",
  "-O3 a.luau",
  "a.luau -O",
  "a.luau --jit some",
  "a.luau --jit=all",
  "a.luau --jit-threshold -1",
  "--codegen --jit off a.luau",
  "a.luau -- -b.luau",
  "a.luau -",
  "-ig2 a.luau",
])("%s means the same with commander and without", async (line) => {
  const words = line.split(" ");
  expect(await parseArguments(words, SILENT)).toEqual(parse(commander, words, [], SILENT));
});
