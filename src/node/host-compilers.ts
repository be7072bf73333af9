import { createRequire } from "node:module";
import type { MessagePort } from "node:worker_threads";
import {
  describeLoadFailure,
  syncCompiler,
  type Compiler,
  type Pipeline,
} from "../jit/compiler.ts";
import { RemoteCompiler, type Connection, type Report } from "../jit/remote-compiler.ts";
import { runScriptFile } from "./scripts.ts";

export interface WorkerData {
  readonly port: MessagePort;
  readonly idleMs: number;
}

/** A call that goes on for longer than a frame has no pace to keep. */
const PACED_START_DELAY_MS = 17;
/** The lower these are, the sooner V8 collects. The largest unit needs about a quarter of the old space. */
const HEAP_LIMITS = { maxYoungGenerationSizeMb: 6, maxOldGenerationSizeMb: 512 };

/**
 * A compiler in a worker thread. It is polled, so one long synchronous script gets its code too.
 * `givesWay` is for a host to which a steady pace matters more than how soon the code comes.
 */
export function backgroundCompiler({ givesWay = false } = {}): Compiler {
  const startDelayMs = givesWay ? PACED_START_DELAY_MS : 0;
  return new RemoteCompiler(startWorker, startDelayMs);
}

/** One that works on the spot, so that even a short run has its code tried. */
export function trainingCompiler(): Compiler {
  return syncCompiler(() => {
    const require = createRequire(import.meta.url);
    // The build puts the pipeline beside the bundle that holds this code.
    const folder = require("node:url").fileURLToPath(new URL(".", import.meta.url));
    return runScriptFile(require, folder, "pipeline") as Pipeline;
  });
}

function startWorker(idleMs: number): Connection {
  // Loaded only now, since a short script should not pay for it.
  const { MessageChannel, Worker, receiveMessageOnPort } = createRequire(import.meta.url)(
    "node:worker_threads",
  ) as typeof import("node:worker_threads");
  const { port1: port, port2 } = new MessageChannel();
  // The build puts the worker's entry beside the bundle that holds this code.
  const worker = new Worker(new URL("./jit-worker.cjs", import.meta.url), {
    workerData: { port: port2, idleMs } satisfies WorkerData,
    transferList: [port2],
    // The host's flags are for its own code: `--import` would run again, and `--input-type` fail.
    execArgv: [],
    env: {},
    // It prints nothing, and piping would make the process open its own streams.
    stdout: true,
    stderr: true,
    resourceLimits: HEAP_LIMITS,
  });
  let crash: Report | undefined;
  worker.on("error", (error) => (crash = { kind: "failed", reason: describeLoadFailure(error) }));
  worker.unref();
  port.unref();
  return {
    send: (batch) => port.postMessage(batch),
    receive: () => (receiveMessageOnPort(port)?.message as Report | undefined) ?? crash,
    close() {
      port.close();
      void worker.terminate();
    },
  };
}
