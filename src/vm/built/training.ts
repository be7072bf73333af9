// What a VM notes while it runs a program that is then to be built: its scripts, and what each has required.

import { Tag } from "../../abi/tags.ts";
import type { Address } from "../../bridge/core.ts";
import { withoutMemoryLimit } from "../../bridge/unlimited.ts";
import type { Chunk } from "../../decoder/index.ts";
import { Layout } from "../../generated/layout.ts";
import type { Load } from "../../jit/registry.ts";
import type { Machine } from "../machine.ts";
import type { Module } from "../require/module.ts";

export class Training {
  /** The first of each name that the host has loaded, in order. */
  readonly scripts = new Map<string, Chunk>();
  /** By the name of the requirer, and then by request. */
  readonly requires = new Map<string, Map<string, Module>>();
  /** By the module's id. Undefined for one that did not compile. */
  readonly chunks = new Map<string, Chunk | undefined>();
  readonly #machine: Machine;

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  noteScript(name: string, chunk: Chunk, closure: Address): void {
    if (!this.scripts.has(name)) this.scripts.set(name, chunk);
    this.keep(chunk, closure);
  }

  noteRequire(from: string, request: string, module: Module): void {
    if (!this.requires.has(from)) this.requires.set(from, new Map());
    this.requires.get(from)!.set(request, module);
  }

  /** Keeps the first load of each chunk from the collector, which would take its feedback too. */
  keep(chunk: Chunk, closure: Address): void {
    const machine = this.#machine;
    const { heap, protos, registry } = machine;
    if (this.loadOf(chunk) !== protos.get(heap.get(Layout.Closure.code, closure))!.load) return;
    withoutMemoryLimit(heap, () =>
      machine.setField(registry, `trained ${closure}`, Tag.Function, closure),
    );
  }

  /** One that still has its top level, and so every function that can run. */
  loadOf(chunk: Chunk): Load | undefined {
    const { protos } = this.#machine;
    return protos.loadsOf(chunk).find((load) => protos.has(load.protos[chunk.main]!));
  }
}
