import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { complete } from "../../src/cli/completion.ts";
import { Luau } from "../../src/index.ts";
import { LUAU_BIN } from "../support/upstream.ts";
import { COMMAND, command, succeeded } from "./support.ts";

/** Each is what is typed and what is printed. */
const DIALOGUE = [
  ["x = 20", ""],
  ["x + 1, 'two', nil", "21\ttwo\tnil\n"],
  ["local gone = 1", ""],
  ["gone", "nil\n"],
  ["function double(n)\n  return n * 2\nend", ""],
  ["return double(\nx)", "40\n"],
  ["print('once')", "once\n"],
  ["error('oops')", "stdin:1: oops\nstack backtrace:\n[C] function error\nstdin:1\n\n"],
  [")", "stdin:1: Expected identifier when parsing expression, got ')'\n"],
  ["require('./m')", "module\n"],
  ["_PRETTYPRINT = function(value) print(`<{value}>`) end\nx", "<20>\n"],
];
const session = {
  input: DIALOGUE.map(([typed]) => `${typed}\n`).join(""),
  files: { "m.luau": 'return "module"' },
};
const transcript = succeeded(DIALOGUE.map(([, printed]) => printed).join(""));

test("a dialogue", () => expect(command([], session)).toEqual(transcript));

test.runIf(LUAU_BIN)("the same dialogue with upstream", () => {
  expect(command([], { ...session, program: ["env", "HOME=.", LUAU_BIN] })).toEqual(transcript);
});

test("an expression or a long string may span lines, and a line may be empty", () => {
  expect(command([], { input: "\nmath.max(1,\n\n2)\n#[[a\nb]]" })).toEqual(succeeded("2\n3\n"));
});

test("an expression that fails has run once", () => {
  const input = "n = 0\r\nfunction f() n += 1 error('x') end\r\nf()\r\nn";
  expect(command([], { input }).stdout).toMatch(/\n1\n$/);
});

test("input that ends in the middle of a statement says so", () => {
  expect(command([], { input: "if true then\n" }).stdout).toMatch(
    /^stdin:1: Expected 'end'.*<eof>\n$/,
  );
});

test("-i keeps the last file's globals", () => {
  const files = { "a.luau": "answer = 42" };
  expect(command(["-i", "a.luau"], { files, input: "answer" })).toEqual(succeeded("42\n"));
});

test("names are completed from the globals and the tables in them", () => {
  const { globals } = Luau.createSync({ jit: "off", ownGlobals: true }).spawn(
    "stock = setmetatable({ size = 1 }, { __index = { sell = print } })",
  );
  const completions = (line) => complete(globals, line);
  expect(completions("ta")).toEqual([["table", "task"], "ta"]);
  expect(completions("x = st")).toEqual([["stock", "string"], "st"]);
  expect(completions("print(stock.s")).toEqual([["sell(", "size"], "s"]);
  expect(completions("stock:")).toEqual([["sell("], ""]);
  expect(completions("stock.size.")).toEqual([[], ""]);
});

// Node has no terminals of its own to offer, but util-linux's `script` does.
test.runIf(process.platform === "linux" && existsSync("/usr/bin/script"))(
  "at a terminal, Ctrl-C stops a script and leaves the REPL working",
  async () => {
    const env = { ...process.env, SHELL: "/bin/sh", NODE: process.execPath, COMMAND };
    const child = spawn("script", ["-qec", '"$NODE" "$COMMAND"', "/dev/null"], { env });
    onTestFinished(() => child.kill());
    let screen = "";
    child.stdout.on("data", (bytes) => (screen += bytes));
    async function answer(awaited, keys) {
      while (!screen.includes(awaited)) await once(child.stdout, "data");
      child.stdin.write(keys);
    }
    await answer("> ", "x = 6 print('run' .. 'ning') while true do end\r");
    await answer("running", "\x03");
    await answer("Execution interrupted", "`{x * 7}!`\r");
    await answer("42!", "\x04");
    expect(await once(child, "close")).toEqual([0, null]);
  },
);
