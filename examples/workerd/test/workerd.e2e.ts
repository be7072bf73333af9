import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { host } from "../../../test/support/hosts.ts";

const REASON = "workerd cannot compile while it runs; use luau-jit build";
const cwd = fileURLToPath(new URL("..", import.meta.url));
const { default: WORKERD } = createRequire(import.meta.url)("workerd");

/** Serves the entry on a free port until the running test ends, and gives a function that asks it. */
async function serve(entry, compatibility) {
  execFileSync(process.execPath, ["build.mjs", entry], { cwd });
  const config = readFileSync(join(cwd, "config.capnp"), "utf8")
    .replaceAll("dist/", "")
    .replace(/compatibilityDate = ".*"/, (usual) => compatibility ?? usual);
  writeFileSync(join(cwd, "dist/config.capnp"), config);
  const words = ["serve", "dist/config.capnp", "--socket-addr=http=127.0.0.1:0", "--control-fd=3"];
  const server = spawn(WORKERD, words, { cwd, stdio: ["ignore", "inherit", "inherit", "pipe"] });
  onTestFinished(async () => void (server.kill("SIGKILL") && (await once(server, "exit"))));
  for await (const line of createInterface({ input: server.stdio[3] })) {
    const { port } = JSON.parse(line);
    return async (query = "") => (await fetch(`http://127.0.0.1:${port}/${query}`)).json();
  }
  throw new Error("workerd ended before it listened");
}

test(`${host("workerd")}: the example runs compiled code, within its limits`, async () => {
  const ask = await serve("worker.js");
  for (let request = 0; request < 2; request++) {
    expect(await ask("?limit=5000000")).toEqual({
      count: 348_513,
      compiled: ["countPrimes"],
      deoptimizations: 0,
    });
  }
  expect(await ask("?limit=1e8")).toEqual({ error: expect.stringContaining("not enough memory") });
});

test.each([
  'compatibilityDate = "2023-01-01"',
  'compatibilityDate = "2026-01-01", compatibilityFlags = ["nodejs_compat"]',
])("source runs in the interpreter, with %s", async (compatibility) => {
  const ask = await serve("test/source-worker.js", compatibility);
  expect(await ask()).toEqual({
    result: 300_001,
    printed: ["1970-01-01T00:00:00Z"],
    reasons: [REASON],
    problems: [],
    warnings: [`luau-jit runs without its JIT, because ${REASON}`],
  });
});
