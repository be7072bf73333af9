// A `.config.luau` is a program that returns its settings: `{ luau = { aliases = { ... } } }`.

import type { Address } from "../../bridge/core.ts";
import { compileChunk } from "../../compiler/index.ts";
import { Layout } from "../../generated/layout.ts";
import { Status, Tag } from "../../abi/tags.ts";
import { textOf } from "../bytes.ts";
import { Machine } from "../machine.ts";
import type { AliasDefinition } from "./aliases.ts";
import { ResolutionError } from "./file-system.ts";

const TIME_LIMIT_MS = 2000;

/** Runs it in a VM of its own, which is thrown away, so it can be abandoned at any point. */
export function runConfigScript(source: Uint8Array): AliasDefinition[] {
  const chunk = compileChunk(source);
  const deadline = Date.now() + TIME_LIMIT_MS;
  const machine = new Machine({
    system: { write() {} },
    jit: { mode: "off" },
    onSlice() {
      if (Date.now() > deadline) throw new ResolutionError("configuration execution timed out");
    },
  });
  const { core, heap, globals } = machine;
  core.freezeLibraries();
  const thread = core.newCoroutine(machine.load(chunk, "config", globals), globals);
  const count = core.resumeThread(thread, 0, 0);
  if (count === Status.Failed) {
    throw new ResolutionError(textOf(machine.pendingMessage() ?? "configuration failed"));
  }
  if (machine.hasYielded(thread)) throw new ResolutionError("configuration execution cannot yield");
  if (count !== 1) throw new ResolutionError("configuration must return exactly one value");

  const result = heap.get(Layout.Thread.top, thread);
  if (heap.tagOf(result) !== Tag.Table) {
    throw new ResolutionError("configuration did not return a table");
  }
  const settings = sectionOf(machine, heap.objectOf(result), "luau");
  const aliases = settings && sectionOf(machine, settings, "aliases");
  return aliases ? definitionsIn(machine, aliases) : [];
}

function sectionOf(machine: Machine, table: Address, key: string): Address | undefined {
  const value = machine.field(table, key);
  const tag = machine.heap.tagOf(value);
  if (tag === Tag.Nil) return undefined;
  if (tag === Tag.Table) return machine.heap.objectOf(value);
  throw new ResolutionError(`configuration value for key "${key}" must be a table`);
}

function definitionsIn(machine: Machine, aliases: Address): AliasDefinition[] {
  const { heap } = machine;
  const textAt = (slot: Address, role: string): string => {
    if (heap.tagOf(slot) === Tag.String) return heap.stringText(heap.objectOf(slot));
    throw new ResolutionError(`configuration ${role} in "aliases" table must be strings`);
  };
  const definitions: AliasDefinition[] = [];
  machine.forEachEntry(aliases, (key, value) => {
    definitions.push([textAt(key, "keys"), textAt(value, "values")]);
  });
  return definitions;
}
