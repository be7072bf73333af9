import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { temporaryFolder } from "../support/folders.ts";

/** `npm test` builds it first. */
export const COMMAND = fileURLToPath(new URL("../../dist/cli.cjs", import.meta.url));

/** Runs the command in `cwd`, or in a new folder that holds `files`. */
export function command(words, { files, input = "", cwd = temporaryFolder(files), ...rest } = {}) {
  const { program = [process.execPath, COMMAND], encoding = "utf8", stdio } = rest;
  const env = { ...process.env, ...rest.env };
  const settings = { cwd, env, input: Buffer.from(input), encoding, stdio, maxBuffer: Infinity };
  const { status, stdout, stderr, error } = spawnSync(
    program[0],
    [...program.slice(1), ...words],
    settings,
  );
  if (error) throw error;
  return { status, stdout, stderr };
}

export const succeeded = (stdout) => ({ status: 0, stdout, stderr: "" });
export const failed = (stderr, stdout = "") => ({ status: 1, stdout, stderr });
