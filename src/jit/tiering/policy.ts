// Decides which hot units are worth a background compiler's time, and when.
//
// That time is not free: the compiler's thread, and the engine's work on its code, take cores that the
// script and the engine's work on the interpreter want too. A unit is expected to run for as long again
// as it has so far. So it is urgent once interpreting it has cost about what compiling it would, and the
// rest wait for a lull. Both costs are counted in interpreted instructions, which holds on any machine.

import { DEFAULT_THRESHOLD } from "./options.ts";
import type { Unit } from "./units.ts";

/** What a call or a back edge costs besides the instructions that follow it. */
const STEP_COST = 8;
/** A call or a turn seldom runs more instructions than this, however long its code. */
const MAX_INSTRUCTIONS_PER_STEP = 60;
/** Compiling, for each word of bytecode and for each unit. */
const WORD_COST = 10_000;
const UNIT_COST = 30 * WORD_COST;
/** Starting the compiler's thread. One unit has to be worth it, since a flat profile gains little soon. */
const START_COST = 4_000_000;
/** Linking stored code, and the engine's first compilation of it. */
const LINKED_WORD_COST = 2000;
const LINKED_UNIT_COST = 100 * LINKED_WORD_COST;
/** Units that are not urgent wait for this long at first, and then get this share of the time. */
const FIRST_LULL_MS = 1000;
const LULL_SHARE = 0.2;
const IDLE = 0;

/** What the interpreter spends on `count` calls or turns of so many words of bytecode. */
export function interpretingCost(count: number, words: number): number {
  return count * (STEP_COST + Math.min(words, MAX_INSTRUCTIONS_PER_STEP));
}

/** Whether a run like this one would be faster if it found the unit's code stored. */
export function isWorthLinking({ totalDemand, owner, versions }: Unit): boolean {
  const cost = LINKED_UNIT_COST + LINKED_WORD_COST * owner.loaded.proto.code.length;
  return versions.length > 0 || totalDemand >= cost;
}

export class Policy {
  /** A lower threshold asks for code sooner, and zero for all of it at once. */
  readonly #scale: number;
  /** The highest demand of an urgent unit, or zero. */
  #urgency = 0;
  /** Whether any waiting unit is worth starting the thread for in a lull. */
  #hasWorthwhile = false;
  #lullAt: number | undefined = undefined;

  constructor(threshold = DEFAULT_THRESHOLD) {
    this.#scale = Math.min(threshold / DEFAULT_THRESHOLD, 1);
  }

  /** Code that keeps failing is slower than none. */
  isUrgent({ demand, owner, versions }: Unit): boolean {
    const cost = UNIT_COST + WORD_COST * owner.loaded.proto.code.length;
    return versions.length > 0 || demand >= cost * this.#scale;
  }

  /** For a unit that has begun to wait, or whose demand has grown. */
  noteDemand(unit: Unit): void {
    this.#lullAt ??= performance.now() + FIRST_LULL_MS * this.#scale;
    this.#hasWorthwhile ||= isWorthLinking(unit);
    if (!this.isUrgent(unit)) return;
    this.#urgency = Math.max(this.#urgency, unit.versions.length > 0 ? Infinity : unit.demand);
  }

  /** For when some units no longer wait. */
  review(waiting: Iterable<Unit>): void {
    this.#urgency = 0;
    this.#hasWorthwhile = false;
    for (const unit of waiting) this.noteDemand(unit);
  }

  noteCompiled(milliseconds: number): void {
    const rest = milliseconds * (1 / LULL_SHARE - 1) * this.#scale;
    this.#lullAt = Math.max(this.#lullAt ?? 0, performance.now() + rest);
  }

  /** For when no script is running, so that nothing is lost by compiling. */
  noteIdle(): void {
    this.#lullAt = IDLE;
  }

  /** Which units to order now, if any. */
  admits(hasThread: boolean): "all" | "urgent" | undefined {
    if (this.#scale === 0 || this.#lullAt === IDLE) return "all";
    const mayStart = hasThread || this.#hasWorthwhile || this.#scale < 1;
    if (mayStart && performance.now() >= (this.#lullAt ?? Infinity)) return "all";
    return this.#urgency > (hasThread ? 0 : START_COST * this.#scale) ? "urgent" : undefined;
  }
}
