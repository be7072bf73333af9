// Decides which globals and which loaded modules a chunk gets. An environment is a table of globals with
// modules of its own: the shared globals, or a table that the host has made to read through to them. The
// libraries are one too, for scripts that are to see no more than upstream's do.
//
// Code that uses the libraries is fast because it assumes that their names keep their meaning, while any
// other global may change at any time. This file keeps that assumption true; see `stdlib/base/globals.ts`.

import { TableFlag, Tag } from "../abi/tags.ts";
import type { Address } from "../bridge/core.ts";
import { imageOf, type Chunk } from "../decoder/index.ts";
import { Layout } from "../generated/layout.ts";
import type { Bytes } from "./bytes.ts";
import { findCallerProto } from "./caller.ts";
import type { Libraries } from "./libraries.ts";
import type { Machine } from "./machine.ts";

/** Where a chunk is to run. */
export interface Scope {
  readonly globals: Address;
  readonly environment: Address;
  /** The globals have just been made for it, so no other code can be relying on them. */
  readonly isFresh?: boolean;
}

// Fields of a metatable. Scripts can get at neither while it matters: an environment's metatable is locked,
// and to ask for any other globals is to make them unsafe.
/** Of an environment: what its modules have returned. */
const MODULES = "\0modules";
/** Of a script's own globals: the libraries' names that it assigns to. */
const SHADOWED = "\0shadowed";

export class Environments {
  /** What the API calls `vm.globals`. */
  readonly shared: Address;
  readonly #machine: Machine;
  readonly #libraries: Libraries;
  readonly #givesOwnGlobals: boolean;
  readonly #sharedModules: Address;

  /** Freezes the libraries. */
  constructor(machine: Machine, libraries: Libraries, givesOwnGlobals: boolean) {
    this.#machine = machine;
    this.#libraries = libraries;
    this.#givesOwnGlobals = givesOwnGlobals;
    this.#sharedModules = machine.newRoot("modules");
    machine.core.freezeLibraries(machine.libraries);
    this.shared = machine.core.openSharedGlobals(machine.libraries) >>> 0;
  }

  create(): Address {
    const { core, heap } = this.#machine;
    const environment = core.newGlobals(this.shared) >>> 0;
    this.#annotate(environment, MODULES, Tag.Table, core.newTable(0, 0));
    this.#annotate(environment, "__metatable", Tag.String, heap.intern("The metatable is locked"));
    return environment;
  }

  has(table: Address): boolean {
    return this.modulesOf(table) !== 0;
  }

  /** The shared globals, and those of the tables that the host has made as environments. */
  among(tables: Uint32Array): Address[] {
    const { heap } = this.#machine;
    const isLocked = (metatable: Address): boolean =>
      metatable !== 0 && (heap.get(Layout.Table.flags, metatable) & TableFlag.Frozen) !== 0;
    const made = tables.filter(
      (table) =>
        isLocked(heap.get(Layout.Table.metatable, table)) && this.#annotation(table, MODULES),
    );
    return [this.shared, ...made];
  }

  /** A table of what the environment's modules have returned. Zero if it is no environment. */
  modulesOf(table: Address): Address {
    const { core, heap, libraries } = this.#machine;
    if (table === this.shared || table === libraries) {
      // A stranger's save can have frozen it, and `require` writes to it without asking.
      if (heap.isFrozen(this.#sharedModules)) core.setFrozen(this.#sharedModules, 0);
      return this.#sharedModules;
    }
    const modules = this.#annotation(table, MODULES);
    return heap.isFrozen(modules) ? 0 : modules;
  }

  /** For a script or a module that is to run in an environment, or with any other table as its globals. */
  scopeIn(table: Address): Scope {
    if (!this.has(table)) return { globals: table, environment: this.#environmentOf(table) };
    const sharesGlobals = !this.#givesOwnGlobals && table !== this.#machine.libraries;
    if (sharesGlobals) return { globals: table, environment: table };
    const globals = this.#machine.core.newGlobals(table) >>> 0;
    return { globals, environment: table, isFresh: true };
  }

  /** That of the code which has called the running host function. */
  get currentScope(): Scope {
    const { core, heap } = this.#machine;
    const globals = core.currentGlobals() >>> 0;
    const caller = findCallerProto(heap);
    if (!caller) return { globals, environment: this.#environmentOf(globals) };
    // A save can have given a proto any table.
    const home = heap.get(Layout.Proto.home, caller);
    const environment = home !== 0 && this.has(home) ? home : this.shared;
    return { globals, environment };
  }

  /** For a chunk that is about to be loaded. */
  admit(chunk: Chunk, { globals, isFresh }: Scope): void {
    const machine = this.#machine;
    const { core, heap } = machine;
    if (!this.#isSafe(globals)) return;
    const assigned = assignedGlobals(chunk).filter((name) =>
      this.#libraries.isFixed(heap.intern(name)),
    );
    if (!isFresh) {
      const shadowed = this.#annotation(globals, SHADOWED);
      const isShadowed = (name: Bytes): boolean =>
        heap.tagOf(machine.field(shadowed, name)) !== Tag.Nil;
      if (assigned.length > 0 || (shadowed && chunk.strings.some(isShadowed))) {
        core.makeUnsafe(globals);
      }
    } else if (assigned.length > 0) {
      // A compiler relies on no name that the chunk itself assigns to, so only later chunks are at risk.
      const shadowed = core.newTable(0, 0) >>> 0;
      for (const name of assigned) machine.setField(shadowed, name, Tag.True);
      this.#annotate(globals, SHADOWED, Tag.Table, shadowed);
    }
  }

  /** For when the host is about to assign to any table. `key` is the address of a value. */
  noteAssignment(table: Address, key: Address): void {
    const { core, heap } = this.#machine;
    if (!this.#isSafe(table) || heap.tagOf(key) !== Tag.String) return;
    if (this.#libraries.isFixed(heap.objectOf(key))) core.makeUnsafe(table);
  }

  #isSafe(table: Address): boolean {
    return (this.#machine.heap.get(Layout.Table.flags, table) & TableFlag.SafeEnvironment) !== 0;
  }

  #environmentOf(globals: Address): Address {
    if (this.has(globals)) return globals;
    const parent = this.#annotation(globals, "__index");
    return parent !== 0 && this.has(parent) ? parent : this.shared;
  }

  /** A table in the metatable of `table`, or zero. */
  #annotation(table: Address, key: string): Address {
    const { heap } = this.#machine;
    const metatable = heap.get(Layout.Table.metatable, table);
    if (metatable === 0) return 0;
    const value = this.#machine.field(metatable, key);
    return heap.tagOf(value) === Tag.Table ? heap.objectOf(value) : 0;
  }

  #annotate(globals: Address, key: string, tag: Tag, object: Address): void {
    const { core, heap } = this.#machine;
    const metatable = heap.get(Layout.Table.metatable, globals);
    core.setFrozen(metatable, 0);
    this.#machine.setField(metatable, key, tag, object);
    core.setFrozen(metatable, 1);
  }
}

function assignedGlobals(chunk: Chunk): Uint8Array[] {
  return imageOf(chunk).assignedGlobals.map((index) => chunk.strings[index]!);
}
