// The entry of the worker thread that `worker-compiler.ts` starts.

import { workerData, type MessagePort } from "node:worker_threads";
import { loadSyncCompiler, type Batch } from "../jit/compiler.ts";
import type { Report } from "../jit/remote-compiler.ts";

const port = workerData as MessagePort;
const send = (report: Report): void => port.postMessage(report);
const compiler = await loadSyncCompiler();
port.on("message", (batch: Batch) => compiler.submit(batch, send));
send({ failure: compiler.failure });
