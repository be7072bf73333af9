// Works out, from the guards that failed, what the next compilation must not guess again.

import type { Heap } from "../bridge/heap.ts";
import { Guess, type Origin } from "./profile.ts";
import { readFingerprint } from "./read-profile.ts";
import type { ProtoRecord, Unit } from "./records.ts";

/** One compilation of a unit. */
export interface Version {
  readonly unit: Unit;
  readonly records: readonly ProtoRecord[];
  /** The feedback that it was compiled from. */
  readonly fingerprints: readonly Uint16Array[];
  guards: readonly Origin[];
  /** How often each guard has failed. */
  readonly failures: Map<number, number>;
  exitCount: number;
}

export function assignBlame(
  heap: Heap,
  { records, fingerprints, guards, failures }: Version,
): void {
  const current = records.map((record) => readFingerprint(heap, record));
  const hasLearned = current.some((now, proto) =>
    now.some((print, pc) => print !== fingerprints[proto]![pc]),
  );
  const mostFailures = Math.max(...failures.values());

  for (const [guard, count] of failures) {
    if (count * 4 < mostFailures) continue;
    const { proto, pc, guess, isHoisted } = guards[guard]!;
    const record = records[proto]!;
    const followsFeedback = guess === Guess.Feedback || guess === Guess.Fallback;
    // The interpreter has run the instruction since, and its new feedback covers the case.
    if (followsFeedback && current[proto]![pc] !== fingerprints[proto]![pc]) continue;

    const blamed = isHoisted ? Guess.Hoisting : guess;
    // A guard may fail for what happened at another instruction, so new feedback anywhere excuses it once.
    if (followsFeedback && hasLearned && !(record.suspects[pc]! & blamed))
      record.suspects[pc]! |= blamed;
    else record.failures[pc]! |= blamed;
  }
}
