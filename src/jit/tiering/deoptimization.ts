// Works out, from the guards that failed, what the next compilation must not guess again.

import type { Heap } from "../../bridge/heap.ts";
import type { Placement } from "./install.ts";
import { Speculation } from "../compile/profile.ts";
import { fingerprintOf, readFeedback } from "./read-feedback.ts";
import type { ProtoRecord, Unit } from "./units.ts";

/** Code that a unit has been given, and how it has fared. */
export interface Version {
  readonly unit: Unit;
  readonly placement: Placement;
  readonly records: readonly ProtoRecord[];
  /** How often each guard has failed. */
  readonly failures: Map<number, number>;
  exitCount: number;
}

export function updateHistory(heap: Heap, { placement, records, failures }: Version): void {
  const { guards, relocationTable } = placement.code;
  const fingerprints = relocationTable.protos.map(({ fingerprint }) => fingerprint);
  const current = records.map((record) => fingerprintOf(readFeedback(heap, record)));
  const hasLearned = current.some((now, proto) =>
    now.some((print, pc) => print !== fingerprints[proto]![pc]),
  );
  const mostFailures = Math.max(...failures.values());

  for (const [guard, count] of failures) {
    if (count * 4 < mostFailures) continue;
    const { proto, pc, speculation, isHoisted } = guards[guard]!;
    const record = records[proto]!;
    const followsFeedback =
      speculation === Speculation.Feedback || speculation === Speculation.Fallback;
    // The interpreter has run the instruction since, and its new feedback covers the case.
    if (followsFeedback && current[proto]![pc] !== fingerprints[proto]![pc]) continue;

    const reason = isHoisted ? Speculation.Hoisting : speculation;
    // A guard may fail for what happened at another instruction, so new feedback anywhere excuses it once.
    if (followsFeedback && hasLearned && !(record.suspects[pc]! & reason))
      record.suspects[pc]! |= reason;
    else record.failures[pc]! |= reason;
  }
}
