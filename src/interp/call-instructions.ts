// CALL, RETURN and GETVARARGS.
//
// A call of a function that is interpreted stays in the dispatch loop: it pushes a frame that is marked
// `isCalledInLoop`, and the RETURN goes on with the caller. Any other call is one on the host stack.

import { SeenCall } from "../abi/feedback";
import { Op, SHIFTED_CALL } from "../abi/op";
import { Status } from "../abi/tags";
import { watchItems } from "../heap/clock";
import { Proto } from "../heap/objects/closure";
import { Instruction } from "../heap/objects/instruction";
import { reserveSlots } from "../heap/objects/thread";
import { moveValuesDown, moveValuesUp, padWithNil, Value } from "../heap/objects/value";
import { vm } from "../heap/state";
import { calleeSlot, callValue, pushLuauFrame } from "./calls";
import { Form } from "./forms";
import { acceptGenerated } from "./loops";
import { observeCall } from "./observations";
import { at, branch, closureOf, enterSlowPath, leaveWith, note, register } from "./operands";
import { tryConstruct } from "./records";

/** @inline */
export function argumentCountOf(call: Instruction, callee: Value): i32 {
  const count = i32(call.b) - 1;
  return count >= 0 ? count : vm.top.slotsAbove(callee) - 1;
}

/**
 * Charges a call as `enterInterpreter` would, unless that would have more to do than count.
 * @inline
 */
export function tryChargeCall(proto: Proto): bool {
  const fuel = vm.fuel - 1;
  const heat = proto.heat - 1;
  if ((fuel | heat) < 0 || vm.frame.plus(1).address >= vm.frameEnd) return false;
  vm.fuel = fuel;
  proto.heat = heat;
  proto.callCount++;
  return true;
}

/**
 * Pushes the frame of a call in the loop, if that takes no more than writing it.
 * @inline
 */
export function tryPushFrame(callee: Value, argumentCount: i32, proto: Proto): bool {
  const base = callee.plus(1);
  if (proto.isVararg || argumentCount < proto.parameterCount) return false;
  if (base.plus(proto.registerCount).address > vm.stackLimit) return false;
  const frame = vm.frame.plus(1);
  frame.base = base;
  frame.pc = proto.instructions;
  frame.isCalledInLoop = true;
  vm.frame = frame;
  return true;
}

/**
 * The same in any case. Returns the function's first instruction.
 * @noinline
 */
export function pushFrame(callee: Value, argumentCount: i32): Instruction {
  const frame = pushLuauFrame(callee, argumentCount, callee.closure.proto);
  frame.isCalledInLoop = true;
  return frame.pc;
}

/**
 * Returns the CALL, which can now count its target.
 * @noinline
 */
export function observeTarget(call: Instruction, callee: Value): Instruction {
  observeCall(call, callee.closure.code);
  return call;
}

/**
 * A CALL of a value that is no function.
 * @noinline
 */
export function callObject(call: Instruction, base: Value): Instruction {
  const callee = at(base, call.a);
  const argumentCount = argumentCountOf(call, callee);
  const count = tryConstruct(call, callee, argumentCount) ? 1 : callValue(callee, argumentCount);
  return count < 0 ? leaveWith(count) : acceptResults(call, vm.frame.base, count);
}

/** Makes the top frame's CALL, which has counted its target, on the host stack. */
export function callOutsideLoop(call: Instruction): i32 {
  const callee = register(call.a);
  const count = callValue(callee, argumentCountOf(call, callee));
  if (count < 0) return count;
  completeCall(count);
  return Status.Continue;
}

/**
 * Calls one slot higher, where no closure can reach the frame's function.
 * @noinline
 */
export function shiftedCall(call: Instruction): Instruction {
  enterSlowPath(call);
  const argumentCount = argumentCountOf(call, register(call.a));
  const callee = reserveSlots(register(call.a), argumentCount + 2).plus(1);
  moveValuesUp(callee, callee.plus(-1), argumentCount + 1);
  const count = tryConstruct(call, callee, argumentCount) ? 1 : callValue(callee, argumentCount);
  return count < 0 ? leaveWith(count) : finishShiftedCall(call, count);
}

function finishShiftedCall(call: Instruction, count: i32): Instruction {
  moveValuesDown(register(call.a), register(call.a).plus(1), count);
  return acceptResults(call, vm.frame.base, count);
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

/**
 * Adjusts a CALL's results to the number that it wants. Returns the next instruction.
 * @inline
 */
export function acceptResults(call: Instruction, base: Value, count: i32): Instruction {
  const wanted = i32(call.c) - 1;
  if (u32(wanted) <= u32(count)) return call.plus(1);
  if (wanted >= 0) return padMissingResults(call, count);
  vm.top = at(base, call.a).plus(count);
  if (count != 1) note(call, SeenCall.NotOneResult);
  return call.plus(1);
}

/** @noinline */
function padMissingResults(call: Instruction, count: i32): Instruction {
  padWithNil(register(call.a), count, i32(call.c) - 1);
  return call.plus(1);
}

/**
 * Pops a frame whose results are in place. Returns whether the loop is to go on with its caller.
 * @inline
 */
export function popFrame(): bool {
  const frame = vm.frame;
  vm.frame = frame.plus(-1);
  return frame.isCalledInLoop;
}

/**
 * Any RETURN.
 * @noinline
 */
export function returnValues(pc: Instruction, base: Value): Instruction {
  const first = at(base, pc.a);
  const count = pc.b == 0 ? vm.top.slotsAbove(first) : i32(pc.b) - 1;
  const frame = vm.frame;
  const proto = closureOf(base).proto;
  if (pc.b <= 2 && !proto.isVararg)
    pc.quicken(pc.b == 0 ? Form.ReturnAll : count == 0 ? Form.ReturnNothing : Form.ReturnOne);
  const target = calleeSlot(frame, proto);
  // A return takes no step, however many values there are.
  watchItems(count);
  moveValuesDown(target, first, count);
  return popFrame() ? acceptResults(vm.frame.pc, vm.frame.base, count) : leaveWith(count);
}

/** @noinline */
export function getVarargs(pc: Instruction): Instruction {
  enterSlowPath(pc);
  const available = vm.frame.count;
  const wanted = pc.b == 0 ? available : i32(pc.b) - 1;
  watchItems(wanted);
  const target = reserveSlots(register(pc.a), wanted);
  moveValuesDown(target, vm.frame.varargs, min(wanted, available));
  padWithNil(target, available, wanted);
  if (pc.b == 0) vm.top = target.plus(wanted);
  return pc.plus(1);
}
