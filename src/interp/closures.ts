// NEWCLOSURE and DUPCLOSURE, with the CAPTURE instructions that follow them.

import { CaptureKind } from "../abi/op";
import { Closure, newClosure, openCell, Proto } from "../heap/objects/closure";
import { Instruction } from "../heap/objects/instruction";
import { rangeBarrier } from "../heap/gc/marking";
import { vm } from "../heap/state";
import { padWithNil, rawEquals, Value } from "../heap/objects/value";
import { at, enterSlowPath, register } from "./operands";

/** @inline */
function capturedValue(capture: Instruction): Value {
  return capture.a == CaptureKind.Upvalue
    ? at(vm.frame.closure.upvalues, capture.b)
    : register(capture.b);
}

function capture(pc: Instruction, closure: Closure): void {
  for (let index = 0; index < i32(closure.count); index++) {
    const source = pc.plus(1 + index);
    const upvalue = closure.upvalues.plus(index);
    if (source.a == CaptureKind.Reference) upvalue.setObject(openCell(register(source.b)));
    else upvalue.set(capturedValue(source));
  }
}

function instantiate(pc: Instruction, proto: Proto): void {
  const closure = newClosure(proto, vm.frame.closure.environment, proto.count);
  // A local function captures its own register. Should capturing then fail, it must be sound.
  padWithNil(closure.upvalues, 0, proto.count);
  register(pc.a).setObject(closure);
  capture(pc, closure);
}

/** Returns how many CAPTURE instructions it has used. */
export function createClosure(pc: Instruction): i32 {
  enterSlowPath(pc);
  const proto = vm.frame.closure.proto.child(pc.operand);
  instantiate(pc, proto);
  return proto.count;
}

/** Reuses the constant closure for as long as it would capture the same values. */
export function copyClosure(pc: Instruction): i32 {
  enterSlowPath(pc);
  const shared = pc.constant.closure;
  register(pc.a).setObject(shared);
  if (shared.environment != vm.frame.closure.environment) {
    instantiate(pc, shared.proto);
  } else if (shared.flags != 0) {
    shared.flags = 0;
    capture(pc, shared);
    rangeBarrier(shared, shared.upvalues, shared.count);
  } else if (!capturesSameValues(pc, shared)) {
    instantiate(pc, shared.proto);
  }
  return shared.count;
}

function capturesSameValues(pc: Instruction, closure: Closure): bool {
  for (let index = 0; index < i32(closure.count); index++) {
    if (!rawEquals(closure.upvalues.plus(index), capturedValue(pc.plus(1 + index)))) return false;
  }
  return true;
}
