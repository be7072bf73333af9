import type { Pipeline } from "../jit/compiler.ts";
import { runScript, runScriptFile } from "./scripts.ts";

/** The files of the JIT as text, for a bundle that cannot have them beside it. */
export interface BundledJit {
  readonly worker: string;
  readonly pipeline: string;
  /** Deflated, in base 64. */
  readonly binaryen: string;
}

/** `from` is what `luau-jit/bundled-jit` has brought, or else the folder of the files. */
export function loadPipeline(require: NodeJS.Require, from: BundledJit | string): Pipeline {
  if (typeof from === "string") return runScriptFile(require, from, "pipeline") as Pipeline;
  const { inflateSync }: typeof import("node:zlib") = require("node:zlib");
  const compileModule = (): WebAssembly.Module =>
    new WebAssembly.Module(inflateSync(Buffer.from(from.binaryen, "base64")));
  return runScript({ require, compileModule }, "pipeline", from.pipeline) as Pipeline;
}
