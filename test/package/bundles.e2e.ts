// Bundles for Node. Each is run where the package is not installed.

import { mkdtempSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { host } from "../support/hosts.ts";
import { esbuild, webpack } from "./bundlers.ts";
import { execute, installedApp, node, reportOf, SERVER_REPORT } from "./support.ts";

const WARNING = /^luau-jit runs without its JIT, because .* import "luau-jit\/bundled-jit".*\n$/;
const WITHOUT_JIT = `import { hotFunction } from "./job.js";
  hotFunction().then(hotFunction).then(({ result }) => console.log(result.join()));`;

const app = installedApp();

describe.each([
  [host("esbuild, for Node"), "app.mjs", esbuild, { platform: "node", format: "esm" }],
  [host("esbuild, for Node"), "app.cjs", esbuild, { platform: "node", format: "cjs" }],
  [host("webpack 5, for Node"), "app.cjs", webpack, { target: "node" }],
])("%s, as %s", (_, file, bundler, options) => {
  async function deploy(entry, source) {
    const folder = mkdtempSync(join(dirname(app), "deployed-"));
    writeFileSync(join(app, entry), source);
    await bundler(app, entry, join(folder, file), options);
    // webpack writes the package's path into the bundle.
    renameSync(app, `${app}-away`);
    onTestFinished(() => renameSync(`${app}-away`, app));
    return folder;
  }

  test("one line gives it the JIT, and another Lune's libraries", async () => {
    const folder = await deploy(
      "entry.js",
      `import "luau-jit/bundled-jit"; import "luau-jit/bundled-lune"; import "./main.js";`,
    );
    for (const version of [20, 24])
      expect(await reportOf(folder, node(version), file)).toEqual(SERVER_REPORT);
  });

  test("without the line it warns once, and interprets", async () => {
    const folder = await deploy("entry.js", WITHOUT_JIT);
    expect(await execute(folder, node(20), file)).toEqual({
      stdout: "21000,210000\n",
      stderr: expect.stringMatching(WARNING),
    });
  });

  test("without the line for Lune's libraries, the error names it", async () => {
    const folder = await deploy(
      "entry.js",
      `import { luneTool } from "./lune-job.js"; luneTool(".");`,
    );
    await expect(execute(folder, node(20), file)).rejects.toThrow(
      'Error: lune-globals.js is missing (a bundle needs the line: import "luau-jit/bundled-lune")',
    );
  });

  test("it has one copy of the classes", async () => {
    const folder = await deploy("entry.cjs", `require("./both-ways.cjs");`);
    expect(await reportOf(folder, node(20), file)).toEqual({ differing: [] });
  });
});
