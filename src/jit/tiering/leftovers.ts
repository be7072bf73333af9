// What a VM that ends leaves for a later process: see `stored/backlog.ts`.

import type { Chunk } from "../../decoder/index.ts";
import { hexDigest } from "../../digest/index.ts";
import { attempt } from "../attempt.ts";
import { batchToStore } from "../compile/batch.ts";
import type { UnitRequest } from "../compile/profile.ts";
import type { Order } from "../stored/backlog.ts";
import type { CodeStore } from "../stored/code-store.ts";
import type { PortableDraft } from "../stored/unit-format.ts";
import type { Drafter } from "./drafts.ts";
import type { JitOptions } from "./options.ts";
import type { Unit } from "./units.ts";

/**
 * Leaving any orders takes some ten milliseconds, and most scripts that are this short never run again. So
 * such a script has to have run before.
 */
const SHORT_RUN_MS = 400;
/** The share of a run's time that may go to reading feedback. What does not fit is left to the next run. */
const FIRST_RUN_SHARE = 0.02;
const LATER_RUN_SHARE = 0.2;
const MAX_BUDGET_MS = 100;

/** `units` has the best first. */
export function leaveOrders(
  units: readonly Unit[],
  drafter: Drafter,
  { store, backlog }: JitOptions,
  elapsedMs: number,
): void {
  if (!store || !backlog) return;
  const stored = units.filter((unit) => !unit.owner.isVariant && store.keyOf(chunkOf(unit)));
  const hasRunBefore = stored.some((unit) => store.hasMet(chunkOf(unit)));
  if (stored.length === 0 || (elapsedMs < SHORT_RUN_MS && !hasRunBefore)) return;
  const keys = new Set(stored.map((unit) => store.keyOf(chunkOf(unit))!));
  const budgetMs = Math.min(
    elapsedMs * (hasRunBefore ? LATER_RUN_SHARE : FIRST_RUN_SHARE),
    MAX_BUDGET_MS,
  );
  attempt(() =>
    backlog.submit(hexDigest(...[...keys].sort()), () =>
      ordersFor(stored, drafter, store, budgetMs),
    ),
  );
}

function chunkOf({ owner }: Unit): Chunk {
  return owner.loaded.load.chunk;
}

/** One for each chunk. */
function ordersFor(
  units: readonly Unit[],
  drafter: Drafter,
  store: CodeStore,
  budgetMs: number,
): Order[] {
  const deadline = performance.now() + budgetMs;
  const byChunk = new Map<Chunk, { requests: UnitRequest[]; drafts: PortableDraft[] }>();
  for (const unit of units) {
    const { reading, draft } = drafter.draft(unit);
    const portable = store.portable(draft);
    if (portable) {
      if (!byChunk.has(chunkOf(unit))) byChunk.set(chunkOf(unit), { requests: [], drafts: [] });
      byChunk.get(chunkOf(unit))!.requests.push(reading.request);
      byChunk.get(chunkOf(unit))!.drafts.push(portable);
    }
    if (performance.now() > deadline) break;
  }
  return Array.from(byChunk.values(), ({ requests, drafts }) => ({
    batch: batchToStore(requests),
    drafts,
  }));
}
