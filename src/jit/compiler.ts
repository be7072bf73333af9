export interface Compiler {
  close(): void;
}

/** A compiler that works on the spot. */
export async function loadSyncCompiler(): Promise<Compiler> {
  return { close() {} };
}
