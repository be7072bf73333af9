// Our engine as the command sets it up, from the built package.

import { Luau, type JitCompiler, type LuauTable, type Program } from "luau-jit";
import { blockingCompiler, fileModules, workerCompiler } from "luau-jit/node";
import { readFileSync } from "node:fs";
import { factLine, Request } from "../harness/protocol.ts";
import type { Host } from "./main.ts";

type Tier = "interpreter" | "jit" | "jit-sync";

async function compilerFor(tier: Tier): Promise<JitCompiler | undefined> {
  if (tier === "interpreter") return undefined;
  return tier === "jit" ? workerCompiler() : blockingCompiler();
}

export async function openOurs(tier: Tier): Promise<Host> {
  const vm = await Luau.create({
    jit: tier === "interpreter" ? "off" : "all",
    compiler: await compilerFor(tier),
    optimizationLevel: 2,
    resolveModule: fileModules({ root: ".", unconfined: true }),
    // The bytes are only a view, and the stream may keep what it is given.
    write: (bytes) => process.stdout.write(Buffer.from(bytes)),
    onTaskError: (error) => vm.abort(error),
  });
  const libraries = vm.globals.get<LuauTable>("_G");
  let environment = libraries;
  function run(source: Program, name: string): void {
    const script = vm.spawn(source, { name, environment });
    environment = script.globals;
    script.dispose();
  }
  return {
    runFile(path) {
      environment = libraries;
      run(readFileSync(path), path);
    },
    runLine(line) {
      if (line === Request.endReply && tier !== "interpreter") {
        const isBusy = vm.stats().isCompiling;
        // A program too short to use up a slice would never be given its code.
        vm.tick(0);
        const { compiledFunctions, deoptimizations, compileMs } = vm.stats();
        process.stdout.write(
          factLine({ isBusy, jit: { compiledFunctions, deoptimizations, compileMs } }),
        );
      }
      run(line, "stdin");
    },
  };
}
