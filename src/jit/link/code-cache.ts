// Compiled code, by the decoded proto that it is for. VMs that share a cache and a chunk share its code.
// Code goes when its chunk does, and it refers to no VM.

import type { Proto } from "../../decoder/index.ts";
import type { RelocationTable } from "./relocations.ts";
import type { Batch, BatchResult, Compiler } from "../compiler.ts";
import type { Link, Origin, UnitRequest } from "../compile/profile.ts";

/** A unit that has gone to the compiler. */
export interface Draft {
  readonly relocationTable: RelocationTable;
  /** See `Unit`. */
  readonly generation: number;
  /** When it was ordered: see `nextSerial`. */
  readonly serial: number;
  /** Kept only while training, so that a build can make the same code again. */
  readonly request?: UnitRequest | undefined;
}

let serial = 0;

/** Puts the orders and invalidations of all VMs in one sequence. */
export function nextSerial(): number {
  return ++serial;
}

export interface Code extends Draft {
  readonly module: WebAssembly.Module;
  /** Its number among the module's units. */
  readonly position: number;
  /** All the code in the module. */
  readonly siblings: readonly Code[];
  /** The origin of each, by the number that an exit reports. */
  readonly guards: readonly Origin[];
  /** The links that need an address. */
  readonly imports: readonly Link[];
  /** Whether another process has made it. */
  readonly isStored?: boolean;
  /** See `Batch`. */
  readonly isRelinkable?: boolean;
}

export interface Refused extends Draft {
  readonly refusal: string;
}

export type Outcome = Code | Refused;

/** Filled in once the compiler has been polled, by any VM, and had finished. */
export interface Job {
  done?: { readonly result: BatchResult; readonly outcomes: readonly Outcome[] };
}

/** Has code outlive the process. */
interface Keeper {
  keep(drafts: readonly Draft[], result: BatchResult): void;
}

interface Entry {
  /** Newest first. */
  readonly outcomes: Outcome[];
  isCompiling: boolean;
}

/** Besides a unit's generations, there are variants for VMs that call it from different modules. */
const MAX_OUTCOMES = 8;

export class CodeCache {
  /** Grows whenever a batch has been compiled. */
  revision = 0;
  readonly #entries = new WeakMap<Proto, Map<number | undefined, Entry>>();
  readonly #opened = new WeakSet<Proto>();

  /** The first time that it hears of a proto, it takes in what another process has made for it. */
  open(proto: Proto, stored: readonly Outcome[]): void {
    if (this.#opened.has(proto)) return;
    this.#opened.add(proto);
    for (const outcome of stored)
      this.#entryFor(proto, outcome.relocationTable.loopHeader).outcomes.push(outcome);
    this.revision++;
  }

  /** The units of the proto that it knows of, by their loop headers. */
  headersOf(proto: Proto): Iterable<number | undefined> {
    return this.#entries.get(proto)?.keys() ?? [];
  }

  isCompiling(proto: Proto, loopHeader: number | undefined): boolean {
    return this.#entries.get(proto)?.get(loopHeader)?.isCompiling ?? false;
  }

  /** Those of a later generation than `current`, the latest first. */
  improvementsOn(proto: Proto, loopHeader: number | undefined, current: number): Outcome[] {
    return (this.#entries.get(proto)?.get(loopHeader)?.outcomes ?? [])
      .filter(({ generation }) => generation > current)
      .sort((left, right) => right.generation - left.generation);
  }

  /** The job is all that the compiler holds, so that it keeps no disposed VM alive. */
  compile(compiler: Compiler, batch: Batch, drafts: readonly Draft[], store?: Keeper): Job {
    const entries = batch.units.map(({ protos, loopHeader }) =>
      this.#entryFor(protos[0]!.proto, loopHeader),
    );
    const job: Job = {};
    for (const entry of entries) entry.isCompiling = true;
    compiler.submit(batch, (result) => {
      const outcomes = outcomesOf(drafts, result);
      entries.forEach((entry, index) => {
        entry.isCompiling = false;
        if (entry.outcomes.unshift(outcomes[index]!) > MAX_OUTCOMES) entry.outcomes.pop();
      });
      this.revision++;
      store?.keep(drafts, result);
      job.done = { result, outcomes };
    });
    return job;
  }

  #entryFor(proto: Proto, loopHeader: number | undefined): Entry {
    if (!this.#entries.has(proto)) this.#entries.set(proto, new Map());
    const entries = this.#entries.get(proto)!;
    if (!entries.has(loopHeader)) entries.set(loopHeader, { outcomes: [], isCompiling: false });
    return entries.get(loopHeader)!;
  }
}

function outcomesOf(drafts: readonly Draft[], { module, units }: BatchResult): Outcome[] {
  const siblings: Code[] = [];
  return units.map((result, position) => {
    const draft = drafts[position]!;
    if ("refusal" in result) return { ...draft, refusal: result.refusal };
    const { guards, links: imports } = result;
    const code = { ...draft, module: module!, position, siblings, guards, imports };
    siblings.push(code);
    return code;
  });
}
