// Many programs end before their code arrives, and no exit waits for the compiler. What was still wanted then
// is left as orders, with its feedback, for another process to compile into the cache.

import type { Batch, Pipeline } from "../compiler.ts";
import type { Storage } from "./code-store.ts";
import { framesOf } from "./entry-format.ts";
import type { PortableDraft } from "./unit-format.ts";

/** Plain data, for one wasm module. */
export interface Order {
  readonly batch: Batch;
  readonly drafts: readonly PortableDraft[];
}

/** What a cache has if its host can work on after a process has ended. */
export interface Backlog {
  /** `makeOrders` is not called if some are waiting under this key already. */
  submit(key: string, makeOrders: () => Order[]): void;
  /** Calls `action` when the process ends. */
  atExit(action: () => void): void;
}

export function fulfil({ batch, drafts }: Order, pipeline: Pipeline, storage: Storage): void {
  const frames = framesOf(drafts, pipeline.compileBatch(batch));
  for (const [key, frame] of frames) storage.append(key, frame);
}
