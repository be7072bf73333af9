// A numeric loop's registers are its limit, step and index. A generic loop's are its generator, state
// and control, then its variables; when the VM walks a table itself, the generator is nil, the state
// the table and the control the position, as an integer.

import { Op } from "../../abi/op";
import { SeenBranch, SeenIteration, SeenRange } from "../../abi/feedback";
import { Instruction } from "../../heap/objects/instruction";
import { findMetamethod, metatableOf } from "../../heap/objects/metatables";
import { vm } from "../../heap/state";
import { hasHashPart, nearestIndex, toIndex } from "../../heap/objects/table";
import { LOOP_CONTROL_REGISTERS, Metamethod, Status, Tag, TRAVERSAL_END } from "../../abi/tags";
import { reserveSlots } from "../../heap/objects/thread";
import { searchNextEntry } from "../../heap/objects/traversal";
import { padWithNil, Value } from "../../heap/objects/value";
import { coerceToNumber } from "./arithmetic";
import { callValue } from "../calls";
import { ListAt, observeHandler } from "../handler-observations";
import { callIterate } from "../metamethod-calls";
import { Form } from "./forms";
import { isBackEdgeDue } from "../interrupt";
import { countCall } from "../observations";
import { at, branch, enterSlowPath, environmentOf, leaveWith, note, register } from "./operands";
import { typeError } from "../type-errors";

/** @inline */
function isInRange(index: f64, limit: f64, step: f64): bool {
  return step > 0 ? index <= limit : limit <= index;
}

/**
 * The commonest loop, which counts up by one among the whole numbers from zero up.
 * @inline
 */
export function isPlainRange(limit: Value): bool {
  const step = limit.plus(1);
  const start = limit.plus(2);
  if (!limit.isNumber || !step.isNumber || !start.isNumber) return false;
  // As bits, the numbers from zero up are in order, and all others lie above them.
  return (
    step.payload == reinterpret<u64>(1.0) &&
    limit.payload <= reinterpret<u64>(f64(i32.MAX_VALUE)) &&
    start.payload == reinterpret<u64>(f64(nearestIndex(start.number) & i32.MAX_VALUE))
  );
}

/**
 * FORNPREP.
 * @noinline
 */
export function prepareRange(pc: Instruction): Instruction {
  const limit = register(pc.a);
  const step = limit.plus(1);
  const start = limit.plus(2);
  if (!limit.isNumber || !step.isNumber || !start.isNumber) coerceRange(pc);
  noteRange(pc, start.number, limit.number, step.number);
  return branch(pc, 1, !isInRange(start.number, limit.number, step.number));
}

/**
 * The turn of a loop that counts up and goes on. It changes nothing otherwise.
 * @inline
 */
export function tryCountUp(limit: Value): bool {
  const step = limit.plus(1).number;
  const index = limit.plus(2).number + step;
  if (!(step > 0) || !(index <= limit.number)) return false;
  limit.plus(2).setNumber(index);
  return true;
}

/**
 * FORNLOOP. Returns whether the loop goes on.
 * @inline
 */
export function stepRange(limit: Value): bool {
  const step = limit.plus(1).number;
  const index = limit.plus(2).number + step;
  limit.plus(2).setNumber(index);
  return isInRange(index, limit.number, step);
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
function noteRange(pc: Instruction, start: f64, limit: f64, step: f64): void {
  let seen = step > 0 ? SeenRange.StepUp : SeenRange.StepDown;
  if (abs(step) != 1)
    seen |= toIndex(step) == 0 ? SeenRange.Fraction | SeenRange.Stride : SeenRange.Stride;
  const isWholeStart = reinterpret<u64>(f64(toIndex(start))) == reinterpret<u64>(start);
  if (!isWholeStart || !(abs(limit) <= i32.MAX_VALUE)) seen |= SeenRange.Fraction;
  if (select<f64>(start, limit, step > 0) < 0) seen |= SeenRange.Negative;
  note(pc, seen);
}

/**
 * Starts a loop that walks a table with no metatable, or `pairs(table)` or `ipairs(table)` with the real ones.
 * @inline
 */
export function tryBeginWalk(op: Op, generator: Value, base: Value): bool {
  const control = generator.plus(2);
  if (op == Op.ForEachPrepare) {
    if (!generator.isTable || generator.table.metatable) return false;
    generator.plus(1).set(generator);
  } else {
    const isAtStart =
      op == Op.ForEachPreparePairs ? control.isNil : control.isNumber && control.number == 0;
    if (!isAtStart || !generator.plus(1).isTable || !environmentOf(base).isSafeEnvironment)
      return false;
  }
  beginWalk(generator);
  return true;
}

/** @inline */
function beginWalk(generator: Value): void {
  generator.setNil();
  generator.plus(2).setInteger(0);
}

/**
 * FORGPREP and its forms for `pairs` and `ipairs`.
 * @noinline
 */
export function prepareIteration(pc: Instruction, base: Value): Instruction {
  enterSlowPath(pc);
  const op = pc.op;
  const generator = at(base, pc.a);
  if (tryBeginWalk(op, generator, base)) {
    note(pc, SeenIteration.Table);
    if (op == Op.ForEachPrepare) pc.quicken(Form.ForEachPrepareTable);
    else if (op == Op.ForEachPreparePairs) pc.quicken(Form.ForEachPrepareStandardPairs);
    else pc.quicken(Form.ForEachPrepareStandardIpairs);
  } else if (generator.isFunction) {
    note(pc, SeenIteration.Function);
  } else {
    if (op != Op.ForEachPrepare) typeError(generator, "attempt to iterate over a %s value");
    return prepareObject(pc, generator);
  }
  return pc.target;
}

/** A table that has neither `__iter` nor `__call` is walked. */
function prepareObject(pc: Instruction, generator: Value): Instruction {
  const metatable =
    generator.isAggregate || generator.tag == Tag.Userdata ? metatableOf(generator) : null;
  const handler = findMetamethod(metatable, Metamethod.Iterate);
  if (handler.isNil && findMetamethod(metatable, Metamethod.Call).isNil) {
    if (!generator.isTable) typeError(generator, "attempt to iterate over a %s value");
    note(pc, SeenIteration.Table);
    generator.plus(1).set(generator);
    beginWalk(generator);
    return pc.target;
  }
  note(pc, SeenIteration.Function);
  if (handler.isNil) return pc.target;
  observeHandler(pc, ListAt.Reference, generator, handler);
  return callIterate(pc, handler, generator);
}

/** @inline */
function isWalkingTable(generator: Value): bool {
  return generator.isNil && generator.plus(1).isTable;
}

/**
 * The step of a table walk that finds the next array element there.
 * @inline
 */
export function tryNextElement(pc: Instruction, generator: Value): bool {
  if (!isWalkingTable(generator)) return false;
  const table = generator.plus(1).table;
  const index = i32(generator.plus(2).integer) + 1;
  const variables = generator.plus(LOOP_CONTROL_REGISTERS);
  if (!table.hasElement(index) || !variables.plus(1).setUnlessNil(table.element(index)))
    return false;
  generator.plus(2).setInteger(index);
  variables.setNumber(f64(index));
  noteValue(pc, variables.plus(1));
  return true;
}

/** @inline */
function noteValue(pc: Instruction, value: Value): void {
  pc.seen |= u8(select<i32>(0, SeenIteration.OtherValue, value.isTable));
}

/**
 * Once `tryNextElement` has failed: whether it takes no search to see that the loop is over.
 * @inline
 */
export function hasWalkEnded(pc: Instruction, generator: Value): bool {
  if (!isWalkingTable(generator)) return false;
  const table = generator.plus(1).table;
  const isIpairs = pc.plus(1).b != 0;
  return isIpairs || (i32(generator.plus(2).integer) == table.arraySize && !hasHashPart(table));
}

/**
 * FORGLOOP.
 * @noinline
 */
export function stepIteration(pc: Instruction, base: Value): Instruction {
  enterSlowPath(pc);
  const generator = at(base, pc.a);
  if (!isWalkingTable(generator)) return callGenerator(pc, generator);
  return endStep(pc, base, walkTable(pc, generator));
}

/** @noinline */
function callGenerator(pc: Instruction, generator: Value): Instruction {
  note(pc, SeenIteration.Function);
  // The call `generator(state, control)` is laid out over the loop's variables.
  generator = reserveSlots(generator, 2 * LOOP_CONTROL_REGISTERS);
  const callee = generator.plus(LOOP_CONTROL_REGISTERS);
  callee.set(generator);
  callee.plus(1).set(generator.plus(1));
  callee.plus(2).set(generator.plus(2));
  if (callee.isFunction) countCall(pc.plus(1), callee.closure.code);
  const count = callValue(callee, 2);
  if (count < 0) return leaveWith(count);
  return endStep(pc, vm.frame.base, acceptGenerated(pc, count));
}

/** @inline */
function endStep(pc: Instruction, base: Value, hasNext: bool): Instruction {
  if (hasNext && isBackEdgeDue(pc, base)) return leaveWith(Status.Continue);
  return branch(pc, 2, hasNext);
}

/**
 * Any step of a table walk. Returns whether there was another entry.
 * @inline
 */
function walkTable(pc: Instruction, generator: Value): bool {
  const table = generator.plus(1).table;
  const position = i32(generator.plus(2).integer);
  const variables = generator.plus(LOOP_CONTROL_REGISTERS);
  const isIpairs = pc.plus(1).b != 0;
  if (isIpairs && (!table.hasElement(position + 1) || table.element(position + 1).isNil))
    return false;

  const next = searchNextEntry(table, position, variables);
  if (next == TRAVERSAL_END) return false;
  if (next > table.arraySize) {
    note(pc, table.isDictionary ? SeenIteration.Hash : SeenIteration.Fields);
  } else if (next != position + 1) {
    note(pc, SeenIteration.Hole);
  } else {
    note(pc, SeenIteration.Array | SeenBranch.Taken);
    if (pc.plus(1).a <= 2) pc.quicken(Form.ForEachElement);
  }
  noteValue(pc, variables.plus(1));
  generator.plus(2).setInteger(next);
  if (pc.plus(1).a > 2) padVariables(variables, pc.plus(1).a);
  return true;
}

/** @noinline */
function padVariables(variables: Value, count: i32): void {
  padWithNil(variables, 2, count);
}

/** Takes the generator's `count` results. Returns whether the loop goes on. */
export function acceptGenerated(pc: Instruction, count: i32): bool {
  const variables = register(pc.a).plus(LOOP_CONTROL_REGISTERS);
  padWithNil(variables, count, pc.plus(1).a);
  variables.plus(-1).set(variables);
  return !variables.isNil;
}
