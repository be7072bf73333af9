import { Op } from "../abi/op";
import { watchItems } from "../heap/clock";
import { Instruction } from "../heap/objects/instruction";
import { newShapeTable } from "../heap/objects/record";
import { vm } from "../heap/state";
import { Site } from "../abi/tags";
import { copyTable, newTable } from "../heap/objects/table";
import { reserveSlots } from "../heap/objects/thread";
import { moveValuesDown, padWithNil } from "../heap/objects/value";
import { getField, getImport, getTable, nameCall, setField, setList, setTable } from "./access";
import { arithmetic } from "./arithmetic";
import { copyClosure, createClosure } from "./closures";
import { compare } from "./comparison";
import { interruptAt } from "./interrupt";
import { prepareIteration } from "./loops";
import { branch, enterSlowPath, register } from "./operands";
import { tryBeginRecord } from "./records";
import { concat, length } from "./sequences";

/** Runs an instruction that has no fast path, or whose fast path gave up. Returns the next. */
export function runSlowly(pc: Instruction): Instruction {
  switch (i32(pc.op)) {
    case Op.GetImport:
      getImport(pc);
      return pc.plus(2);
    case Op.GetGlobal:
    case Op.GetField:
      getField(pc);
      return pc.plus(2);
    case Op.SetGlobal:
    case Op.SetField:
      setField(pc);
      return pc.plus(2);
    case Op.NameCall:
      nameCall(pc);
      return pc.plus(2);
    case Op.GetTable:
    case Op.GetElement:
      getTable(pc);
      return pc.plus(1);
    case Op.SetTable:
    case Op.SetElement:
      setTable(pc);
      return pc.plus(1);
    case Op.SetList:
      setList(pc);
      return pc.plus(2);
    case Op.GetVarargs:
      getVarargs(pc);
      return pc.plus(1);
    case Op.Length:
      length(pc);
      return pc.plus(1);

    case Op.NewTable:
      if (!beginsRecord(pc)) createTable(pc);
      return safepoint(pc.plus(2));
    case Op.CopyTable:
      if (!beginsRecord(pc)) register(pc.a).setTable(copyTable(pc.constant.table));
      return safepoint(pc.plus(1));
    case Op.NewRecordShape:
      enterSlowPath(pc);
      register(pc.a).setTable(newShapeTable(pc.constant.shapeTable.schema));
      return safepoint(pc.plus(2));
    case Op.NewClosure:
      return safepoint(pc.plus(1 + createClosure(pc)));
    case Op.CopyClosure:
      return safepoint(pc.plus(1 + copyClosure(pc)));
    case Op.Concat:
      concat(pc);
      return safepoint(pc.plus(1));

    case Op.JumpIfEqual:
    case Op.JumpIfLess:
    case Op.JumpIfLessEqual:
      return branch(pc, 2, compare(pc));
    case Op.JumpIfNotEqual:
    case Op.JumpIfNotLess:
    case Op.JumpIfNotLessEqual:
      return branch(pc, 2, !compare(pc));
    case Op.ForEachPrepare:
    case Op.ForEachPreparePairs:
    case Op.ForEachPrepareIpairs:
      prepareIteration(pc);
      return pc.target;

    default:
      arithmetic(pc);
      return pc.plus(1);
  }
}

/** @inline */
function beginsRecord(pc: Instruction): bool {
  return pc.c != 0 && tryBeginRecord(pc);
}

function createTable(pc: Instruction): void {
  enterSlowPath(pc);
  register(pc.a).setTable(newTable(pc.plus(1).operand, (1 << i32(pc.b)) >> 1));
}

export function getVarargs(pc: Instruction): void {
  enterSlowPath(pc);
  const available = vm.frame.count;
  const wanted = pc.b == 0 ? available : i32(pc.b) - 1;
  watchItems(wanted);
  const target = reserveSlots(register(pc.a), wanted);
  moveValuesDown(target, vm.frame.varargs, min(wanted, available));
  padWithNil(target, available, wanted);
  if (pc.b == 0) vm.top = target.plus(wanted);
}

/** @inline */
export function safepoint(next: Instruction): Instruction {
  if (vm.fuel < 0) interruptAt(next, Site.Other);
  return next;
}
