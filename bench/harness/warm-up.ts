export interface WarmUpLimits {
  /** How long times must have stopped falling. */
  readonly patienceMs: number;
  readonly limitMs: number;
  /** In place of `limitMs`, for an engine that has said that it is compiling. */
  readonly compilingLimitMs: number;
}

/** A run must beat the best so far by this factor to count as faster, rather than as noise. */
const IMPROVEMENT = 0.97;
/** The longer an engine took to get here, the more V8 may have left to optimise in the background. */
const PATIENCE_SHARE = 0.3;

/** Decides, from the runs so far, when an engine has reached its steady state. */
export class WarmUp {
  readonly #limits: WarmUpLimits;
  #best = Infinity;
  #now = 0;
  #lastChange = 0;
  #wasBusy = false;
  #hasCompiled = false;

  constructor(limits: WarmUpLimits) {
    this.#limits = limits;
  }

  /** `now` is the milliseconds since the first run began. */
  record(now: number, milliseconds: number, isBusy = false): void {
    const isFaster = milliseconds < this.#best * IMPROVEMENT;
    if (isFaster) this.#best = milliseconds;
    if (isFaster || isBusy || this.#wasBusy) this.#lastChange = now;
    this.#now = now;
    this.#wasBusy = isBusy;
    this.#hasCompiled ||= isBusy;
  }

  get isSteady(): boolean {
    const patience = Math.max(this.#limits.patienceMs, this.#lastChange * PATIENCE_SHARE);
    return this.#now - this.#lastChange >= patience;
  }

  get isOver(): boolean {
    const { limitMs, compilingLimitMs } = this.#limits;
    return this.isSteady || this.#now >= (this.#hasCompiled ? compilingLimitMs : limitMs);
  }
}
