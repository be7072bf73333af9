import { build } from "esbuild";
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const TOOLS = join(ROOT, "test/package/tools");

/** The paths of what `tools/install` has installed. */
export const node = (version) => join(ROOT, `build/nodes/${version}/bin/node`);
export const tool = (name) => join(TOOLS, "node_modules/.bin", name);

/** What the functions of `app/job.js` give. */
export const HOT_FUNCTION = { result: [21_000, 210_000], compiledFunctions: 1, reasons: [] };
export const PLAIN_SCRIPT = { result: [21_000, 2], compiledFunctions: 0, reasons: ["not flagged"] };
export const TOUR = {
  printed: ["15000\tfalse\tfalse", "GRüß\t1970-01-01T00:00:00Z"],
  kinds: ["timeout", "syntax"],
};
/** What `app/server-job.js` gives. */
export const SERVER_REPORT = {
  hotFunction: HOT_FUNCTION,
  longScript: 1,
  tour: TOUR,
  modules: [42, true],
  stored: [21_000, 1, true],
  built: { result: 21_000, compiledFunctions: 1, reasons: [] },
  lune: ["noted child\n typed\n json toml yaml gzip brotli lz4 zstd e3b0c442 af1349b9", 3],
};

const ENVIRONMENT = {
  ...process.env,
  // Vite would take the test runner's for the user's.
  NODE_ENV: undefined,
  // Bun and Deno are to stay off the network.
  DO_NOT_TRACK: "1",
  DENO_NO_UPDATE_CHECK: "1",
};

export function execute(cwd, program, ...words) {
  return promisify(execFile)(program, words, { cwd, env: ENVIRONMENT });
}

/** The JSON that a program prints. It must not warn of anything. */
export async function reportOf(cwd, ...words) {
  const { stdout, stderr } = await execute(cwd, ...words);
  expect(stderr).toBe("");
  return JSON.parse(stdout);
}

/** A folder outside the repository, until the calling file's tests end. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "luau-jit-")));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Packs what has been built. */
export async function pack(folder) {
  const flags = ["--silent", "--ignore-scripts", "--pack-destination", folder];
  const { stdout } = await execute(ROOT, "npm", "pack", ...flags);
  return join(folder, stdout.trim().split("\n").at(-1));
}

/** A new project that holds `app/`, and has installed the packages. */
export async function project(folder, ...packages) {
  mkdirSync(folder);
  cpSync(join(ROOT, "test/package/app"), folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, type: "module" }));
  await execute(folder, "npm", "install", "--no-audit", "--no-fund", ...packages);
  return folder;
}

/** A project with the package, for the calling file's tests. Its jobs are there as CommonJS too. */
export function installedApp() {
  const scratch = scratchFolder();
  const app = join(scratch, "app");
  beforeAll(async () => {
    await project(app, await pack(scratch));
    await build({
      entryPoints: ["main.js", "server-job.js", "page.js"],
      absWorkingDir: app,
      outdir: ".",
      outExtension: { ".js": ".cjs" },
      format: "cjs",
      bundle: true,
      packages: "external",
      platform: "node",
    });
  });
  return app;
}
