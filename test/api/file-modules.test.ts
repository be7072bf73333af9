import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { check, Luau } from "../../src/index.ts";
import { fileModules } from "../../src/node/index.ts";
import { command, succeeded } from "../cli/support.ts";
import { temporaryFolder } from "../support/folders.ts";

const NAME = 'return debug.info(1, "s")';
const SECRET = 'error("a file outside the root has run")';

/** `files` and `links` are relative to the folder above the root, which is `game`. */
function project(files, links = {}, root = "game") {
  const folder = temporaryFolder({ "game/keep": "", ...files });
  for (const [path, target] of Object.entries(links)) symlinkSync(target, join(folder, path));
  const resolveModule = fileModules({ root: join(folder, root) });
  const vm = Luau.createSync({ jit: "off", resolveModule });
  const required = (request, name = "main.luau") =>
    vm.run("return (select(2, pcall(require, ...)))", { args: [request], name });
  return { folder, vm, required, resolveModule };
}

test("modules are found by Luau's rules, and named by their paths under the root", () => {
  const { folder, required } = project({
    "game/.luaurc": '{ "aliases": { "lib": "./lib", "here": "./" } }',
    "game/mods/.config.luau": 'return { luau = { aliases = { mine = "./red" } } }',
    "game/lib/a.luau": NAME,
    "game/lib/init.luau": 'return require("@self/old")',
    "game/lib/old.lua": NAME,
    "game/mods/red/größe.luau": NAME,
    "game/..odd.luau": NAME,
  });
  expect(required("./lib/a")).toBe("lib/a.luau");
  expect(required("./lib/a", "script")).toBe("lib/a.luau");
  expect(required("./a", join(folder, "game/lib/b.luau"))).toBe("lib/a.luau");
  expect(required("../../lib/a", "mods/red/main.luau")).toBe("lib/a.luau");
  expect(required("@here/lib")).toBe("lib/old.lua");
  expect(required("@LIB/a", "mods/red/main.luau")).toBe("lib/a.luau");
  expect(required("@mine/größe", "mods/main.luau")).toBe("mods/red/größe.luau");
  expect(required("./..odd")).toBe("..odd.luau");
  expect(required("./b")).toBe(
    'error requiring module "./b": could not resolve child component "b"',
  );
  expect(required("./mods")).toBe("no module present at resolved path");
});

describe("nothing outside the root is read", () => {
  const OUTSIDE = { "secret.luau": SECRET, "game2/a.luau": SECRET, "game.luau": SECRET };

  test.each([
    "../secret",
    "./lib/../../secret",
    "../game2/a",
    "../game/lib/a",
    "..\\secret",
    "@up/secret",
    "@far/secret",
  ])("through %s", (request) => {
    const { folder, required } = project({ ...OUTSIDE, "game/lib/a.luau": NAME });
    const aliases = { up: "../", far: folder, near: join(folder, "game/lib") };
    writeFileSync(join(folder, "game/.luaurc"), JSON.stringify({ aliases }));
    expect(required(request)).toBe(
      `error requiring module "${request}": the path is outside the root folder`,
    );
    expect(required("@near/a")).toBe("lib/a.luau");
  });

  test("through a link to a file, a folder or a configuration", () => {
    const { required } = project(
      { ...OUTSIDE, config: '{ "aliases": { "x": "./" } }' },
      {
        "game/file.luau": "../secret.luau",
        "game/folder": "../game2",
        "game/.luaurc": "../config",
      },
    );
    expect(
      ["./file", "./folder/a", "@x/file"].map((request) => required(request).split(": ")[1]),
    ).toEqual(
      ["file.luau", "folder", ".luaurc"].map(
        (name) => `"${name}" is a link to somewhere outside the root folder`,
      ),
    );
  });

  test("through a configuration above it, a script's name, or a file beside it", () => {
    const { vm, required } = project({ ...OUTSIDE, ".luaurc": "broken" });
    expect(required("@lib")).toContain("@lib is not a valid alias");
    expect(required("./secret", "../main.luau")).toContain("outside the root");
    expect(required("./")).toBe("no module present at resolved path");
    const claim = `return select(2, pcall(loadstring("return require('./secret')", "@../x")))`;
    expect(vm.run(claim)).toContain("outside the root");
  });

  test("and no message says where it is", () => {
    const { required } = project({ "game/.luaurc": "{" });
    expect(required("@lib")).toMatch(/\(in \.luaurc\)$/);
  });
});

describe("a file that two paths lead to", () => {
  const FILES = {
    "game/lib/shape.luau": 'print("runs") return { require("./helper") }',
    "game/lib/helper.luau": "return 1",
    "game/main.luau": `local first = require("./link")
      print(first == require("./lib/shape"), first == require("./folder/shape"), first[1])`,
  };
  const LINKS = { "game/link.luau": "lib/shape.luau", "game/folder": "lib", shortcut: "game" };

  test("is one module, also under a root that is a link", () => {
    const { resolveModule } = project(FILES, LINKS, "shortcut");
    const printed = [];
    Luau.createSync({ resolveModule, print: (text) => printed.push(text) }).run(
      FILES["game/main.luau"],
    );
    expect(printed).toEqual(["runs", "true\ttrue\t1"]);
  });

  test("is one module to the command", () => {
    const { folder } = project(FILES, LINKS);
    expect(command(["game/main.luau"], { cwd: folder })).toEqual(
      succeeded("runs\ntrue\ttrue\t1\n"),
    );
  });
});

test("a new environment gets files as they are now", () => {
  const { folder, vm } = project({ "game/a.luau": "return 1" });
  const load = () => vm.run("return require('./a')", { environment: vm.createEnvironment() });
  expect(load()).toBe(1);
  writeFileSync(join(folder, "game/a.luau"), "return 2");
  expect(load()).toBe(2);
});

test("a module finds a file that was made a moment ago, and the host's script a new alias", () => {
  const { folder, vm, required } = project({
    "game/lazy.luau": "return function() return pcall(require, './new') end",
    "game/.luaurc": '{ "aliases": { "x": "./lazy" } }',
  });
  const lazy = required("@x");
  expect(lazy()).toBe(false);
  writeFileSync(join(folder, "game/new.luau"), "return 1");
  expect(lazy()).toBe(true);
  writeFileSync(join(folder, "game/.luaurc"), '{ "aliases": { "x": "./new" } }');
  expect(vm.run("return require('@x')", { name: "other.luau" })).toBe(1);
});

test("it serves the checker", () => {
  const { resolveModule } = project({ "game/a.luau": "return +" });
  expect(check("require('./a')", { resolveModule })).toMatchObject([{ file: "a.luau", line: 1 }]);
});

test("the root may be a URL, and must be a folder", () => {
  const { folder } = project({ "game/a.luau": "" });
  expect(fileModules({ root: pathToFileURL(join(folder, "game/")) })("./a", "main").name).toBe(
    "a.luau",
  );
  expect(() => fileModules({ root: join(folder, "absent") })).toThrow("is not a folder");
  expect(() => fileModules({})).toThrow("needs a root");
  expect(() => fileModules({ root: folder, rot: 1 })).toThrow('unknown option "rot"');
});
