import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import {
  execute,
  HOT_FUNCTION,
  pack,
  project,
  reportOf,
  ROOT,
  scratchFolder,
  tool,
} from "./support.ts";

const OUR_TSC = join(ROOT, "node_modules/.bin/tsc");
const scratch = scratchFolder();

/** What is committed, that is. */
async function gitUrl() {
  const { stdout: commit } = await execute(ROOT, "git", "rev-parse", "HEAD");
  return `git+${pathToFileURL(join(ROOT, "."))}#${commit.trim()}`;
}

describe.each([
  ["tarball", async () => [await pack(scratch), "--ignore-scripts"]],
  ["git", async () => [await gitUrl()]],
])("installed from %s", (name, locate) => {
  const app = join(scratch, name);
  beforeAll(async () => void (await project(app, ...(await locate()))));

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
    writeFileSync(join(app, "sum.luau"), "print(1 + 2)");
    expect((await execute(app, "npx", "--no", "luau-jit", "sum.luau")).stdout).toBe("3\n");
  });

  test("it compiles, whatever flags Node has", async () => {
    const code = `import * as job from "./job.js"; console.log(JSON.stringify(await job.hotFunction()))`;
    const flags = ["--input-type=module", "--eval", code];
    expect(await reportOf(app, process.execPath, ...flags)).toEqual(HOT_FUNCTION);
  });

  test.each([
    ["nodenext", "esnext,dom", "typed.ts", OUR_TSC],
    ["preserve", "es2022", "typed.ts", OUR_TSC],
    ["node16", "es2022", "typed.ts", tool("tsc")],
    // TypeScript 5 does not read `exports` then.
    ["commonjs", "es2022", "typed.cts", tool("tsc")],
  ])("its types check with module %s and lib %s", async (module, lib, file, tsc) => {
    const flags = `--noEmit --strict --target es2022 --module ${module} --lib ${lib}`.split(" ");
    const types = ["--typeRoots", join(ROOT, "node_modules/@types"), "--types", "node"];
    const { stdout } = await execute(app, tsc, ...flags, ...types, file).catch((e) => e);
    expect(stdout).toBe("");
  });
});
