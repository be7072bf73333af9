import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { PROGRAM_FILES } from "../support/programs.ts";
import { SELECTED_TIERS } from "../support/tiers.ts";
import { LUAU_BIN } from "../support/upstream.ts";
import { COMMAND, command, failed, succeeded } from "./support.ts";

const runSource = (source, ...words) =>
  command(["main.luau", ...words], { files: { "main.luau": source } });

describe("as upstream's command does, it", () => {
  const NAME = 'print(debug.info(1, "s"))';
  const recursion = "./a.luau:1 function f\n";

  // Each is: what it does, the words, the files, and the result.
  describe.each([
    [
      "passes arguments",
      ["a.luau", "-a", "x", "--help", "-a", ""],
      { "a.luau": "print(...)" },
      succeeded("x\t--help\t-a\t\n"),
    ],
    [
      "names chunks by their tidied paths",
      ["a.luau", "sub/../sub//b.luau", "./c", "sub"],
      { "a.luau": NAME, "sub/b.luau": NAME, "sub/notes.txt": "?", "c.lua": NAME },
      succeeded("./a.luau\n./sub/b.luau\n./c\n./sub/b.luau\n"),
    ],
    [
      "gives each file its own globals, shares modules, and goes on after a failure",
      ["a.luau", "b.luau"],
      {
        "a.luau": 'x = 1 require("./m").y = 2\nerror("stop")',
        "b.luau": 'print(x, require("./m").y)',
        "m.luau": "return {}",
      },
      failed("./a.luau:2: stop\nstacktrace:\n[C] function error\n./a.luau:2\n", "nil\t2\n"),
    ],
    [
      "fails on a yield at the top level",
      ["a.luau"],
      { "a.luau": "coroutine.yield()" },
      failed("thread yielded unexpectedly\nstacktrace:\n[C] function yield\n./a.luau:1\n"),
    ],
    [
      "shows an error that is a number, and not one that is a table",
      ["a.luau", "b.luau"],
      { "a.luau": "error(1.5, 0)", "b.luau": "error({})" },
      failed(
        "1.5\nstacktrace:\n[C] function error\n./a.luau:1\n\nstacktrace:\n[C] function error\n./b.luau:1\n",
      ),
    ],
    [
      "shortens a long traceback",
      ["a.luau"],
      { "a.luau": "local function f() f() end\nf()" },
      failed(
        `./a.luau:1: stack overflow\nstacktrace:\n${recursion.repeat(10)}... (+19979 frames)\n${recursion.repeat(9)}./a.luau:2\n`,
      ),
    ],
    [
      "has room for so many calls and so much nesting",
      ["a.luau"],
      {
        "a.luau": `local n = 0
          local function count(f) n = 0 pcall(f) print(n) end
          local function call() n += 1 call() end
          local function resume() n += 1 coroutine.wrap(resume)() end
          local function index() n += 1 return setmetatable({}, { __index = index }).x end
          count(call) count(resume) count(index)`,
      },
      succeeded("19996\n200\n199\n"),
    ],
    [
      "inlines at -O2, in modules too",
      ["-O2", "a.luau"],
      {
        "a.luau": 'print(require("./m"))',
        "m.luau": 'local function f() return (debug.info(1, "n")) end return `[{f()}]`',
      },
      succeeded("[]\n"),
    ],
    [
      "keeps no lines at -g0",
      ["-g0", "a.luau"],
      { "a.luau": "error('x')" },
      failed("x\nstacktrace:\n[C] function error\n./a.luau\n"),
    ],
  ])("%s", (_, words, files, result) => {
    test("ours", () => expect(command(words, { files })).toEqual(result));
    test.runIf(LUAU_BIN)("upstream", () => {
      expect(command(words, { files, program: [LUAU_BIN] })).toEqual(result);
    });
  });
});

describe("input", () => {
  const source = 'print("é", debug.info(1, "l"))';

  test.each([
    ["a tab first", `\t\n${source}`],
    ["a newline first", `\n${source}`],
    ["a byte-order mark", `\ufeff\n${source}`],
    ["UTF-16", Buffer.from(`\ufeff\r\n${source}`, "utf16le")],
    ["a #! line and CRLF", `#!/usr/bin/env luau-jit\r\n${source}\r\n`],
  ])("may have %s", (_, contents) => {
    expect(runSource(contents)).toEqual(succeeded("é\t2\n"));
  });

  test("keeps bytes that are not UTF-8", () => {
    const input = Buffer.from('print("\xff\xe9") error("\xfe", 0)', "latin1");
    expect(command(["-"], { input, encoding: "latin1" })).toEqual(
      failed("\xfe\nstacktrace:\n[C] function error\nstdin:1\n", "\xff\xe9\n"),
    );
  });

  test("from standard input can require and take arguments", () => {
    const given = { input: 'print(require("./m"), ...)', files: { "m.luau": "return 1" } };
    expect(command(["run", "-", "-a", "2"], given)).toEqual(succeeded("1\t2\n"));
  });

  test("is told to be bytecode by its content", () => {
    const expected = readFileSync(PROGRAM_FILES["crossings.expected"], "utf8");
    const bytecode = readFileSync(PROGRAM_FILES["crossings.v9.luauc"]);
    expect(runSource(bytecode, "--jit", "off")).toEqual(succeeded(expected));
  });

  test("may be empty", () => expect(runSource("")).toEqual(succeeded("")));
});

describe("a fault", () => {
  test("in syntax shows the column and the line", () => {
    expect(runSource("print(1)\nlocal x = = 2\n")).toEqual(
      failed(
        "./main.luau:2: Expected identifier when parsing expression, got '='\n" +
          "--> ./main.luau:2:11\n2 | local x = = 2\n  |           ^\n",
      ),
    );
  });

  test("in the encoding is named", () => {
    expect(runSource(Buffer.from("print(1)", "utf16le"))).toEqual(
      failed(
        "./main.luau:1: The file looks like UTF-16 without a byte-order mark; save it as UTF-8\n",
      ),
    );
  });

  test("in bytecode is named, with its offset", () => {
    const cut = readFileSync(PROGRAM_FILES["arena.v14.luauc"]).subarray(0, 500);
    expect(runSource(cut)).toEqual(
      failed(expect.stringMatching(/^\.\/main\.luau: .+ \(at byte \d+\)\n$/)),
    );
    expect(runSource("\0:3: Malformed number")).toEqual(
      failed("./main.luau:3: Malformed number\n"),
    );
  });

  test("in a path is named", () => {
    const files = { "empty/notes.txt": "", "a.luau": "print(1)" };
    expect(command(["absent.luau", "a.luau"], { files })).toEqual(
      failed("Error opening ./absent.luau: no such file or directory\n", "1\n"),
    );
    expect(command(["empty"], { files })).toEqual(
      failed("Error opening ./empty: no .luau or .lua file in the directory\n"),
    );
  });

  test("in the host's stack gets a Luau traceback", () => {
    const input = 'local function f() string.gsub("x", ".", f) end f()';
    const program = [process.execPath, "--stack-size=80", COMMAND];
    const { status, stderr } = command(["--jit", "off", "-"], { input, program });
    expect(status).toBe(1);
    expect(stderr).toMatch(
      /^stack overflow \(Node's own .*\nstacktrace:\n[^]*stdin:1 function f\n/,
    );
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});

describe("usage", () => {
  test.each([
    [["--nonsense"], "unknown option '--nonsense'"],
    [["--jit", "some"], "off, flagged, all"],
    [["--jit-threshold", "-1"], "whole number from 0"],
    [["--jit-threshold"], "argument missing"],
    [["-O3"], "whole number from 0 to 2"],
    [["-gx"], "whole number from 0 to 2"],
    [["run"], "missing required argument"],
    [["compile", "a.luau"], "-o, --output"],
    [["disasm", "a", "b"], "too many arguments"],
  ])("%j is wrong", (words, message) => {
    expect(command(words)).toEqual({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
  });

  test("--help and --version", () => {
    const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url)));
    expect(command(["--version"])).toEqual(succeeded(`${version}\n`));
    expect(command(["--help"])).toEqual(succeeded(expect.stringMatching(/--jit <mode>[^]*disasm/)));
  });
});

describe("the JIT", () => {
  const HOT =
    "local function add(a, b) return a + b end local n = 0 for i = 1, 1e5 do n = add(n, i) end print(n)";

  function statsOf(source, ...words) {
    const { status, stdout, stderr } = runSource(source, "--stats", ...words);
    expect([status, stdout]).toEqual([0, "5000050000\n"]);
    return JSON.parse(stderr);
  }

  test("compiles nothing when it is off", () => {
    const stats = statsOf(`--!native\n${HOT}`, "--jit", "off");
    expect(stats).toMatchObject({ compiledFunctions: 0, deoptimizations: 0, compileMs: 0 });
    expect(stats.heapBytes).toBeGreaterThan(0);
  });

  describe.runIf(SELECTED_TIERS.some(([, { jit }]) => jit.mode !== "off"))("when it is on", () => {
    test("compiles what is flagged, and says why it left the rest", () => {
      expect(statsOf(`--!native\n${HOT}`, "--jit-sync").compiledFunctions).toBeGreaterThan(0);
      const { compiledFunctions, interpreted } = statsOf(HOT, "--jit-sync");
      expect(compiledFunctions).toBe(0);
      expect(interpreted).toContainEqual(
        expect.objectContaining({ name: "add", reason: expect.stringContaining("flagged") }),
      );
    });

    test("compiles all with --codegen", () => {
      expect(statsOf(HOT, "--codegen", "--jit-sync").compiledFunctions).toBeGreaterThan(0);
    });

    test.each([
      ["--dump-ir", /add/],
      ["--dump-wat", /\(module/],
    ])("%s goes to standard error", (flag, pattern) => {
      expect(runSource(HOT, "--jit", "all", "--jit-sync", "--jit-threshold", "0", flag)).toEqual({
        status: 0,
        stdout: "5000050000\n",
        stderr: expect.stringMatching(pattern),
      });
    });
  });
});
