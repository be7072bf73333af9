// Applies a relocation table in a heap that it was not made from. Feedback is only a hint, so the code
// is right there as long as its constants are the same and its links are different objects of their kinds.
//
// Linking allocates but never collects, so it can happen at any interrupt.

import { isCoreException, type Address } from "../../bridge/core.ts";
import type { Heap } from "../../bridge/heap.ts";
import { withoutMemoryLimit } from "../../bridge/unlimited.ts";
import { opcodeOf, type Chunk } from "../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import { Role, SeenCall } from "../../abi/feedback.ts";
import {
  payloadOf,
  type ConstantPlan,
  type FeedbackPlan,
  type ObservationPlan,
  type ProtoPlace,
  type ProtoPlan,
  type Relocation,
  type RelocationTable,
} from "./relocations.ts";
import type { Code } from "./code-cache.ts";
import type { Link } from "../compile/profile.ts";
import { CALL_OPS, instructionAt } from "../tiering/read-feedback.ts";
import type { Reading } from "../tiering/read-profile.ts";
import type { Load, LoadedProto, ProtoRegistry } from "../registry.ts";
import { finish, type Work } from "../work.ts";

export type Linked = Pick<Reading, "links" | "protos">;

/** The VM to link code into. */
export interface LinkTarget {
  readonly heap: Heap;
  readonly registry: ProtoRegistry;
  /** Whether the proto has been invalidated since the code was ordered, or is withheld. */
  isOutdated(code: Code, loaded: LoadedProto): boolean;
}

/** A step of `linkFeedback` adds so many. */
const OBSERVATIONS_PER_STEP = 32;
/** So many take a few tenths of a millisecond. */
const MAX_PROMPT_OBSERVATIONS = 200;

/** Undefined if the heap lacks something that the code needs, such as a module that it inlines. */
export function linkCode(target: LinkTarget, load: Load, code: Code): Linked | undefined {
  const linked = withLinker(target, load, code, (linker) => linker.link(code));
  if (linked && !defersFeedback(code)) finish(linkFeedback(target, code, linked.protos));
  return linked;
}

/** Whether its feedback is left for `linkFeedback`. Stored code is seldom compiled again. */
export function defersFeedback({ isStored, relocationTable }: Code): boolean {
  if (isStored) return true;
  const count = relocationTable.feedback.reduce((sum, plan) => sum + plan.observations.length, 0);
  return count > MAX_PROMPT_OBSERVATIONS;
}

/**
 * The interpreter has not seen what the code ran, and the next compilation must still cover it. Each
 * step has a linker of its own, since the collector may free what an earlier one has made.
 */
export function* linkFeedback(
  target: LinkTarget,
  code: Code,
  protos: readonly LoadedProto[],
): Work {
  for (const [index, plan] of code.relocationTable.feedback.entries()) {
    const loaded = protos[index]!;
    const { observations } = plan;
    if (target.registry.has(loaded)) addSeen(target.heap, loaded, plan);
    for (let first = 0; first < observations.length; first += OBSERVATIONS_PER_STEP) {
      yield;
      if (!target.registry.has(loaded)) break;
      const some = observations.slice(first, first + OBSERVATIONS_PER_STEP);
      withLinker(target, protos[0]!.load, code, (linker) => linker.addObservations(loaded, some));
    }
  }
}

function addSeen(heap: Heap, loaded: LoadedProto, { seen, callCount }: FeedbackPlan): void {
  const code = instructionAt(heap, loaded, 0);
  seen.forEach((bits, pc) => bits !== 0 && note(heap, code, pc, bits));
  if (callCount > heap.get(Layout.Proto.callCount, loaded.address))
    heap.set(Layout.Proto.callCount, loaded.address, callCount);
}

function note(heap: Heap, code: Address, pc: number, bits: number): void {
  heap.bytes[code + pc * SIZE_OF.Instruction + Layout.Instruction.seen.offset]! |= bits;
}

function withLinker<Result>(
  target: LinkTarget,
  load: Load,
  { relocationTable }: Code,
  use: (linker: Linker) => Result,
): Result | undefined {
  try {
    // What a script may allocate must not depend on what has been compiled.
    return withoutMemoryLimit(target.heap, () => use(new Linker(target, load, relocationTable)));
  } catch (thrown) {
    if (isCoreException(thrown)) return undefined;
    throw thrown;
  }
}

const MISSING: Address = 0;

class Linker {
  readonly #heap: Heap;
  readonly #target: LinkTarget;
  readonly #loads: (Load | undefined)[];
  readonly #links: Address[] = [];
  readonly #made = new Map<Relocation, Address>();

  constructor(target: LinkTarget, own: Load, { chunks }: RelocationTable) {
    this.#heap = target.heap;
    this.#target = target;
    this.#loads = [own];
    for (const chunk of chunks.slice(1)) this.#loads.push(this.#findLoad(chunk.deref()));
  }

  link(code: Code): Linked | undefined {
    const { imports } = code;
    const { protos: plans, relocations } = code.relocationTable;
    const protos = plans.flatMap((plan) => this.#protoAt(plan) ?? []);
    if (protos.length < plans.length) return undefined;
    if (protos.some((loaded) => this.#target.isOutdated(code, loaded))) return undefined;
    if (!protos.every((loaded, index) => this.#matches(loaded, plans[index]!))) return undefined;
    for (const [link, relocation] of relocations) {
      const address = this.#make(relocation);
      if (address !== MISSING && !this.#bind(link, address)) return undefined;
    }
    const addresses = this.#links.filter(Boolean);
    if (new Set(addresses).size < addresses.length) return undefined;
    if (!imports.every((link) => this.#links[link])) return undefined;

    for (const link of imports)
      if (relocations.has(link))
        this.#heap.core.keepForCode(protos[0]!.address, this.#links[link]!);
    // The code may have folded its last use of a function that it inlines, and still names its instructions.
    for (const { address } of protos.slice(1))
      this.#heap.core.keepForCode(protos[0]!.address, address);
    protos.forEach((loaded, index) => this.#addTemplates(loaded, plans[index]!));
    return { links: this.#links, protos };
  }

  /** The newest load of the chunk that the code does not name already. */
  #findLoad(chunk: Chunk | undefined): Load | undefined {
    const loads = chunk ? this.#target.registry.loadsOf(chunk) : [];
    return loads.findLast((load) => !this.#loads.includes(load));
  }

  #protoAt({ load, index }: ProtoPlace): LoadedProto | undefined {
    const loaded = this.#loads[load]?.protos[index];
    return loaded && this.#target.registry.has(loaded) ? loaded : undefined;
  }

  #bind(link: Link, address: Address): boolean {
    return (this.#links[link] ??= address) === address;
  }

  #matches(loaded: LoadedProto, { instructions, constants }: ProtoPlan): boolean {
    const first = this.#heap.get(Layout.Proto.constants, loaded.address);
    return (
      this.#bind(instructions, instructionAt(this.#heap, loaded, 0)) &&
      constants.every((constant) => this.#holds(first + constant.index * SIZE_OF.Value, constant))
    );
  }

  #holds(value: Address, { tag, link, shape, payload }: ConstantPlan): boolean {
    const heap = this.#heap;
    if (heap.tagOf(value) !== tag) return false;
    if (payload) return payloadOf(heap, value)!.every((word, index) => word === payload[index]);
    if (link === undefined) return true;
    const object = heap.objectOf(value);
    return (
      this.#bind(link, object) &&
      (shape === undefined || this.#bind(shape, heap.get(Layout.Table.shape, object)))
    );
  }

  #make(relocation: Relocation): Address {
    if (!this.#made.has(relocation)) this.#made.set(relocation, this.#follow(relocation) >>> 0);
    return this.#made.get(relocation)!;
  }

  #follow(relocation: Relocation): Address {
    const { core } = this.#heap;
    if (relocation.kind === "fixed") return relocation.address;
    if (relocation.kind === "string") return this.#intern(relocation.bytes);
    if (relocation.kind === "proto") return this.#protoAt(relocation)?.address ?? MISSING;
    const parent = this.#make(relocation.parent);
    if (parent === MISSING) return MISSING;
    if (relocation.kind === "field") return core.extendedShape(parent, this.#make(relocation.key));
    if (relocation.kind === "schema")
      return core.schemaOf(parent, this.#make(relocation.name), relocation.isPositional);
    return relocation.kind === "frozen" ? core.frozenShape(parent) : core.rehashedShape(parent);
  }

  /** `Heap.intern` would write to the scratch text, which an interrupted builtin may be using. */
  #intern(bytes: ArrayLike<number>): Address {
    const heap = this.#heap;
    const block = heap.core.allocateSlowly(bytes.length + 1) >>> 0;
    heap.bytes.set(bytes, block);
    return heap.core.intern(block, bytes.length);
  }

  #addTemplates(loaded: LoadedProto, { templates }: ProtoPlan): void {
    const heap = this.#heap;
    for (const { pc, schema: relocation } of templates) {
      const schema = this.#make(relocation);
      if (schema !== MISSING)
        heap.core.templateFor(loaded.address, instructionAt(heap, loaded, pc), schema);
    }
  }

  addObservations(loaded: LoadedProto, observations: readonly ObservationPlan[]): void {
    const heap = this.#heap;
    const { address } = loaded;
    const code = instructionAt(heap, loaded, 0);
    for (const { pc, offset, subject: relocation, depth, count } of observations) {
      const subject = relocation ? this.#make(relocation) : MISSING;
      if (subject !== MISSING)
        heap.core.addObservation(address, code + offset, subject, depth, count);
      // A call of a builtin that has no relocation must not pass for one that has never run.
      else if (
        depth === Role.Target &&
        isCall(loaded, pc) &&
        heap.pointerAt(code + offset, 0) === 0
      )
        note(heap, code, pc, SeenCall.Many);
    }
  }
}

function isCall({ proto }: LoadedProto, pc: number): boolean {
  return CALL_OPS.has(opcodeOf(proto.code[pc]!));
}
