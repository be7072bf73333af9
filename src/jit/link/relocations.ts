// Says what a unit's code names, and what it was compiled from, in terms that hold in any heap. With
// that, `linker.ts` can install the code in another VM, or in an earlier state of the same one.

import type { Address } from "../../bridge/core.ts";
import { VECTOR_OFFSETS, type Heap } from "../../bridge/heap.ts";
import type { Chunk } from "../../decoder/index.ts";
import { ADDRESS_OF, Layout, SIZE_OF } from "../../generated/layout.ts";
import { Role } from "../../abi/feedback.ts";
import { FIXED_SHAPE_COUNT } from "../../abi/limits.ts";
import { ShapeKind, Tag } from "../../abi/tags.ts";
import { UNIT_LINK, type Link, type ProtoProfile } from "../compile/profile.ts";
import { fingerprintOf, observationsOffset, type Feedback } from "../tiering/read-feedback.ts";
import type { Reading } from "../tiering/read-profile.ts";
import type { Load, ProtoRegistry } from "../registry.ts";
import { forEachInSteps, type Work } from "../work.ts";

/** How to find an object in a heap, or make it there. */
export type Relocation =
  /** What every VM makes while it starts, and never frees. */
  | { readonly kind: "fixed"; readonly address: Address }
  | { readonly kind: "string"; readonly bytes: ArrayLike<number> }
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
  readonly subject: Relocation | undefined;
  readonly depth: number;
  readonly count: number;
}

/** What a constant has to be. */
export interface ConstantPlan {
  readonly index: number;
  readonly tag: Tag;
  /** For an object. */
  readonly link?: Link | undefined;
  /** For a template that the code copies itself. */
  readonly shape?: Link | undefined;
  /** For a number, an integer or a vector: see `payloadOf`. */
  readonly payload?: readonly number[] | undefined;
  /** Imports are resolved and templates made when a chunk is loaded, so its loads may differ in them. */
  readonly mayDiffer?: boolean | undefined;
}

export interface ProtoPlan extends ProtoPlace, Pick<ProtoProfile, "instructions"> {
  readonly constants: readonly ConstantPlan[];
  /** The constructors in whose place a record is begun. */
  readonly templates: readonly { readonly pc: number; readonly schema: Relocation }[];
}

export interface FeedbackPlan extends Pick<ProtoProfile, "callCount" | "seen" | "failures"> {
  readonly observations: readonly ObservationPlan[];
  readonly fingerprint: Uint16Array;
}

export interface RelocationTable {
  readonly loopHeader: number | undefined;
  /** The chunk of each load that it names, the unit's own first. Code keeps no chunk alive. */
  readonly chunks: readonly { deref(): Chunk | undefined }[];
  /** As in the request. */
  readonly protos: readonly ProtoPlan[];
  /** Of each of those. */
  readonly feedback: readonly FeedbackPlan[];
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
export function* buildRelocationTable(
  heap: Heap,
  registry: ProtoRegistry,
  reading: Reading,
): Work<RelocationTable> {
  const { request, links } = reading;
  const writer = new RelocationWriter(heap, registry);
  const reachable = new Set([UNIT_LINK]);
  const protos: ProtoPlan[] = [];
  for (const [position, loaded] of reading.protos.entries()) {
    const { instructions, constants: profiles } = request.protos[position]!;
    const first = heap.get(Layout.Proto.constants, loaded.address);
    const load = writer.numberOf(loaded.load);
    const constants: ConstantPlan[] = [];
    reachable.add(instructions);
    yield* forEachInSteps(profiles, ({ tag, link, template }, index) => {
      const isImport = loaded.proto.constants[index]!.kind === "import";
      if (link === undefined && !isImport) return;
      if (link !== undefined && !isImport) reachable.add(link);
      const payload = payloadOf(heap, first + index * SIZE_OF.Value);
      const mayDiffer = isImport || template !== undefined || undefined;
      constants.push({ index, tag, link, shape: template?.shape, payload, mayDiffer });
    });
    const templates = yield* writer.templatesIn(reading.feedback[position]!);
    protos.push({ load, index: loaded.index, instructions, constants, templates });
  }
  const feedback: FeedbackPlan[] = [];
  for (const [position, own] of reading.feedback.entries()) {
    const { callCount, seen, failures } = request.protos[position]!;
    feedback.push({
      callCount,
      seen,
      failures: failures.slice(),
      fingerprint: yield* fingerprintOf(own),
      observations: yield* writer.observationsIn(own),
    });
  }

  const relocations = new Map<Link, Relocation>();
  yield* forEachInSteps(links, (address, link) => {
    const relocation = reachable.has(link) ? undefined : writer.relocationFor(address);
    if (relocation) relocations.set(link, relocation);
  });
  const chunks = writer.loads.map(({ chunk }) => new WeakRef(chunk));
  return { loopHeader: request.loopHeader, chunks, protos, feedback, relocations };
}

/** The words of a value that is no object, and that its tag does not say all of. */
export function payloadOf(heap: Heap, value: Address): number[] | undefined {
  const tag = heap.tagOf(value);
  if (tag !== Tag.Vector && tag !== Tag.Number && tag !== Tag.Integer) return undefined;
  const offsets = tag === Tag.Vector ? VECTOR_OFFSETS : [0, Int32Array.BYTES_PER_ELEMENT];
  return offsets.map((offset) => heap.view.getInt32(value + offset, true));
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

  *templatesIn({ observations }: Feedback): Work<ProtoPlan["templates"]> {
    const templates: { pc: number; schema: Relocation }[] = [];
    yield* forEachInSteps(observations, ([{ pc }, list]) => {
      for (const { depth, subject } of list) {
        if (depth !== Role.Template) continue;
        const schema = this.relocationFor(this.#heap.get(Layout.LuauRecord.schema, subject));
        if (schema) templates.push({ pc, schema });
      }
    });
    return templates;
  }

  *observationsIn({ observations }: Feedback): Work<ObservationPlan[]> {
    const plans: ObservationPlan[] = [];
    yield* forEachInSteps(observations, ([instruction, list]) => {
      const [{ pc }, offset] = [instruction, observationsOffset(instruction)!];
      for (const { depth, count, subject } of list)
        if (depth !== Role.Template)
          plans.push({ pc, offset, depth, count, subject: this.relocationFor(subject) });
    });
    return plans;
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
