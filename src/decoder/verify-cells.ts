// A register that is captured by reference stays shared until CLOSEUPVALS. If its slot passed to another
// frame before then, the closure could replace that frame's function, or a builtin's checked arguments.

import {
  capturesReference,
  findSharedRegisters,
  isCall,
  noteCallsInSharedRegisters,
} from "./flow.ts";
import type { Instruction } from "./instruction.ts";
import { Op } from "../abi/op.ts";
import { hasRegister } from "./register-set.ts";
import { LOOP_STATE_REGISTERS } from "../abi/bytecode.ts";
import type { Subject } from "./verify-subject.ts";

/** For code whose jumps have been checked. */
export function checkCells(subject: Subject, instructions: readonly Instruction[]): void {
  const calls: Instruction[] = [];
  const sets = instructions.some(capturesReference) ? findSharedRegisters(instructions) : undefined;
  for (let index = 0; sets && index < instructions.length; index++) {
    const instruction = instructions[index]!;
    const shared = sets[instruction.pc]!;
    if (shared === 0n) continue;
    if (isCall(instruction) && hasRegister(shared, instruction.a)) calls.push(instruction);
    let register = firstSlotGivenUp(instruction);
    if (register === undefined || shared >> BigInt(register) === 0n) continue;
    while (!hasRegister(shared, register)) register++;
    subject.fail(instruction, `gives up R${register}, which a closure may still share`);
  }
  noteCallsInSharedRegisters(subject.proto, calls);
}

function firstSlotGivenUp(instruction: Instruction): number | undefined {
  const { op, a } = instruction;
  // The loader deals with the function's own register: see `callsInSharedRegisters`.
  if (isCall(instruction)) return a + 1;
  // It calls `__iter` in the generator's place.
  if (op === Op.ForEachPrepare) return a;
  if (op === Op.ForEachLoop) return a + LOOP_STATE_REGISTERS;
  return op === Op.Return ? 0 : undefined;
}
