// How the units of one chunk and one wasm module are stored. It is parts: a list of the units, and then for
// each what links it and the feedback that it was made from. Only the release that wrote it reads it.

import type { UnitResult } from "../compile/batch.ts";
import type { Link, Origin } from "../compile/profile.ts";
import type { FeedbackPlan, ProtoPlan, Relocation, RelocationTable } from "../link/relocations.ts";
import { jsonPart, packParts, readJsonPart, unpackParts } from "./parts.ts";

/** A draft that holds in any process, and is plain data. */
export interface PortableDraft {
  readonly generation: number;
  readonly table: Omit<RelocationTable, "chunks">;
  /** What the store calls each of the table's chunks. */
  readonly chunkIds: readonly string[];
}

export interface CompiledDraft extends PortableDraft {
  /** Its number among the module's units. */
  readonly position: number;
  readonly result: UnitResult;
}

/** What is known of a unit before it is wanted. */
export interface Listing {
  /** Of its proto, in the chunk. */
  readonly index: number;
  readonly loopHeader?: number;
  readonly generation: number;
  readonly position: number;
  readonly chunkIds: readonly string[];
  readonly refusal?: string;
}

export interface Linkage extends Pick<RelocationTable, "protos" | "relocations"> {
  readonly imports: readonly Link[];
}

export interface Provenance {
  readonly feedback: readonly FeedbackPlan[];
  readonly guards: readonly Origin[];
}

export interface StoredUnit {
  readonly listing: Listing;
  readLinkage(): Linkage;
  readProvenance(): Provenance;
}

const PARTS_PER_UNIT = 2;
const NOTHING = new Uint8Array();

/** Code that is never compiled again needs no provenance. */
export function writeUnits(units: readonly CompiledDraft[], hasProvenance: boolean): Uint8Array {
  const listings = units.map(({ table, generation, position, chunkIds, result }): Listing => ({
    index: table.protos[0]!.index,
    loopHeader: table.loopHeader,
    generation,
    position,
    chunkIds,
    refusal: "refusal" in result ? result.refusal : undefined,
  }));
  const parts = units.flatMap(({ table, result }) =>
    "refusal" in result
      ? [NOTHING, NOTHING]
      : [
          writeLinkage(table, result.links),
          hasProvenance ? writeProvenance(table.feedback, result.guards) : NOTHING,
        ],
  );
  return packParts([jsonPart(listings), ...parts]);
}

export function readUnits(bytes: Uint8Array): StoredUnit[] {
  const parts = unpackParts(bytes);
  return readJsonPart<Listing[]>(parts[0]!).map((listing, unit) => ({
    listing,
    readLinkage: () => readLinkage(parts[1 + PARTS_PER_UNIT * unit]!),
    readProvenance: () => readProvenance(parts[2 + PARTS_PER_UNIT * unit]!),
  }));
}

// Relocations form trees with much in common, so they are listed, and refer to earlier ones by number.

type StoredRelocation = Record<string, string | number | number[]>;
const REFERENCES = ["parent", "key", "name"];

class RelocationList {
  readonly stored: StoredRelocation[] = [];
  readonly #numbers = new Map<Relocation, number>();

  numberOf(relocation: Relocation): number {
    if (!this.#numbers.has(relocation)) {
      const fields = Object.entries(relocation).map(([name, value]) => [
        name,
        REFERENCES.includes(name) ? this.numberOf(value) : name === "bytes" ? [...value] : value,
      ]);
      this.#numbers.set(relocation, this.stored.push(Object.fromEntries(fields)) - 1);
    }
    return this.#numbers.get(relocation)!;
  }
}

/** In place. The bytes of a string stay an array, which serves as well. */
function readRelocations(stored: Record<string, unknown>[]): Relocation[] {
  for (let index = 0; index < stored.length; index++) {
    const relocation = stored[index]!;
    if (relocation.parent === undefined) continue;
    for (const name of REFERENCES)
      if (name in relocation) relocation[name] = stored[relocation[name] as number];
  }
  return stored as unknown as Relocation[];
}

type StoredProto = Omit<ProtoPlan, "templates"> & {
  readonly templates: readonly (readonly [pc: number, schema: number])[];
};
type StoredLinkage = [StoredRelocation[], StoredProto[], imports: Link[], [Link, number][]];

/** The chunks are known to be the very same, so only what may differ or is imported is kept. */
function writeLinkage(table: PortableDraft["table"], imports: readonly Link[]): Uint8Array {
  const list = new RelocationList();
  const isImported = new Set<Link | undefined>(imports);
  const protos = table.protos.map((plan): StoredProto => ({
    ...plan,
    constants: plan.constants.filter(({ mayDiffer, link }) => mayDiffer || isImported.has(link)),
    templates: plan.templates.map(({ pc, schema }) => [pc, list.numberOf(schema)]),
  }));
  const relocations = [...table.relocations].flatMap(([link, relocation]): [Link, number][] =>
    isImported.has(link) ? [[link, list.numberOf(relocation)]] : [],
  );
  return jsonPart([list.stored, protos, [...imports], relocations] satisfies StoredLinkage);
}

function readLinkage(part: Uint8Array): Linkage {
  const [stored, protos, imports, relocations] = readJsonPart<StoredLinkage>(part);
  const list = readRelocations(stored);
  return {
    protos: protos.map((plan) => ({
      ...plan,
      templates: plan.templates.map(([pc, schema]) => ({ pc, schema: list[schema]! })),
    })),
    relocations: new Map(relocations.map(([link, number]) => [link, list[number]!])),
    imports,
  };
}

type StoredObservation = [
  pc: number,
  offset: number,
  depth: number,
  count: number,
  subject: number,
];
type StoredFeedback = [
  callCount: number,
  seen: number[],
  failures: number[],
  fingerprint: number[],
  StoredObservation[],
];
type StoredGuard = [proto: number, pc: number, speculation: number, isHoisted: number];
type StoredProvenance = [StoredRelocation[], StoredFeedback[], StoredGuard[]];
const NO_SUBJECT = -1;

function writeProvenance(plans: readonly FeedbackPlan[], guards: readonly Origin[]): Uint8Array {
  const list = new RelocationList();
  const feedback = plans.map((plan): StoredFeedback => [
    plan.callCount,
    Array.from(plan.seen),
    Array.from(plan.failures),
    Array.from(plan.fingerprint),
    plan.observations.map(({ pc, offset, depth, count, subject }) => [
      pc,
      offset,
      depth,
      count,
      subject ? list.numberOf(subject) : NO_SUBJECT,
    ]),
  ]);
  const origins = guards.map(({ proto, pc, speculation, isHoisted }): StoredGuard => [
    proto,
    pc,
    speculation,
    +isHoisted,
  ]);
  return jsonPart([list.stored, feedback, origins] satisfies StoredProvenance);
}

function readProvenance(part: Uint8Array): Provenance {
  const [stored, feedback, guards] = readJsonPart<StoredProvenance>(part);
  const list = readRelocations(stored);
  return {
    feedback: feedback.map(([callCount, seen, failures, fingerprint, observations]) => ({
      callCount,
      seen: new Uint8Array(seen),
      failures: new Uint8Array(failures),
      fingerprint: new Uint16Array(fingerprint),
      observations: observations.map(([pc, offset, depth, count, subject]) => ({
        pc,
        offset,
        depth,
        count,
        subject: list[subject],
      })),
    })),
    guards: guards.map(([proto, pc, speculation, hoisted]) => {
      const isHoisted = hoisted !== 0;
      return { proto, pc, speculation, isHoisted, mayHoist: isHoisted };
    }),
  };
}
