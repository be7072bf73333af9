// A debugger stops a script with traps (`debug/traps.ts`). A trap is one more form of an instruction's opcode,
// so a frame that is in the middle of that instruction goes on as ever. The dispatch loop has no case for it,
// and so comes to the slow path. The trap stays in place while the instruction runs, however that recurses.

import { Op, OperandKind } from "../abi/op";
import { reportTrap } from "../heap/host";
import {
  Instruction,
  INSTRUCTION_SIZE,
  OPERAND_KINDS,
  OperandKinds,
} from "../heap/objects/instruction";
import { Status } from "../abi/tags";
import { vm } from "../heap/state";
import { returnValues } from "./instructions/calls-and-returns";
import { stepIteration, stepRange } from "./instructions/loops";
import { branch, enterSlowPath, leaveWith, register } from "./instructions/operands";
import { isBackEdgeDue } from "./interrupt";
import { countCall } from "./observations";

/** An instruction of up to two words, and a jump. */
const DISPLACED = changetype<Instruction>(memory.data(3 * i32(INSTRUCTION_SIZE), 16));

/**
 * Tells the host, and then runs the instruction. Returns the next, or null if it is for `runSlowly` to run.
 * @noinline
 */
export function runTrap(pc: Instruction): Instruction | null {
  enterSlowPath(pc);
  const form = reportTrap();
  if (!pc.isTrapped) return pc;
  switch (i32(pc.op)) {
    case Op.Call:
      if (register(pc.a).isFunction) countCall(pc, register(pc.a).closure.code);
      return leaveWith(Status.Continue);
    case Op.Return:
      return returnValues(pc, vm.frame.base);
    case Op.JumpBack:
      return jumpBack(pc);
    case Op.ForNumberLoop:
      return stepRange(register(pc.a)) ? jumpBack(pc) : branch(pc, 1, false);
    case Op.ForEachLoop:
      return stepIteration(pc, vm.frame.base);
    case Op.Coverage:
      pc.countHit();
      return pc.plus(1);

    case Op.Nop:
    case Op.LoadNil:
    case Op.LoadBoolean:
    case Op.LoadNumber:
    case Op.LoadConstant:
    case Op.Move:
    case Op.SetUpvalue:
    case Op.CloseUpvalues:
    case Op.Not:
    case Op.And:
    case Op.Or:
    case Op.AndConstant:
    case Op.OrConstant:
    case Op.Jump:
    case Op.JumpIf:
    case Op.JumpIfNot:
    case Op.JumpIfNil:
    case Op.JumpIfBoolean:
    case Op.JumpIfNumber:
    case Op.JumpIfString:
      return displace(pc, form);
    default:
      return null;
  }
}

function jumpBack(edge: Instruction): Instruction {
  return isBackEdgeDue(edge, vm.frame.base) ? leaveWith(Status.Continue) : edge.target;
}

/** An instruction that can neither fail nor call has no slow path. A copy in its own form runs just as well. */
function displace(pc: Instruction, form: i32): Instruction {
  const kinds = changetype<OperandKinds>(OPERAND_KINDS + usize(pc.op) * offsetof<OperandKinds>());
  const length = kinds.aux == OperandKind.None ? 1 : 2;
  const distance = i32(pc.address - DISPLACED.address);
  memory.copy(DISPLACED.address, pc.address, usize(length) * INSTRUCTION_SIZE);
  DISPLACED.form = u8(form);
  if (kinds.c == OperandKind.Jump || kinds.d == OperandKind.Jump) DISPLACED.operand += distance;
  DISPLACED.plus(length).form = u8(Op.Jump);
  DISPLACED.plus(length).operand = distance;
  return DISPLACED;
}
