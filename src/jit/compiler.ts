// Compilation is a pure function from requests to a wasm module. This is how tiering reaches it,
// wherever it runs; `pipeline.ts` is the function itself, and the only way to binaryen.

import type { Batch, BatchResult } from "./compile/batch.ts";
import { sharedSlot } from "./shared-slots.ts";

export * from "./compile/batch.ts";

export interface Compiler {
  /** Whether it can take a batch now. The first call may start loading it. */
  isReady(): boolean;
  /** Why it never will, if so. */
  readonly failure: string | undefined;
  /** For one that works in the background. Any other is given each unit as soon as it is hot. */
  readonly thread?: "stopped" | "running";
  /** `onDone` is called from within this or a later `poll`. */
  submit(batch: Batch, onDone: (result: BatchResult) => void): void;
  poll(): void;
  close(): void;
}

export function describeLoadFailure(error: unknown): string {
  return `the compiler failed to load: ${error instanceof Error ? error.message : String(error)}`;
}

/** Scripts give the same results without a compiler, so nothing else would tell. Only the first call warns. */
export function warnOfFailure(failure: string): void {
  const hasWarned = sharedSlot<true>("warning");
  if (!hasWarned.value) console.warn("%s", `luau-jit runs without its JIT, because ${failure}`);
  hasWarned.value = true;
}

/** What a compiler loads, which is large. */
export interface Pipeline {
  compileBatch(batch: Batch): BatchResult;
}

/** A compiler that works on the spot, and loads the pipeline when it is first asked to. */
export function syncCompiler(load: () => Pipeline): Compiler {
  let pipeline: Pipeline | undefined;
  let failure: string | undefined;
  return {
    get failure() {
      return failure;
    },
    isReady() {
      try {
        if (!failure) pipeline ??= load();
      } catch (error) {
        failure = describeLoadFailure(error);
        warnOfFailure(failure);
      }
      return !failure;
    },
    submit: (batch, onDone) => onDone((pipeline ??= load()).compileBatch(batch)),
    poll() {},
    close() {},
  };
}

/** How often one who waits for a compiler on another thread looks. */
export const COMPILER_POLL_MS = 4;

/** For a batch that no script is waiting for. */
export async function compileAlone(compiler: Compiler, batch: Batch): Promise<BatchResult> {
  let result: BatchResult | undefined;
  let isSubmitted = false;
  while (true) {
    compiler.poll();
    if (!isSubmitted && compiler.isReady()) {
      isSubmitted = true;
      compiler.submit(batch, (done) => (result = done));
    }
    if (compiler.failure) throw new Error(compiler.failure);
    if (result) return result;
    await new Promise((resolve) => setTimeout(resolve, COMPILER_POLL_MS));
  }
}

/** For a host that cannot make WebAssembly while it runs. */
export function absentCompiler(failure: string): Compiler {
  return {
    failure,
    isReady: () => (warnOfFailure(failure), false),
    submit() {},
    poll() {},
    close() {},
  };
}
