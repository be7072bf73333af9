// The read-only table under all globals. The core fills it with upstream's libraries. Those that upstream
// does not have, such as `task`, a VM gets on first use, so the rest pay nothing for them. Whether it has
// one yet is recorded in its memory alone.

import { Tag } from "../abi/tags.ts";
import type { Address } from "../bridge/core.ts";
import { withoutMemoryLimit } from "../bridge/unlimited.ts";
import { type Chunk, imageOf } from "../decoder/index.ts";
import { Layout } from "../generated/layout.ts";
import type { Machine } from "./machine.ts";

export interface BuiltIn {
  /** Its name among the libraries, in ASCII. */
  readonly global?: string;
  /** What `require` knows it by. */
  readonly request?: string;
  /** Any module that the host's resolver has for the request comes first, with or without `replacesBuiltIn`. */
  readonly givesWay?: boolean;
  /**
   * Makes its function, or its table, which is then frozen. A copy of the VM shares the host functions,
   * so they must use the machine that they are passed, and keep no state in JavaScript.
   */
  open(machine: Machine): Address;
  /** If it has values of its own, which are userdata that hold nothing but bytes. */
  readonly values?: {
    /** Where the registry keeps their metatable. */
    readonly key: string;
    readonly byteLength: number;
    /** For bytes that have come from a save. */
    isValid(bytes: DataView): boolean;
  };
}

/** Saves know a library by this. */
export function idOf({ global, request }: BuiltIn): string {
  return global ?? request!;
}

/** Hosts often replace these, and no fast path depends on them. */
const REPLACEABLE = ["print", "require", "loadstring", "collectgarbage", "_G", "_VERSION"];

export class Libraries {
  readonly #machine: Machine;
  readonly builtIns: readonly BuiltIn[];
  readonly #builtInNames: readonly string[];
  /** A set of the names here that are not fixed. */
  readonly replaceable: Address;

  constructor(machine: Machine, builtIns: readonly BuiltIn[]) {
    this.#machine = machine;
    this.builtIns = builtIns;
    this.#builtInNames = builtIns.flatMap(({ global }) => global ?? []);
    this.replaceable = machine.newRoot("replaceable");
    for (const name of [...REPLACEABLE, ...this.#builtInNames]) {
      machine.setField(this.replaceable, name, Tag.True);
    }
  }

  /** Whether code may rely on what this string names, for as long as its globals are safe. */
  isFixed(name: Address): boolean {
    return this.#machine.core.isFixedName(name, this.replaceable) !== 0;
  }

  isBuiltIn(name: unknown): boolean {
    return this.#builtInNames.includes(name as string);
  }

  /** Defines the globals that a chunk spells out, before it is loaded. */
  admit(chunk: Chunk): void {
    this.defineGlobals((name) => imageOf(chunk).spells(name));
  }

  defineGlobals(isWanted: (name: string) => boolean): void {
    for (const builtIn of this.builtIns) {
      const name = builtIn.global;
      if (name !== undefined && isWanted(name)) this.#define(name, this.open(builtIn));
    }
  }

  /** The table that `require(request)` gives, if that is a built-in one. */
  findModule(request: string): Address | undefined {
    const builtIn = this.builtIns.find((candidate) => candidate.request === request);
    return builtIn && this.open(builtIn);
  }

  #define(name: string, object: Address): void {
    const machine = this.#machine;
    const { core, heap, libraries } = machine;
    if (heap.tagOf(machine.field(libraries, name)) !== Tag.Nil) return;
    withoutMemoryLimit(heap, () => {
      core.setFrozen(libraries, 0);
      machine.setField(libraries, name, heap.get(Layout.HeapObject.kind, object), object);
      core.setFrozen(libraries, 1);
    });
  }

  /** Those of the built-in ones that have been defined, in that order. */
  get definedGlobals(): string[] {
    const { heap, libraries } = this.#machine;
    const keys = heap.keysOf(heap.get(Layout.Table.shape, libraries)).slice(-this.builtIns.length);
    return keys.map((key) => heap.stringText(key)).filter((name) => this.isBuiltIn(name));
  }

  /** Its function or its table, or else zero. */
  ifOpen(builtIn: BuiltIn): Address {
    const machine = this.#machine;
    return machine.heap.objectOf(machine.field(machine.registry, registryKeyOf(builtIn)));
  }

  open(builtIn: BuiltIn): Address {
    const machine = this.#machine;
    const known = this.ifOpen(builtIn);
    if (known !== 0) return known;

    const object = builtIn.open(machine) >>> 0;
    const tag: Tag = machine.heap.get(Layout.HeapObject.kind, object);
    if (tag === Tag.Table) machine.core.setFrozen(object, 1);
    machine.setField(machine.registry, registryKeyOf(builtIn), tag, object);
    return object;
  }
}

function registryKeyOf(builtIn: BuiltIn): string {
  return `built-in ${idOf(builtIn)}`;
}
