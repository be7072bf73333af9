import { SeenBranch } from "../../abi/feedback";
import { Closure } from "../../heap/objects/closure";
import { Instruction, INSTRUCTION_SIZE } from "../../heap/objects/instruction";
import { Table } from "../../heap/objects/table";
import { vm } from "../../heap/state";
import { Value } from "../../heap/objects/value";
import { Form } from "./forms";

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

/** @inline */
export function closureOf(base: Value): Closure {
  return base.plus(-1).closure;
}

/** @inline */
export function environmentOf(base: Value): Table {
  return closureOf(base).environment;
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
 * Where a conditional jump of `length` words goes, noting which way that is.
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

export const LEAVE = changetype<Instruction>(memory.data(i32(INSTRUCTION_SIZE), 16));

/**
 * As the next instruction, this makes the dispatch loop return a result count or a `Status`.
 * @inline
 */
export function leaveWith(status: i32): Instruction {
  LEAVE.form = u8(Form.Leave);
  LEAVE.operand = status;
  return LEAVE;
}
