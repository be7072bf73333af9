// Verification establishes structure: every index is in range, and instructions that work together
// are found together. It does not follow values, so what a register holds is never promised.
// docs/bytecode.md lists the guarantees.
//
// A file is usually verified before the engine has optimised any of this. So the loops over every
// instruction use indices, which then cost much less than iterators, and make few calls.

import type { Proto } from "./chunk.ts";
import { MIN_VERSION } from "./format.ts";
import { type Instruction, opcodeOf, readInstruction } from "./instruction.ts";
import { type OpcodeInfo, OPCODES } from "./opcodes.ts";
import type { PartialChunk } from "./references.ts";
import { Subject } from "./verify-subject.ts";
import { checkCells } from "./verify-cells.ts";
import { checkFlow } from "./verify-flow.ts";
import { checkOperands } from "./verify-operands.ts";

/** Checks the code of the proto that comes next in `chunk`, found at `codeOffset` in its file. */
export function verifyCode(
  proto: Proto,
  chunk: PartialChunk,
  codeOffset: number,
  fileSize: number,
): void {
  const subject = new Subject(proto, chunk, codeOffset, fileSize);
  const instructions: Instruction[] = [];
  const { code } = proto;
  for (let pc = 0; pc < code.length;) {
    const info: OpcodeInfo | undefined = OPCODES[opcodeOf(code[pc]!)];
    if (!info || info.refusal !== undefined || info.since !== undefined) checkOpcode(subject, pc);
    const instruction = readInstruction(code, pc);
    if (instruction.next > code.length) subject.fail(instruction, "lacks its second word");
    checkOperands(subject, instruction);
    instructions.push(instruction);
    pc = instruction.next;
  }
  checkFlow(subject, instructions);
  checkCells(subject, instructions);
}

function checkOpcode(subject: Subject, pc: number): void {
  const op = opcodeOf(subject.proto.code[pc]!);
  if (!(op in OPCODES)) subject.failAt(pc, `unknown opcode ${op}`);
  const { since = MIN_VERSION, formerly, refusal } = OPCODES[op];
  const { version } = subject.chunk;
  if (refusal === undefined && version >= since) return;

  if (formerly !== undefined && version === MIN_VERSION) {
    subject.failAt(pc, `${formerly} was removed from Luau; compile the source again`);
  }
  subject.fail(
    { op, pc },
    refusal === undefined
      ? `needs bytecode version ${since}, but the file has version ${version}`
      : `is refused: ${refusal}`,
  );
}
