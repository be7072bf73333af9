import type { Core } from "../bridge/core.ts";

export interface CollectorStats {
  /** Cycles that have ended. */
  readonly collections: number;
  /** All its time, in calls and in `collect`. */
  readonly collectorMs: number;
  /** The longest that it has run without a chance to stop. */
  readonly longestCollectorStepMs: number;
}

/** Times the collector. The figures are the host's, so a copy of the heap does not have them. */
export class CollectorWatch {
  readonly stats = { collections: 0, collectorMs: 0, longestCollectorStepMs: 0 };
  #startedAt = 0;

  beginStep(): void {
    this.#startedAt = performance.now();
  }

  endStep(hasEndedCycle: boolean): void {
    const { stats } = this;
    const elapsed = performance.now() - this.#startedAt;
    stats.collectorMs += elapsed;
    stats.longestCollectorStepMs = Math.max(stats.longestCollectorStepMs, elapsed);
    if (hasEndedCycle) stats.collections++;
  }
}

/** Does work that allocation would soon ask for. Gives whether some is left. Only at a safepoint. */
export function collectFor(core: Core, timeMs: number): boolean {
  if (!core.hasWorkAhead()) return false;
  let now = performance.now();
  const deadline = now + timeMs;
  // A step that is like the last must still fit.
  for (let stepMs = 0; now + stepMs < deadline && core.hasWorkAhead(); now += stepMs) {
    core.collectAhead();
    stepMs = performance.now() - now;
  }
  return core.hasWorkAhead() !== 0;
}
