// The first run reads the real time, and later ones are given the same readings. So they do the same
// work and print the same text, and need not wait for their tasks.

/** Some minutes' worth for a script that does nothing but read the clock. */
const MAX_READINGS = 2_000_000;

export interface Clock {
  /** Milliseconds since 1970 began. */
  now(): number;
  /** Whether time has to pass for the readings to go on. */
  readonly isLive: boolean;
}

const realTime = (): number => performance.timeOrigin + performance.now();

export class RecordingClock implements Clock {
  readonly isLive = true;
  /** A browser's clock is coarse, so each reading is kept once, with how often it was given. */
  readonly #readings: number[] = [];
  readonly #counts: number[] = [];

  now(): number {
    const now = realTime();
    const last = this.#readings.length - 1;
    if (now === this.#readings[last]) this.#counts[last]!++;
    else if (last < MAX_READINGS) {
      this.#readings.push(now);
      this.#counts.push(1);
    }
    return now;
  }

  replay(): Clock {
    return new ReplayingClock(this.#readings, this.#counts);
  }
}

class ReplayingClock implements Clock {
  readonly #readings: readonly number[];
  readonly #counts: readonly number[];
  #index = 0;
  #given = 0;
  #lag: number | undefined;

  constructor(readings: readonly number[], counts: readonly number[]) {
    this.#readings = readings;
    this.#counts = counts;
  }

  get isLive(): boolean {
    return this.#index === this.#readings.length;
  }

  /** For a run that asks more often than the first did, time goes on from the last reading. */
  now(): number {
    if (this.isLive) {
      this.#lag ??= realTime() - (this.#readings.at(-1) ?? realTime());
      return realTime() - this.#lag;
    }
    const reading = this.#readings[this.#index]!;
    if (++this.#given === this.#counts[this.#index]) {
      this.#index++;
      this.#given = 0;
    }
    return reading;
  }
}
