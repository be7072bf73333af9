// Bundles the debugger as a script of its own, with its worker inside; see `src/node/debugger.ts`.

import { writeFileSync } from "node:fs";
import { buildBundledFiles } from "./build-bundled.mjs";
import { bundleScript } from "./build-script.mjs";

export async function buildDebugger() {
  const worker = await bundleScript("src/debug/worker.ts");
  const define = { WORKER_SOURCE: JSON.stringify(worker) };
  const source = await bundleScript("src/debug/index.ts", { define });
  writeFileSync("dist/debugger.js", source);
  await buildBundledFiles("bundled-debugger", "the debugger", { debugger: source });
}
