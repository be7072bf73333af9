import { homedir } from "node:os";
import { expect, test } from "vitest";
import { ProcessExit } from "../../dist/node.js";
import { resultsOf, runTool } from "./support.ts";

test("describes the process", async () => {
  const source = `return process.args, table.isfrozen(process.args), process.cwd, process.env.PATH,
    process.os, process.endianness`;
  expect(await resultsOf(source, { args: ["a", "é"] })).toEqual([
    ["a", "é"],
    true,
    `${process.cwd()}/`,
    process.env.PATH,
    process.platform.replace("darwin", "macos"),
    "little",
  ]);
});

test("exit ends the tick past any pcall, and not Node", async () => {
  const exit = await runTool("task.wait() pcall(process.exit, 3) error('no')").catch(
    (error) => error,
  );
  expect(exit).toBeInstanceOf(ProcessExit);
  expect(exit.code).toBe(3);
  expect(await resultsOf("return failure(process.exit, 256)")).toEqual([
    "invalid argument #1 to 'exit' (out of range)",
  ]);
});

test("exec passes words as they are, unless there is a shell", async () => {
  const source = `return process.exec("echo", { "$X; a  b", "*" }).stdout,
    process.exec("echo $X $PWD", { ">/dev/stderr;", "exit", "4" }, { shell = true, env = { X = "x" }, cwd = "~" }),
    process.exec("kill -9 $$", nil, { shell = "sh" }).code`;
  expect(await resultsOf(source)).toEqual([
    "$X; a  b *\n",
    { ok: false, code: 4, stdout: "", stderr: `x ${homedir()}\n` },
    137,
  ]);
});

test("exec feeds, keeps, shows or drops a child's streams", async () => {
  const { results, stdout, stderr } = await runTool(`
    local large = string.rep("a\\255\\n", 1e5)
    local function both(stdio) return process.exec("echo a; echo b >&2", nil, { shell = true, stdio = stdio }) end
    return process.exec("cat", nil, { stdio = { stdin = large } }).stdout == large,
      process.exec("true", nil, { stdio = { stdin = large } }).ok, process.exec("cat").stdout,
      both("inherit").stdout, both({ stdout = "none" })`);
  expect(results).toEqual([
    true,
    true,
    "",
    "a\n",
    { ok: true, code: 0, stdout: "", stderr: "b\n" },
  ]);
  expect([stdout, stderr]).toEqual(["a\n", "b\n"]);
});

test("other tasks go on while one waits for a child", async () => {
  const source = `task.delay(0.01, fs.writeFile, root .. "go", "")
    return process.exec("until [ -f go ]; do sleep 0.01; done", nil, { shell = true, cwd = root }).ok`;
  expect(await resultsOf(source)).toEqual([true]);
});

test("create talks to a child, whose output outlives it", async () => {
  const source = `local cat = process.create("cat")
    cat.stdin:write("abc")
    local first = cat.stdout:read(2)
    cat.stdin:write(buffer.fromstring("d"))
    cat.stdin:close()
    local status = cat:status()
    task.wait(0.01)
    local endless = process.create("cat")
    endless:kill()
    return first, status, cat.stdout:readToEnd(), cat.stdout:read(), cat.stderr:readToEnd(),
      endless:status(), failure(endless.stdin.write, endless.stdin, "x")`;
  expect(await resultsOf(source)).toEqual([
    "ab",
    { ok: true, code: 0 },
    "cd",
    undefined,
    "",
    { ok: false, code: 9 },
    "the child's input is closed",
  ]);
});

test.each([
  [`exec, "./none"`, "No such file or directory (os error 2): './none'"],
  [`create, "./none"`, "No such file or directory (os error 2): './none'"],
  [`exec, "ls", { {} }`, "invalid entry in argument #2 to 'exec' (string expected, got table)"],
  [
    `exec, "ls", nil, { cwd = "none" }`,
    "invalid 'cwd' in argument #3 to 'exec' ('none' does not exist)",
  ],
  [`exec, "ls", nil, { stdio = "pipe" }`, "'pipe' is not one of default, inherit, forward, none"],
])("%s says what is wrong", async (call, message) => {
  expect((await resultsOf(`return failure(process.${call})`))[0]).toContain(message);
});
