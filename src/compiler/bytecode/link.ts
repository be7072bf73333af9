import { Op, opcodeOf } from "../../decoder/index.ts";
import { MAX_JUMP_DISTANCE } from "../limits.ts";
import type { Assembler, Jump } from "./assembler.ts";
import { fitsD, MAX_D_OPERAND, withD, wordE } from "./words.ts";

/** JUMP and JUMPX. */
const RELAY_WORDS = 2;
/** At worst every word is a jump that gains a relay, so a jump this short still fits afterwards. */
const SAFE_DISTANCE = Math.floor(MAX_D_OPERAND / (1 + RELAY_WORDS));

export interface LinkedCode {
  readonly words: readonly number[];
  readonly positions: readonly number[];
  /** Where a `pc` of the assembler's has ended up. */
  readonly relocate: (pc: number) => number;
}

const distance = (from: number, to: number): number => to - from - 1;

/** Fills in the distance of every jump. `tooFar` makes the error for the jump at a position. */
export function link(
  code: Assembler,
  shouldThread: boolean,
  tooFar: (position: number) => Error,
): LinkedCode {
  const { words, positions, jumps } = code;
  if (!jumps.every(({ pc, label }) => fitsD(distance(pc, label.pc)))) return relay(code, tooFar);
  for (const { pc, label } of jumps) words[pc] = withD(words[pc]!, distance(pc, label.pc));
  if (shouldThread) threadJumps(words, jumps);
  return { words, positions, relocate: (pc) => pc };
}

/** A jump to a JUMP goes straight to where that leads, and a JUMP to a RETURN becomes it. */
function threadJumps(words: number[], jumps: readonly Jump[]): void {
  // Every JUMP goes forward, so going backward finds each one's destination already settled.
  const destinations = new Map<number, number>();
  for (const { pc, label } of jumps.toReversed()) {
    if (opcodeOf(words[pc]!) !== Op.Jump) continue;
    destinations.set(pc, destinations.get(label.pc) ?? label.pc);
  }
  for (const { pc, label } of jumps) {
    const target = destinations.get(label.pc) ?? label.pc;
    if (destinations.has(pc) && opcodeOf(words[target]!) === Op.Return) words[pc] = words[target]!;
    else if (fitsD(distance(pc, target))) words[pc] = withD(words[pc]!, distance(pc, target));
  }
}

/**
 * Only JUMPX reaches far, and it has no condition. So a long jump is pointed at a JUMPX just
 * before itself, which code that runs into it steps over:
 *
 *     JUMP +1;  JUMPX target;  JUMPIF -2
 */
function relay(code: Assembler, tooFar: (position: number) => Error): LinkedCode {
  const isLong = ({ pc, label }: Jump): boolean => Math.abs(distance(pc, label.pc)) > SAFE_DISTANCE;
  const relayed = new Set(code.jumps.filter(isLong).map(({ pc }) => pc));

  const words: number[] = [];
  const positions: number[] = [];
  const newPcs = code.words.map((word, pc) => {
    const position = code.positions[pc]!;
    if (relayed.has(pc)) {
      words.push(withD(Op.Jump, 1), Op.JumpWide);
      positions.push(position, position);
    }
    positions.push(position);
    return words.push(word) - 1;
  });

  for (const jump of code.jumps) {
    const pc = newPcs[jump.pc]!;
    let target = newPcs[jump.label.pc]!;
    if (relayed.has(jump.pc)) {
      const wideDistance = distance(pc - 1, target);
      if (Math.abs(wideDistance) >= MAX_JUMP_DISTANCE) throw tooFar(positions[pc]!);
      words[pc - 1] = wordE(Op.JumpWide, wideDistance);
      target = pc - 1;
    }
    words[pc] = withD(words[pc]!, distance(pc, target));
  }
  return { words, positions, relocate: (pc) => newPcs[pc] ?? words.length };
}
