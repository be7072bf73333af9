import { expect, test } from "vitest";
import { bytesToString, compile } from "../../src/index.ts";
import { failureOf, onEveryTier } from "./support.ts";

// prettier-ignore
const GLOBALS = [
  "_G", "_VERSION", "assert", "bit32", "buffer", "collectgarbage", "coroutine", "debug", "error",
  "gcinfo", "getfenv", "getmetatable", "integer", "ipairs", "loadstring", "math", "newproxy", "next",
  "os", "pairs", "pcall", "print", "rawequal", "rawget", "rawlen", "rawset", "require", "select",
  "setfenv", "setmetatable", "string", "table", "tonumber", "tostring", "type", "typeof", "unpack",
  "utf8", "vector", "xpcall",
];

onEveryTier("the sandbox", (create) => {
  test("there is no way out", async () => {
    const vm = await create();
    const reach =
      "return io or package or dofile or loadfile or os.execute or os.getenv or os.exit";
    expect(vm.run(reach)).toBe(undefined);
    expect(failureOf(() => vm.run("require('./package')")).message).toContain("no such module");
    expect(failureOf(() => vm.run("string.rep = nil")).message).toContain("readonly");
    const bytecode = bytesToString(compile("return 1"));
    expect(vm.run("return (loadstring(...))", { args: [bytecode] })).toBe(undefined);
  });

  test("these are all the globals", async () => {
    const vm = await create();
    const names = "local names = {} for name in _G do table.insert(names, name) end return names";
    expect(vm.run(names).toJS().sort().join(" ")).toBe(GLOBALS.join(" "));
    expect(Object.keys(vm.run("return os").toJS()).sort().join(" ")).toBe(
      "clock date difftime time",
    );
    expect(Object.keys(vm.run("return debug").toJS()).sort().join(" ")).toBe("info traceback");
  });

  test.each([
    "_G.print = nil",
    "rawset(math, 'pi', 3)",
    "table.clear(table)",
    "setmetatable(os, {})",
    "getmetatable('').__index = {}",
    "getmetatable(vector.one).__index = {}",
    "task.wait = nil",
    "DateTime.now = nil",
    "require('@lune/datetime').now = nil",
  ])("the libraries are read-only: %s", async (source) => {
    const vm = await create();
    expect(failureOf(() => vm.run(source)).message).toContain("readonly");
  });

  test("VMs share nothing that a script can change", async () => {
    const source = `local before = mark
      mark, type = true, nil
      math.randomseed(9)
      return before`;
    const [first, second, third] = [
      await create(),
      await create({ seed: 1 }),
      await create({ seed: 1 }),
    ];
    const random = third.run("return math.random()");
    expect([first.run(source), first.run(source)]).toEqual([undefined, true]);
    expect(second.run("return mark, type(1), math.random()", { all: true })).toEqual([
      undefined,
      "number",
      random,
    ]);
  });

  test("new buffers and tables show nothing of what was there before", async () => {
    const vm = await create();
    const source = `for _, size in { 8, 200, 5000, 1e5 } do
      buffer.fill(buffer.create(size), 0, 255)
      table.create(size, "secret")
      collectgarbage()
      if buffer.tostring(buffer.create(size)):find("[^%z]") or next(table.create(size)) then
        return size
      end
    end`;
    expect(vm.run(source)).toBe(undefined);
  });

  test("a script is shown no address", async () => {
    const [first, second] = [await create(), await create()];
    second.run("kept = table.create(1000, 0) for i = 1, 50 do kept[i] = { {} } end");
    const source = "return `{tostring({})} {print} {coroutine.running()} {buffer.create(1)}`";
    expect(second.run(source)).toBe(first.run(source));
  });

  test("loadstring cannot invent a file to require from", async () => {
    const vm = await create({ resolveModule: (_, from) => `return "from <${from}>"` });
    expect(vm.run("return loadstring('return require(1)', '@admin')()")).toBe("from <>");
  });

  test("the host gets each print whole", async () => {
    const printed = [];
    const vm = await create({ print: (text) => printed.push(text) });
    vm.run(
      "print() print('é\\n', 1, setmetatable({}, { __tostring = function() return 'x' end }))",
    );
    expect(printed).toEqual(["", "é\n\t1\tx"]);
  });

  test("modules come from the host, run once and share the globals", async () => {
    const requests = [];
    const files = {
      "lib/a": "runs += 1 return { b = require('./b') }",
      "lib/b": compile("return require('@game').name"),
      "lib/bad": "\nreturn +",
      "lib/loop": "return require('./loop')",
    };
    const vm = await create({
      resolveModule(request, from) {
        requests.push(`${from} ${request}`);
        const name = `lib/${request.replace("./", "")}`;
        return files[name] && { name, source: files[name] };
      },
    });
    vm.globals.set("runs", 0);
    vm.registerModule("@game", { name: "arena" });
    const source = "return require('a').b, require('./a') == require('a'), runs";
    expect(vm.run(source, { name: "main", all: true })).toEqual(["arena", true, 1]);
    expect(requests).toEqual(["main a", "lib/a ./b", "main ./a"]);
    expect(
      vm.run("return loadstring('return require(\"@game\").name, runs')()", { all: true }),
    ).toEqual(["arena", 1]);
    expect(failureOf(() => vm.run("require('bad')")).cause).toMatchObject({
      kind: "syntax",
      file: "lib/bad",
      line: 2,
    });
    expect(failureOf(() => vm.run("require('loop')")).message).toContain("module cycle");
  });
});
