import { Op } from "../../../abi/op";
import { MAX_REGISTERS } from "../../limits";
import { allocateZeroed } from "../support/arena";
import { List, NONE } from "../support/list";
import { Node } from "../syntax/span";
import { Assignment, CompoundAssignment, FunctionDeclaration } from "../syntax/statement-tree";
import { TokenKind } from "../syntax/token";
import { Expression, variableIn } from "../syntax/tree";
import { forEachChild } from "../syntax/walk";
import { code, frame, registerOf, Results } from "./builder";
import { emitEffects, emitInto, emitOperand, Target } from "./expressions";
import { emitAdjusted, emitEachOnTop } from "./lists";
import { emitArithmeticInPlace } from "./operators";
import { emitLoad, emitStore, Place, PlaceKind, preparePlace } from "./places";
import { concatenationOperands } from "./strings";

/** How far a multiple assignment has got with a register. */
enum Use {
  Unwritten = 0,
  Written = 1,
  ReadAfterWrite = 2,
}

/** A `Use` for each register, in a byte. */
let uses: usize = 0;

export function emitAssignment(node: Assignment): void {
  if (node.targets.length > 1 || node.values.length > 1) return emitMultipleAssignment(node);
  const place = preparePlace(node.targets.last);
  if (place.isLocal) emitInto(node.values.last, place.operand, Target.Live);
  else emitStore(place, emitOperand(node.values.last));
}

/**
 * Evaluates the places and then the values, each from left to right; stores to tables, globals and
 * upvalues; and last to locals. A local that nothing else here reads gets its value at once.
 */
function emitMultipleAssignment(node: Assignment): void {
  const count = node.targets.length;
  const places = new List<Place>();
  for (let index = 0; index < count; index++) places.push(preparePlace(node.targets.at(index)));
  findUses(places, node.values);
  const sources = new List<i32>();
  for (let index = 0; index < count; index++) {
    const place = places.at(index);
    if (!place.isLocal) sources.push(NONE);
    else if (useOf(place.operand) == Use.ReadAfterWrite) sources.push(frame.reserve(1, node));
    else sources.push(place.operand);
  }
  emitValues(node, sources);

  for (let index = 0; index < count; index++) {
    if (!places.at(index).isLocal) emitStore(places.at(index), sources.at(index));
  }
  for (let index = 0; index < count; index++) {
    if (places.at(index).isLocal)
      code.emitMoveIfNeeded(places.at(index).operand, sources.at(index));
  }
}

/** `sources` has the register that each value should go to, if any, and gets the one that it is in. */
function emitValues(node: Assignment, sources: List<i32>): void {
  const values = node.values;
  for (let index = 0; index < values.length; index++) {
    const value = values.at(index);
    const count = sources.length - index;
    if (count <= 0) {
      emitEffects(value);
    } else if (count > 1 && index == values.length - 1) {
      const first = frame.reserve(count, node);
      emitAdjusted(values, new Results(first, count, true), index);
      for (let offset = 0; offset < count; offset++) sources.set(index + offset, first + offset);
    } else if (sources.at(index) == NONE) {
      sources.set(index, emitOperand(value));
    } else {
      emitInto(value, sources.at(index), Target.Live);
    }
  }
}

/** Finds the registers whose old values would be missed, were each local assigned in its turn. */
function findUses(places: List<Place>, values: List<Expression>): void {
  let writesLocal = false;
  for (let index = 0; index < places.length; index++) {
    const place = places.at(index);
    if (!place.isLocal) continue;
    if (!writesLocal) uses = allocateZeroed(MAX_REGISTERS);
    writesLocal = true;
    if (index < values.length) noteReads(values.at(index));
    if (useOf(place.operand) == Use.Unwritten) store<u8>(uses + place.operand, Use.Written);
  }
  if (!writesLocal) return;
  // The other stores come after all of those writes, and read their operands only then.
  for (let index = 0; index < values.length; index++) {
    if (index >= places.length || !places.at(index).isLocal) noteReads(values.at(index));
  }
  for (let index = 0; index < places.length; index++) {
    const place = places.at(index);
    noteRead(place.table);
    if (place.kind == PlaceKind.Index) noteRead(place.operand);
  }
}

function useOf(register: i32): Use {
  return load<u8>(uses + register);
}

function noteRead(register: i32): void {
  if (register != NONE && useOf(register) == Use.Written) {
    store<u8>(uses + register, Use.ReadAfterWrite);
  }
}

function noteReads(node: Node): void {
  const variable = variableIn(node);
  if (variable) noteRead(variable.register);
  else forEachChild(node, noteReads);
}

export function emitCompoundAssignment(node: CompoundAssignment): void {
  const place = preparePlace(node.target);
  const register = place.isLocal ? place.operand : frame.reserve(1, node);
  if (node.operator == TokenKind.DoubleDot) {
    const operands = concatenationOperands(node.value);
    const first = frame.reserve(1 + operands.length, node);
    emitLoad(place, first);
    emitEachOnTop(operands, first + 1);
    code.emit(Op.Concat, register, first, first + operands.length);
  } else {
    if (!place.isLocal) emitLoad(place, register);
    emitArithmeticInPlace(node.operator, register, node.value);
  }
  if (!place.isLocal) emitStore(place, register);
}

/** Unlike an assignment, this makes the closure before it evaluates the place. */
export function emitFunctionDeclaration(node: FunctionDeclaration): void {
  const local = registerOf(node.target);
  const register = local != NONE ? local : frame.reserve(1, node);
  emitInto(node.value, register);
  if (local == NONE) emitStore(preparePlace(node.target), register);
}
