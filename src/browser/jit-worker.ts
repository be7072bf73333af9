// The entry of the Web Worker that `worker-compiler.ts` starts.

import { loadSyncCompiler, type Batch } from "../jit/compiler.ts";
import { precompile } from "../jit/precompile.ts";
import type { Report } from "../jit/remote-compiler.ts";

const send = (report: Report): void => postMessage(report);
const compiler = await loadSyncCompiler();
addEventListener("message", ({ data }: MessageEvent<Batch>) =>
  compiler.submit(data, (result) => send(precompile(result))),
);
send({ failure: compiler.failure });
