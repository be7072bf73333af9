import { readFileSync } from "node:fs";
import { loadSyncCompiler } from "../../src/jit/compiler.ts";
import type { JitOptions } from "../../src/jit/tiering/tiering.ts";
import { nodeFileSystem } from "../../src/node/file-system.ts";
import { backgroundCompiler } from "../../src/node/worker-compiler.ts";
import { readProgram } from "../../src/vm/loading/program.ts";
import { Runner } from "../../src/vm/runner.ts";
import { factLine, Request } from "../harness/protocol.ts";
import type { Host } from "./main.ts";

type Tier = "interpreter" | "jit" | "jit-sync";

const COMPILE = { optimizationLevel: 2 } as const;

async function jitOptions(tier: Tier): Promise<JitOptions> {
  if (tier === "interpreter") return { mode: "off" };
  return {
    mode: "all",
    compiler: tier === "jit" ? backgroundCompiler() : await loadSyncCompiler(),
  };
}

export async function openOurs(tier: Tier): Promise<Host> {
  const runner = new Runner({
    // The bytes are only a view, and the stream may keep what it is given.
    system: { write: (bytes) => process.stdout.write(Buffer.from(bytes)) },
    files: nodeFileSystem,
    compile: COMPILE,
    jit: await jitOptions(tier),
  });
  const { tiering } = runner.machine;
  function run(source: Uint8Array, label: string, keepsGlobals: boolean): void {
    const failure = runner.run(readProgram(source, COMPILE), label, { keepsGlobals });
    if (failure) throw new Error(Buffer.from(failure.message).toString());
  }
  return {
    runFile: (path) => run(readFileSync(path), `@${path}`, false),
    runLine(line) {
      if (line === Request.endReply && tier !== "interpreter") {
        const { isBusy } = tiering;
        // A program too short to use up a slice would never be given its code.
        tiering.poll();
        const { compiledFunctions, deoptimizations, compileMs } = tiering.stats();
        process.stdout.write(
          factLine({ isBusy, jit: { compiledFunctions, deoptimizations, compileMs } }),
        );
      }
      run(Buffer.from(line), "=stdin", true);
    },
  };
}
