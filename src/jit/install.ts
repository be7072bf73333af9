import type { Address } from "../bridge/core.ts";
import type { Heap } from "../bridge/heap.ts";
import { jumpTarget, Op } from "../decoder/index.ts";
import { Layout, SIZE_OF } from "../generated/layout.ts";
import { CORE_IMPORTS, LINK_IMPORTS, linkName, unitName } from "./compiler.ts";
import type { Unit } from "./records.ts";

/** The engine updates every instance when the table grows, so it grows by many slots at once. */
const TABLE_GROWTH = 64;
const NO_LOOP_ENTRY = 0;
const BACK_EDGES: ReadonlySet<Op> = new Set([
  Op.JumpBack,
  Op.JumpWide,
  Op.ForNumberLoop,
  Op.ForEachLoop,
]);

/** Puts compiled code where a VM's calls and back edges find it. */
export class Installer {
  readonly #heap: Heap;
  readonly #freeSlots: number[] = [];
  /** The entry that every proto starts with. */
  #interpreterEntry: number | undefined = undefined;

  constructor(heap: Heap) {
    this.#heap = heap;
  }

  /** `links` has the addresses for each unit of the module. Returns the units' functions. */
  instantiate(module: WebAssembly.Module, links: readonly (readonly Address[])[]): unknown[] {
    const addresses = Object.fromEntries(
      links.flatMap((list, unit) => list.map((address, link) => [linkName(unit, link), address])),
    );
    const core = this.#heap.core as unknown as WebAssembly.ModuleImports;
    const { exports } = new WebAssembly.Instance(module, {
      [CORE_IMPORTS]: core,
      [LINK_IMPORTS]: addresses,
    });
    return links.map((_, unit) => exports[unitName(unit)]);
  }

  /** Code that it replaces runs on wherever it is already running. */
  install(unit: Unit, code: unknown): void {
    const heap = this.#heap;
    const { record } = unit;
    const slot = (unit.slot ??= this.#takeSlot());
    heap.core.table.set(slot, code);
    heap.set(Layout.Proto.interruptCount, record.address, 0);
    this.#interpreterEntry ??= heap.get(Layout.Proto.entry, record.address);
    this.#enterAt(unit, slot);
  }

  /** Gives the unit back to the interpreter. */
  uninstall(unit: Unit): void {
    if (unit.slot === undefined) return;
    this.#enterAt(unit, unit.loopHeader === undefined ? this.#interpreterEntry! : NO_LOOP_ENTRY);
    this.release(unit);
    unit.slot = undefined;
  }

  #enterAt({ record, loopHeader }: Unit, slot: number): void {
    const heap = this.#heap;
    if (loopHeader === undefined) return heap.set(Layout.Proto.entry, record.address, slot);

    const instructions = heap.get(Layout.Proto.instructions, record.address);
    for (const edge of record.instructions) {
      if (!BACK_EDGES.has(edge.op) || jumpTarget(edge) !== loopHeader) continue;
      heap.set(Layout.Instruction.reference, instructions + edge.pc * SIZE_OF.Instruction, slot);
    }
  }

  /** For a unit whose proto has been collected. */
  release({ slot }: Unit): void {
    if (slot === undefined) return;
    this.#heap.core.table.set(slot, null);
    this.#freeSlots.push(slot);
  }

  #takeSlot(): number {
    if (this.#freeSlots.length === 0) {
      const first = this.#heap.core.table.grow(TABLE_GROWTH);
      for (let slot = first + TABLE_GROWTH - 1; slot >= first; slot--) this.#freeSlots.push(slot);
    }
    return this.#freeSlots.pop()!;
  }
}
