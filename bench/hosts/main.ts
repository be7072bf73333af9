// The process of an engine that runs in Node: `main.js ENGINE FILE...`. It runs the files, and then
// each line of standard input, as upstream's `luau -i` does.

import { createInterface } from "node:readline";

export interface Host {
  runFile(path: string): void | Promise<void>;
  runLine(line: string): void | Promise<void>;
}

async function openHost(engine: string): Promise<Host> {
  switch (engine) {
    case "interpreter":
    case "jit":
    case "jit-sync":
      return (await import("./ours.ts")).openOurs(engine);
    case "javascript":
      return (await import("./javascript.ts")).openJavaScript();
    default:
      return (await import("./peers.ts")).openPeer(engine);
  }
}

try {
  const [engine, ...files] = process.argv.slice(2);
  const host = await openHost(engine!);
  for (const path of files) await host.runFile(path);
  for await (const line of createInterface({ input: process.stdin })) await host.runLine(line);
} catch (error) {
  console.error(error instanceof Error ? error.message : String(error));
  process.exit(1);
}
// Not by running out of work, which a compiler's worker may still have.
process.exit(0);
