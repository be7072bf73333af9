import { SeenBranch } from "../abi/feedback";
import { Instruction } from "../heap/objects/instruction";
import { vm } from "../heap/state";
import { Value } from "../heap/objects/value";

/**
 * A register or upvalue, given an operand that the loader has made a byte offset.
 * @inline
 */
export function at(base: Value, operand: u16): Value {
  return changetype<Value>(base.address + usize(operand));
}

/**
 * A register of the top frame, wherever the stack is now.
 * @inline
 */
export function register(operand: u16): Value {
  return at(vm.frame.base, operand);
}

/**
 * Records the position, before anything that may fail or call.
 * @inline
 */
export function enterSlowPath(pc: Instruction): void {
  vm.frame.pc = pc;
}

/**
 * Adds bits from `feedback.ts` to what the instruction has seen.
 * @inline
 */
export function note(pc: Instruction, seen: i32): void {
  pc.seen |= u8(seen);
}

/**
 * Where a conditional jump of `length` records goes, noting which way that is.
 * @inline
 */
export function branch(
  pc: Instruction,
  length: i32,
  isTaken: bool,
  operands: i32 = 0,
): Instruction {
  if (isTaken) {
    note(pc, SeenBranch.Taken | operands);
    return pc.target;
  }
  note(pc, SeenBranch.NotTaken | operands);
  return pc.plus(length);
}
