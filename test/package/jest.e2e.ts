import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { host } from "../support/hosts.ts";
import { execute, installedApp, node, SERVER_REPORT, tool, TOOLS } from "./support.ts";

const BODY = `test("it works", async () => {
  expect(await report()).toEqual(${JSON.stringify(SERVER_REPORT)});
});`;
/** The compiler's thread is started from a timer, which may outlive the file's context. */
const LAST_MOMENT = `test("a function gets hot as the tests end", () => {
  const add = Luau.createSync({ jit: "all", jitThreshold: 0 }).load("return ... + 1");
  expect(add(1)).toBe(2);
});`;
const FILES = {
  "report.test.cjs": `const { report } = require("./server-job.cjs");\n${BODY}`,
  "report.test.mjs": `import { report } from "./server-job.js";\n${BODY}`,
  // This is the file that older releases of jest find under jsdom.
  "short.test.cjs": `const { Luau } = require("./node_modules/luau-jit/dist/require.cjs");\n${LAST_MOMENT}`,
};

const app = installedApp();

describe.each([
  [host("jest 30"), []],
  [host("jest 30 with jsdom"), ["--env", join(TOOLS, "node_modules/jest-environment-jsdom")]],
])("%s", (_, flags) => {
  test.each([
    ["CommonJS", 20, [], ["report.test.cjs", "short.test.cjs"]],
    ["CommonJS", 24, [], ["report.test.cjs", "short.test.cjs"]],
    ["ES modules", 22, ["--experimental-vm-modules", "--no-warnings"], ["report.test.mjs"]],
  ])("as %s under Node %i", async (_, version, nodeFlags, files) => {
    for (const file of files) writeFileSync(join(app, file), FILES[file]);
    const results = join(app, "results.json");
    const jest = [node(version), ...nodeFlags, tool("jest"), ...flags];
    const output = ["--cacheDirectory", join(app, ".cache"), "--json", "--outputFile", results];
    const { stderr } = await execute(app, ...jest, ...files, ...output);
    expect(JSON.parse(readFileSync(results, "utf8")).numPassedTests).toBe(files.length);
    expect(stderr).not.toMatch(/console\.|torn down|did not exit|failed to exit/);
  });
});
