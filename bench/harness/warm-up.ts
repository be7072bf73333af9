import { median } from "../report/statistics.ts";

export interface WarmUpLimits {
  /** How long times must have stopped falling. */
  readonly settleMs: number;
  readonly limitMs: number;
  /** In place of `limitMs`, for an engine that has said that it is compiling. */
  readonly compilingLimitMs: number;
}

/** Shorter runs are judged together, or every lucky one would look like progress. */
const WINDOW_MS = 20;
/** A time must beat the best so far by this factor to count as faster, rather than as noise. */
const IMPROVEMENT = 0.97;
/** The longer an engine took to get here, the more V8 may have left to optimise in the background. */
const SETTLE_SHARE = 0.2;

/** Decides, from the runs so far, when an engine has reached its steady state. */
export class WarmUp {
  readonly #limits: WarmUpLimits;
  #best = Infinity;
  #window: number[] = [];
  #windowStart = 0;
  #now = 0;
  #lastChange = 0;
  #wasBusy = false;
  #hasCompiled = false;

  constructor(limits: WarmUpLimits) {
    this.#limits = limits;
  }

  /** `now` is the milliseconds since the first run began. */
  record(now: number, milliseconds: number, isBusy = false): void {
    const isFaster = this.#improves(now, milliseconds);
    if (isFaster || isBusy || this.#wasBusy) this.#lastChange = now;
    this.#now = now;
    this.#wasBusy = isBusy;
    this.#hasCompiled ||= isBusy;
  }

  get isSteady(): boolean {
    const threshold = Math.max(this.#limits.settleMs, this.#lastChange * SETTLE_SHARE);
    return this.#now - this.#lastChange >= threshold;
  }

  get isOver(): boolean {
    const { limitMs, compilingLimitMs } = this.#limits;
    return this.isSteady || this.#now >= (this.#hasCompiled ? compilingLimitMs : limitMs);
  }

  #improves(now: number, milliseconds: number): boolean {
    this.#window.push(milliseconds);
    if (now - this.#windowStart < WINDOW_MS) return false;
    const typical = median(this.#window);
    this.#window = [];
    this.#windowStart = now;
    if (typical >= this.#best * IMPROVEMENT) return false;
    this.#best = typical;
    return true;
  }
}
