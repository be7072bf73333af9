// The compiler's own thread, whatever kind of thread the host has. `remote-compiler.ts` is the other end.

import { describeLoadFailure, type Pipeline } from "./compiler.ts";
import { Assembler, splitResult } from "./pieces.ts";
import { precompile } from "./precompile.ts";
import type { Report, Request } from "./remote-compiler.ts";

export interface Thread {
  load(): Pipeline | Promise<Pipeline>;
  listen(onRequest: (request: Request) => void): void;
  send(report: Report): void;
  /** Ends the thread. */
  close(): void;
}

/** The thread keeps the time itself, since the VM's may be in one long call with no event loop. */
export function serve(thread: Thread, idleMs: number): void {
  // The VM reads the feedback for its first batch while the pipeline loads.
  thread.send({ kind: "started" });
  const loading = (async () => thread.load())();
  const stop = (report: Report): void => (thread.send(report), thread.close());
  const fail = (error: unknown): void =>
    stop({ kind: "failed", reason: describeLoadFailure(error) });
  let timer: ReturnType<typeof setTimeout> | undefined;
  function awaitWork(): void {
    clearTimeout(timer);
    timer = setTimeout(stop, idleMs, { kind: "retired" });
  }

  loading.then(awaitWork, fail);
  const assembler = new Assembler();
  thread.listen((request) => {
    // A batch is on its way, so this is no time to retire.
    if ("items" in request) return (assembler.add(request), awaitWork());
    const batch = "lengths" in request ? assembler.batchOf(request) : request;
    loading
      .then(({ compileBatch }) => {
        const compiled = compileBatch(batch);
        // A built program is not for this process to run.
        const result = batch.isRelinkable ? compiled : precompile(compiled);
        if (batch.travelsInPieces) for (const report of splitResult(result)) thread.send(report);
        else thread.send({ kind: "compiled", result });
        awaitWork();
      })
      .catch(fail);
  });
}
