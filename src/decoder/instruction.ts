import { AUX_FLAG, type Op } from "../abi/op.ts";
import { OPCODES } from "./opcodes.ts";

export { AUX_FLAG, AUX_OPERAND_MASK } from "../abi/op.ts";

/** One instruction, with every way of reading its words; `OPCODES` says which ones apply. */
export interface Instruction {
  readonly op: Op;
  /** The index of the instruction's first word. */
  readonly pc: number;
  /** The index of the following instruction. */
  readonly next: number;
  readonly a: number;
  readonly b: number;
  readonly c: number;
  readonly d: number;
  readonly e: number;
  /** Zero when the opcode has no second word. */
  readonly aux: number;
}

/** The opcode in an instruction's first word. */
export function opcodeOf(word: number): Op {
  return word & 0xff;
}

/** How many words the instruction that begins with this one has. */
export function instructionLength(word: number): number {
  return OPCODES[opcodeOf(word)].aux === undefined ? 1 : 2;
}

/** Reads the instruction at `pc`, whose opcode must be known. */
export function readInstruction(code: Uint32Array, pc: number): Instruction {
  const word = code[pc]!;
  const op = opcodeOf(word);
  const hasAux = OPCODES[op].aux !== undefined;
  return {
    op,
    pc,
    next: pc + (hasAux ? 2 : 1),
    a: (word >>> 8) & 0xff,
    b: (word >>> 16) & 0xff,
    c: word >>> 24,
    d: word >> 16,
    e: word >> 8,
    aux: hasAux ? code[pc + 1]! : 0,
  };
}

/** All the instructions of verified code, in order. */
export function readInstructions(code: Uint32Array): Instruction[] {
  const instructions: Instruction[] = [];
  for (let pc = 0; pc < code.length;) {
    const instruction = readInstruction(code, pc);
    instructions.push(instruction);
    pc = instruction.next;
  }
  return instructions;
}

/** Where the instruction's "jump" or "skip" operand leads, if it has one. */
export function jumpTarget(instruction: Instruction): number | undefined {
  const { c, d, e } = OPCODES[instruction.op];
  const origin = instruction.pc + 1;
  if (d === "jump") return origin + instruction.d;
  if (e === "jump") return origin + instruction.e;
  if (c === "jump" || c === "skip") return origin + instruction.c;
  return undefined;
}

/** The number of loop variables in FORGLOOP's AUX word. */
export function loopVariableCount(instruction: Instruction): number {
  return instruction.aux & ~AUX_FLAG;
}

/** The two registers of a "registerPair" operand. */
export function registerPair(operand: number): [number, number] {
  return [operand & 0xff, (operand >>> 8) & 0xff];
}

/** The number of entries that NEWTABLE reserves outside the array part. */
export function hashSize({ b }: Instruction): number {
  return b === 0 ? 0 : 2 ** (b - 1);
}
