// A numeric loop's registers are its limit, step and index. A generic loop's are its generator, state
// and control, then its variables; when the VM walks a table itself, the generator is nil, the state
// the table and the control the position, as an integer.

import { Op } from "../abi/op";
import { SeenIteration, SeenRange } from "../abi/feedback";
import { Instruction } from "../heap/objects/instruction";
import { findMetamethod, metatableOf } from "../heap/objects/metatables";
import { vm } from "../heap/state";
import { toIndex } from "../heap/objects/table";
import { LOOP_CONTROL_REGISTERS, Metamethod, Tag, TRAVERSAL_END } from "../abi/tags";
import { reserveSlots } from "../heap/objects/thread";
import { nextEntry } from "../heap/objects/traversal";
import { moveValuesDown, padWithNil, Value } from "../heap/objects/value";
import { coerceToNumber } from "./arithmetic";
import { callNested } from "./driver";
import { enterSlowPath, note, register } from "./operands";
import { typeError } from "./type-errors";

/** @inline */
export function isInRange(index: f64, limit: f64, step: f64): bool {
  return step > 0 ? index <= limit : limit <= index;
}

/** Makes numbers of a numeric loop's registers, or fails. */
export function coerceRange(pc: Instruction): void {
  enterSlowPath(pc);
  const control = register(pc.a);
  coerceBound(control.plus(2), "invalid 'for' initial value (number expected, got %s)");
  coerceBound(control, "invalid 'for' limit (number expected, got %s)");
  coerceBound(control.plus(1), "invalid 'for' step (number expected, got %s)");
}

function coerceBound(bound: Value, template: string): void {
  const number = coerceToNumber(bound);
  if (number) bound.set(number);
  else typeError(bound, template);
}

/** @inline */
export function noteRange(pc: Instruction, start: f64, limit: f64, step: f64): void {
  let seen = step > 0 ? SeenRange.StepUp : SeenRange.StepDown;
  if (abs(step) != 1)
    seen |= toIndex(step) == 0 ? SeenRange.Fraction | SeenRange.Stride : SeenRange.Stride;
  const isWholeStart = reinterpret<u64>(f64(toIndex(start))) == reinterpret<u64>(start);
  if (!isWholeStart || !(abs(limit) <= i32.MAX_VALUE)) seen |= SeenRange.Fraction;
  if (select<f64>(start, limit, step > 0) < 0) seen |= SeenRange.Negative;
  note(pc, seen);
}

/** FORGPREP and its forms for `pairs` and `ipairs`. */
export function prepareIteration(pc: Instruction): void {
  enterSlowPath(pc);
  const generator = register(pc.a);
  if (
    pc.op == Op.ForEachPrepare ? prepareObject(pc, generator) : isStandardIteration(pc, generator)
  ) {
    note(pc, SeenIteration.Table);
    generator.setNil();
    generator.plus(2).setInteger(0);
  } else {
    note(pc, SeenIteration.Function);
  }
}

/** Whether the loop is over `pairs(table)` or `ipairs(table)`, with the real ones. */
function isStandardIteration(pc: Instruction, generator: Value): bool {
  const control = generator.plus(2);
  const isAtStart =
    pc.op == Op.ForEachPreparePairs ? control.isNil : control.isNumber && control.number == 0;
  if (isAtStart && generator.plus(1).isTable && vm.frame.closure.environment.isSafeEnvironment)
    return true;
  if (!generator.isFunction) typeError(generator, "attempt to iterate over a %s value");
  return false;
}

/** Returns whether the generator is a plain table, which is then the state as well. */
function prepareObject(pc: Instruction, generator: Value): bool {
  if (generator.isFunction) return false;
  const metatable =
    generator.isAggregate || generator.tag == Tag.Userdata ? metatableOf(generator) : null;
  const handler = findMetamethod(metatable, Metamethod.Iterate);
  if (!handler.isNil) {
    generator.plus(1).set(generator);
    generator.set(handler);
    const count = callNested(generator, 1);
    padWithNil(register(pc.a), count, LOOP_CONTROL_REGISTERS);
    if (register(pc.a).isNil) typeError(register(pc.a), "attempt to call a %s value");
    return false;
  }
  if (!findMetamethod(metatable, Metamethod.Call).isNil) return false;
  if (!generator.isTable) typeError(generator, "attempt to iterate over a %s value");
  generator.plus(1).set(generator);
  return true;
}

/** @inline */
export function isWalkingTable(generator: Value): bool {
  return generator.isNil && generator.plus(1).isTable;
}

/**
 * The step of a table walk that finds the next array element there.
 * @inline
 */
export function tryNextElement(pc: Instruction, generator: Value): bool {
  const table = generator.plus(1).table;
  const index = i32(generator.plus(2).integer) + 1;
  if (!table.hasElement(index) || table.element(index).isNil || pc.plus(1).a > 2) return false;
  note(pc, SeenIteration.Array);
  generator.plus(2).setInteger(index);
  generator.plus(LOOP_CONTROL_REGISTERS).setNumber(f64(index));
  generator.plus(LOOP_CONTROL_REGISTERS + 1).set(table.element(index));
  return true;
}

/** Any step of a table walk. Returns whether there was another entry. */
export function walkTable(pc: Instruction, generator: Value): bool {
  const table = generator.plus(1).table;
  const position = i32(generator.plus(2).integer);
  const variables = generator.plus(LOOP_CONTROL_REGISTERS);
  const isIpairs = pc.plus(1).b != 0;
  if (isIpairs && (!table.hasElement(position + 1) || table.element(position + 1).isNil))
    return false;

  const next = nextEntry(table, position, variables);
  if (next == TRAVERSAL_END) return false;
  if (next > table.arraySize)
    note(pc, table.isDictionary ? SeenIteration.Hash : SeenIteration.Fields);
  else note(pc, next == position + 1 ? SeenIteration.Array : SeenIteration.Hole);
  generator.plus(2).setInteger(next);
  padWithNil(variables, 2, pc.plus(1).a);
  return true;
}

/** Lays out the call `generator(state, control)` over the loop's variables. Returns the callee. */
export function prepareGeneratorCall(pc: Instruction, generator: Value): Value {
  enterSlowPath(pc);
  note(pc, SeenIteration.Function);
  generator = reserveSlots(generator, 2 * LOOP_CONTROL_REGISTERS);
  moveValuesDown(generator.plus(LOOP_CONTROL_REGISTERS), generator, LOOP_CONTROL_REGISTERS);
  return generator.plus(LOOP_CONTROL_REGISTERS);
}

/** Takes the generator's `count` results. Returns whether the loop goes on. */
export function acceptGenerated(pc: Instruction, count: i32): bool {
  const variables = register(pc.a).plus(LOOP_CONTROL_REGISTERS);
  padWithNil(variables, count, pc.plus(1).a);
  variables.plus(-1).set(variables);
  return !variables.isNil;
}
