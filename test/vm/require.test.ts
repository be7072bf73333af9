// What test/scripts/require cannot hold: broken files, and where we say more than upstream does.

import { describe, expect, test } from "vitest";
import { run } from "../support/run.ts";

/** What `require(request)` returns, or the error. */
async function required(request, files) {
  const source = `print((select(2, pcall(require, ${JSON.stringify(request)}))))`;
  return (await run(source, { files })).output.trimEnd();
}

const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");

describe("a module", () => {
  test("in a cycle gets the cycle named", async () => {
    const files = { "a.luau": 'return require("./b")', "b.luau": 'return require("./a")' };
    expect(await required("./a", files)).toBe(
      "error while running module: ./a.luau:1: error while running module: " +
        'error requiring module "./a": detected module cycle (./a.luau -> ./b.luau -> ./a.luau)',
    );
  });

  test("with a syntax error fails", async () => {
    expect(await required("./bad", { "bad.luau": "\nreturn +" })).toBe(
      "error while running module: ./bad.luau:2: Expected identifier when parsing expression, got '+'",
    );
  });

  test("at the end of too long a chain fails cleanly", async () => {
    const chain = Array.from({ length: 300 }, (_, n) => [
      `m${n}.luau`,
      `return require("./m${n + 1}")`,
    ]);
    expect(await required("./m0", Object.fromEntries(chain))).toMatch(/module: C stack overflow$/);
  });

  test.each([
    ["a byte-order mark", '\ufeffreturn "é"'],
    ["UTF-16", utf16('return "é"')],
    ["a #! line and CRLF", '#!/usr/bin/env luau-jit\r\nreturn "é"\r\n'],
  ])("may have %s", async (_, source) => {
    expect(await required("./größe", { "größe.luau": source })).toBe("é");
  });

  test("is ambiguous beside a folder of its name", async () => {
    const files = { "both.luau": "return 1", "both/init.luau": "return 2" };
    expect(await required("./both", files)).toMatch(/child component "both" \(ambiguous\)$/);
  });

  test("may be above the working directory, but not above the root", async () => {
    const files = { "/home/up.luau": 'return debug.info(1, "s")' };
    expect(await required("../up", files)).toBe("../up.luau");
    expect(await required("../../../up", files)).toMatch(/could not get parent of component ".."$/);
  });
});

describe("an alias", () => {
  const withConfig = (name, contents, request = "@lib/a") =>
    required(request, { [name]: contents, "lib/a.luau": 'return "found"' });

  test.each([
    ["Luau's comments and quotes", "--[[ a\nb ]] { 'aliases': { 'lib': './lib' } } -- c"],
    ["other settings", '{"lint": {"*": true}, "globals": ["a",], "aliases": {"LIB": "./lib/"}}'],
    ["an absolute path", '{"aliases": {"lib": "/home/project/lib"}}'],
    ["a byte-order mark and CRLF", '\ufeff{\r\n// c\r\n"aliases": {"lib": "./lib"}}\r\n'],
    ["UTF-16", utf16('{"aliases": {"lib": "./lib"}}')],
  ])("is found in a .luaurc with %s", async (_, contents) => {
    expect(await withConfig(".luaurc", contents)).toBe("found");
  });

  test("comes from the nearest folder that defines it", async () => {
    const files = {
      "/home/.luaurc": '{"aliases": {"near": "./far", "far": "./far"}}',
      ".luaurc": '{"aliases": {"near": "./near"}}',
      "/home/far.luau": 'return "far"',
      "near.luau": 'return "near"',
    };
    expect([await required("@near", files), await required("@far", files)]).toEqual([
      "near",
      "far",
    ]);
  });

  test.each([
    [".luaurc", "", "Expected '{' at line 1, got <eof> instead"],
    [".luaurc", '{\n"a": true\n"b": true}', `Expected ',' or '}' at line 3, got "b" instead`],
    [".luaurc", '{"aliases": {lib: "./lib"}}', "Expected field key at line 1, got 'lib' instead"],
    [".luaurc", "{} {", "Expected end of file at line 1, got '{' instead"],
    [".luaurc", '{"a":'.repeat(100_000), "Expected field value at line 1, got '{' instead"],
    [".luaurc", '{"aliases": {"a/b": "./lib"}}', "Invalid alias a/b"],
    [
      ".config.luau",
      "return {",
      "config:1: Expected identifier when parsing expression, got <eof>",
    ],
    [".config.luau", "error('no')", "config:1: no"],
    [".config.luau", "", "configuration must return exactly one value"],
    [".config.luau", "return 1", "configuration did not return a table"],
    [".config.luau", "coroutine.yield()", "configuration execution cannot yield"],
    [".config.luau", "return {luau = 1}", 'configuration value for key "luau" must be a table'],
    [
      ".config.luau",
      "return {luau = {aliases = {lib = 1}}}",
      'configuration values in "aliases" table must be strings',
    ],
    [
      ".config.luau",
      "while true do pcall(table.create, 1) end",
      "configuration execution timed out",
    ],
  ])("in a broken %s names the fault and the file (%#)", async (name, contents, message) => {
    expect(await withConfig(name, contents)).toBe(
      `error requiring module "@lib/a": ${message} (in /home/project/${name})`,
    );
  });

  test("cannot come from a folder with both kinds of file", async () => {
    const files = { ".luaurc": "{}", ".config.luau": "return {}" };
    expect(await required("@lib", files)).toMatch(/"lib" \(ambiguous configuration file\)$/);
  });
});
