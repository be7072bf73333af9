// To read the clock takes as long as a hundred steps of compiled code, or as a few calls across the boundary.
// So the profiler reads it seldom while the next sample is far off, and ever more often as that draws near.

/** What comes next may take this many times as long as the last, and still not run past the next sample. */
const MARGIN = 12;
/** The share of an estimate that is left after each quicker measurement. */
const DECAY = 0.8;

const MAX_NANOSECONDS = 2 ** 29;

/** A small whole number above zero, which the engine computes with fastest. */
export function nanosecondsIn(milliseconds: number): number {
  return Math.min(milliseconds * 1e6 + 1, MAX_NANOSECONDS) | 0;
}

/** How long something that happens again and again may take each time: a step, or a call. */
export class Pace {
  /** At first it is too much to let anything pass unseen. */
  worstNs = 100_000;

  note(milliseconds: number): void {
    this.worstNs = Math.max(nanosecondsIn(MARGIN * milliseconds), (DECAY * this.worstNs) | 0);
  }
}
