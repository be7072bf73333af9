// CALL, RETURN and GETVARARGS.
//
// A call of a function that is interpreted stays in the dispatch loop: it pushes a frame that is marked
// `isCalledInLoop`, and the RETURN goes on with the caller. Any other call is one on the host stack.

import { MANY_RESULTS, MANY_VARARGS, SeenCall } from "../../abi/feedback";
import { Op, SHIFTED_CALL } from "../../abi/op";
import { DECLINED, Metamethod, Status, Tag } from "../../abi/tags";
import { watchItems } from "../../heap/clock";
import { Proto } from "../../heap/objects/closure";
import { CallSite, Instruction } from "../../heap/objects/instruction";
import { metamethodOf } from "../../heap/objects/metatables";
import { reserveSlots } from "../../heap/objects/thread";
import { ABSENT, moveValuesDown, moveValuesUp, padWithNil, Value } from "../../heap/objects/value";
import { vm } from "../../heap/state";
import { calleeSlot, callInstead, callValue, maySkipFrame, pushLuauFrame } from "../calls";
import { fastFormOf, hasFastForm } from "./fast-calls";
import { Form } from "./forms";
import { acceptGenerated } from "./loops";
import { ListAt, observeHandler } from "../handler-observations";
import { pausesAtBackEdge } from "../interrupt";
import { finishInstruction } from "../metamethod-calls";
import { park } from "../parking";
import { countCall } from "../observations";
import { at, branch, closureOf, enterSlowPath, LEAVE, leaveWith, note, register } from "./operands";
import { tryConstruct } from "./records";

/** @inline */
function argumentCountOf(call: Instruction, callee: Value): i32 {
  const count = i32(call.b) - 1;
  return count >= 0 ? count : vm.top.slotsAbove(callee) - 1;
}

/**
 * Whether a call in the loop has only to be counted, where `enterInterpreter` would have more to do.
 * @inline
 */
function mayCallInLoop(proto: Proto): bool {
  return vm.fuel > 0 && proto.heat > 0 && vm.frame.plus(1).address < vm.frameEnd;
}

/** @inline */
function chargeCall(proto: Proto): void {
  vm.fuel--;
  proto.heat--;
  proto.callCount++;
}

/**
 * A CALL of the same interpreted function as last time, with an argument for each parameter.
 * @inline
 */
export function tryCallAgain(pc: Instruction, callee: Value): bool {
  if (!callee.isFunction) return false;
  const proto = callee.closure.proto;
  const latest = changetype<CallSite>(pc).latest;
  if (latest.subject != proto || proto.entry != vm.interpreterEntry) return false;
  const base = callee.plus(1);
  if (!mayCallInLoop(proto) || base.plus(proto.registerCount).address > vm.stackLimit) return false;
  if (proto.isVararg || i32(pc.b) <= proto.parameterCount) return false;
  latest.count++;
  chargeCall(proto);
  const caller = vm.frame;
  caller.pc = pc;
  const frame = caller.plus(1);
  frame.base = base;
  frame.pc = proto.instructions;
  frame.isCalledInLoop = true;
  vm.frame = frame;
  return true;
}

/**
 * Any CALL.
 * @noinline
 */
export function callAny(pc: Instruction, base: Value): Instruction {
  enterSlowPath(pc);
  const callee = at(base, pc.a);
  const argumentCount = argumentCountOf(pc, callee);
  if (!callee.isFunction) return callObject(pc, callee, argumentCount);
  const code = callee.closure.code;
  countCall(pc, code);
  if (code.entry == vm.interpreterEntry) return callInLoop(pc, callee, argumentCount);
  if (code.kind == Tag.Builtin && hasFastForm(code.count) && maySkipFrame()) {
    const count = runWithoutFrame(code.count, callee, argumentCount);
    if (count != DECLINED) {
      if (pc.b != 0) pc.quicken(Form.CallWithoutFrame);
      return acceptResults(pc, base, count);
    }
    note(pc, SeenCall.Declined);
  }
  return callThroughEntry(pc, callee, argumentCount);
}

/** @inline */
function callInLoop(pc: Instruction, callee: Value, argumentCount: i32): Instruction {
  const proto = callee.closure.proto;
  if (!mayCallInLoop(proto)) return leaveWith(Status.Continue);
  pc.form = u8(Op.Call);
  chargeCall(proto);
  const frame = pushLuauFrame(callee, argumentCount, proto);
  frame.isCalledInLoop = true;
  return frame.pc;
}

/** @inline */
function callThroughEntry(pc: Instruction, callee: Value, argumentCount: i32): Instruction {
  const count = call_indirect<i32>(callee.closure.code.entry, callee, argumentCount);
  return count < 0 ? leaveWith(count) : acceptResults(pc, vm.frame.base, count);
}

/**
 * A builtin's fast form serves an ordinary call too.
 * @inline
 */
export function runWithoutFrame(id: i32, callee: Value, count: i32): i32 {
  const first = callee.plus(1);
  return call_indirect<i32>(fastFormOf(id), callee, first, first.plus(1), first.plus(2), count);
}

/** @inline */
export function callsSameBuiltin(pc: Instruction, callee: Value): bool {
  if (!callee.isFunction) return false;
  const code = callee.closure.code;
  if (changetype<CallSite>(pc).latest.subject != code || code.kind != Tag.Builtin) return false;
  return hasFastForm(code.count) && maySkipFrame();
}

/** @inline */
export function callSameBuiltin(pc: Instruction, callee: Value): Instruction {
  enterSlowPath(pc);
  changetype<CallSite>(pc).latest.count++;
  const wanted = i32(pc.c) - 1;
  const count = runWithoutFrame(callee.closure.code.count, callee, i32(pc.b) - 1);
  return count == wanted && count != DECLINED ? pc.plus(1) : finishWithoutFrame(pc, count);
}

/** @noinline */
function finishWithoutFrame(pc: Instruction, count: i32): Instruction {
  if (count != DECLINED) return acceptResults(pc, vm.frame.base, count);
  note(pc, SeenCall.Declined);
  return callThroughEntry(pc, register(pc.a), i32(pc.b) - 1);
}

/** @noinline */
function callObject(pc: Instruction, callee: Value, argumentCount: i32): Instruction {
  if (tryConstruct(pc, callee, argumentCount)) return acceptResults(pc, vm.frame.base, 1);
  const handler = callee.isShapeTable ? ABSENT : metamethodOf(callee, Metamethod.Call);
  observeHandler(pc, ListAt.Operand, callee, handler);
  const count = handler.isFunction
    ? callInstead(handler, callee, argumentCount)
    : callValue(callee, argumentCount);
  return count < 0 ? leaveWith(count) : acceptResults(pc, vm.frame.base, count);
}

/** Makes the top frame's CALL, which has counted its target, on the host stack. */
export function callOutsideLoop(call: Instruction): i32 {
  const callee = register(call.a);
  const count = callValue(callee, argumentCountOf(call, callee));
  return count < 0 ? count : completeCall(count);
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
 * Completes the instruction whose call the top frame was making when it was unwound. Returns
 * `Status.Continue`, or else a status to pass on, since the rest of it may call again or pause.
 */
export function completeCall(count: i32): i32 {
  const frame = vm.frame;
  const pc = frame.pc;
  if (pc.op == Op.Call) {
    frame.pc = acceptResults(pc, frame.base, count);
  } else if (pc.op == Op.ForEachLoop) {
    const hasNext = acceptGenerated(pc, count);
    frame.pc = branch(pc, 2, hasNext);
    if (hasNext && --vm.fuel < 0 && pausesAtBackEdge()) return park();
  } else {
    const next =
      pc.op == SHIFTED_CALL ? finishShiftedCall(pc, count) : finishInstruction(pc, count);
    if (next == LEAVE) return next.operand;
    vm.frame.pc = next;
  }
  return Status.Continue;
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
  note(call, SeenCall.Results << min(count, MANY_RESULTS));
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
function popFrame(): bool {
  const frame = vm.frame;
  vm.frame = frame.plus(-1);
  return frame.isCalledInLoop;
}

/**
 * A RETURN of one value or none, within the loop, to a CALL that wants no more than one.
 * @inline
 */
export function tryReturn(count: i32, pc: Instruction, base: Value): bool {
  const frame = vm.frame;
  if (!frame.isCalledInLoop) return false;
  const caller = frame.plus(-1);
  // Operand C is one more than the results that are wanted, or zero for all.
  const c = u32(caller.pc.c);
  if (count == 0 ? c - 1 > 1 : c > 2) return false;
  if (count == 0) base.plus(-1).setNil();
  else base.plus(-1).set(at(base, pc.a));
  vm.top = base;
  vm.frame = caller;
  return true;
}

/**
 * A RETURN of one value to whatever has entered the loop.
 * @inline
 */
export function leaveWithOne(pc: Instruction, base: Value): i32 {
  base.plus(-1).set(at(base, pc.a));
  popFrame();
  return 1;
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
  if (pc.form == Op.Return && pc.b <= 2 && !proto.isVararg)
    pc.quicken(pc.b == 0 ? Form.ReturnAll : count == 0 ? Form.ReturnNothing : Form.ReturnOne);
  const target = calleeSlot(frame, proto);
  // A return takes no step, however many values there are.
  watchItems(count);
  if (count == 1) target.set(first);
  else moveValuesDown(target, first, count);
  return popFrame() ? acceptResults(vm.frame.pc, vm.frame.base, count) : leaveWith(count);
}

/** @noinline */
export function getVarargs(pc: Instruction): Instruction {
  enterSlowPath(pc);
  const available = vm.frame.count;
  const wanted = pc.b == 0 ? available : i32(pc.b) - 1;
  note(pc, 1 << min(available, MANY_VARARGS));
  watchItems(wanted);
  const target = reserveSlots(register(pc.a), wanted);
  const varargs = vm.frame.varargs;
  for (let index = 0; index < wanted; index++)
    target.plus(index).set(index < available ? varargs.plus(index) : ABSENT);
  if (pc.b == 0) vm.top = target.plus(wanted);
  return pc.plus(1);
}
