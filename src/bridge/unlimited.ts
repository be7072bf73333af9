import type { Heap } from "./heap.ts";
import { Layout } from "../generated/layout.ts";

export const NO_LIMIT = 0xffffffff;
const SETTINGS = [
  [Layout.State.memoryLimit, NO_LIMIT],
  [Layout.State.allocationLimit, NO_LIMIT],
  [Layout.State.isUrgent, 1],
] as const;

/** For a little work of the host's that must not fail halfway, or for want of what has run out. */
export function withoutMemoryLimit<Result>(heap: Heap, action: () => Result): Result {
  const saved = SETTINGS.map(([field]) => heap.state(field));
  for (const [field, value] of SETTINGS) heap.setState(field, value);
  try {
    return action();
  } finally {
    SETTINGS.forEach(([field], index) => heap.setState(field, saved[index]!));
  }
}
