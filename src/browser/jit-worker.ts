// The entry of the Web Worker that `host-compilers.ts` starts. Its first message is how long to idle.

import type { Batch } from "../jit/compiler.ts";
import { serve, type Thread } from "../jit/serve.ts";

const THREAD: Thread = {
  load: () => import("../jit/compile/pipeline.ts"),
  listen: (onBatch) => (self.onmessage = ({ data }: MessageEvent<Batch>) => onBatch(data)),
  send: (report) => postMessage(report),
  close: () => self.close(),
};

self.onmessage = ({ data: idleMs }: MessageEvent<number>) => serve(THREAD, idleMs);
