// Compilation is a pure function from requests to a wasm module. This is how tiering reaches it,
// wherever it runs; `pipeline.ts` is the function itself, and the only way to binaryen.

import { LINK_IMPORTS, type Batch, type BatchResult } from "./compile/batch.ts";
import { UNIT_LINK, type Link } from "./compile/profile.ts";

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

/** The heap objects that each of the module's units names. */
export function importedLinks(module: WebAssembly.Module, unitCount: number): Link[][] {
  const links = Array.from({ length: unitCount }, (): Link[] => []);
  for (const entry of WebAssembly.Module.imports(module)) {
    if (entry.module !== LINK_IMPORTS) continue;
    const [unit, link] = entry.name.match(/\d+/g)!.map(Number) as [number, Link];
    if (link !== UNIT_LINK) links[unit]!.push(link);
  }
  return links;
}

export function describeLoadFailure(error: unknown): string {
  return `the compiler failed to load: ${error instanceof Error ? error.message : String(error)}`;
}

/** What a compiler loads, which is large. */
export interface Pipeline {
  compileBatch(batch: Batch): BatchResult;
}

/** A compiler that works on the spot. */
export async function loadSyncCompiler(
  load: () => Pipeline | Promise<Pipeline>,
): Promise<Compiler> {
  const idle = { poll() {}, close() {} };
  try {
    const { compileBatch } = await load();
    return {
      ...idle,
      failure: undefined,
      isReady: () => true,
      submit: (batch, onDone) => onDone(compileBatch(batch)),
    };
  } catch (error) {
    return { ...idle, failure: describeLoadFailure(error), isReady: () => false, submit() {} };
  }
}
