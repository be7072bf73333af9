import type { Compiler } from "../jit/compiler.ts";

/** A compiler in a worker thread, which starts when the first function is hot. */
export function workerCompiler(): Compiler {
  return { close() {} };
}
