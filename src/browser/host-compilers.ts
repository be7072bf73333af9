import { describeLoadFailure, type Compiler } from "../jit/compiler.ts";
import { RemoteCompiler, type Connection, type Report } from "../jit/remote-compiler.ts";
import { sharedSlot } from "../jit/shared-slots.ts";

/** A browser does not say which. */
const NOT_STARTED =
  'its worker did not start (a content security policy, or a bundle that needs the line: import "luau-jit/bundled-jit")';
const MODULE = { type: "module" } as const;

/** A compiler in a Web Worker. Its code arrives only when the event loop has a turn. */
export function backgroundCompiler(): Compiler {
  return new RemoteCompiler(connect);
}

export const trainingCompiler = backgroundCompiler;

/** The ways to start the worker, each for when the one before has failed. */
function* workers(): Generator<Worker, undefined, undefined> {
  const bundled = sharedSlot<string>("JIT for browsers").value;
  if (bundled) return yield workerOf(bundled);
  // A bundle that is no module has none.
  const here: string | undefined = import.meta.url;
  if (!here) return;
  if (here.startsWith("http") && new URL(here).origin !== self.origin) {
    // The package is on a CDN. A worker must be of the page's origin, but may import from any.
    return yield workerOf(`import ${JSON.stringify(new URL("./browser-worker.js", here))};`);
  }
  // Bundlers find the worker only if it is written in just this form.
  yield new Worker(new URL("./browser-worker.js", import.meta.url), { type: "module" });
  if (here.includes("/node_modules/.vite/deps/")) {
    // Before version 8, Vite's development server moves this code and leaves the worker behind.
    yield new Worker(new URL("../../luau-jit/dist/browser-worker.js", here), MODULE);
  }
}

function workerOf(source: string): Worker {
  return new Worker(URL.createObjectURL(new Blob([source], { type: "text/javascript" })), MODULE);
}

function connect(idleMs: number): Connection {
  const candidates = workers();
  const reports: Report[] = [];
  let worker: Worker | undefined;

  function fail(reason: string): void {
    reports.push({ kind: "failed", reason: describeLoadFailure(reason) });
  }

  function startNext(): void {
    worker = candidates.next().value;
    if (!worker) return fail(NOT_STARTED);
    worker.onmessage = ({ data }: MessageEvent<Report>) => reports.push(data);
    worker.onmessageerror = () => fail("this browser cannot take WebAssembly from a worker");
    worker.onerror = (event) => {
      // The interpreter carries on, so this is no error of the page's.
      event.preventDefault();
      // Only a worker that ran has a message.
      if (event.message) fail(event.message);
      else startNext();
    };
    worker.postMessage(idleMs);
  }

  startNext();
  return {
    send: (batch) => worker!.postMessage(batch),
    receive: () => reports.shift(),
    close: () => worker?.terminate(),
  };
}
