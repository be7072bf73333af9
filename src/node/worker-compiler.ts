import { createRequire } from "node:module";
import { describeLoadFailure, type Compiler } from "../jit/compiler.ts";
import { RemoteCompiler, type Connection, type Report } from "../jit/remote-compiler.ts";

/**
 * A compiler in a worker thread. It is polled, so one long synchronous script gets its code too.
 * `givesWay` is for a host to which a steady pace matters more than how soon the code comes.
 */
export function backgroundCompiler({ givesWay = false } = {}): Compiler {
  return new RemoteCompiler(() => startWorker(givesWay));
}

function startWorker(givesWay: boolean): Connection {
  // Loaded only now, since a short script should not pay for it.
  const { MessageChannel, Worker, receiveMessageOnPort } = createRequire(import.meta.url)(
    "node:worker_threads",
  ) as typeof import("node:worker_threads");
  const { port1: port, port2 } = new MessageChannel();
  // The build puts the worker's entry beside the bundle that holds this code.
  const worker = new Worker(new URL("./jit-worker.js", import.meta.url), {
    workerData: { port: port2, givesWay },
    transferList: [port2],
    // The host's flags are for its own code: `--import` would run again, and `--input-type` fail.
    execArgv: [],
  });
  let crash: Report | undefined;
  worker.on("error", (error) => (crash = { failure: describeLoadFailure(error) }));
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
