// All scripts of a VM share one table of globals, which lies over the read-only libraries. Code that
// uses the libraries is fast because it assumes that their names keep their meaning; this file keeps
// that assumption true, while any other global may change at any time.

import type { Address } from "../bridge/core.ts";
import { Op, readInstructions, type Chunk, type Proto } from "../decoder/index.ts";
import { Layout, SIZE_OF } from "../generated/layout.ts";
import { Tag } from "../abi/tags.ts";
import { textOf } from "./bytes.ts";
import type { Machine } from "./machine.ts";

/** Hosts often replace these, and no fast path depends on them. */
const REPLACEABLE = ["print", "require", "loadstring", "collectgarbage"];

let libraryNames: ReadonlySet<unknown> | undefined;

export class Globals {
  readonly table: Address;
  readonly #machine: Machine;
  readonly #libraryNames: ReadonlySet<unknown>;

  /** Freezes the libraries. */
  constructor(machine: Machine) {
    const { core, heap } = machine;
    this.#machine = machine;
    this.#libraryNames = libraryNames ??= namesIn(machine);
    core.freezeLibraries();
    this.table = core.newScriptGlobals(machine.globals) >>> 0;
    heap.set(Layout.Thread.globals, heap.state(Layout.State.mainThread), this.table);
  }

  /** For a chunk that has just been loaded. */
  admit(chunk: Chunk, protos: readonly Address[]): void {
    const { heap } = this.#machine;
    chunk.protos.forEach((proto, protoIndex) => {
      const constants = heap.get(Layout.Proto.constants, protos[protoIndex]!);
      proto.constants.forEach((constant, index) => {
        if (constant.kind !== "import") return;
        if (this.#libraryNames.has(nameAt(chunk, proto, constant.path[0]!))) return;
        // An import that is nil is looked up each time.
        heap.setValue(constants + index * SIZE_OF.Value, Tag.Nil);
      });
      for (const { op, aux } of readInstructions(proto.code)) {
        if (op === Op.SetGlobal) this.noteAssignment(nameAt(chunk, proto, aux));
      }
    });
  }

  noteAssignment(name: unknown): void {
    if (this.#libraryNames.has(name)) this.#machine.core.setSafeEnvironment(this.table, 0);
  }
}

function namesIn(machine: Machine): Set<string> {
  const { heap } = machine;
  const names = new Set<string>();
  machine.forEachEntry(machine.globals, (key) => names.add(heap.stringText(heap.objectOf(key))));
  for (const name of REPLACEABLE) names.delete(name);
  return names;
}

function nameAt(chunk: Chunk, proto: Proto, index: number): string | undefined {
  const constant = proto.constants[index];
  return constant?.kind === "string" ? textOf(chunk.strings[constant.string]!) : undefined;
}
