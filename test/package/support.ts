import { execFile } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { afterAll } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** What the functions of `app/job.js` give. */
export const HOT_FUNCTION = { result: [21_000, 210_000], compiledFunctions: 1, reasons: [] };
export const PLAIN_SCRIPT = { result: [21_000, 2], compiledFunctions: 0, reasons: ["not flagged"] };

export function execute(cwd, program, ...words) {
  // Vite would take the test runner's NODE_ENV for the user's.
  return promisify(execFile)(program, words, { cwd, env: { ...process.env, NODE_ENV: undefined } });
}

/** A folder outside the repository, until the calling file's tests end. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "luau-jit-")));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export async function pack(folder) {
  const { stdout } = await execute(ROOT, "npm", "pack", "--silent", "--pack-destination", folder);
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
