import { describe, expect, test, vi } from "vitest";
import { Luau } from "../../src/index.ts";
import { run } from "../support/run.ts";

const TYPES = `--[=[\n\t@class Task\n]=]\nlocal task = {}\nfunction task.wait(): number\n\treturn nil :: any\nend\nreturn task`;
const aliasTo = (path) => ({ ".luaurc": JSON.stringify({ aliases: { lune: path } }) });
const NEEDS_FLAG = `error requiring module "@lune/fs": the library @lune/fs needs --lune, or the VM's option lune`;

describe("a library that is missing is named", () => {
  test.each([
    ["with no alias", {}],
    ["with Lune's own alias", aliasTo("~/.lune/.typedefs/0.10.5/")],
    ["with a copy of its types", { ...aliasTo("./types"), "types/fs.luau": TYPES }],
  ])("%s", async (_, files) => {
    expect((await run(`require("@lune/fs")`, { files })).error).toBe(NEEDS_FLAG);
  });

  test("without a resolver, and in loadstring", async () => {
    expect(() => Luau.createSync().run(`require("@lune/fs")`)).toThrow(NEEDS_FLAG);
    expect((await run(`loadstring("require('@lune/net')")()`)).error).toBe(
      `error requiring module "@lune/net": luau-jit does not have the library @lune/net`,
    );
  });
});

describe("an alias named lune", () => {
  const SOURCE = `print(require("@lune/task") == task, type(require("@lune/serde")))`;

  test("replaces the libraries that its folder has", async () => {
    const files = { ...aliasTo("./own"), "own/task.luau": "return {}", "own/fs.luau": "return 1" };
    const { output } = await run(`${SOURCE} print(require("@lune/fs"))`, { files });
    expect(output).toBe("false\ttable\n1\n");
  });

  test("is not lost to a mistake in its file, which does no harm without the alias", async () => {
    const broken = (alias) =>
      run(SOURCE, { files: { ".luaurc": `{ "aliases": { "${alias}": ./own } }` } });
    expect((await broken("lune")).error).toMatch(/requiring module "@lune\/task": .*\.luaurc\)$/);
    expect((await broken("other")).output).toBe("true\ttable\n");
  });

  test.each([
    ["Lune's type definitions", aliasTo("~/.lune/.typedefs/0.10.5/")],
    [
      "a copy of those",
      { ...aliasTo("./types"), "types/task.luau": TYPES.replaceAll("\n", "\r\n") },
    ],
  ])("does not if it leads to %s", async (_, files) => {
    expect((await run(SOURCE, { files })).output).toBe("true\ttable\n");
  });
});

describe("a host's resolver", () => {
  const kinds = (resolveModule) =>
    Luau.createSync({ resolveModule }).run(
      `return type(require("@lune/task")) .. " " .. type(require("@lune/serde"))`,
    );

  test("replaces task only on purpose, and serde by having it", () => {
    expect(kinds(() => "return 1")).toBe("table number");
    expect(kinds((name) => ({ name, source: "return 1", replacesBuiltIn: true }))).toBe(
      "number number",
    );
  });

  test.each([
    ["throws", () => JSON.parse("")],
    ["rejects", async () => JSON.parse("")],
    [
      "cannot read the source",
      (name) => ({
        name,
        get source() {
          throw new Error("no such file");
        },
      }),
    ],
  ])("leaves the libraries alone if it %s", (_, resolver) => {
    expect(kinds(resolver)).toBe("table table");
  });

  test("is asked once", () => {
    const resolveModule = vi.fn();
    Luau.createSync({ resolveModule }).run(`for _ = 1, 9 do require("@lune/task") end`);
    expect(resolveModule).toHaveBeenCalledOnce();
  });
});
