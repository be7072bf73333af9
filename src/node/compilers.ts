import { createRequire } from "node:module";
import type { JitCompiler } from "../index.ts";
import { loadSyncCompiler, type Pipeline } from "../jit/compiler.ts";
import { runScriptFile } from "./scripts.ts";
import { backgroundCompiler } from "./worker-compiler.ts";

/**
 * A compiler in a worker thread of its own, which delivers code as soon as it can. It suits a tool or a
 * batch job; the default compiler gives way to the host's ticks instead.
 */
export function workerCompiler(): JitCompiler {
  return backgroundCompiler();
}

/** A compiler that holds the script up while it works, so that each run compiles at the same points. */
export function blockingCompiler(): Promise<JitCompiler> {
  const require = createRequire(import.meta.url);
  // The build puts the pipeline beside the bundle that holds this code.
  const folder = require("node:url").fileURLToPath(new URL(".", import.meta.url));
  return loadSyncCompiler(() => runScriptFile(require, folder, "pipeline") as Pipeline);
}
