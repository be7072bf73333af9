// Calling a function of any kind: `callValue(callee, argumentCount)`, with the arguments in the
// slots after the callee. The results replace them, from the callee's slot up. A negative count is
// a `Status`.

import { lookAtClock, MANY_ITEMS } from "../heap/clock";
import { Proto } from "../heap/objects/closure";
import { reportHeat } from "../heap/host";
import { BUILTIN_STACK_SLOTS, MAX_INLINE_DEPTH } from "../abi/limits";
import { metamethodOf } from "../heap/objects/metatables";
import { vm } from "../heap/state";
import { Metamethod, Protection, Status } from "../abi/tags";
import {
  callDepth,
  Frame,
  raiseStackOverflow,
  reserveFrames,
  reserveSlots,
} from "../heap/objects/thread";
import { ABSENT, moveValuesDown, moveValuesUp, padWithNil, Value } from "../heap/objects/value";
import { interpret } from "./interpreter";
import { interruptCall, isNearStepLimit } from "./interrupt";
import { park, takePause } from "./parking";
import { construct } from "./instructions/records";
import { typeError } from "./type-errors";

/** The `count` of a builtin's frame that was pushed when the host stack had no room to run it. */
export const NOT_STARTED = -1;

/** @inline */
export function callValue(callee: Value, argumentCount: i32): i32 {
  if (!callee.isFunction) return callThroughMetamethod(callee, argumentCount);
  return callFunction(callee, argumentCount);
}

/** @inline */
function callFunction(callee: Value, argumentCount: i32): i32 {
  return call_indirect<i32>(callee.closure.code.entry, callee, argumentCount);
}

/** Calls a value that is no function: a shape table, or anything with `__call`. */
export function callThroughMetamethod(callee: Value, argumentCount: i32): i32 {
  if (callee.isShapeTable) {
    construct(callee, argumentCount);
    return 1;
  }
  const handler = metamethodOf(callee, Metamethod.Call);
  if (!handler.isFunction) typeError(callee, "attempt to call a %s value");
  return callInstead(handler, callee, argumentCount);
}

/**
 * Calls the callee's `__call`, with the callee for a first argument.
 * @inline
 */
export function callInstead(handler: Value, callee: Value, argumentCount: i32): i32 {
  callee = reserveSlots(callee, argumentCount + 2);
  moveValuesUp(callee.plus(1), callee, argumentCount + 1);
  callee.set(handler);
  return callFunction(callee, argumentCount + 1);
}

/** The entry of a proto that has no compiled code. */
export function enterInterpreter(callee: Value, argumentCount: i32): i32 {
  const proto = callee.closure.proto;
  if (--proto.heat < 0) {
    reportHeat(proto.address, 0);
    if (proto.entry != enterInterpreter.index) return callFunction(callee, argumentCount);
  }
  proto.callCount++;
  if (--vm.fuel < 0) {
    callee = interruptCall(callee, argumentCount);
    if (takePause()) return parkOnEntry(callee, argumentCount);
  }
  const frame = pushLuauFrame(callee, argumentCount, proto);
  return frame.address < vm.frameLimit ? interpret() : Status.Unwound;
}

/**
 * Where compiled code goes when its own entry finds no fuel, or no room for `slots` slots and its
 * frames. It has not charged for the call.
 */
export function enterCompiledSlowly(callee: Value, argumentCount: i32, slots: i32): i32 {
  const proto = callee.closure.proto;
  // The step is charged and handed back, since whichever tier runs the call charges it again.
  if (--vm.fuel < 0) callee = interruptCall(callee, argumentCount);
  if (takePause()) return parkOnEntry(callee, argumentCount);
  callee = reserveSlots(callee, argumentCount + slots);
  const isWithinLimit = reserveFrames(MAX_INLINE_DEPTH + 1);
  const isTooDeep = callDepth() + MAX_INLINE_DEPTH + 1 >= vm.nativeDepthLimit;
  if (isWithinLimit && !isTooDeep && vm.fuel >= 0 && !isNearStepLimit()) {
    vm.fuel++;
    return callFunction(callee, argumentCount);
  }
  pushLuauFrame(callee, argumentCount, proto);
  return isTooDeep ? Status.Unwound : interpret();
}

/** Where compiled code goes when its frame is too large for what is left of the host stack. */
export function unwindForCall(callee: Value, argumentCount: i32): i32 {
  if (--vm.fuel < 0) callee = interruptCall(callee, argumentCount);
  if (takePause()) return parkOnEntry(callee, argumentCount);
  pushLuauFrame(callee, argumentCount, callee.closure.proto);
  return Status.Unwound;
}

function parkOnEntry(callee: Value, argumentCount: i32): i32 {
  pushLuauFrame(callee, argumentCount, callee.closure.proto);
  return park();
}

/** @inline */
function nextFrame(): Frame {
  if (vm.frame.plus(1).address >= vm.frameLimit && !reserveFrames(1)) raiseStackOverflow();
  return vm.frame.plus(1);
}

/** @inline */
export function pushLuauFrame(callee: Value, argumentCount: i32, proto: Proto): Frame {
  const frame = nextFrame();
  if (proto.isVararg) {
    callee = reserveSlots(callee, argumentCount + proto.parameterCount + proto.registerCount + 2);
    frame.base = spreadVarargs(callee, argumentCount, frame);
  } else {
    frame.base = reserveSlots(callee.plus(1), proto.registerCount);
    padWithNil(frame.base, argumentCount, proto.parameterCount);
  }
  frame.pc = proto.instructions;
  vm.frame = frame;
  return frame;
}

/**
 * Copies the function and its named parameters above the arguments, which leaves the varargs just
 * below the frame. Returns the frame's base.
 */
function spreadVarargs(callee: Value, argumentCount: i32, frame: Frame): Value {
  const parameterCount = callee.closure.proto.parameterCount;
  const total = max(argumentCount, parameterCount);
  const copy = callee.plus(1 + total);
  copy.set(callee);
  for (let index = 1; index <= parameterCount; index++) {
    copy.plus(index).set(index <= argumentCount ? callee.plus(index) : ABSENT);
    // The original would keep its value alive after the function has assigned to the parameter.
    callee.plus(index).setNil();
  }
  frame.count = total - parameterCount;
  return copy.plus(1);
}

/**
 * The slot that a frame of Luau code was called in.
 * @inline
 */
export function calleeSlot(frame: Frame, proto: Proto): Value {
  return proto.isVararg ? frame.varargs.plus(-1 - proto.parameterCount) : frame.base.plus(-1);
}

/** The entry of a builtin. */
export function enterBuiltin(callee: Value, argumentCount: i32): i32 {
  const body = callee.closure.builtin.body;
  if (!beginBuiltin(callee, argumentCount)) return Status.Unwound;
  return leaveBuiltin(call_indirect<i32>(body));
}

/**
 * Whether a builtin that cannot fail may do without its frame: no interrupt is due, nor a stack overflow.
 * @inline
 */
export function maySkipFrame(): bool {
  return vm.fuel >= 0 && vm.frame.plus(1).address < vm.frameEnd;
}

/**
 * Gives a builtin its frame. Returns false if the host stack has to be unwound before it starts.
 * @inline
 */
export function beginBuiltin(callee: Value, argumentCount: i32): bool {
  if (vm.fuel < 0) callee = interruptCall(callee, argumentCount);
  const frame = nextFrame();
  const base = reserveSlots(callee.plus(1), argumentCount + BUILTIN_STACK_SLOTS);
  frame.base = base;
  frame.protection = u16(Protection.None);
  vm.frame = frame;
  vm.top = base.plus(argumentCount);
  if (frame.address < vm.frameLimit) return true;
  frame.count = NOT_STARTED;
  return false;
}

/**
 * Returns from the top frame, a builtin's, with the top `count` values; or passes a status on.
 * @inline
 */
export function leaveBuiltin(count: i32): i32 {
  if (u32(count) >= u32(MANY_ITEMS))
    return count < 0 ? count : returnMany(vm.frame.base.plus(-1), count);
  const frame = vm.frame;
  vm.frame = frame.plus(-1);
  if (count == 1) frame.base.plus(-1).set(vm.top.plus(-1));
  else moveValuesDown(frame.base.plus(-1), vm.top.plus(-count), count);
  return count;
}

/** Returns the top `count` values to `target`. A return takes no step, however many there are. */
function returnMany(target: Value, count: i32): i32 {
  lookAtClock();
  moveValuesDown(target, vm.top.plus(-count), count);
  vm.frame = vm.frame.plus(-1);
  return count;
}
