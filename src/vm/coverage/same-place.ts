// One function's code with counters and without has the same instructions in the same order, but for those that
// only pass control on. A frame can wait at none of those, except where one begins a loop.

import { jumpTarget, Op, type Instruction } from "../../decoder/index.ts";

const UNSTABLE: ReadonlySet<Op> = new Set([Op.Coverage, Op.Jump, Op.JumpWide, Op.Return]);

/**
 * The pc in `to` for a frame that is at `pc` in `from`; undefined if there is none. A frame that `isBetween` two
 * instructions has yet to begin the one at `pc`.
 */
export function samePlace(
  from: readonly Instruction[],
  to: readonly Instruction[],
  pc: number,
  isBetween: boolean,
): number | undefined {
  const [before, after] = [from.filter(isStable), to.filter(isStable)];
  if (before.length !== after.length) return undefined;
  // The counters at the start of a loop's turn are still to run.
  const edge = isBetween
    ? before.findIndex((some) => some.pc >= pc && jumpTarget(some) === pc)
    : -1;
  if (edge >= 0) return jumpTarget(after[edge]!);
  return after[before.findIndex((some) => some.pc === pc)]?.pc;
}

function isStable({ op }: Instruction): boolean {
  return !UNSTABLE.has(op);
}
