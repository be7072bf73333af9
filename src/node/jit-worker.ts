// The entry of the worker thread that `host-compilers.ts` starts. It becomes CommonJS, which spares
// starting Node's loader of modules.

import { workerData } from "node:worker_threads";
import { serve } from "../jit/serve.ts";
import type { WorkerData } from "./host-compilers.ts";
import { loadPipeline } from "./load-pipeline.ts";

/** Enough that waking this thread does not take the core from a script, yet a busy machine gives it a quarter. */
const NICENESS = 5;

const { port, idleMs, bundled } = workerData as WorkerData;
try {
  // Elsewhere a priority is the whole process's.
  if (process.platform === "linux") {
    const { getPriority, setPriority } = require("node:os") as typeof import("node:os");
    setPriority(getPriority() + NICENESS);
  }
} catch {
  // It compiles just as well without.
}
serve(
  {
    load: () => loadPipeline(require, bundled ?? __dirname),
    listen: (onBatch) => port.on("message", onBatch),
    send: (report) => port.postMessage(report),
    close: () => process.exit(),
  },
  idleMs,
);
