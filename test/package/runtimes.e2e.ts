// Node and the runtimes that stand in for it.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { host } from "../support/hosts.ts";
import { SCRIPTS } from "./scripts.ts";
import { execute, installedApp, node, reportOf, SERVER_REPORT, tool } from "./support.ts";

/** The command has no way to wait for its compiler, so this is run for longer and longer. */
const SPIN = `--!native
local deadline = os.clock() + tonumber(...)
local sum
repeat
  sum = 0
  for i = 1, 7000 do sum += i % 7 end
until os.clock() > deadline
print(sum)`;
const HOT_PROGRAM = `import { hotFunction } from "./job.js"; console.log((await hotFunction()).compiledFunctions)`;
const FILES = {
  "spin.luau": SPIN,
  "hot.js": HOT_PROGRAM,
  "setup.mjs": `import { Vector } from "luau-jit";
    export default (vm) => vm.globals.set("place", new Vector(1, 2, 3));`,
  "tool.luau": `local json = require("@lune/serde").encode("json", { sum = place.x + place.y + place.z })
    require("@lune/stdio").write(json)`,
};
const COMMAND = "node_modules/luau-jit/dist/cli.cjs";
const DENO = [tool("deno"), "run"];

const app = installedApp();
beforeAll(() => {
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(app, name), text);
});

describe.each([
  [host("Node 20"), [node(20)]],
  [host("Node 22"), [node(22)]],
  [host("Node 24"), [node(24)]],
  [host("Bun"), [tool("bun"), "--no-install"]],
  [host("Deno"), [...DENO, "--allow-all"], [...DENO, "--allow-read", "--allow-env"]],
])("%s", (_, runtime, forCommand = runtime) => {
  const command = (...words) => execute(app, ...forCommand, COMMAND, "--stats", ...words);

  test.each(["main.js", "main.cjs"])("%s has the JIT, and the process ends", async (entry) => {
    expect(await reportOf(app, ...runtime, entry)).toEqual(SERVER_REPORT);
  });

  test.each(["import", "require"])("there is one copy of the classes, %s first", async (first) => {
    expect(await reportOf(app, ...runtime, "both-ways.cjs", first)).toEqual({ differing: [] });
  });

  test("the command compiles on the spot", async () => {
    const { stdout, stderr } = await command("--jit-sync", "spin.luau", "-a", "0");
    expect(stdout).toBe("21000\n");
    expect(JSON.parse(stderr).compiledFunctions).toBe(1);
  });

  test("the command runs a tool for Lune, on a VM that a module has prepared", async () => {
    const words = [COMMAND, "--host", "setup.mjs", "--lune", "tool.luau"];
    expect(await reportOf(app, ...runtime, ...words)).toEqual({ sum: 6 });
  });

  test("the command compiles in its worker", async () => {
    let seconds = 0.25;
    async function compiledFunctions() {
      const { stdout, stderr } = await command("spin.luau", "-a", String((seconds *= 2)));
      expect(stdout).toBe("21000\n");
      return JSON.parse(stderr).compiledFunctions;
    }
    await expect.poll(compiledFunctions).toBe(1);
  });
});

test("the Node 20 of these tests cannot require an ES module", async () => {
  await expect(execute(app, node(20), "--eval", "require('./job.js')")).rejects.toThrow(
    "ERR_REQUIRE_ESM",
  );
});

test("Bun's engine, which is not V8, runs the language's scripts compiled", async () => {
  writeFileSync(
    join(app, "scripts.js"),
    `import { compiledScripts } from "./job.js";
    console.log(JSON.stringify(await compiledScripts(${JSON.stringify(SCRIPTS.sources)})));`,
  );
  expect(await reportOf(app, tool("bun"), "--no-install", "scripts.js")).toEqual(SCRIPTS.report);
});

test("under Deno the JIT needs only to read", async () => {
  expect(await reportOf(app, ...DENO, "--allow-read", "hot.js")).toBe(1);
});

test(host("Worker threads"), async () => {
  expect(await reportOf(app, node(20), "thread.js")).toEqual(SERVER_REPORT);
});

describe("Node's permission model", () => {
  const FLAGS = ["--permission", "--allow-fs-read=*", "--no-warnings", "--input-type=module"];
  const run = (...flags) => execute(app, node(24), ...FLAGS, ...flags, "--eval", HOT_PROGRAM);

  test("allows the JIT with its worker", async () => {
    expect(await run("--allow-worker")).toEqual({ stdout: "1\n", stderr: "" });
  });

  test("gets a warning without", async () => {
    expect(await run()).toEqual({
      stdout: "0\n",
      stderr: expect.stringMatching(/^luau-jit runs without its JIT.*restricted.*\n$/),
    });
  });
});
