import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { execute, HOT_FUNCTION, pack, project, ROOT, scratchFolder } from "./support.ts";

const NODE_VERSIONS = [20, 24];
const scratch = scratchFolder();
const nodes = {};

/** The command has no way to wait for its compiler, so this is run for longer and longer. */
const SPIN = `--!native
local deadline = os.clock() + tonumber(...)
local sum
repeat
  sum = 0
  for i = 1, 7000 do sum += i % 7 end
until os.clock() > deadline
print(sum)`;

beforeAll(async () => {
  for (const version of NODE_VERSIONS) {
    const folder = await project(join(scratch, `node${version}`), `node@${version}`);
    nodes[version] = join(folder, "node_modules/.bin/node");
    expect((await execute(folder, nodes[version], "--version")).stdout).toMatch(`v${version}.`);
  }
});

/** What is committed, that is. */
async function gitUrl() {
  const { stdout: commit } = await execute(ROOT, "git", "rev-parse", "HEAD");
  return `git+${pathToFileURL(join(ROOT, "."))}#${commit.trim()}`;
}

describe.each([
  ["tarball", () => pack(scratch)],
  ["git", gitUrl],
])("installed from %s", (name, locate) => {
  const app = join(scratch, name);
  beforeAll(async () => {
    await project(app, await locate());
    writeFileSync(join(app, "spin.luau"), SPIN);
  });

  test("it brings no other package", () => {
    const packages = readdirSync(join(app, "node_modules")).filter((name) => name[0] !== ".");
    expect(packages).toEqual(["luau-jit"]);
  });

  test("it has the pages that its README links to", () => {
    const folder = join(app, "node_modules/luau-jit");
    const links = readFileSync(join(folder, "README.md"), "utf8").match(/(?<=\]\()(?!http)[^)#]+/g);
    expect(links).toContain("docs/api.md");
    expect(links.filter((link) => !existsSync(join(folder, link)))).toEqual([]);
  });

  test("npx finds the command", async () => {
    const { stdout } = await execute(app, "npx", "--no", "luau-jit", "spin.luau", "-a", "0");
    expect(stdout).toBe("21000\n");
  });

  test.each([
    ["nodenext", "esnext,dom"],
    ["preserve", "es2022"],
  ])("its types check with module %s and lib %s", async (module, lib) => {
    const flags = `--noEmit --strict --target es2022 --module ${module} --lib ${lib}`.split(" ");
    const types = ["--typeRoots", join(ROOT, "node_modules/@types"), "--types", "node"];
    const tsc = join(ROOT, "node_modules/.bin/tsc");
    const { stdout } = await execute(app, tsc, ...flags, ...types, "typed.ts").catch((e) => e);
    expect(stdout).toBe("");
  });

  describe.each(NODE_VERSIONS)("under Node %i", (version) => {
    const node = (...words) => execute(app, nodes[version], ...words);
    const command = (...words) => node("node_modules/.bin/luau-jit", "--stats", ...words);

    async function job(call) {
      const code = `import * as job from "./job.js"; console.log(JSON.stringify(await job.${call}))`;
      const { stdout, stderr } = await node("--input-type=module", "--eval", code);
      expect(stderr).toBe("");
      return JSON.parse(stdout);
    }

    test("the library compiles a hot function, and lets the process end", async () => {
      expect(await job("hotFunction()")).toEqual(HOT_FUNCTION);
    });

    test("one long synchronous script gets its code", async () => {
      expect(await job("longScript('run')")).toMatchObject({ compiledFunctions: 1 });
    });

    test("the command compiles on the spot", async () => {
      const { stdout, stderr } = await command("--jit-sync", "spin.luau", "-a", "0");
      expect(stdout).toBe("21000\n");
      expect(JSON.parse(stderr).compiledFunctions).toBe(1);
    });

    test("the command compiles in its worker", async () => {
      let seconds = 0.5;
      async function compiledFunctions() {
        const { stdout, stderr } = await command("spin.luau", "-a", String((seconds *= 2)));
        expect(stdout).toBe("21000\n");
        return JSON.parse(stderr).compiledFunctions;
      }
      await expect.poll(compiledFunctions).toBe(1);
    });
  });
});
