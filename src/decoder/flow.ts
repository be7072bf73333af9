// Where control goes in a proto's code, for the verifier, the loader and the JIT.

import type { Proto } from "./chunk.ts";
import { type Instruction, jumpTarget, readInstructions } from "./instruction.ts";
import { CaptureKind, Op } from "../abi/op.ts";
import { OPCODES } from "./opcodes.ts";
import { hasRegister, registerRange, type RegisterSet } from "./register-set.ts";

export const ALWAYS_JUMPS: ReadonlySet<Op> = new Set([
  Op.Jump,
  Op.JumpBack,
  Op.JumpWide,
  Op.LoadBoolean,
  Op.ForEachPrepare,
  Op.ForEachPreparePairs,
  Op.ForEachPrepareIpairs,
]);

export function isCall({ op }: Instruction): boolean {
  return op === Op.Call || op === Op.CallWithFeedback;
}

export function isIterationStart({ op }: Instruction): boolean {
  return (
    op === Op.ForEachPrepare || op === Op.ForEachPreparePairs || op === Op.ForEachPrepareIpairs
  );
}

/** A fast call is no branch here: it leads to the same place as its fallback. */
export function successorsOf(instruction: Instruction): number[] {
  if (instruction.op === Op.Return) return [];
  const target = OPCODES[instruction.op].c === "skip" ? undefined : jumpTarget(instruction);
  if (target === undefined) return [instruction.next];
  return ALWAYS_JUMPS.has(instruction.op) ? [target] : [instruction.next, target];
}

export function capturesReference({ op, a }: Instruction): boolean {
  return op === Op.Capture && a === CaptureKind.Reference;
}

/**
 * By pc, the registers that a closure may share through an open cell before the instruction. A set only
 * grows, so no instruction is visited more often than there are registers.
 */
export function findSharedRegisters(instructions: readonly Instruction[]): RegisterSet[] {
  const length = instructions.at(-1)?.next ?? 0;
  const byPc = Array.from<Instruction | undefined>({ length });
  const sets = Array.from<RegisterSet>({ length }).fill(0n);
  const pending: Instruction[] = [];
  for (let index = 0; index < instructions.length; index++) {
    const instruction = instructions[index]!;
    byPc[instruction.pc] = instruction;
    if (instruction.op === Op.Capture && capturesReference(instruction)) pending.push(instruction);
  }
  // The first capture goes first, so that straight code is passed over once.
  pending.reverse();
  for (let instruction; (instruction = pending.pop());) {
    let shared = sets[instruction.pc]!;
    if (capturesReference(instruction)) shared |= registerRange(instruction.b, 1);
    if (instruction.op === Op.CloseUpvalues) shared &= registerRange(0, instruction.a);
    const successors = successorsOf(instruction);
    for (let index = 0; index < successors.length; index++) {
      const pc = successors[index]!;
      // Code may end with a CLOSEUPVALS that nothing gets to.
      if (byPc[pc] === undefined) continue;
      const known = sets[pc]!;
      const grown = known === 0n ? shared : known | shared;
      if (grown === known) continue;
      sets[pc] = grown;
      pending.push(byPc[pc]);
    }
  }
  return sets;
}

const sharedCalls = new WeakMap<Proto, readonly Instruction[]>();
/** The opcode and operand A. */
const REFERENCE_CAPTURE = Op.Capture | (CaptureKind.Reference << 8);

/** Upstream's compiler writes one for `x = f()`, if closures share `x` and the inlined `f` ends in a call. */
export function callsInSharedRegisters(proto: Proto): readonly Instruction[] {
  if (!sharedCalls.has(proto)) {
    const mayCapture = proto.code.some((word) => (word & 0xffff) === REFERENCE_CAPTURE);
    const instructions = mayCapture ? readInstructions(proto.code) : [];
    const sets = findSharedRegisters(instructions);
    const isShared = ({ pc, a }: Instruction): boolean => hasRegister(sets[pc]!, a);
    sharedCalls.set(proto, instructions.filter(isCall).filter(isShared));
  }
  return sharedCalls.get(proto)!;
}

/** For the verifier, which finds the answer on its way. */
export function noteCallsInSharedRegisters(proto: Proto, calls: readonly Instruction[]): void {
  sharedCalls.set(proto, calls);
}
