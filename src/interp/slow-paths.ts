import { Op, SHIFTED_CALL } from "../abi/op";
import { Instruction } from "../heap/objects/instruction";
import { vm } from "../heap/state";
import { arithmetic } from "./instructions/arithmetic";
import { getVarargs, shiftedCall } from "./instructions/calls-and-returns";
import { copyClosure, createClosure, getUpvalue } from "./instructions/closures";
import { compare, jumpOnAnswer } from "./instructions/comparison";
import { createFromTemplate, createShapeTable, createTable } from "./instructions/constructors";
import { getTable, setList, setTable } from "./instructions/elements";
import { fastCall } from "./instructions/fast-calls";
import { getField, getImport, nameCall } from "./instructions/field-reads";
import { setField } from "./instructions/field-writes";
import { prepareIteration, prepareRange } from "./instructions/loops";
import { concat, length } from "./instructions/sequences";
import { runTrap } from "./traps";

/** Runs an instruction of the top frame that has no fast path, or whose own gave up. Returns the next. */
export function runSlowly(pc: Instruction): Instruction {
  if (pc.isTrapped) {
    const next = runTrap(pc);
    if (next) return next;
  }
  const base = vm.frame.base;
  switch (i32(pc.op)) {
    case Op.GetUpvalue:
      return getUpvalue(pc, base);
    case Op.GetImport:
      return getImport(pc);
    case Op.GetGlobal:
    case Op.GetField:
      return getField(pc);
    case Op.SetGlobal:
    case Op.SetField:
      return setField(pc);
    case Op.NameCall:
      return nameCall(pc);
    case Op.GetTable:
    case Op.GetElement:
      return getTable(pc, base);
    case Op.SetTable:
    case Op.SetElement:
      return setTable(pc, base);
    case Op.SetList:
      return setList(pc, base);
    case Op.Length:
      return length(pc);
    case Op.Concat:
      return concat(pc);

    case Op.NewTable:
      return createTable(pc, base);
    case Op.CopyTable:
      return createFromTemplate(pc, base);
    case Op.NewRecordShape:
      return createShapeTable(pc, base);
    case Op.NewClosure:
      return createClosure(pc, base);
    case Op.CopyClosure:
      return copyClosure(pc, base);

    case Op.JumpIfEqual:
    case Op.JumpIfLess:
    case Op.JumpIfLessEqual:
    case Op.JumpIfNotEqual:
    case Op.JumpIfNotLess:
    case Op.JumpIfNotLessEqual:
      return jumpOnAnswer(pc, compare(pc));
    case Op.ForNumberPrepare:
      return prepareRange(pc);
    case Op.ForEachPrepare:
    case Op.ForEachPreparePairs:
    case Op.ForEachPrepareIpairs:
      return prepareIteration(pc, base);

    case Op.FastCall:
    case Op.FastCall1:
    case Op.FastCall2:
    case Op.FastCall3:
      return fastCall(pc, base);
    case SHIFTED_CALL:
      return shiftedCall(pc);
    case Op.GetVarargs:
      return getVarargs(pc);

    default:
      return arithmetic(pc);
  }
}
