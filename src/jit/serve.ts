// The compiler's own thread, whatever kind of thread the host has. `remote-compiler.ts` is the other end.

import { describeLoadFailure, type Batch, type Pipeline } from "./compiler.ts";
import { precompile } from "./precompile.ts";
import type { Report } from "./remote-compiler.ts";

export interface Thread {
  load(): Pipeline | Promise<Pipeline>;
  listen(onBatch: (batch: Batch) => void): void;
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
  thread.listen((batch) => {
    loading
      .then(({ compileBatch }) => {
        const result = compileBatch(batch);
        // A built program is not for this process to run.
        thread.send({ kind: "compiled", result: batch.isRelinkable ? result : precompile(result) });
        awaitWork();
      })
      .catch(fail);
  });
}
