// A module that has been found, whether by the host's resolver or in a built program.

import type { CompileOptions } from "../../compiler/index.ts";
import type { Chunk } from "../../decoder/index.ts";
import type { ModuleListing } from "../../jit/stored/built-file.ts";
import type { CodeStore } from "../../jit/stored/code-store.ts";
import type { BuiltProgram } from "../built/program.ts";
import { repeatReports } from "../loading/chunk-cache.ts";
import { builtChunkOf, chunkOf, idOf } from "../loading/host-programs.ts";
import type { ModuleSource } from "../types.ts";

export interface Module {
  readonly name: string;
  /** Tells it from all others. */
  readonly id: string;
  /** @throws {LuauError} */
  compile(onProgress?: () => void): Chunk;
}

export function hostModule(
  found: ModuleSource,
  options: CompileOptions,
  store: CodeStore | undefined,
): Module {
  return {
    name: found.name,
    id: idOf(found),
    compile: (onProgress) => chunkOf(found.source, found.name, { ...options, onProgress }, store),
  };
}

export function builtModule(program: BuiltProgram, listing: ModuleListing): Module {
  return {
    name: listing.name,
    id: program.idOf(listing),
    compile(onProgress) {
      repeatReports(listing.reports, onProgress);
      return builtChunkOf(program, listing);
    },
  };
}
