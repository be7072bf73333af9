// Code that another process has made. Nothing of a unit is read, nor its module compiled, until it is wanted.

import type { Chunk } from "../../decoder/index.ts";
import type { Link, Origin } from "../compile/profile.ts";
import type { Code, Outcome } from "../link/code-cache.ts";
import type { FeedbackPlan, ProtoPlan, RelocationTable } from "../link/relocations.ts";
import type { Linkage, Provenance, StoredUnit } from "./unit-format.ts";

/** What the units of one wasm module share. */
export interface StoredModule {
  readonly isRelinkable: boolean;
  compile(): WebAssembly.Module;
  /** Undefined if this process has not loaded it. */
  chunkWith(id: string): Chunk | undefined;
}

/** The outcomes of one chunk, by the index of their proto. */
export type StoredOutcomes = Map<number, Outcome[]>;

/** It comes before anything that this process has ordered or invalidated. */
const SERIAL = 0;

/** Those that are added later come first. */
export function addOutcomes(
  outcomes: StoredOutcomes,
  units: readonly StoredUnit[],
  module: StoredModule,
): void {
  const siblings: Code[] = [];
  for (const unit of units) {
    const { index, refusal, generation } = unit.listing;
    const relocationTable = new StoredTable(unit, module);
    let outcome: Outcome;
    if (refusal !== undefined) outcome = { relocationTable, generation, serial: SERIAL, refusal };
    else outcome = new StoredCode(unit, relocationTable, module, siblings);
    if (refusal === undefined && !module.isRelinkable) siblings.push(outcome as Code);
    outcomes.set(index, [outcome, ...(outcomes.get(index) ?? [])]);
  }
}

class StoredTable implements RelocationTable {
  readonly loopHeader: number | undefined;
  readonly #unit: StoredUnit;
  readonly #module: StoredModule;
  #linkage: Linkage | undefined = undefined;
  #provenance: Provenance | undefined = undefined;

  constructor(unit: StoredUnit, module: StoredModule) {
    this.loopHeader = unit.listing.loopHeader;
    this.#unit = unit;
    this.#module = module;
  }

  get linkage(): Linkage {
    return (this.#linkage ??= this.#unit.readLinkage());
  }

  get provenance(): Provenance {
    return (this.#provenance ??= this.#unit.readProvenance());
  }

  get chunks(): RelocationTable["chunks"] {
    return this.#unit.listing.chunkIds.map((id) => ({ deref: () => this.#module.chunkWith(id) }));
  }

  get protos(): readonly ProtoPlan[] {
    return this.linkage.protos;
  }

  get relocations(): RelocationTable["relocations"] {
    return this.linkage.relocations;
  }

  get feedback(): readonly FeedbackPlan[] {
    return this.provenance.feedback;
  }
}

class StoredCode implements Code {
  readonly relocationTable: StoredTable;
  readonly generation: number;
  readonly serial = SERIAL;
  readonly position: number;
  readonly siblings: readonly Code[];
  readonly isStored = true;
  readonly isRelinkable: boolean;
  readonly #module: StoredModule;

  constructor(
    { listing }: StoredUnit,
    table: StoredTable,
    module: StoredModule,
    siblings: readonly Code[],
  ) {
    this.relocationTable = table;
    this.generation = listing.generation;
    this.position = listing.position;
    this.siblings = siblings;
    this.isRelinkable = module.isRelinkable;
    this.#module = module;
  }

  get module(): WebAssembly.Module {
    return this.#module.compile();
  }

  get imports(): readonly Link[] {
    return this.relocationTable.linkage.imports;
  }

  get guards(): readonly Origin[] {
    return this.relocationTable.provenance.guards;
  }
}
