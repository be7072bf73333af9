// The libraries are scripts that only the built package has.

import { onTestFinished } from "vitest";
import { bytesToString, Luau } from "../../dist/index.js";
import { luneLibraries } from "../../dist/node.js";
import { temporaryFolder } from "../support/folders.ts";

const REQUIRES = ["fs", "process", "serde", "stdio", "task"]
  .map((name) => `local ${name} = require("@lune/${name}") `)
  .join("");
/** Gives the message of a call that must fail. */
const FAILURE = `local function failure(...) local ok, message = pcall(...) assert(not ok) return message end `;

/**
 * Runs the source as a tool, with the libraries as locals and a new folder as `root`. Gives what it has
 * returned and written.
 */
export async function runTool(source, { files, ...options } = {}) {
  const written = { stdout: "", stderr: "" };
  const to = (name) => (bytes) => (written[name] += bytesToString(bytes));
  const errors = [];
  const vm = Luau.createSync({
    jit: "off",
    realTime: true,
    lune: luneLibraries({ stdout: to("stdout"), stderr: to("stderr"), ...options }),
    write: to("stdout"),
    onTaskError: (error) => errors.push(error),
  });
  onTestFinished(() => vm.dispose());
  const root = temporaryFolder(files);
  const thread = vm.spawn(`local root = ... ${REQUIRES}${FAILURE}${source}`, {
    args: [`${root}/`],
  });
  while (vm.tick(0)) await new Promise((resolve) => setTimeout(resolve, 1));
  if (errors.length > 0) throw errors[0];
  const results = thread.results.map((value) => value?.toJS?.() ?? value);
  return { results, root, ...written };
}

export const resultsOf = async (source, options) => (await runTool(source, options)).results;
