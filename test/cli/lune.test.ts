import { expect, test } from "vitest";
import { parseArguments } from "../../src/cli/arguments.ts";
import { temporaryFolder } from "../support/folders.ts";
import { command, succeeded } from "./support.ts";

const PROCESS = `local process = require("@lune/process") `;
const tool = (source, words = [], options = {}) =>
  command(["--lune", "tool.luau", ...words], {
    ...options,
    files: { "tool.luau": source, ...options.files },
  });

test.each([
  ["--lune a.luau b --stats -a c", "a.luau", "b --stats -a c"],
  ["--lune -O 2 --jit all a -a b", "a", "b"],
  ["run --lune a -- -- b", "a", "-- b"],
  ["--lune - b", "-", "b"],
  ["a.luau b.luau --lune -a c", "a.luau b.luau", "c"],
])("in %s the arguments are found", async (line, files, args) => {
  expect(await parseArguments(line.split(" "), {})).toMatchObject({
    files: files.split(" "),
    options: { lune: true, programArgs: args.split(" ") },
  });
});

test("a tool has its arguments, its input, children and an exit code", () => {
  const source = `${PROCESS} local stdio = require("@lune/stdio")
    print(process.args[2], stdio.readLine(), task)
    process.exec("echo", { "child" }, { stdio = "forward" })
    warn("careful") stdio.ewrite(stdio.readToEnd())
    require("@lune/task").delay(60, print)
    process.exit(7)`;
  expect(tool(source, ["a", "--b"], { input: "one\ntwo" })).toEqual({
    status: 7,
    stdout: "--b one\n nil\nchild\n[WARN]\ncareful\n",
    stderr: "two",
  });
});

test("a task that fails makes the code 1, and the rest go on", () => {
  const source = `local task = require("@lune/task") task.defer(error, "bad") task.wait() print("on")`;
  expect(tool(source)).toMatchObject({
    status: 1,
    stdout: "on\n",
    stderr: expect.stringMatching(/^bad\n/),
  });
});

test("an alias named lune is followed with the flag too", () => {
  const files = { ".luaurc": `{ "aliases": { "lune": "./own" } }`, "own/fs.luau": "return 'own'" };
  expect(tool(`${PROCESS} print(require("@lune/fs"), #process.args)`, [], { files })).toEqual(
    succeeded("own 0\n"),
  );
});

test("a folder with an init.luau is one tool", () => {
  const files = {
    "tool/init.luau": "print(require('@self/part'))",
    "tool/part.luau": "print(1) return 2",
  };
  expect(command(["--lune", "tool"], { files })).toEqual(succeeded("1\n2\n"));
});

test("without the flag there are no files or processes", () => {
  const { status, stderr } = command(["-"], { input: PROCESS });
  expect([status, stderr]).toEqual([1, expect.stringContaining("@lune/process needs --lune")]);
});

test("the REPL awaits a child", () => {
  const input = `require("@lune/process").exec("echo", { "a" }).stdout\n{ 1 }\nrequire("@lune/process").exit(3)\n`;
  expect(command(["--lune"], { input })).toMatchObject({
    status: 3,
    stdout: "a\n\n{\n    1,\n}\n",
  });
});

test("a tool that ends in process.exit can be built and profiled", () => {
  const source = `${PROCESS} print(process.exec("echo", process.args).stdout) process.exit(0)`;
  const cwd = temporaryFolder({ "tool.luau": source });
  expect(command("--lune build tool.luau -o tool.wasm -a a".split(" "), { cwd }).status).toBe(0);
  expect(command("--profile --lune tool.wasm b".split(" "), { cwd })).toEqual(succeeded("b\n\n"));
});
