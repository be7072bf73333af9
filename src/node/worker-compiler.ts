import { createRequire } from "node:module";
import type { MessagePort, Worker } from "node:worker_threads";
import {
  describeLoadFailure,
  type Batch,
  type BatchResult,
  type Compiler,
} from "../jit/compiler.ts";

/** What `jit-worker.ts` sends: first whether it has loaded, then one result for each batch. */
export type WorkerMessage = { readonly failure: string | undefined } | BatchResult;

/** A compiler in a worker thread, which starts when the first function is hot. */
export function workerCompiler(): Compiler {
  return new WorkerCompiler();
}

export { workerCompiler as backgroundCompiler };

type Threads = typeof import("node:worker_threads");

/** Messages are polled for, so that one long synchronous script gets its code too. */
class WorkerCompiler implements Compiler {
  failure: string | undefined = undefined;
  readonly #callbacks: ((result: BatchResult) => void)[] = [];
  #running: { threads: Threads; worker: Worker; port: MessagePort } | undefined = undefined;
  #hasLoaded = false;

  isReady(): boolean {
    if (!this.#running && this.failure === undefined) this.#start();
    return this.#hasLoaded && this.failure === undefined;
  }

  submit(batch: Batch, onDone: (result: BatchResult) => void): void {
    this.#callbacks.push(onDone);
    this.#running!.port.postMessage(batch);
  }

  poll(): void {
    const received = this.#running?.threads.receiveMessageOnPort(this.#running.port);
    const message = received?.message as WorkerMessage | undefined;
    if (!message) return;
    if ("units" in message) return this.#callbacks.shift()!(message);
    this.#hasLoaded = true;
    this.failure = message.failure;
  }

  close(): void {
    this.failure ??= "the compiler was closed";
    this.#running?.port.close();
    void this.#running?.worker.terminate();
    this.#running = undefined;
  }

  #start(): void {
    try {
      // Loaded only now, since a short script should not pay for it.
      const threads = createRequire(import.meta.url)("node:worker_threads") as Threads;
      const { port1: port, port2 } = new threads.MessageChannel();
      // The build puts the worker's entry beside the bundle that holds this code.
      const entry = new URL("./jit-worker.js", import.meta.url);
      const worker = new threads.Worker(entry, { workerData: port2, transferList: [port2] });
      worker.on("error", (error) => (this.failure = describeLoadFailure(error)));
      worker.unref();
      port.unref();
      this.#running = { threads, worker, port };
    } catch (error) {
      this.failure = describeLoadFailure(error);
    }
  }
}
