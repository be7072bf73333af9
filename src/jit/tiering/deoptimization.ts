// Works out, from the guards that failed, which speculations the next compilation must not make again.

import type { Heap } from "../../bridge/heap.ts";
import { OPCODES, readInstruction, type Instruction } from "../../decoder/index.ts";
import { Speculation } from "../compile/profile.ts";
import type { LoadedProto } from "../registry.ts";
import { forEachInSteps, type Work } from "../work.ts";
import { fingerprintOf, readFeedbackInSteps } from "./read-feedback.ts";
import type { History, HotProtos, Version } from "./units.ts";

/** A speculation that has failed at so many sites of one kind in a proto is given up at all of them. */
const FAILURES_OF_A_KIND = 2;
/** What costs so little to give up that one failure anywhere in the proto is enough. */
const CHEAP = Speculation.WholeArguments;

/** Adds the reason of each frequent deoptimisation to the history of the proto that it came from. */
export function* updateHistory(heap: Heap, hot: HotProtos, { placement, failures }: Version): Work {
  const { guards, relocationTable } = placement.code;
  const fingerprints = relocationTable.feedback.map(({ fingerprint }) => fingerprint);
  const current: Uint16Array[] = [];
  for (const loaded of placement.protos)
    current.push(yield* fingerprintOf(yield* readFeedbackInSteps(heap, loaded)));
  const hasLearned = current.some((now, proto) =>
    now.some((print, pc) => print !== fingerprints[proto]![pc]),
  );
  const mostFailures = Math.max(...failures.values());

  for (const [guard, count] of failures) {
    if (count * 4 < mostFailures) continue;
    yield;
    const { proto, pc, speculation, isHoisted } = guards[guard]!;
    const followsFeedback =
      speculation === Speculation.Feedback || speculation === Speculation.Fallback;
    // The interpreter has run the instruction since, and its new feedback covers the case.
    if (followsFeedback && current[proto]![pc] !== fingerprints[proto]![pc]) continue;

    const { history } = hot.getOrAdd(placement.protos[proto]!);
    const reason = isHoisted ? Speculation.Hoisting : speculation;
    // A guard may fail for what happened at another instruction, so new feedback anywhere excuses it once.
    if (followsFeedback && hasLearned && !(history.suspects[pc]! & reason)) {
      history.suspects[pc]! |= reason;
    } else {
      history.failures[pc]! |= reason;
      yield* generalise(placement.protos[proto]!, history, pc, reason);
    }
  }
}

/**
 * The interpreter learns of new types at every site in one run. But a guard hides those behind it, so of what
 * feedback does not explain each compilation would learn only one failure.
 */
function* generalise(
  loaded: LoadedProto,
  { failures }: History,
  pc: number,
  reason: Speculation,
): Work {
  const kind = kindOf(readInstruction(loaded.proto.code, pc));
  const alike: Instruction[] = [];
  yield* forEachInSteps(loaded.instructions, (site) => {
    if (reason & CHEAP || kindOf(site) === kind) alike.push(site);
  });
  const failed = alike.filter((site) => failures[site.pc]! & reason);
  if (!(reason & CHEAP) && failed.length < FAILURES_OF_A_KIND) return;
  for (const site of alike) failures[site.pc]! |= reason;
}

/** A fast call has its builtin for a kind, and any other instruction its opcode. */
function kindOf({ op, a }: Instruction): string {
  return OPCODES[op].a === "builtin" ? `builtin ${a}` : `${op}`;
}
