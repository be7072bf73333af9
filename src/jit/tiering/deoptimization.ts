// Works out, from the guards that failed, which speculations the next compilation must not make again.

import type { Heap } from "../../bridge/heap.ts";
import { Speculation } from "../compile/profile.ts";
import { fingerprintOf, readFeedback } from "./read-feedback.ts";
import type { HotProtos, Version } from "./units.ts";

/** Adds the reason of each frequent deoptimisation to the history of the proto that it came from. */
export function updateHistory(heap: Heap, hot: HotProtos, { placement, failures }: Version): void {
  const { guards, relocationTable } = placement.code;
  const fingerprints = relocationTable.feedback.map(({ fingerprint }) => fingerprint);
  const current = placement.protos.map((loaded) => fingerprintOf(readFeedback(heap, loaded)));
  const hasLearned = current.some((now, proto) =>
    now.some((print, pc) => print !== fingerprints[proto]![pc]),
  );
  const mostFailures = Math.max(...failures.values());

  for (const [guard, count] of failures) {
    if (count * 4 < mostFailures) continue;
    const { proto, pc, speculation, isHoisted } = guards[guard]!;
    const followsFeedback =
      speculation === Speculation.Feedback || speculation === Speculation.Fallback;
    // The interpreter has run the instruction since, and its new feedback covers the case.
    if (followsFeedback && current[proto]![pc] !== fingerprints[proto]![pc]) continue;

    const { history } = hot.getOrAdd(placement.protos[proto]!);
    const reason = isHoisted ? Speculation.Hoisting : speculation;
    // A guard may fail for what happened at another instruction, so new feedback anywhere excuses it once.
    if (followsFeedback && hasLearned && !(history.suspects[pc]! & reason))
      history.suspects[pc]! |= reason;
    else history.failures[pc]! |= reason;
  }
}
