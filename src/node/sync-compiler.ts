// The entry of the compiler that works on the VM's own thread.

import { fileURLToPath } from "node:url";
import { loadSyncCompiler as loadWith, type Compiler } from "../jit/compiler.ts";
import { loadPipeline } from "./load-pipeline.ts";

export function loadSyncCompiler(): Promise<Compiler> {
  return loadWith(() => loadPipeline(fileURLToPath(new URL(".", import.meta.url))));
}
