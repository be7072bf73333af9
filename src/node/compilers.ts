import type { JitCompiler } from "../index.ts";
import { backgroundCompiler, trainingCompiler } from "./host-compilers.ts";

/**
 * A compiler in a worker thread of its own, which delivers code as soon as it can. It suits a tool or a
 * batch job; the default compiler gives way to the host's ticks instead.
 */
export function workerCompiler(): JitCompiler {
  return backgroundCompiler();
}

/** A compiler that holds the script up while it works, so that each run compiles at the same points. */
export async function blockingCompiler(): Promise<JitCompiler> {
  return trainingCompiler();
}
