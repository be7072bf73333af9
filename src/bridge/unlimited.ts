import type { Heap } from "./heap.ts";
import { Layout } from "../generated/layout.ts";

const LIMITS = [Layout.State.memoryLimit, Layout.State.allocationLimit];
const NO_LIMIT = 0xffffffff;

/** For a little work of the host's that must not fail halfway, or for want of what has run out. */
export function withoutMemoryLimit<Result>(heap: Heap, action: () => Result): Result {
  const saved = LIMITS.map((limit) => heap.state(limit));
  for (const limit of LIMITS) heap.setState(limit, NO_LIMIT);
  try {
    return action();
  } finally {
    LIMITS.forEach((limit, index) => heap.setState(limit, saved[index]!));
  }
}
