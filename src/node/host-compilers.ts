import type { MessagePort } from "node:worker_threads";
import { describeLoadFailure, syncCompiler, type Compiler } from "../jit/compiler.ts";
import { RemoteCompiler, type Connection, type Report } from "../jit/remote-compiler.ts";
import { sharedSlot } from "../jit/shared-slots.ts";
import { loadPipeline, type BundledJit } from "./load-pipeline.ts";
import { requireOfNode } from "./node-modules.ts";
import { ownFolder } from "./own-files.ts";

export interface WorkerData {
  readonly port: MessagePort;
  readonly idleMs: number;
  readonly bundled: BundledJit | undefined;
}

const JIT_ENTRY = "bundled-jit";
const WORKER_FILE = "jit-worker.cjs";
/** A call that goes on for longer than a frame has no pace to keep. */
const PACED_START_DELAY_MS = 17;
/** The lower these are, the sooner V8 collects. The largest unit needs about a quarter of the old space. */
const HEAP_LIMITS = { maxYoungGenerationSizeMb: 6, maxOldGenerationSizeMb: 512 };

/**
 * A compiler in a worker thread. It is polled, so one long synchronous script gets its code too.
 * `givesWay` is for a host to which a steady pace matters more than how soon the code comes.
 */
export function backgroundCompiler({ givesWay = false } = {}): Compiler {
  // jest has a `require` of another context, which fails once the tests are over. A timer may fire later.
  const mayWait = requireOfNode instanceof Function;
  const startDelayMs = givesWay && mayWait ? PACED_START_DELAY_MS : 0;
  return new RemoteCompiler(startWorker, startDelayMs);
}

/** One that works on the spot, so that even a short run has its code tried. */
export function trainingCompiler(): Compiler {
  return syncCompiler(() =>
    loadPipeline(requireOfNode, bundledJit() ?? ownFolder("pipeline.js", JIT_ENTRY)),
  );
}

function bundledJit(): BundledJit | undefined {
  return sharedSlot<BundledJit>("JIT for Node").value;
}

function startWorker(idleMs: number): Connection {
  const bundled = bundledJit();
  // A worker could say that its file is missing only through the event loop, which may never get a turn.
  const entry = bundled?.worker ?? `${ownFolder(WORKER_FILE, JIT_ENTRY)}/${WORKER_FILE}`;
  // Loaded only now, since a short script should not pay for it.
  const { MessageChannel, Worker, receiveMessageOnPort }: typeof import("node:worker_threads") =
    requireOfNode("node:worker_threads");
  const { port1: port, port2 } = new MessageChannel();
  const worker = new Worker(entry, {
    eval: bundled !== undefined,
    workerData: { port: port2, idleMs, bundled } satisfies WorkerData,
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
