import type { Address } from "../../bridge/core.ts";
import type { Heap } from "../../bridge/heap.ts";
import { jumpTarget, Op } from "../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import { CallTables } from "./call-tables.ts";
import type { Code } from "../link/code-cache.ts";
import {
  CORE_IMPORTS,
  LINK_IMPORTS,
  linkName,
  NEXT_LINK,
  relinkerName,
  TABLE_IMPORTS,
  unitName,
} from "../compiler.ts";
import type { Linked } from "../link/linker.ts";
import { RESUMPTION, UNIT_LINK } from "../compile/profile.ts";
import type { LoadedProto, ProtoRegistry } from "../registry.ts";
import type { Placement, Unit } from "./units.ts";

/** The engine updates every instance when the table grows, so it grows by many slots at once. */
const TABLE_GROWTH = 64;
const NO_LOOP_ENTRY = 0;
export const BACK_EDGES: ReadonlySet<Op> = new Set([
  Op.JumpBack,
  Op.JumpWide,
  Op.ForNumberLoop,
  Op.ForEachLoop,
]);

interface Instance {
  readonly exports: WebAssembly.Exports;
  readonly table: WebAssembly.Table;
  /** Of a relinkable module: the proto whose addresses each unit has, and after how many restores. */
  readonly occupants: Map<number, { readonly loaded: LoadedProto; readonly restores: number }>;
}

/** A module's other units are left without addresses, and never run. */
const ZERO_BY_DEFAULT: ProxyHandler<Placement["imports"]> = {
  get: (imports, name: string) => imports[name] ?? 0,
};

let nextId = 0;

/** For code of one module. */
export function place(linked: ReadonlyMap<Code, Linked>): Placement[] {
  const imports: Record<string, Address> = {};
  const placements = Array.from(linked, ([code, { protos }]) => {
    const id = (nextId = (nextId + 1) | 0);
    return { id, code, protos, imports };
  });
  for (const { id, code } of placements) {
    imports[linkName(code.position, UNIT_LINK)] = id;
    for (const link of code.imports)
      imports[linkName(code.position, link)] = linked.get(code)!.links[link]!;
  }
  return placements;
}

/** Puts compiled code where a VM's calls and back edges find it. */
export class Installer {
  readonly #heap: Heap;
  readonly #freeSlots: number[] = [];
  readonly #tables: CallTables;
  readonly #instances = new WeakMap<Placement["imports"], Instance>();
  readonly #registry: ProtoRegistry;
  readonly #livePlacements: () => Placement[];
  readonly #relinkable = new WeakMap<WebAssembly.Module, Instance[]>();
  #restores = 0;
  /** What a relinker is still to be given. */
  #addresses: Address[] = [];

  /** `livePlacements` gives all the installed code that may yet run. */
  constructor(heap: Heap, registry: ProtoRegistry, livePlacements: () => Placement[]) {
    this.#heap = heap;
    this.#registry = registry;
    this.#tables = new CallTables(heap.core.table);
    this.#livePlacements = livePlacements;
  }

  /**
   * Code that it replaces runs on wherever it is already running. `slot` is for a heap that has been
   * restored, and has the unit's place written in it.
   */
  install(unit: Unit, placement: Placement, slot?: number): void {
    const heap = this.#heap;
    const { exports, table } = this.#instanceFor(placement);
    this.#tables.keepUpToDate(table);
    unit.slot ??= this.#takeSlot(slot);
    this.#tables.set(unit.slot, exports[unitName(placement.code.position)]);
    heap.set(Layout.Proto.interruptCount, unit.owner.loaded.address, 0);
    this.#enterAt(unit, unit.slot);
  }

  /** Gives the unit back to the interpreter. */
  uninstall(unit: Unit): void {
    const isFunction = unit.loopHeader === undefined;
    this.#enterAt(unit, isFunction ? this.#heap.core.interpreterEntry() : NO_LOOP_ENTRY);
    this.release(unit);
  }

  /** Leaves the heap alone, since the unit's proto has been collected or overwritten. */
  release(unit: Unit): void {
    if (unit.slot === undefined) return;
    this.#tables.set(unit.slot, null);
    this.#freeSlots.push(unit.slot);
    unit.slot = undefined;
  }

  /** For when no code is running, and none is installed. */
  noteRestore(): void {
    this.#restores++;
  }

  #instanceFor(placement: Placement): Instance {
    const { code, imports } = placement;
    if (code.isRelinkable) this.#instances.set(imports, this.#relink(placement));
    else if (!this.#instances.has(imports))
      this.#instances.set(imports, this.#instantiate(code, new Proxy(imports, ZERO_BY_DEFAULT)));
    return this.#instances.get(imports)!;
  }

  #instantiate({ module }: Code, links: WebAssembly.ModuleImports): Instance {
    const table = this.#tables.next(() =>
      this.#livePlacements().map((live) => this.#instances.get(live.imports)!.table),
    );
    const { exports } = new WebAssembly.Instance(module, {
      [CORE_IMPORTS]: this.#heap.exports as unknown as WebAssembly.ModuleImports,
      [TABLE_IMPORTS]: { table },
      [LINK_IMPORTS]: links,
    });
    return { exports, table, occupants: new Map() };
  }

  /** One instance serves a whole program. Only a chunk that is loaded twice at once needs another. */
  #relink(placement: Placement): Instance {
    const { code, imports } = placement;
    const { module, position } = code;
    if (!this.#relinkable.has(module)) this.#relinkable.set(module, []);
    const instances = this.#relinkable.get(module)!;
    let instance = instances.find(({ occupants }) => {
      const occupant = occupants.get(position);
      return occupant?.restores !== this.#restores || !this.#registry.has(occupant.loaded);
    });
    if (!instance) {
      instance = this.#instantiate(code, { [NEXT_LINK]: () => this.#addresses.pop()! });
      instances.push(instance);
    }
    instance.occupants.set(position, { loaded: placement.protos[0]!, restores: this.#restores });
    this.#addresses = [UNIT_LINK, ...code.imports]
      .map((link) => imports[linkName(position, link)]!)
      .reverse();
    (instance.exports[relinkerName(position)] as () => void)();
    return instance;
  }

  #enterAt({ owner: { loaded }, loopHeader }: Unit, slot: number): void {
    const heap = this.#heap;
    if (loopHeader === undefined) return heap.set(Layout.Proto.entry, loaded.address, slot);
    if (loopHeader === RESUMPTION) return heap.set(Layout.Proto.resumeEntry, loaded.address, slot);

    const instructions = heap.get(Layout.Proto.instructions, loaded.address);
    for (const edge of loaded.instructions) {
      if (!BACK_EDGES.has(edge.op) || jumpTarget(edge) !== loopHeader) continue;
      heap.set(Layout.Instruction.reference, instructions + edge.pc * SIZE_OF.Instruction, slot);
    }
  }

  #takeSlot(wanted: number | undefined): number {
    const tables = this.#tables;
    const free = this.#freeSlots;
    while (free.length === 0 || (wanted ?? 0) >= tables.length) {
      const first = tables.length;
      tables.grow(TABLE_GROWTH);
      for (let slot = first + TABLE_GROWTH - 1; slot >= first; slot--) free.push(slot);
    }
    return wanted === undefined ? free.pop()! : free.splice(free.lastIndexOf(wanted), 1)[0]!;
  }
}
