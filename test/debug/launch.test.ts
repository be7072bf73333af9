// `luau-jit debug` with a script that it launches.

import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { command, succeeded } from "../cli/support.ts";
import { adapter, folderWith, IS_THOROUGH, launch } from "./client.ts";

const thorough = describe.runIf(IS_THOROUGH);
const linesOf = async (client, commands) => {
  const lines = [];
  for (const request of commands.split(" ")) lines.push((await client.go(request)).line);
  return lines;
};

const CALLS = `local function add(a, b)
  local sum = a + b -- @sum
  return sum
end
local function twice(x)
  local y = add(x, x) -- @inner
  return y
end
local base = 20
local result = twice(base) -- @call
print(result, ...) -- @print
`;

test("stops at a breakpoint, shows the stack and its variables, and runs to the end", async () => {
  const client = await launch(CALLS, { breakpoints: ["sum"], args: ["one", "-2"] });
  expect(client.breakpoints).toEqual([{ id: 1, verified: true, line: 2 }]);
  const { frames, ...stop } = await client.stopped();
  expect(stop).toMatchObject({ reason: "breakpoint", threadId: 1, hitBreakpointIds: [1] });
  const path = join(client.folder, "main.luau");
  expect(frames.map(({ name, line, source }) => [name, line, source.path])).toEqual([
    ["add", 2, path],
    ["twice", 6, path],
    ["(main)", 10, path],
  ]);
  expect(await client.ask("threads")).toEqual({ threads: [{ id: 1, name: "main" }] });
  expect(await client.locals()).toEqual({ a: "20", b: "20" });
  expect(await client.locals(frames[2])).toMatchObject({ base: "20", "...[2]": '"-2"' });
  await client.set(await client.scope("Locals"), "b", "a + 2");
  expect(await client.evaluate("add(x, 1)", frames[1])).toBe("21");
  expect(await client.finish()).toBe(0);
  expect(client.output.stdout).toBe("42\tone\t-2\n");
  await client.event("terminated");
  await client.ask("disconnect");
  expect([await client.child.exit, client.child.errors]).toEqual([0, ""]);
});

test("a script called debug still runs", () => {
  const files = { "debug.luau": "print('script')" };
  expect(command(["debug"], { files })).toEqual(succeeded("script\n"));
  expect(command(["debug", "--stdio"], { files })).toEqual(succeeded(""));
});

thorough("launching", () => {
  test("works in the client's own sequence", async () => {
    const client = adapter({ "main.luau": CALLS });
    const path = join(client.folder, "main.luau");
    await client.hitBreakpoint({ program: path }, { path, line: 6 });
  });

  test("takes cwd, env, a relative program and the command's options", async () => {
    const files = {
      "game/main.luau": `local process = require("@lune/process")
      print(process.env.MODE, process.args[1], process.cwd)
      error("late")`,
    };
    const client = adapter(files);
    await client.begin();
    await client.ask("configurationDone");
    const args = {
      program: "main",
      cwd: "game",
      env: { MODE: "easy" },
      args: ["a b"],
      runtimeArgs: ["--lune"],
    };
    await client.ask("launch", args);
    expect(await client.finish()).toBe(1);
    expect(client.output.stdout).toBe(`easy a b ${client.folder}/game/\n`);
    expect(client.output.stderr).toMatch(/^.\/main:3: late\nstacktrace:/);
  });

  test("says what is wrong with a request, and takes a better one", async () => {
    const client = adapter({ "main.luau": "local = 1" });
    await client.begin();
    for (const [args, message] of [
      [{}, "program is missing"],
      [{ program: "none.luau" }, `there is no script ${client.folder}/none.luau`],
      [{ program: "main.luau", args: [1] }, "args must be an array of strings"],
      [{ program: "main.luau", cwd: "none" }, "no such file or directory"],
      [{ program: "main.luau", runtimeArgs: ["--fast"] }, "unknown option '--fast'"],
      [{ program: "main.luau", runtimeArgs: ["-i"] }, "without a REPL"],
    ]) {
      await expect(client.ask("launch", args)).rejects.toThrow(message);
    }
    await expect(client.ask("toString")).rejects.toThrow("the request toString is not supported");
    await expect(client.ask("stackTrace", { threadId: 1 })).rejects.toThrow("pause it first");
    await client.ask("launch", { program: "main.luau" });
    await expect(client.ask("launch", { program: "main.luau" })).rejects.toThrow("only once");
    await client.ask("configurationDone");
    expect(await client.finish()).toBe(1);
    expect(client.output.stderr).toContain("./main.luau:1: Expected identifier");
  });

  test("stops on entry, and not at all with noDebug", async () => {
    const client = await launch(`-- A comment.\n${CALLS}`, { stopOnEntry: true });
    expect(await client.stopped()).toMatchObject({ reason: "entry", line: 2 });
    const plain = await launch(CALLS, { stopOnEntry: true, noDebug: true, breakpoints: ["sum"] });
    expect(await plain.finish()).toBe(0);
  });

  test("keeps the protocol's streams from scripts, their children and the host's module", async () => {
    const files = {
      "host.mjs": `import { Vector } from ${JSON.stringify(new URL("../../dist/index.js", import.meta.url))};
        export default (vm) => { console.log("host"); vm.globals.set("up", new Vector(0, 1, 0)) }`,
      "main.luau": `local stdio, process = require("@lune/stdio"), require("@lune/process")
        print(#stdio.readToEnd(), up.y)
        stdio.write("\\u{e9}\\xc3") stdio.write("\\xa9\\n") stdio.ewrite("oh\\n")
        print(#process.exec(process.env.NODE, {"-p", "'child'"}, {stdio = "forward"}).stdout)
        process.exit(7)`,
    };
    const client = await launch(files, {
      runtimeArgs: ["--lune", "--host", "host.mjs"],
      env: { NODE: process.execPath },
    });
    expect(await client.finish()).toBe(7);
    expect(client.output).toMatchObject({ stdout: "host\n0 1\néé\nchild\n0\n", stderr: "oh\n" });
  });

  test("passes over malformed messages", async () => {
    const client = await launch(CALLS, { breakpoints: ["sum"] });
    await client.stopped();
    client.writable.write(
      "GET / HTTP/1.1\r\n\r\nContent-Length: 3\r\n\r\n{{{Content-Length: 2\r\n\r\n[]",
    );
    expect(await client.evaluate("a")).toBe("20");
    expect(client.output.console.match(/has been ignored/g)).toHaveLength(3);
  });

  test.each([
    [
      "terminate",
      async (client) => (
        await client.ask("terminate"),
        await client.event("terminated"),
        client.ask("disconnect")
      ),
    ],
    ["disconnect", (client) => client.ask("disconnect")],
    ["the end of its input", (client) => client.writable.end()],
  ])("ends an endless script at %s", async (_, end) => {
    const client = await launch("print(1) while true do end");
    await client.event("output");
    await end(client);
    expect([await client.child.exit, client.child.errors]).toEqual([0, ""]);
  });

  test("leaves the script to run on if the client asks for that", async () => {
    const source = `local process = require("@lune/process")\nfor i = 1, 2 do\ntask.wait()\nend process.exit(9)`;
    const client = await launch(`local task = require("@lune/task") ${source}`, {
      breakpoints: [3],
      runtimeArgs: ["--lune"],
    });
    await client.stopped();
    await client.ask("disconnect", { terminateDebuggee: false });
    client.writable.end();
    expect(await client.child.exit).toBe(9);
  });

  test("takes lines from 0, URIs, links, and a file with a mark and CRLF", async () => {
    const files = {
      "real/main.luau": `\ufeff#!/usr/bin/env luau-jit\r\nlocal a = 1\r\nprint(a)\r\n`,
    };
    const folder = folderWith(files);
    symlinkSync("real", join(folder, "link"));
    const client = adapter(files, ["debug"], folder);
    await client.begin({ linesStartAt1: false, columnsStartAt1: false, pathFormat: "uri" });
    const source = { path: pathToFileURL(join(folder, "link/main.luau")).href };
    await client.ask("setBreakpoints", { source, breakpoints: [{ line: 2 }] });
    await client.ask("launch", { program: "real/main.luau" });
    await client.ask("configurationDone");
    expect((await client.stopped()).frames[0]).toMatchObject({ line: 2, column: 0, source });
    expect(await client.locals()).toEqual({ a: "1" });
  });
});

thorough("breakpoints", () => {
  const LOOP = `local seen = {}
for i = 1, 10 do

  -- A comment.
  table.insert(seen, -- @insert
    i)
end
print(#seen) -- @print
`;
  const hitsOf = async (wish, runtimeArgs) => {
    const client = await launch(LOOP, {
      breakpoints: [{ at: "insert", ...wish }, "print"],
      runtimeArgs,
    });
    const hits = [];
    for (let stop = await client.stopped(); stop.line !== 8; stop = await client.go())
      hits.push(Number(await client.evaluate("i")));
    return hits;
  };

  test.each([
    [{ condition: "i % 4 == 0 and #seen > 0" }, [4, 8]],
    [{ hitCondition: "3" }, [3]],
    [{ hitCondition: ">= 9" }, [9, 10]],
    [{ hitCondition: "%5" }, [5, 10]],
    [{ hitCondition: "< 3", condition: "i > 4" }, [5, 6]],
  ])("%o", async (wish, hits) => expect(await hitsOf(wish)).toEqual(hits));

  test("each turn of a loop that the compiler has unrolled is one hit", async () => {
    const client = await launch("for i = 1, 3 do\n  print(i)\nend", {
      breakpoints: [{ at: 2, logMessage: "{i}" }],
      runtimeArgs: ["-O2"],
    });
    await client.finish();
    expect(client.output.console).toBe("1\n2\n3\n");
  });

  test("log messages do not stop", async () => {
    const logMessage = `\\{{i}\\} {({"}", i})} {"a" .. i} {i.x}`;
    const client = await launch(LOOP, {
      breakpoints: [{ at: "insert", logMessage, condition: "i == 2" }],
    });
    await client.finish();
    expect(client.output.console).toBe(`{2} {"}", 2} a2 <attempt to index number with 'x'>\n`);
  });

  test("move to the next line with code, or say why they are not in force", async () => {
    const breakpoints = [
      3,
      99,
      { at: 1, hitCondition: "often" },
      { at: 1, condition: "i =" },
      { at: 1, logMessage: "{i" },
    ];
    const client = await launch(LOOP, { breakpoints });
    expect(
      client.breakpoints.map(({ verified, line, message }) => message ?? (verified && line)),
    ).toEqual([
      5,
      "there is no code on this line or below it",
      expect.stringContaining("a hit count is a number"),
      expect.stringContaining("got '='"),
      "the message has a { without its }",
    ]);
    expect((await client.stopped()).line).toBe(5);
    await client.setBreakpoints([]);
    expect(await client.finish()).toBe(0);
  });

  test("a condition that fails stops, and says why", async () => {
    const client = await launch(LOOP, { breakpoints: [{ at: "print", condition: "seen.a.b" }] });
    await client.stopped();
    expect(client.output.console).toBe(
      "The condition seen.a.b has failed: attempt to index nil with 'b'\n",
    );
  });

  test("are hit in a module that loads later, whose stack goes on below require", async () => {
    const files = {
      "main.luau": `task.wait(0.01)\nlocal shop = require("./lib/shop")\nprint(shop.price(2))`,
      "lib/shop.luau": `export local tax = 3\nlocal unit = 5 -- @top\nexport function price(n)\n  return n * unit + tax -- @price\nend`,
    };
    const prepare = (client) => client.setBreakpoints(["top", "price"], "lib/shop.luau");
    const client = await launch(files, { prepare });
    const { frames, threadId } = await client.stopped();
    expect(threadId).toBe(1);
    expect(frames.map(({ name, line, source }) => [name, line, source?.name])).toEqual([
      ["(main)", 2, "shop.luau"],
      ["require", 0, undefined],
      ["(main)", 2, "main.luau"],
    ]);
    expect((await client.go()).name).toBe("price");
    expect(await client.evaluate("tax + unit")).toBe("8");
    await client.evaluate("unit = 10");
    await client.finish();
    expect(client.output.stdout).toBe("23\n");
  });

  test("stay when --watch runs the script again", async () => {
    const client = await launch("local a = 1\nprint(a)", {
      breakpoints: [2],
      runtimeArgs: ["--watch"],
    });
    await client.ask("continue", { threadId: (await client.stopped()).threadId });
    await client.until(() => client.output.stderr.includes("Waiting"));
    writeFileSync(join(client.folder, "main.luau"), "local a = 22\nprint(a)");
    await client.stopped();
    expect(await client.locals()).toEqual({ a: "22" });
  });

  test("code from loadstring has a source that the client can ask for, and break in", async () => {
    const client = await launch(`local f = loadstring("local a = 1\\nreturn a + 1")\nprint(f())`, {
      breakpoints: [2],
    });
    await client.stopped();
    const [{ source }] = (await client.go("stepIn")).frames;
    const { content } = await client.ask("source", {
      source,
      sourceReference: source.sourceReference,
    });
    expect(content).toBe("local a = 1\nreturn a + 1");
    await client.ask("setBreakpoints", { source, breakpoints: [{ line: 2 }] });
    expect(await client.go()).toMatchObject({ reason: "breakpoint", line: 2 });
  });
});

thorough("stepping", () => {
  test.each(["-g1", "-O0", "-O2", "--coverage", "--jit all --jit-sync --jit-threshold 0"])(
    "in, over and out with %s",
    async (options) => {
      // At level 2 both calls are inlined.
      const source = `local function add(a, b)
        local sum = a + b
        return sum * 1
      end
      local function twice(x)
        local y = add(x + 0, x)
        return y * 1
      end
      local base = #{ ... } + 20
      local result = twice(base + 1) -- @call
      print(result)`;
      const client = await launch(source, {
        breakpoints: ["call"],
        runtimeArgs: options.split(" "),
      });
      await client.stopped();
      expect(await linesOf(client, "stepIn stepIn next")).toEqual([6, 2, 3]);
      expect(client.last.frames.map(({ name }) => name)).toEqual(["add", "twice", "(main)"]);
      expect(await linesOf(client, "stepOut next")).toEqual([7, 11]);
      expect(await client.finish()).toBe(0);
    },
  );

  test("goes round loops, and over recursion", async () => {
    const source = `local function depth(n)
      if n == 0 then return 0 end
      local below = depth(n - 1) -- @recur
      return below + 1
    end
    depth(3)
    for _, v in {1, 2} do
      print(v)
    end
    local n = 0
    while n < 2 do
      n += 1
    end
    print(n)`;
    const client = await launch(source, { breakpoints: [{ at: "recur", hitCondition: "1" }] });
    await client.stopped();
    expect((await client.go("next")).line).toBe(4);
    expect(await client.locals()).toEqual({ n: "3", below: "2" });
    expect(await linesOf(client, "next ".repeat(12).trim())).toEqual([
      7, 8, 7, 8, 7, 10, 11, 12, 11, 12, 11, 14,
    ]);
  });

  test("goes into metamethods, callbacks and coroutines, and over waits and errors", async () => {
    const source = `local proxy = setmetatable({}, { __index = function(_, key)
      return key -- @index
    end })
    local next = coroutine.wrap(function()
      coroutine.yield(1) -- @generator
    end)
    local function fail()
      error("no") -- @fail
    end
    task.spawn(function() while task.wait() and not done do end end)
    local a = proxy.a -- @start
    next() -- @next
    task.wait(0.02) -- @wait
    pcall(fail) -- @pcall
    done = true -- @done`;
    const client = await launch(source, { breakpoints: ["start"] });
    await client.stopped();
    const marks = "index next generator wait pcall fail done".split(" ");
    const lines = await linesOf(client, "stepIn stepOut stepIn stepIn next stepIn next");
    expect(lines).toEqual(marks.map((mark) => client.lineOf(mark)));
  });

  test("goes from the end of a coroutine to its resumer", async () => {
    const client = await launch(`coroutine.wrap(function()\n  print(1)\nend)()\nprint(2)`, {
      breakpoints: [2],
    });
    expect((await client.stopped()).threadId).not.toBe(1);
    expect(await client.go("stepOut")).toMatchObject({ line: 4, threadId: 1 });
  });

  test.each(["while true do end", "for i = 1, math.huge do end", "repeat until false"])(
    "pauses %s",
    async (loop) => {
      const client = await launch(`print(1)\n${loop}`, {
        runtimeArgs: ["--jit", "all", "--jit-sync"],
      });
      await client.event("output");
      await client.ask("pause", { threadId: 1 });
      expect(await client.stopped()).toMatchObject({ reason: "pause", line: 2 });
    },
  );

  test("pauses a script that has yet to start", async () => {
    const prepare = (client) => client.ask("pause", { threadId: 1 });
    const client = await launch("while true do end", { prepare });
    expect(await client.stopped()).toMatchObject({ reason: "pause", threadId: 1 });
  });

  test("pauses a script that is asleep", async () => {
    const client = await launch("local a = 5 print(1)\ntask.wait(1000)");
    await client.event("output");
    await client.ask("pause", { threadId: 1 });
    expect(await client.stopped()).toMatchObject({ reason: "pause", line: 2, threadId: 1 });
    expect(await client.locals()).toEqual({ a: "5" });
  });
});

thorough("errors", () => {
  const ERRORS = `local function fail(why)
    local n = #why
    error(why)
  end
  pcall(fail, "pcall")
  xpcall(function() return string.gsub("gsub", ".+", fail) end, function(e) return e end)
  coroutine.resume(coroutine.create(fail), "resume")
  pcall(coroutine.wrap(fail), "wrap")
  task.spawn(fail, "task")
  pcall(task.spawn, fail, "protected task")
  coroutine.wrap(function() require("./bad") end)()`;

  test.each([
    [["caught"], ["pcall", "gsub", "resume", "wrap"]],
    [["uncaught"], ["task", "protected task", "module"]],
    [
      ["caught", "uncaught"],
      ["pcall", "gsub", "resume", "wrap", "task", "protected task", "module"],
    ],
  ])("%j stops once for each, where it is raised", async (filters, expected) => {
    const files = {
      "main.luau": ERRORS,
      "bad.luau": `local why = "module"\nlocal n = #why\nerror(why)`,
    };
    const client = await launch(files, { filters });
    for (const [index, why] of expected.entries()) {
      const stop = await (index === 0 ? client.stopped() : client.go());
      expect(stop).toMatchObject({
        reason: "exception",
        line: 3,
        text: expect.stringContaining(`:3: ${why}`),
      });
      expect(await client.locals()).toEqual({ why: `"${why}"`, n: `${why.length}` });
      await expect(client.evaluate("error('other')")).rejects.toThrow("other");
    }
    expect(await client.finish()).toBe(1);
    expect(client.output.stderr).toContain("bad.luau:3: module");
    expect(client.output.stderr).not.toContain("other");
  });

  test("describes any value, and a stack overflow", async () => {
    const source = `pcall(error, { code = 7 })\nlocal function down(n) return 1 + down(n + 1) end\ndown(1)`;
    const client = await launch(source, { filters: ["caught", "uncaught"] });
    const { threadId } = await client.stopped();
    expect(await client.ask("exceptionInfo", { threadId })).toEqual({
      exceptionId: "table",
      description: "{code = 7}",
      breakMode: "always",
    });
    await client.ask("continue", { threadId });
    await client.event("stopped");
    const { stackFrames, totalFrames } = await client.ask("stackTrace", {
      threadId,
      startFrame: 1,
      levels: 2,
    });
    expect([stackFrames.length, totalFrames]).toEqual([2, 19_999]);
    expect(await client.evaluate("n", stackFrames[0])).toBe("19997");
    expect(await client.ask("exceptionInfo", { threadId })).toMatchObject({
      breakMode: "unhandled",
    });
    await client.finish();
    expect(client.output.stderr).toContain("stack overflow");
  });
});

thorough("variables", () => {
  test("every coroutine and task has a stack", async () => {
    const source = `local function patrol(step) coroutine.yield() end
    local guard = coroutine.create(patrol)
    coroutine.resume(guard, 3)
    local fresh = coroutine.create(patrol)
    local function sleeper(seconds) task.wait(seconds) end
    local asleep = task.spawn(sleeper, 1000)
    coroutine.wrap(function()
      print(1) -- @stop
    end)()`;
    const client = await launch(source, { breakpoints: ["stop"] });
    await client.stopped();
    const stacks = {};
    for (const { id, name } of (await client.ask("threads")).threads) {
      const [top] = (await client.ask("stackTrace", { threadId: id })).stackFrames;
      stacks[name] = top && [
        top.line,
        (await client.locals(top)).step ?? (await client.locals(top)).seconds,
      ];
    }
    expect(stacks).toStrictEqual({
      main: [9, undefined],
      "coroutine ./main.luau:7 (running)": [8, undefined],
      "coroutine patrol (suspended)": [1, "3"],
      "coroutine patrol (not started)": undefined,
      "task sleeper (suspended)": [5, "1000"],
    });
  });

  test("values expand and change, and no metamethod runs", async () => {
    const source = `record Point = { x: number, y: number }
    local trap = {}
    for _, event in { "__index", "__newindex", "__len", "__iter", "__tostring", "__eq" } do
      trap[event] = function() print("ran", event) end
    end
    local t = setmetatable({ 10, 20, name = "a\\n\\255\\u{e9}", ["two words"] = true, [0.5] = 1, [{}] = 2 }, trap)
    t = t
    local point, v, bytes, big = Point { x = 1, y = 2 }, vector.create(0.1, 2, 3), buffer.create(3), 5i
    local frozen = table.freeze({ a = 1 })
    score = 4
    local function show() print(t[1], t.name, point.y, buffer.readu8(bytes, 2), score) end
    show() -- @stop`;
    const client = await launch(source, {
      breakpoints: ["stop"],
      runtimeArgs: ["--stress-collector", "64"],
    });
    await client.stopped();
    const locals = await client.children(await client.scope("Locals"));
    expect(locals.point).toMatchObject({ value: "Point {x = 1, y = 2}", evaluateName: "point" });
    expect([locals.v.value, locals.bytes.value, locals.big.value, locals.show.value]).toEqual([
      "vector(0.1, 2, 3)",
      "buffer (3 bytes)",
      "5i",
      "function show (./main.luau:11)",
    ]);
    expect(await client.values(locals.t)).toEqual({
      "[1]": "10",
      "[2]": "20",
      name: '"a\\n\\xffé"',
      '["two words"]': "true",
      "[0.5]": "1",
      [Object.keys(await client.values(locals.t)).find((name) => name.startsWith("[{...}] #"))]:
        "2",
      "(metatable)": expect.stringContaining("= function"),
    });
    expect(await client.values(locals.v)).toEqual({ x: "0.1", y: "2", z: "3" });
    expect(Object.keys(await client.values(locals.show))).toEqual(["t", "point", "bytes"]);
    const globals = await client.scope("Globals");
    expect(Object.keys(await client.values(globals))).toEqual(["score", "(libraries)"]);

    await client.set(locals.t, "[1]", "t[2] + 1");
    expect(await client.set(locals.t, "name", "('b'):rep(2)")).toMatchObject({
      value: '"bb"',
      type: "string",
    });
    await client.set(locals.point, "y", "7");
    await client.set(locals.bytes, "[2]", "255");
    await client.set(globals, "score", "score * 2");
    await expect(client.set(locals.bytes, "[2]", "256")).rejects.toThrow("from 0 to 255");
    await expect(client.set(locals.frozen, "a", "2")).rejects.toThrow("readonly");
    await expect(client.set(locals.t, "none", "2")).rejects.toThrow("there is no variable none");
    await expect(client.set(locals.v, "x", "2")).rejects.toThrow("x cannot be changed");
    await client.finish();
    expect(client.output.stdout).toBe("21\tbb\t7\t255\t8\n");
  });

  test("large ones come in pages", async () => {
    const source = `local list, map, bytes = {}, {}, buffer.create(1e6)
    for i = 1, 1e5 do list[i], map["k" .. i] = i * 2, i end
    print() -- @stop`;
    const client = await launch(source, { breakpoints: ["stop"] });
    await client.stopped();
    const { list, map, bytes } = await client.children(await client.scope("Locals"));
    expect([list.indexedVariables, map.namedVariables, bytes.indexedVariables]).toEqual([
      1e5, 1e5, 1e6,
    ]);
    expect(list.value).toBe("{2, 4, 6, 8, 10, ...}");
    expect(await client.values(list, { filter: "indexed", start: 99_998, count: 5 })).toEqual({
      "[99999]": "199998",
      "[100000]": "200000",
    });
    expect(await client.values(list, { filter: "named" })).toEqual({});
    expect(await client.values(bytes, { start: 999_999, count: 1 })).toEqual({ "[999999]": "0" });
    const { "(more)": more, ...first } = await client.children(map);
    const { "(more)": rest, ...second } = await client.children(more);
    expect(new Set(Object.keys({ ...first, ...second })).size).toBe(2000);
    expect(rest.value).toBe("98000 more");
  });

  test("evaluates in a frame, under a limit", async () => {
    const source = `local count, x = 0, "outer"
    local function bump(...)
      local x = "inner"
      do local x = "gone" end
      count += 1 -- @stop
      return x
    end
    print(bump(7, 8), count, made)`;
    const client = await launch(source, { breakpoints: ["stop"] });
    const { frames } = await client.stopped();
    expect(await client.values(await client.scope("Upvalues"))).toEqual({ count: "0" });
    expect([await client.evaluate("x"), await client.evaluate("x", frames[1])]).toEqual([
      '"inner"',
      '"outer"',
    ]);
    expect(await client.evaluate("select('#', ...), ... -- both")).toBe("2, 7, 8");
    expect(await client.evaluate("bump()", frames[1])).toBe('"inner"');
    expect(await client.evaluate("x ..= '!'; count += 10; made = true")).toBe("");
    await expect(
      client.evaluate("while true do pcall(function() while true do end end) end"),
    ).rejects.toThrow("time limit of 1000 ms");
    await expect(client.evaluate("task.wait()")).rejects.toThrow("yield");
    await expect(client.evaluate("1 +")).rejects.toThrow("Expected identifier");
    await expect(
      client.ask("evaluate", { expression: "x = 1", frameId: frames[0].id, context: "hover" }),
    ).rejects.toThrow("got '='");

    const table = await client.ask("evaluate", { expression: "{ a = { 1 } }" });
    await client.evaluate("collectgarbage('collect')");
    expect(await client.values(table)).toEqual({ a: "{1}" });
    await client.finish();
    expect(client.output.stdout).toBe("inner!\t12\ttrue\n");
  });

  test("a constant can be changed, unless the script has been compiled as ever", async () => {
    const source = `--!native\nlocal limit = 3\nlocal function get() return limit end\nprint(limit, get()) -- @stop`;
    const client = await launch(source, { breakpoints: ["stop"] });
    await client.stopped();
    await client.set(await client.scope("Locals"), "limit", "4");
    await client.finish();
    expect(client.output.stdout).toBe("4\t4\n");

    const folded = await launch(source, { breakpoints: ["stop"], runtimeArgs: ["-O1"] });
    await folded.stopped();
    expect(await folded.evaluate("limit * 2")).toBe("6");
    await expect(folded.set(await folded.scope("Locals"), "limit", "4")).rejects.toThrow(
      "has put the value of limit in its place",
    );
  });

  test("a call that the compiler has inlined has a frame", async () => {
    const source = `--!optimize 2
    local scale = #{...} + 2
    local function grow(n, by)
      local bigger = n * scale + by -- @grow
      return bigger
    end
    local function run(start)
      local first = grow(start, 1) -- @first
      local second = grow(first, 5)
      print(second) -- @print
    end
    _G.print(pcall(run, 10))`;
    const client = await launch(source, { breakpoints: ["grow"], runtimeArgs: ["-O2"] });
    const { frames } = await client.stopped();
    expect(frames.slice(0, 2).map(({ name, line }) => [name, line])).toEqual([
      ["grow", 4],
      ["run", 8],
    ]);
    expect(await client.evaluate("debug.info(4, 'n')")).toBe('"run"');
    expect([await client.locals(), await client.locals(frames[1])]).toEqual([
      { n: "10", by: "1" },
      { start: "10" },
    ]);
    expect(await client.evaluate("scale, start")).toBe("2, nil");
    await client.go();
    expect(await client.locals()).toEqual({ n: "21", by: "5" });
    expect(await client.go("stepOut")).toMatchObject({ name: "run", line: 10 });
  });
});
