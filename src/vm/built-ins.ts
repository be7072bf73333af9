// Libraries that upstream does not have, such as `task`. A VM gets one on first use, so the rest pay
// nothing for it. Whether it has one yet is recorded in its memory alone.

import type { Address } from "../bridge/core.ts";
import { withoutMemoryLimit } from "../bridge/unlimited.ts";
import type { Chunk } from "../decoder/index.ts";
import { Layout } from "../generated/layout.ts";
import { Tag } from "../abi/tags.ts";
import { textOf } from "./bytes.ts";
import type { Machine } from "./machine.ts";

export interface BuiltIn {
  /** Its name among the libraries, in ASCII. */
  readonly global?: string;
  /** What `require` knows it by. */
  readonly request?: string;
  /**
   * Makes its table, which is then frozen. It runs no Luau code. A copy of the VM shares the host
   * functions, so they must use the machine that they are passed, and keep no state in JavaScript.
   */
  open(machine: Machine): Address;
}

export class BuiltIns {
  readonly #machine: Machine;
  readonly #list: readonly BuiltIn[];

  constructor(machine: Machine, list: readonly BuiltIn[] = []) {
    this.#machine = machine;
    this.#list = list;
  }

  /** Defines the globals that a chunk spells out, before it is loaded and its imports are resolved. */
  admit(chunk: Chunk): void {
    this.defineGlobals((name) =>
      chunk.strings.some((bytes) => bytes.length === name.length && textOf(bytes) === name),
    );
  }

  defineGlobals(isWanted: (name: string) => boolean): void {
    for (const builtIn of this.#list) {
      const name = builtIn.global;
      if (name !== undefined && isWanted(name)) this.#define(name, this.#tableOf(builtIn));
    }
  }

  /** The table that `require(request)` gives, if that is a built-in one. */
  findModule(request: string): Address | undefined {
    const builtIn = this.#list.find((candidate) => candidate.request === request);
    return builtIn && this.#tableOf(builtIn);
  }

  get #registry(): Address {
    return this.#machine.heap.state(Layout.State.registry);
  }

  #define(name: string, table: Address): void {
    const machine = this.#machine;
    const { core, heap } = machine;
    const libraries = heap.objectOf(machine.field(this.#registry, "libraries"));
    if (heap.tagOf(machine.field(libraries, name)) !== Tag.Nil) return;
    withoutMemoryLimit(heap, () => {
      core.setFrozen(libraries, 0);
      machine.setField(libraries, name, Tag.Table, table);
      core.setFrozen(libraries, 1);
    });
  }

  #tableOf(builtIn: BuiltIn): Address {
    const machine = this.#machine;
    const key = `built-in ${builtIn.global ?? builtIn.request}`;
    const known = machine.field(this.#registry, key);
    if (machine.heap.tagOf(known) === Tag.Table) return machine.heap.objectOf(known);

    const table = builtIn.open(machine) >>> 0;
    machine.core.setFrozen(table, 1);
    machine.setField(this.#registry, key, Tag.Table, table);
    return table;
  }
}
