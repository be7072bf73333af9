// The reference interpreter. `dispatch` has each opcode's fast path; what that cannot do goes to
// `runSlowly`, which names one function for each. A call is a call on the host stack too, so one
// activation of `dispatch` runs one frame.

import { Op, SHIFTED_CALL } from "../abi/op";
import { MANY_ITEMS } from "../heap/clock";
import { Cell, closeCells } from "../heap/objects/closure";
import { SeenBranch, SeenCall, SeenUpvalue } from "../abi/feedback";
import { Instruction } from "../heap/objects/instruction";
import { valueBarrier } from "../heap/gc/marking";
import { vm } from "../heap/state";
import { toIndex } from "../heap/objects/table";
import { DECLINED, Metamethod, Status, Tag } from "../abi/tags";
import { reserveSlots } from "../heap/objects/thread";
import { moveValuesDown, moveValuesUp, padWithNil, Value } from "../heap/objects/value";
import { cachedField, tryGetElement, trySetCachedField, trySetElement, write } from "./access";
import { tryArithmetic, tryWithConstant } from "./arithmetic";
import { calleeSlot, callValue, returnMany } from "./calls";
import { haveIdentityOnly } from "./comparison";
import { fastCall } from "./fast-calls";
import { crossBackEdge } from "./interrupt";
import {
  acceptGenerated,
  coerceRange,
  isInRange,
  isWalkingTable,
  noteRange,
  prepareGeneratorCall,
  tryNextElement,
  walkTable,
} from "./loops";
import { countCall } from "./observations";
import { at, branch, enterSlowPath, note, register } from "./operands";
import { cachedMethod, isCachedRecord } from "./record-access";
import { tryBeginRecordAgain, tryConstruct } from "./records";
import { runSlowly, safepoint } from "./slow-paths";

/**
 * Runs the top frame from its `pc` until it returns. Gives its result count or a `Status`.
 *
 * `dispatch` comes back here for each back edge that is due. That lets the engine replace it with its
 * optimised code, and keeps it off the host stack while a compiled loop runs.
 * @inline
 */
export function interpret(): i32 {
  let status: i32;
  do {
    status = dispatch();
    if (status == Status.Continue) status = crossBackEdge(vm.frame.pc);
  } while (status == Status.Continue);
  return status;
}

function dispatch(): i32 {
  let pc = vm.frame.pc;
  let base = vm.frame.base;
  while (true) {
    const a = at(base, pc.a);
    switch (i32(pc.op)) {
      case Op.Nop:
        pc = pc.plus(1);
        continue;
      case Op.LoadNil:
        a.setNil();
        pc = pc.plus(1);
        continue;
      case Op.LoadBoolean:
        a.setBoolean(pc.b != 0);
        pc = pc.target;
        continue;
      case Op.LoadNumber:
        a.setNumber(f64(pc.operand));
        pc = pc.plus(1);
        continue;
      case Op.LoadConstant:
        a.set(pc.constant);
        pc = pc.plus(1);
        continue;
      case Op.Move:
        a.set(at(base, pc.b));
        pc = pc.plus(1);
        continue;

      case Op.GetUpvalue: {
        const upvalue = at(base.plus(-1).closure.upvalues, pc.b);
        if (upvalue.tag == Tag.Cell) {
          note(pc, SeenUpvalue.Shared);
          a.set(changetype<Cell>(upvalue.object).location);
        } else {
          note(pc, SeenUpvalue.Copied);
          a.set(upvalue);
        }
        pc = pc.plus(1);
        continue;
      }
      case Op.SetUpvalue: {
        const upvalue = at(base.plus(-1).closure.upvalues, pc.b);
        // No compiler assigns to an upvalue that it captured by value.
        if (upvalue.tag == Tag.Cell) {
          changetype<Cell>(upvalue.object).location.set(a);
          valueBarrier(upvalue.object, a);
        }
        pc = pc.plus(1);
        continue;
      }
      case Op.CloseUpvalues:
        closeCells(a);
        pc = pc.plus(1);
        continue;

      case Op.GetImport:
        if (pc.constant.isNil || !base.plus(-1).closure.environment.isSafeEnvironment) break;
        a.set(pc.constant);
        pc = pc.plus(2);
        continue;
      case Op.GetGlobal: {
        const field = cachedField(base.plus(-1).closure.environment, pc.fieldCache);
        if (field.isNil) break;
        a.set(field);
        pc = pc.plus(2);
        continue;
      }
      case Op.SetGlobal:
        if (!trySetCachedField(pc, base.plus(-1).closure.environment, a)) break;
        pc = pc.plus(2);
        continue;
      case Op.GetField: {
        const receiver = at(base, pc.b);
        let field: Value;
        if (receiver.isTable) {
          field = cachedField(receiver.table, pc.fieldCache);
          if (field.isNil) break;
        } else {
          if (!isCachedRecord(receiver, pc.fieldCache)) break;
          field = receiver.record.fieldAt(pc.fieldCache.offset);
        }
        a.set(field);
        pc = pc.plus(2);
        continue;
      }
      case Op.SetField: {
        const receiver = at(base, pc.b);
        if (receiver.isTable) {
          if (!trySetCachedField(pc, receiver.table, a)) break;
        } else {
          if (!isCachedRecord(receiver, pc.fieldCache)) break;
          write(pc, receiver.record, receiver.record.fieldAt(pc.fieldCache.offset), a);
        }
        pc = pc.plus(2);
        continue;
      }
      case Op.NameCall: {
        const receiver = at(base, pc.b);
        const method = receiver.isTable
          ? cachedField(receiver.table, pc.fieldCache)
          : cachedMethod(receiver, pc.fieldCache);
        if (method.isNil) break;
        a.plus(1).set(receiver);
        a.set(method);
        pc = pc.plus(2);
        continue;
      }
      case Op.CopyTable:
        if (!tryBeginRecordAgain(pc, a)) break;
        pc = safepoint(pc.plus(1));
        base = vm.frame.base;
        continue;
      case Op.GetTable: {
        const key = at(base, pc.c);
        if (!key.isNumber || !tryGetElement(pc, a, at(base, pc.b), toIndex(key.number))) break;
        pc = pc.plus(1);
        continue;
      }
      case Op.SetTable: {
        const key = at(base, pc.c);
        if (!key.isNumber || !trySetElement(pc, a, at(base, pc.b), toIndex(key.number))) break;
        pc = pc.plus(1);
        continue;
      }
      case Op.GetElement:
        if (!tryGetElement(pc, a, at(base, pc.b), i32(pc.c) + 1)) break;
        pc = pc.plus(1);
        continue;
      case Op.SetElement:
        if (!trySetElement(pc, a, at(base, pc.b), i32(pc.c) + 1)) break;
        pc = pc.plus(1);
        continue;

      case Op.Add:
        if (!tryArithmetic(Metamethod.Add, a, at(base, pc.b), at(base, pc.c))) break;
        pc = pc.plus(1);
        continue;
      case Op.Subtract:
        if (!tryArithmetic(Metamethod.Subtract, a, at(base, pc.b), at(base, pc.c))) break;
        pc = pc.plus(1);
        continue;
      case Op.Multiply:
        if (!tryArithmetic(Metamethod.Multiply, a, at(base, pc.b), at(base, pc.c))) break;
        pc = pc.plus(1);
        continue;
      case Op.Divide:
        if (!tryArithmetic(Metamethod.Divide, a, at(base, pc.b), at(base, pc.c))) break;
        pc = pc.plus(1);
        continue;
      case Op.FloorDivide:
        if (!tryArithmetic(Metamethod.FloorDivide, a, at(base, pc.b), at(base, pc.c))) break;
        pc = pc.plus(1);
        continue;
      case Op.Modulo:
        if (!tryArithmetic(Metamethod.Modulo, a, at(base, pc.b), at(base, pc.c))) break;
        pc = pc.plus(1);
        continue;
      case Op.Power:
        if (!tryArithmetic(Metamethod.Power, a, at(base, pc.b), at(base, pc.c))) break;
        pc = pc.plus(1);
        continue;
      case Op.AddConstant:
        if (!tryWithConstant(Metamethod.Add, a, at(base, pc.b), pc)) break;
        pc = pc.plus(1);
        continue;
      case Op.SubtractConstant:
        if (!tryWithConstant(Metamethod.Subtract, a, at(base, pc.b), pc)) break;
        pc = pc.plus(1);
        continue;
      case Op.MultiplyConstant:
        if (!tryWithConstant(Metamethod.Multiply, a, at(base, pc.b), pc)) break;
        pc = pc.plus(1);
        continue;
      case Op.DivideConstant:
        if (!tryWithConstant(Metamethod.Divide, a, at(base, pc.b), pc)) break;
        pc = pc.plus(1);
        continue;
      case Op.FloorDivideConstant:
        if (!tryWithConstant(Metamethod.FloorDivide, a, at(base, pc.b), pc)) break;
        pc = pc.plus(1);
        continue;
      case Op.ModuloConstant:
        if (!tryWithConstant(Metamethod.Modulo, a, at(base, pc.b), pc)) break;
        pc = pc.plus(1);
        continue;
      case Op.PowerConstant:
        if (!tryWithConstant(Metamethod.Power, a, at(base, pc.b), pc)) break;
        pc = pc.plus(1);
        continue;
      case Op.ConstantSubtract:
        if (!tryArithmetic(Metamethod.Subtract, a, pc.constant, at(base, pc.c))) break;
        pc = pc.plus(1);
        continue;
      case Op.ConstantDivide:
        if (!tryArithmetic(Metamethod.Divide, a, pc.constant, at(base, pc.c))) break;
        pc = pc.plus(1);
        continue;
      case Op.Negate:
        if (!at(base, pc.b).isNumber) break;
        a.setNumber(-at(base, pc.b).number);
        pc = pc.plus(1);
        continue;

      case Op.Not:
        a.setBoolean(!at(base, pc.b).isTruthy);
        pc = pc.plus(1);
        continue;
      case Op.And:
        a.set(at(base, at(base, pc.b).isTruthy ? pc.c : pc.b));
        pc = pc.plus(1);
        continue;
      case Op.Or:
        a.set(at(base, at(base, pc.b).isTruthy ? pc.b : pc.c));
        pc = pc.plus(1);
        continue;
      case Op.AndConstant:
        a.set(at(base, pc.b).isTruthy ? pc.constant : at(base, pc.b));
        pc = pc.plus(1);
        continue;
      case Op.OrConstant:
        a.set(at(base, pc.b).isTruthy ? at(base, pc.b) : pc.constant);
        pc = pc.plus(1);
        continue;

      case Op.Jump:
        pc = pc.target;
        continue;
      case Op.JumpBack:
        if (isBackEdgeDue(pc, base)) return stopAt(pc);
        pc = pc.target;
        continue;
      case Op.JumpIf:
        pc = branch(pc, 1, a.isTruthy);
        continue;
      case Op.JumpIfNot:
        pc = branch(pc, 1, !a.isTruthy);
        continue;
      case Op.JumpIfEqual:
      case Op.JumpIfNotEqual: {
        const other = at(base, pc.plus(1).a);
        const jumpsIfEqual = pc.op == Op.JumpIfEqual;
        if (a.isNumber && other.isNumber) {
          pc = branch(pc, 2, (a.number == other.number) == jumpsIfEqual, SeenBranch.Numbers);
          continue;
        }
        if (!haveIdentityOnly(a, other)) break;
        const isEqual = a.tag == other.tag && a.payload == other.payload;
        pc = branch(pc, 2, isEqual == jumpsIfEqual, SeenBranch.Plain);
        continue;
      }
      case Op.JumpIfLess: {
        const other = at(base, pc.plus(1).a);
        if (!a.isNumber || !other.isNumber) break;
        pc = branch(pc, 2, a.number < other.number, SeenBranch.Numbers);
        continue;
      }
      case Op.JumpIfLessEqual: {
        const other = at(base, pc.plus(1).a);
        if (!a.isNumber || !other.isNumber) break;
        pc = branch(pc, 2, a.number <= other.number, SeenBranch.Numbers);
        continue;
      }
      case Op.JumpIfNotLess: {
        const other = at(base, pc.plus(1).a);
        if (!a.isNumber || !other.isNumber) break;
        pc = branch(pc, 2, !(a.number < other.number), SeenBranch.Numbers);
        continue;
      }
      case Op.JumpIfNotLessEqual: {
        const other = at(base, pc.plus(1).a);
        if (!a.isNumber || !other.isNumber) break;
        pc = branch(pc, 2, !(a.number <= other.number), SeenBranch.Numbers);
        continue;
      }
      case Op.JumpIfNil:
        pc = branch(pc, 2, a.isNil != isInverted(pc));
        continue;
      case Op.JumpIfBoolean:
        pc = branch(pc, 2, (a.tag == Tag.False + i32(pc.plus(1).a & 1)) != isInverted(pc));
        continue;
      case Op.JumpIfNumber: {
        const isEqual = a.isNumber && a.number == pc.constant.number;
        pc = branch(
          pc,
          2,
          isEqual != isInverted(pc),
          a.isNumber ? SeenBranch.Numbers : SeenBranch.Plain,
        );
        continue;
      }
      case Op.JumpIfString:
        pc = branch(pc, 2, (a.isString && a.string == pc.key) != isInverted(pc));
        continue;

      case Op.ForNumberPrepare:
        if (!a.isNumber || !a.plus(1).isNumber || !a.plus(2).isNumber) coerceRange(pc);
        noteRange(pc, a.plus(2).number, a.number, a.plus(1).number);
        pc = branch(pc, 1, !isInRange(a.plus(2).number, a.number, a.plus(1).number));
        continue;
      case Op.ForNumberLoop: {
        const step = a.plus(1).number;
        const index = a.plus(2).number + step;
        a.plus(2).setNumber(index);
        if (!isInRange(index, a.number, step)) {
          pc = branch(pc, 1, false);
          continue;
        }
        if (isBackEdgeDue(pc, base)) return stopAt(pc);
        pc = pc.target;
        continue;
      }
      case Op.ForEachLoop: {
        let hasNext: bool;
        if (isWalkingTable(a)) {
          hasNext = tryNextElement(pc, a) || walkTable(pc, a);
        } else {
          const count = callValue(prepareGeneratorCall(pc, a), 2);
          if (count < 0) return count;
          base = vm.frame.base;
          hasNext = acceptGenerated(pc, count);
        }
        if (hasNext && isBackEdgeDue(pc, base)) return stopAt(pc);
        pc = branch(pc, 2, hasNext);
        continue;
      }

      case Op.Call: {
        enterSlowPath(pc);
        const argumentCount = pc.b == 0 ? vm.top.slotsAbove(a) - 1 : i32(pc.b) - 1;
        if (a.isFunction) {
          countCall(pc, a.closure.code);
        } else if (tryConstruct(pc, a, argumentCount)) {
          pc = acceptResults(pc, base, 1);
          continue;
        }
        const count = callValue(a, argumentCount);
        if (count < 0) return count;
        base = vm.frame.base;
        pc = acceptResults(pc, base, count);
        continue;
      }
      case SHIFTED_CALL: {
        const count = beginShiftedCall(pc);
        if (count < 0) return count;
        base = vm.frame.base;
        pc = finishShiftedCall(pc, count);
        continue;
      }
      case Op.FastCall:
      case Op.FastCall1:
      case Op.FastCall2:
      case Op.FastCall2Constant:
      case Op.FastCall3: {
        const count = fastCall(pc, base);
        if (count != DECLINED) pc = acceptResults(pc.target, base, count);
        else pc = pc.plus(pc.op == Op.FastCall || pc.op == Op.FastCall1 ? 1 : 2);
        continue;
      }
      case Op.Return: {
        const count = pc.b == 0 ? vm.top.slotsAbove(a) : i32(pc.b) - 1;
        const frame = vm.frame;
        const target = calleeSlot(frame, base.plus(-1).closure.proto);
        if (count >= MANY_ITEMS) return returnMany(target, count);
        moveValuesDown(target, a, count);
        vm.frame = frame.plus(-1);
        return count;
      }
    }
    pc = runSlowly(pc);
    base = vm.frame.base;
  }
}

/**
 * Completes the call that the top frame was making when it was unwound. Returns whether that has taken
 * it over a back edge.
 */
export function completeCall(count: i32): bool {
  const frame = vm.frame;
  const pc = frame.pc;
  if (pc.op == Op.Call) {
    frame.pc = acceptResults(pc, frame.base, count);
    return false;
  }
  if (pc.op == SHIFTED_CALL) {
    frame.pc = finishShiftedCall(pc, count);
    return false;
  }
  const hasNext = acceptGenerated(pc, count);
  if (hasNext) vm.fuel--;
  frame.pc = branch(pc, 2, hasNext);
  return hasNext;
}

/** Calls one slot higher, where no closure can reach the frame's function. */
function beginShiftedCall(pc: Instruction): i32 {
  enterSlowPath(pc);
  const argumentCount = pc.b == 0 ? vm.top.slotsAbove(register(pc.a)) - 1 : i32(pc.b) - 1;
  const callee = reserveSlots(register(pc.a), argumentCount + 2).plus(1);
  moveValuesUp(callee, callee.plus(-1), argumentCount + 1);
  if (tryConstruct(pc, callee, argumentCount)) return 1;
  return callValue(callee, argumentCount);
}

function finishShiftedCall(pc: Instruction, count: i32): Instruction {
  moveValuesDown(register(pc.a), register(pc.a).plus(1), count);
  return acceptResults(pc, vm.frame.base, count);
}

/**
 * Adjusts a CALL's results to the number that it wants. Returns the next instruction.
 * @inline
 */
function acceptResults(call: Instruction, base: Value, count: i32): Instruction {
  if (call.c == 0) {
    vm.top = at(base, call.a).plus(count);
    if (count != 1) note(call, SeenCall.NotOneResult);
  } else {
    padWithNil(at(base, call.a), count, i32(call.c) - 1);
  }
  return call.plus(1);
}

/** @inline */
function isInverted(pc: Instruction): bool {
  return pc.plus(1).b != 0;
}

/**
 * Charges a back edge, and says whether it needs `crossBackEdge`.
 * @inline
 */
function isBackEdgeDue(edge: Instruction, base: Value): bool {
  return --vm.fuel < 0 || edge.loopEntry != 0 || --base.plus(-1).closure.proto.heat < 0;
}

/** @inline */
function stopAt(edge: Instruction): i32 {
  vm.frame.pc = edge;
  return Status.Continue;
}
