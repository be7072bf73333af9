import type { Machine } from "../machine.ts";
import { readSource } from "../loading/program.ts";
import type { Sources } from "../loading/sources.ts";
import type { FileSystem } from "./file-system.ts";
import { Modules } from "./require.ts";
import { resolveModule } from "./resolve.ts";

/** `require` as upstream's command has it: modules are files, and each has globals of its own. */
export function defineRequire(machine: Machine, sources: Sources, files: FileSystem): void {
  const modules = new Modules(machine, sources, {
    resolve: (requirer, request) => resolveModule(files, requirer, request),
    read(file) {
      const contents = files.read(file.absolutePath);
      return contents && readSource(contents, sources.options);
    },
    globalsForModule: () => machine.core.newScriptGlobals(machine.globals),
  });
  machine.defineFunction("require", () => modules.require());
}
