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
import { moveValuesDown, padWithNil, Value } from "../heap/objects/value";
import { vm } from "../heap/state";
import { answerIn, jumpOnAnswer } from "./instructions/comparison";
import { continueImport } from "./instructions/field-reads";
import { leaveWith, register } from "./instructions/operands";
import { continueConcat, finishLength } from "./instructions/sequences";
import { callNested, endNestedCall } from "./nested-calls";
import { typeError } from "./type-errors";

/** `__newindex` takes the most. */
export const MAX_OPERANDS = 3;

/** @inline */
function slotsAfterRegisters(): Value {
  const frame = vm.frame;
  return frame.base.plus(frame.closure.proto.registerCount);
}

/**
 * Makes room for a call. Returns where its callee is to be. If this moves the stack, the operands can still be
 * read where they were.
 * @inline
 */
export function placeCallee(): Value {
  return reserveSlots(slotsAfterRegisters().plus(MetamethodSlot.Callee), 1 + MAX_OPERANDS);
}

/**
 * Given the callee's slot, which is also that of the result.
 * @inline
 */
export function noteOf(callee: Value): Value {
  return callee.plus(MetamethodSlot.Note - MetamethodSlot.Callee);
}

/** @inline */
function topOf(callee: Value): Value {
  return callee.plus(MetamethodSlot.Top - MetamethodSlot.Callee);
}

/**
 * Calls a metamethod for the top frame's instruction. Gives its result; or null, if the instruction is to
 * return `LEAVE`.
 * @inline
 */
export function callMetamethod(
  callee: Value,
  handler: Value,
  first: Value,
  second: Value,
): Value | null {
  callee.set(handler);
  callee.plus(1).set(first);
  callee.plus(2).set(second);
  return makeCall(callee, 2);
}

/** The same for a call that has been laid out. */
export function makeCall(callee: Value, argumentCount: i32): Value | null {
  const offset = callee.slotsAbove(vm.frame.base);
  const count = callNested(callee, argumentCount);
  if (count >= 0) return takeResults(vm.frame.base.plus(offset), count, 1);
  leaveWith(count);
  return null;
}

/** @inline */
function takeResults(results: Value, count: i32, wanted: i32): Value {
  endNestedCall();
  padWithNil(results, count, wanted);
  return results;
}

/** Calls `__iter`, and finishes the FORGPREP. */
export function callIterate(pc: Instruction, handler: Value, subject: Value): Instruction {
  const callee = placeCallee();
  callee.set(handler);
  callee.plus(1).set(subject);
  const count = callNested(callee, 1);
  return count < 0 ? leaveWith(count) : finishInstruction(pc, count);
}

/**
 * For an instruction that may be fetching a function while results are open, before it lays its call out.
 * @inline
 */
export function saveTop(pc: Instruction, callee: Value): void {
  const slot = topOf(callee);
  if (vm.top.address <= slot.address) slot.setInteger(vm.top.slotsAbove(vm.frame.base));
  else setOpenResultsAside(pc, slot);
}

/**
 * Afterwards. It overwrites the call's slots.
 * @inline
 */
export function restoreTop(result: Value): void {
  const slot = topOf(result);
  if (slot.isInteger) vm.top = vm.frame.base.plus(i32(slot.integer));
  else restoreOpenResults(slot);
}

/** `vm.top` is beyond the registers, which end at `slot`. Unless it is stale, a table takes what is there. */
function setOpenResultsAside(pc: Instruction, slot: Value): void {
  if (!consumerOfOpenResults(pc)) return slot.setInteger(0);
  const count = vm.top.slotsAbove(slot);
  const table = newTable(count, 0);
  moveValuesDown(table.array, slot, count);
  slot.setTable(table);
}

function restoreOpenResults(slot: Value): void {
  const table = slot.table;
  const target = reserveSlots(slot, table.arraySize);
  moveValuesDown(target, table.array, table.arraySize);
  vm.top = target.plus(table.arraySize);
}

/** Only the instructions that fetch a function come between a multiple result and its consumer. */
export function consumerOfOpenResults(pc: Instruction): Instruction | null {
  while (true) {
    switch (i32(pc.op)) {
      case Op.GetImport:
      case Op.GetGlobal:
      case Op.GetField:
      case Op.NameCall:
        pc = pc.plus(2);
        continue;
      case Op.Nop:
      case Op.Coverage:
      case Op.Move:
      case Op.GetUpvalue:
      case Op.CloseUpvalues:
      case Op.FastCall:
        pc = pc.plus(1);
        continue;
      case Op.Call:
      case SHIFTED_CALL:
      case Op.Return:
        return pc.b == 0 ? pc : null;
      default:
        return pc.op == Op.SetList && pc.c == 0 ? pc : null;
    }
  }
}

/** The rest of an instruction whose metamethod has given `count` results. Returns the next. */
export function finishInstruction(pc: Instruction, count: i32): Instruction {
  const wanted = pc.op == Op.ForEachPrepare ? LOOP_CONTROL_REGISTERS : 1;
  const result = takeResults(slotsAfterRegisters().plus(MetamethodSlot.Callee), count, wanted);
  switch (i32(pc.op)) {
    case Op.JumpIfEqual:
    case Op.JumpIfLess:
    case Op.JumpIfLessEqual:
    case Op.JumpIfNotEqual:
    case Op.JumpIfNotLess:
    case Op.JumpIfNotLessEqual:
      return jumpOnAnswer(pc, answerIn(result));
    case Op.GetImport:
      return continueImport(pc, result);
    case Op.Concat:
      return continueConcat(pc, result);
    case Op.Length:
      return finishLength(pc, result);
    case Op.SetTable:
    case Op.SetElement:
      return pc.plus(1);
    case Op.SetField:
    case Op.SetGlobal:
      return pc.plus(2);
    case Op.NameCall:
    case Op.GetField:
    case Op.GetGlobal:
      return finishIndex(pc, result);
    case Op.ForEachPrepare:
      if (result.isNil) rejectResult(pc, result);
      moveValuesDown(register(pc.a), result, LOOP_CONTROL_REGISTERS);
      return pc.target;
    default:
      register(pc.a).set(result);
      return pc.plus(1);
  }
}

/** @inline */
export function hasConstantKey(pc: Instruction): bool {
  const op = pc.op;
  return op != Op.GetTable && op != Op.GetElement && op != Op.SetTable && op != Op.SetElement;
}

/**
 * Ends any instruction that reads a key, with what `__index` has returned. Returns the next.
 * @inline
 */
export function finishIndex(pc: Instruction, result: Value): Instruction {
  if (pc.op == Op.NameCall) register(pc.a).plus(1).set(noteOf(result));
  const next = finishRead(pc, result);
  if (hasConstantKey(pc)) restoreTop(result);
  return next;
}

/**
 * The same with a value that it has found without a call.
 * @inline
 */
export function finishRead(pc: Instruction, value: Value): Instruction {
  if (value.isNil && pc.op == Op.NameCall) rejectResult(pc, register(pc.a).plus(1));
  register(pc.a).set(value);
  return pc.plus(hasConstantKey(pc) ? 2 : 1);
}

/** Fails for what a NAMECALL, `#` or FORGPREP has been given. The message names the type of `subject`. */
export function rejectResult(pc: Instruction, subject: Value): void {
  if (pc.op == Op.Length) runtimeError("'__len' must return a number");
  if (pc.op == Op.ForEachPrepare) typeError(subject, "attempt to call a %s value");
  runtimeError("attempt to call missing method '%s' of %s", pc.key, typeName(subject));
}
