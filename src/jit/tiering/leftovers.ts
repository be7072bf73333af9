// What a VM that ends leaves for a later process: see `stored/backlog.ts`.

import type { Chunk } from "../../decoder/index.ts";
import { hexDigest } from "../../digest/index.ts";
import type { Order } from "../stored/backlog.ts";
import { attempt, type CodeStore } from "../stored/code-store.ts";
import type { Drafter } from "./drafts.ts";
import type { JitOptions } from "./options.ts";
import type { Unit } from "./units.ts";

/**
 * Leaving orders takes some ten milliseconds, and most scripts that are this short never run again. So such
 * a script has to have run before.
 */
const SHORT_RUN_MS = 300;

export function leaveOrders(
  units: readonly Unit[],
  drafter: Drafter,
  { store, backlog }: JitOptions,
  elapsedMs: number,
): void {
  if (!store || !backlog) return;
  const byChunk = new Map<Chunk, Unit[]>();
  for (const unit of units) {
    const { chunk } = unit.owner.loaded.load;
    if (elapsedMs < SHORT_RUN_MS ? !store.hasMet(chunk) : !store.keyOf(chunk)) continue;
    byChunk.set(chunk, [...(byChunk.get(chunk) ?? []), unit]);
  }
  if (byChunk.size === 0) return;
  const key = hexDigest(...Array.from(byChunk.keys(), (chunk) => store.keyOf(chunk)!).sort());
  const makeOrders = (): Order[] =>
    Array.from(byChunk.values(), (own) => orderFor(own, drafter, store));
  attempt(() => backlog.submit(key, makeOrders));
}

function orderFor(units: readonly Unit[], drafter: Drafter, store: CodeStore): Order {
  const wanted = units.flatMap((unit) => {
    const { reading, draft } = drafter.draft(unit);
    const portable = store.portable(draft);
    return portable ? { request: reading.request, portable } : [];
  });
  const batch = { dumpsIr: false, dumpsWat: false, verifies: false, keepsBinary: true };
  return {
    batch: { ...batch, units: wanted.map(({ request }) => request) },
    drafts: wanted.map(({ portable }) => portable),
  };
}
