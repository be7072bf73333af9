// An instruction calls a metamethod just above its frame's registers, as `MetamethodSlot` lays out. So
// `finishInstruction` can do the rest from the frame alone, whether the call has simply returned, or was
// unwound, or was made by compiled code that has been left since.

import { Op, SHIFTED_CALL } from "../abi/op";
import { LOOP_CONTROL_REGISTERS, MetamethodSlot } from "../abi/tags";
import { runtimeError } from "../heap/errors";
import { Instruction } from "../heap/objects/instruction";
import { typeName } from "../heap/objects/metatables";
import { newTable } from "../heap/objects/table";
import { reserveSlots } from "../heap/objects/thread";
import { ABSENT, moveValuesDown, padWithNil, Value } from "../heap/objects/value";
import { vm } from "../heap/state";
import { jumpOnAnswer, takeAnswer } from "./instructions/comparison";
import { continueImport } from "./instructions/field-reads";
import { leaveWith, register } from "./instructions/operands";
import { continueConcat } from "./instructions/sequences";
import { callNested, endNestedCall } from "./nested-calls";
import { typeError } from "./type-errors";

/** `__newindex` takes the most. */
const MAX_OPERANDS = 3;

const numberNote = changetype<Value>(memory.data(16, 16));

/** @inline */
export function asNote(number: i32): Value {
  numberNote.setNumber(f64(number));
  return numberNote;
}

/** @inline */
export function metamethodSlot(slot: MetamethodSlot): Value {
  const frame = vm.frame;
  return frame.base.plus(frame.closure.proto.registerCount + slot);
}

/** Calls a metamethod for the top frame's instruction, and finishes that. Returns the next. */
export function runMetamethod(
  pc: Instruction,
  handler: Value,
  first: Value,
  second: Value | null,
  third: Value | null = null,
): Instruction {
  const count = callMetamethod(pc, ABSENT, handler, first, second, third);
  return count < 0 ? leaveWith(count) : finishInstruction(pc, count);
}

/** Returns a `Status`, or a count for `takeResult`. */
export function callMetamethod(
  pc: Instruction,
  note: Value,
  handler: Value,
  first: Value,
  second: Value | null,
  third: Value | null = null,
): i32 {
  // If this moves the stack, the operands can still be read where they were.
  const slots = reserveSlots(metamethodSlot(0), MetamethodSlot.Callee + 1 + MAX_OPERANDS);
  const top = slots.plus(MetamethodSlot.Top);
  if (vm.top.address <= slots.address) top.setNumber(f64(vm.top.slotsAbove(vm.frame.base)));
  else setOpenResultsAside(pc, top);
  slots.plus(MetamethodSlot.Note).set(note);
  const callee = slots.plus(MetamethodSlot.Callee);
  callee.set(handler);
  callee.plus(1).set(first);
  if (second) callee.plus(2).set(second);
  if (third) callee.plus(3).set(third);
  return callNested(callee, third ? 3 : second ? 2 : 1);
}

/** `vm.top` is beyond the registers, which end at `slot`. Unless it is stale, a table takes what is there. */
function setOpenResultsAside(pc: Instruction, slot: Value): void {
  if (!hasOpenResults(pc)) return slot.setNumber(0);
  const count = vm.top.slotsAbove(slot);
  const table = newTable(count, 0);
  moveValuesDown(table.array, slot, count);
  slot.setTable(table);
}

/** Only the instructions that fetch a function come between a multiple result and its consumer. */
function hasOpenResults(pc: Instruction): bool {
  while (true) {
    switch (i32(pc.op)) {
      case Op.GetImport:
      case Op.GetGlobal:
      case Op.GetField:
      case Op.NameCall:
        pc = pc.plus(2);
        continue;
      case Op.Nop:
      case Op.Move:
      case Op.GetUpvalue:
      case Op.CloseUpvalues:
      case Op.FastCall:
        pc = pc.plus(1);
        continue;
      case Op.Call:
      case SHIFTED_CALL:
      case Op.Return:
        return pc.b == 0;
      default:
        return pc.op == Op.SetList && pc.c == 0;
    }
  }
}

/**
 * Ends the call, and gives its first result.
 * @inline
 */
export function takeResult(count: i32): Value {
  endNestedCall();
  const result = metamethodSlot(MetamethodSlot.Callee);
  if (count == 0) result.setNil();
  return result;
}

/** After an instruction that fetches a function. It overwrites the call's slots. */
export function restoreTop(): void {
  const slot = metamethodSlot(MetamethodSlot.Top);
  if (slot.isNumber) {
    vm.top = vm.frame.base.plus(i32(slot.number));
    return;
  }
  const table = slot.table;
  const target = reserveSlots(slot, table.arraySize);
  moveValuesDown(target, table.array, table.arraySize);
  vm.top = target.plus(table.arraySize);
}

/** The rest of an instruction whose metamethod has given `count` results. Returns the next. */
export function finishInstruction(pc: Instruction, count: i32): Instruction {
  const op = i32(pc.op);
  switch (op) {
    case Op.JumpIfEqual:
    case Op.JumpIfLess:
    case Op.JumpIfLessEqual:
    case Op.JumpIfNotEqual:
    case Op.JumpIfNotLess:
    case Op.JumpIfNotLessEqual:
      return jumpOnAnswer(pc, takeAnswer(count));
    case Op.GetImport:
      return continueImport(pc, count);
    case Op.Concat:
      return continueConcat(pc, count);
  }
  const result = takeResult(count);
  switch (op) {
    case Op.SetTable:
    case Op.SetElement:
      return pc.plus(1);
    case Op.SetField:
    case Op.SetGlobal:
      return pc.plus(2);
    case Op.NameCall:
      register(pc.a).plus(1).set(metamethodSlot(MetamethodSlot.Note));
    // Falls through.
    case Op.GetField:
    case Op.GetGlobal:
      finishRead(pc, result);
      restoreTop();
      return pc.plus(2);
    case Op.ForEachPrepare:
      if (result.isNil) rejectResult(pc, result);
      padWithNil(result, count, LOOP_CONTROL_REGISTERS);
      moveValuesDown(register(pc.a), result, LOOP_CONTROL_REGISTERS);
      return pc.target;
    case Op.Length:
      if (!result.isNumber) rejectResult(pc, result);
  }
  register(pc.a).set(result);
  return pc.plus(1);
}

/** Ends any instruction that reads a key, with the value that it has found. Returns the next. */
export function finishRead(pc: Instruction, value: Value): Instruction {
  const op = pc.op;
  if (value.isNil && op == Op.NameCall) rejectResult(pc, register(pc.a).plus(1));
  register(pc.a).set(value);
  return pc.plus(op == Op.GetTable || op == Op.GetElement ? 1 : 2);
}

/** Fails for what a NAMECALL, `#` or FORGPREP has been given. The message names the type of `subject`. */
export function rejectResult(pc: Instruction, subject: Value): void {
  if (pc.op == Op.Length) runtimeError("'__len' must return a number");
  if (pc.op == Op.ForEachPrepare) typeError(subject, "attempt to call a %s value");
  runtimeError("attempt to call missing method '%s' of %s", pc.key, typeName(subject));
}
