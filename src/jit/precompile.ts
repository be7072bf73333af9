// V8 makes a function's machine code at its first call, which for a large unit would hold the script
// for milliseconds. Threads share a module's machine code, so the compiler's thread makes that call.

import { attempt } from "./attempt.ts";
import { CORE_IMPORTS, LINK_IMPORTS, type BatchResult } from "./compiler.ts";

/** Every unit begins by reading the VM's state, so in this memory it traps at once. */
let emptyMemory: WebAssembly.Memory | undefined;

/** Whatever fails here, the code is as good as it was. */
export function precompile(result: BatchResult): BatchResult {
  const { module } = result;
  if (!module) return result;
  const imports: Record<string, WebAssembly.ModuleImports> = {
    [CORE_IMPORTS]: {},
    [LINK_IMPORTS]: {},
  };
  const { exports } = attempt(() => {
    for (const { module: from, name, kind } of WebAssembly.Module.imports(module))
      imports[from]![name] = placeholder(kind);
    return new WebAssembly.Instance(module, imports);
  }) ?? { exports: {} };
  for (const unit of Object.values(exports)) attempt(unit as () => void);
  return result;
}

function placeholder(kind: WebAssembly.ImportExportKind): WebAssembly.ImportValue {
  if (kind === "memory") return (emptyMemory ??= new WebAssembly.Memory({ initial: 0 }));
  if (kind === "table") return new WebAssembly.Table({ element: "anyfunc", initial: 0 });
  return kind === "function" ? () => {} : 0;
}
