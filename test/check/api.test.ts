import { readFileSync } from "node:fs";
import { format } from "node:util";
import { expect, test } from "vitest";
import { check, compile } from "../../src/index.ts";
import { expectMarked } from "./support.ts";

const FAULTY = `local M = {}\nfunction M:f() end\nprint("é", M.f())\nreturn M`;

test("a diagnostic has the place, in bytes, and the line", () => {
  expect(check(FAULTY)).toEqual([
    {
      file: "script",
      line: 3,
      column: 15,
      severity: "error",
      message: "method 'f' needs M as its first argument, but gets none; use ':' instead of '.'",
      sourceLine: `print("é", M.f())`,
    },
  ]);
});

test.each([
  ["CRLF", Buffer.from(FAULTY.replaceAll("\n", "\r\n"))],
  ["a byte-order mark", `\ufeff${FAULTY}`],
  ["UTF-16", Buffer.from(`\ufeff${FAULTY}`, "utf16le")],
])("source with %s is read like any other", (_, source) => {
  expect(check(source)).toEqual(check(FAULTY));
});

test("what would not load is a diagnostic", () => {
  expect(check("local x = = 2", { name: "a.luau" })).toMatchObject([
    { file: "a.luau", line: 1, column: 11, severity: "error", sourceLine: "local x = = 2" },
  ]);
  expect(check("local x = f() ".repeat(201))[0].message).toContain("Out of local registers");
  expect(check("local x = (\n")).toMatchObject([{ line: 2, sourceLine: "" }]);
  expect(check(compile("return 1"))[0].message).toContain("bytecode");
  expect(check("")).toEqual([]);
});

test("the resolver is asked as a VM asks it, and a module is checked once", () => {
  const asked = [];
  const resolveModule = (request, from) => {
    asked.push([request, from]);
    return { name: "lib/m.luau", source: FAULTY };
  };
  const source = `require("./m") require("./m") require("@lib/m").f(1) require(name)`;
  const found = check(source, { name: "main.luau", resolveModule });
  expect(found.map(({ file }) => file)).toEqual(["main.luau", "lib/m.luau"]);
  expect(asked).toEqual([
    ["./m", "main.luau"],
    ["@lib/m", "main.luau"],
  ]);
});

test.each([
  ["finds nothing", () => undefined],
  ["gives bytecode", () => compile(FAULTY)],
  ["throws", () => readFileSync("no such file")],
])("nothing is known of a module if the resolver %s", (_, resolveModule) => {
  expect(check(`require("m").f()`, { resolveModule })).toEqual([]);
});

test("a key cannot put control characters in a message", () => {
  const [{ message }] = check(`record R() print(R()["\\27[2J"])`).slice(-1);
  expect(message).toBe("unknown field '\ufffd[2J' in record R");
});

test("wrong arguments are refused", () => {
  expect(() => check(5)).toThrow("a program must be");
  expect(() => check("", { nmae: "" })).toThrow('unknown option "nmae"');
  expect(() => check("", { name: 5 })).toThrow("name must be a string");
  expect(() => check("", { resolveModule: {} })).toThrow("must be a function");
  expect(() => check(`require("m")`, { resolveModule: async () => "" })).toThrow("at once");
});

const manual = readFileSync(new URL("../../docs/checker.md", import.meta.url), "utf8");
const examples = (language) =>
  [...manual.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(
    ([, code]) => code,
  );

test.each(examples("lua"))("the manual's Luau example %#", (source) => expectMarked(source));

test("the manual's example of the API", () => {
  const [code] = examples("js");
  const logged = [];
  const console = { log: (...values) => logged.push(format(...values)) };
  new Function("check", "console", code.replace(/^import .*/, ""))(check, console);
  expect(logged).toEqual([/\/\/=> (.*)/.exec(code)[1]]);
});
