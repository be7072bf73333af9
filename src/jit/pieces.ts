// A message between threads is copied in one go, in a time that grows with the objects in it. So the
// long lists of a large batch, and of its result, travel ahead in pieces, and an outline comes last.

import type { Proto } from "../decoder/index.ts";
import type { ConstantProfile, Origin, ProtoProfile, SiteProfile } from "./compile/profile.ts";
import type { Batch, BatchResult } from "./compiler.ts";

/** A piece takes about a quarter of a millisecond to send or to receive. */
const ITEMS_PER_PIECE = 100;

export interface Piece {
  readonly kind: "piece";
  readonly items: readonly unknown[];
}

/** The batch's units have no protos. Of each proto that they had, it has the lengths of two lists. */
export interface BatchOutline {
  readonly kind: "outline";
  readonly batch: Batch;
  readonly lengths: readonly (readonly [sites: number, constants: number])[][];
}

/** The result's units have no guards. */
export interface ResultOutline {
  readonly kind: "outline";
  readonly result: BatchResult;
  readonly guardCounts: readonly number[];
}

/** Each piece is made when it is asked for. */
export function* splitBatch(batch: Batch): Generator<Piece | BatchOutline> {
  yield* piecesOf(itemsOf(batch));
  const units = batch.units.map((unit) => ({ ...unit, protos: [] }));
  const lengths = batch.units.map(({ protos }) =>
    protos.map(({ sites, constants }) => [sites.size, constants.length] as const),
  );
  yield { kind: "outline", batch: { ...batch, units }, lengths };
}

function* itemsOf({ units }: Batch): Generator<unknown> {
  for (const { protos } of units) {
    for (const { sites, constants, proto, ...rest } of protos) {
      yield { ...rest, proto: { ...proto, constants: [] } };
      yield* sites;
      yield* constants;
      yield* proto.constants;
    }
  }
}

export function* splitResult(result: BatchResult): Generator<Piece | ResultOutline> {
  const lists = result.units.map((unit) => ("guards" in unit ? unit.guards : []));
  yield* piecesOf(lists.flat());
  const units = result.units.map((unit) => ("guards" in unit ? { ...unit, guards: [] } : unit));
  yield {
    kind: "outline",
    result: { ...result, units },
    guardCounts: lists.map(({ length }) => length),
  };
}

function* piecesOf(all: Iterable<unknown>): Generator<Piece> {
  let items: unknown[] = [];
  for (const item of all) {
    if (items.push(item) < ITEMS_PER_PIECE) continue;
    yield { kind: "piece", items };
    items = [];
  }
  if (items.length > 0) yield { kind: "piece", items };
}

/** Keeps pieces until their outline comes. */
export class Assembler {
  readonly #items: unknown[] = [];

  add({ items }: Piece): void {
    this.#items.push(...items);
  }

  batchOf({ batch, lengths }: BatchOutline): Batch {
    const units = batch.units.map((unit, index) => ({
      ...unit,
      protos: lengths[index]!.map(([siteCount, constantCount]): ProtoProfile => {
        const profile = this.#take<ProtoProfile>(1)[0]!;
        const sites = new Map(this.#take<[number, SiteProfile]>(siteCount));
        const constants = this.#take<ConstantProfile>(constantCount);
        const own = this.#take<Proto["constants"][number]>(constantCount);
        return { ...profile, sites, constants, proto: { ...profile.proto, constants: own } };
      }),
    }));
    return { ...batch, units };
  }

  resultOf({ result, guardCounts }: ResultOutline): BatchResult {
    const units = result.units.map((unit, index) =>
      "guards" in unit ? { ...unit, guards: this.#take<Origin>(guardCounts[index]!) } : unit,
    );
    return { ...result, units };
  }

  #take<Item>(count: number): Item[] {
    return this.#items.splice(0, count) as Item[];
  }
}
