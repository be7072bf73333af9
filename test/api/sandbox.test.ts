import { expect, test } from "vitest";
import { bytesToString, compile } from "../../src/index.ts";
import { failureOf, onEveryTier } from "./support.ts";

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
