import { describeLoadFailure, type Compiler } from "../jit/compiler.ts";
import { RemoteCompiler, type Connection, type Report } from "../jit/remote-compiler.ts";

/** A browser does not say which. */
const NOT_STARTED = "its worker did not start (a content security policy, or a missing file)";

/** A compiler in a Web Worker. Its code arrives only when the event loop has a turn. */
export function backgroundCompiler(): Compiler {
  return new RemoteCompiler(startWorker);
}

function startWorker(): Connection {
  // Bundlers find the worker only if it is written in just this form.
  const worker = new Worker(new URL("./browser-worker.js", import.meta.url), { type: "module" });
  const reports: Report[] = [];
  const fail = (reason: string): void => {
    reports.push({ failure: describeLoadFailure(reason) });
  };
  worker.onmessage = ({ data }: MessageEvent<Report>) => reports.push(data);
  worker.onmessageerror = () => fail("this browser cannot take WebAssembly from a worker");
  worker.onerror = (event) => {
    // The interpreter carries on, so this is no error of the page's.
    event.preventDefault();
    fail(event.message || NOT_STARTED);
  };
  return {
    send: (batch) => worker.postMessage(batch),
    receive: () => reports.shift(),
    close: () => worker.terminate(),
  };
}
