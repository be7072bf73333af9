// COVERAGE instructions fall into chains: code that has come to one of a chain has come through all before it.
// So compiled code counts a whole stretch at once. Besides its own hits, each instruction has a second counter,
// whose value holds for it and for all before it in its chain.

import { Op } from "../abi/op.ts";
import { jumpTarget, opcodeOf, readInstructions, type Instruction } from "./instruction.ts";
import { OPCODES } from "./opcodes.ts";

/** The second counter is the instruction's first 64 bits, without this many at the low end. */
export const CHAIN_COUNTER_SHIFT = 16n;

/** By the pc of each COVERAGE, in order: that of the one before it in its chain, if any. */
export function chainsOf(instructions: readonly Instruction[]): Map<number, number | undefined> {
  const targets = new Set(
    instructions.filter(({ op }) => OPCODES[op].c !== "skip").map(jumpTarget),
  );
  const chains = new Map<number, number | undefined>();
  let previous: number | undefined;
  for (const { op, pc } of instructions) {
    if (targets.has(pc)) previous = undefined;
    if (op !== Op.Coverage) continue;
    chains.set(pc, previous);
    previous = pc;
  }
  return chains;
}

/** The words of some code, apart from those that only count. */
export function sizeWithoutCoverage(code: Uint32Array): number {
  // Where there are any, one is first, or follows PREPVARARGS.
  if (opcodeOf(code[0]!) !== Op.Coverage && opcodeOf(code[1] ?? 0) !== Op.Coverage)
    return code.length;
  return code.length - readInstructions(code).filter(({ op }) => op === Op.Coverage).length;
}
