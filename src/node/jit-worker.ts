// The entry of the worker thread that `worker-compiler.ts` starts.

import { getPriority, setPriority } from "node:os";
import { workerData, type MessagePort } from "node:worker_threads";
import { loadSyncCompiler, type Batch } from "../jit/compiler.ts";
import { precompile } from "../jit/precompile.ts";
import type { Report } from "../jit/remote-compiler.ts";

/** Enough that waking this thread does not take the core from a tick, yet a busy machine gives it a quarter. */
const NICENESS = 5;

const { port, givesWay } = workerData as { port: MessagePort; givesWay: boolean };
try {
  // Elsewhere a priority is the whole process's.
  if (givesWay && process.platform === "linux") setPriority(getPriority() + NICENESS);
} catch {
  // It compiles just as well without.
}
const send = (report: Report): void => port.postMessage(report);
const compiler = await loadSyncCompiler();
port.on("message", (batch: Batch) => compiler.submit(batch, (result) => send(precompile(result))));
send({ failure: compiler.failure });
