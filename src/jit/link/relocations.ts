// Says what a unit's code names, and what it was compiled from, in terms that hold in any heap. With
// that, `linker.ts` can install the code in another VM, or in an earlier state of the same one.

import type { Address } from "../../bridge/core.ts";
import type { Heap } from "../../bridge/heap.ts";
import type { Chunk } from "../../decoder/index.ts";
import { ADDRESS_OF, Layout } from "../../generated/layout.ts";
import { Role } from "../../abi/feedback.ts";
import { FIXED_SHAPE_COUNT } from "../../abi/limits.ts";
import { ShapeKind, Tag } from "../../abi/tags.ts";
import { UNIT_LINK, type Link, type ProtoProfile } from "../compile/profile.ts";
import { fingerprintOf, observationsOffset } from "../tiering/read-feedback.ts";
import type { Reading } from "../tiering/read-profile.ts";
import type { Load, ProtoRegistry } from "../registry.ts";

/** How to find an object in a heap, or make it there. */
export type Relocation =
  /** What every VM makes while it starts, and never frees. */
  | { readonly kind: "fixed"; readonly address: Address }
  | { readonly kind: "string"; readonly bytes: Uint8Array }
  | ({ readonly kind: "proto" } & ProtoPlace)
  | { readonly kind: "field"; readonly parent: Relocation; readonly key: Relocation }
  | {
      readonly kind: "schema";
      readonly parent: Relocation;
      readonly name: Relocation;
      readonly isPositional: number;
    }
  | { readonly kind: "frozen" | "rehashed"; readonly parent: Relocation };

export interface ProtoPlace {
  /** An index into the relocation table's chunks. */
  readonly load: number;
  readonly index: number;
}

export interface ObservationPlan {
  readonly pc: number;
  /** See `observationsOffset`. */
  readonly offset: number;
  /** For a template, its schema. */
  readonly subject: Relocation | undefined;
  readonly depth: number;
  readonly count: number;
}

export interface ProtoPlan
  extends
    ProtoPlace,
    Pick<ProtoProfile, "instructions" | "constants" | "callCount" | "seen" | "failures"> {
  readonly observations: readonly ObservationPlan[];
  readonly fingerprint: Uint16Array;
}

export interface RelocationTable {
  readonly loopHeader: number | undefined;
  /** The chunk of each load that it names, the unit's own first. Code keeps no chunk alive. */
  readonly chunks: readonly WeakRef<Chunk>[];
  /** As in the request. */
  readonly protos: readonly ProtoPlan[];
  /** For the links that are not found through `protos`. Most builtins have none. */
  readonly relocations: ReadonlyMap<Link, Relocation>;
}

const SHAPE_STEPS = new Map([
  [ShapeKind.Field, "field"],
  [ShapeKind.Frozen, "frozen"],
  [ShapeKind.Rehashed, "rehashed"],
  [ShapeKind.Schema, "schema"],
] as const);

/** For a reading that has just been taken. */
export function buildRelocationTable(
  heap: Heap,
  registry: ProtoRegistry,
  reading: Reading,
): RelocationTable {
  const { request, links } = reading;
  const writer = new RelocationWriter(heap, registry);
  const reachable = new Set([UNIT_LINK]);
  const protos = reading.protos.map((loaded, position): ProtoPlan => {
    const { instructions, constants, callCount, seen, failures } = request.protos[position]!;
    const feedback = reading.feedback[position]!;
    reachable.add(instructions);
    constants.forEach(({ link }, index) => {
      if (link !== undefined && loaded.proto.constants[index]!.kind !== "import")
        reachable.add(link);
    });
    return {
      load: writer.numberOf(loaded.load),
      index: loaded.index,
      instructions,
      constants,
      callCount,
      seen,
      failures: failures.slice(),
      fingerprint: fingerprintOf(feedback),
      observations: [...feedback.observations].flatMap(([instruction, list]) =>
        list.map((observed) => ({
          depth: observed.depth,
          count: observed.count,
          pc: instruction.pc,
          offset: observationsOffset(instruction)!,
          subject: writer.relocationFor(
            observed.depth === Role.Template
              ? heap.get(Layout.LuauRecord.schema, observed.subject)
              : observed.subject,
          ),
        })),
      ),
    };
  });

  const relocations = new Map<Link, Relocation>();
  links.forEach((address, link) => {
    const relocation = reachable.has(link) ? undefined : writer.relocationFor(address);
    if (relocation) relocations.set(link, relocation);
  });
  const chunks = writer.loads.map(({ chunk }) => new WeakRef(chunk));
  return { loopHeader: request.loopHeader, chunks, protos, relocations };
}

class RelocationWriter {
  readonly loads: Load[] = [];
  readonly #heap: Heap;
  readonly #registry: ProtoRegistry;
  readonly #written = new Map<Address, Relocation | undefined>();

  constructor(heap: Heap, registry: ProtoRegistry) {
    this.#heap = heap;
    this.#registry = registry;
  }

  numberOf(load: Load): number {
    if (!this.loads.includes(load)) this.loads.push(load);
    return this.loads.indexOf(load);
  }

  relocationFor(object: Address): Relocation | undefined {
    if (!this.#written.has(object)) this.#written.set(object, this.#write(object));
    return this.#written.get(object);
  }

  #write(address: Address): Relocation | undefined {
    const heap = this.#heap;
    switch (heap.get(Layout.HeapObject.kind, address)) {
      case Tag.String:
        return { kind: "string", bytes: heap.stringBytes(address).slice() };
      case Tag.Proto: {
        const { load, index } = this.#registry.get(address)!;
        return { kind: "proto", load: this.numberOf(load), index };
      }
      case Tag.Builtin:
        // Code relies on a builtin only if it has an id, and those are among the standard libraries.
        return heap.get(Layout.Builtin.count, address) !== 0
          ? { kind: "fixed", address }
          : undefined;
      case Tag.Shape:
        return this.#writeShape(address);
      default:
        return undefined;
    }
  }

  #writeShape(shape: Address): Relocation | undefined {
    const heap = this.#heap;
    for (let index = 0; index < FIXED_SHAPE_COUNT; index++)
      if (heap.pointerAt(ADDRESS_OF.FIXED_SHAPES, index) === shape)
        return { kind: "fixed", address: shape };
    const kind = SHAPE_STEPS.get(heap.get(Layout.Shape.flags, shape));
    const parent = kind && this.relocationFor(heap.get(Layout.Shape.parent, shape));
    if (!parent) return undefined;
    if (kind === "schema") {
      const name = this.relocationFor(heap.get(Layout.Schema.name, shape))!;
      return { kind, parent, name, isPositional: heap.get(Layout.Schema.isPositional, shape) };
    }
    if (kind !== "field") return { kind, parent };
    return { kind, parent, key: this.relocationFor(heap.get(Layout.Shape.key, shape))! };
  }
}
