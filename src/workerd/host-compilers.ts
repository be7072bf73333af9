// workerd runs only the WebAssembly that was deployed, so its compiled code is that of built programs.

import { absentCompiler, type Compiler } from "../jit/compiler.ts";

export function backgroundCompiler(): Compiler {
  return absentCompiler("workerd cannot compile while it runs; use luau-jit build");
}

export const trainingCompiler = backgroundCompiler;
