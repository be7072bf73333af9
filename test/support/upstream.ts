import { spawnSync } from "node:child_process";
import { temporaryFolder } from "./folders.ts";

/** Upstream's `luau`. Tests that compare with it are skipped where this is not set. */
export const LUAU_BIN = process.env.LUAU_BIN;

/** Like `run`, on upstream. `error` is all that it wrote to standard error. */
export function runUpstream(source, { files = {} } = {}) {
  // Only `loadstring` can choose a chunk's name, and a new thread hides the frame that called it.
  const escaped = Array.from(Buffer.from(source), (byte) => `\\${byte}`).join("");
  const launcher = `coroutine.wrap(assert(loadstring("${escaped}", "@script")))()`;
  const cwd = temporaryFolder({ ...files, "script.luau": source, "launcher.luau": launcher });
  const result = spawnSync(LUAU_BIN, ["launcher.luau"], {
    cwd,
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  if (result.error) throw result.error;
  return { output: result.stdout, error: result.status === 0 ? undefined : result.stderr };
}
