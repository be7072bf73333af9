// The build makes the pipeline one script, with V8's cache of its code, which spares the first compilation
// a third of its time. A version of V8 that cannot use the cache ignores it.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import type { Pipeline } from "../jit/compiler.ts";

/** `folder` is that of the package's bundles. */
export function loadPipeline(folder: string): Pipeline {
  const read = (name: string): Buffer => readFileSync(join(folder, name));
  const script = new Script(read("pipeline.js").toString(), {
    filename: "pipeline.js",
    cachedData: read("pipeline.cache"),
  });
  return script.runInThisContext()(read("binaryen.wasm"));
}
