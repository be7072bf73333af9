// The instructions on upvalues; NEWCLOSURE and DUPCLOSURE, with the CAPTURE instructions that follow them.

import { SeenUpvalue } from "../../abi/feedback";
import { CaptureKind } from "../../abi/op";
import { Tag } from "../../abi/tags";
import { Cell, Closure, newClosure, openCell, Proto } from "../../heap/objects/closure";
import { Instruction } from "../../heap/objects/instruction";
import { rangeBarrier, valueBarrier } from "../../heap/gc/marking";
import { padWithNil, rawEquals, Value } from "../../heap/objects/value";
import { Form } from "./forms";
import { safepoint } from "../interrupt";
import { at, closureOf, enterSlowPath, environmentOf, note } from "./operands";

/** @inline */
function upvalueOf(pc: Instruction, base: Value): Value {
  return at(closureOf(base).upvalues, pc.b);
}

/** @inline */
export function tryGetCopiedUpvalue(pc: Instruction, base: Value): bool {
  const upvalue = upvalueOf(pc, base);
  const tagWord = upvalue.tagWord;
  if (tagWord == u64(Tag.Cell)) return false;
  const target = at(base, pc.a);
  target.payload = upvalue.payload;
  target.tagWord = tagWord;
  return true;
}

/** @inline */
export function tryGetSharedUpvalue(pc: Instruction, base: Value): bool {
  const upvalue = upvalueOf(pc, base);
  if (upvalue.tag != Tag.Cell) return false;
  at(base, pc.a).set(changetype<Cell>(upvalue.object).location);
  return true;
}

export function getUpvalue(pc: Instruction, base: Value): Instruction {
  const isShared = tryGetSharedUpvalue(pc, base);
  if (!isShared) at(base, pc.a).set(upvalueOf(pc, base));
  note(pc, isShared ? SeenUpvalue.Shared : SeenUpvalue.Copied);
  pc.quicken(isShared ? Form.GetSharedUpvalue : Form.GetCopiedUpvalue);
  return pc.plus(1);
}

/** @inline */
export function setUpvalue(pc: Instruction, base: Value): void {
  const upvalue = upvalueOf(pc, base);
  // No compiler assigns to an upvalue that it captured by value.
  if (upvalue.tag != Tag.Cell) return;
  const cell = changetype<Cell>(upvalue.object);
  const value = at(base, pc.a);
  cell.location.set(value);
  valueBarrier(cell, value);
}

/** @inline */
function capturedValue(capture: Instruction, base: Value): Value {
  return capture.a == CaptureKind.Upvalue ? upvalueOf(capture, base) : at(base, capture.b);
}

/** @inline */
function capture(pc: Instruction, base: Value, closure: Closure): void {
  for (let index = 0; index < i32(closure.count); index++) {
    const source = pc.plus(1 + index);
    const upvalue = closure.upvalues.plus(index);
    if (source.a == CaptureKind.Reference) upvalue.setObject(openCell(at(base, source.b)));
    else upvalue.set(capturedValue(source, base));
  }
}

function instantiate(pc: Instruction, base: Value, proto: Proto): Instruction {
  enterSlowPath(pc);
  const count = i32(proto.count);
  const closure = newClosure(proto, environmentOf(base), count);
  // A local function captures its own register. Should capturing then fail, it must be sound.
  padWithNil(closure.upvalues, 0, count);
  at(base, pc.a).setBits(Tag.Function, closure.address);
  capture(pc, base, closure);
  return safepoint(pc.plus(1 + count));
}

/** @inline */
export function createClosure(pc: Instruction, base: Value): Instruction {
  return instantiate(pc, base, closureOf(base).proto.child(pc.operand));
}

/**
 * Reuses the constant closure for as long as it would capture the same values.
 * @noinline
 */
export function copyClosure(pc: Instruction, base: Value): Instruction {
  const shared = pc.constant.closure;
  at(base, pc.a).set(pc.constant);
  if (shared.environment != environmentOf(base)) return instantiate(pc, base, shared.proto);
  if (shared.flags != 0) {
    enterSlowPath(pc);
    shared.flags = 0;
    capture(pc, base, shared);
    rangeBarrier(shared, shared.upvalues, shared.count);
  } else if (!capturesSameValues(pc, base, shared)) {
    return instantiate(pc, base, shared.proto);
  }
  return safepoint(pc.plus(1 + shared.count));
}

function capturesSameValues(pc: Instruction, base: Value, closure: Closure): bool {
  for (let index = 0; index < i32(closure.count); index++) {
    const captured = capturedValue(pc.plus(1 + index), base);
    if (!rawEquals(closure.upvalues.plus(index), captured)) return false;
  }
  return true;
}
