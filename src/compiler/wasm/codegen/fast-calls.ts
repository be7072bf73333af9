// A fast call stands before the code that finishes setting up an ordinary call. If the VM can run
// the builtin directly it skips that code, and the CALL with it.

import { BuiltinId } from "../../../abi/builtin-id";
import { Op } from "../../../abi/op";
import { Builtin } from "../analysis/builtins";
import { MAX_FAST_CALL_OPERANDS } from "../analysis/estimate-cost";
import { fieldMask } from "../analysis/fold-builtins";
import { countOperand, OPEN } from "../bytecode/words";
import { settings } from "../settings";
import { List, NONE } from "../support/list";
import { numberIn, NumberValue } from "../support/value";
import { Call, Expression } from "../syntax/tree";
import { code, constants, registerOf } from "./builder";
import { emitInto, emitLoadConstant, emitOnTop } from "./expressions";
import { emitAll, isOpenEnded } from "./lists";

/** In the constant of `Bit32ExtractK`, the width less one lies above the position. */
const EXTRACT_WIDTH_SHIFT = 5;

/** Emits all that comes before the CALL, and returns the number of arguments or `OPEN`. */
export function emitFastCall(node: Call, builtin: Builtin, base: i32): i32 {
  const id = builtin.id;
  if (id == BuiltinId.SelectVararg) return emitSelectVararg(node, base);

  const values = node.values;
  const field = id == BuiltinId.Bit32Extract ? packedField(values) : NONE;
  if (field != NONE) {
    emitWithConstant(node, base, BuiltinId.Bit32ExtractK, constants.value(new NumberValue(field)));
  } else if (!suitsOperands(builtin, values)) {
    return emitWithArgumentsInPlace(node, base, id);
  } else if (values.length == 2 && values.last.value) {
    emitWithConstant(node, base, id, NONE);
  } else {
    emitWithRegisters(node, base, id);
  }
  return values.length;
}

/** Whether to use a form of fast call that names its arguments. */
function suitsOperands(builtin: Builtin, values: List<Expression>): bool {
  const count = values.length;
  if (count == 0 || count > MAX_FAST_CALL_OPERANDS) return false;
  // FASTCALL3 is a word longer than FASTCALL, and pays only by saving a move.
  if (count == MAX_FAST_CALL_OPERANDS && !hasVariable(values)) return false;
  if (settings.optimizationLevel >= 2 && count == builtin.arity) return true;
  return !isOpenEnded(values.last);
}

function hasVariable(values: List<Expression>): bool {
  for (let index = 0; index < values.length; index++) {
    if (registerOf(values.at(index)) != NONE) return true;
  }
  return false;
}

function packedField(values: List<Expression>): i32 {
  if (values.length != 3) return NONE;
  const position = numberIn(values.at(1).value);
  const width = numberIn(values.at(2).value);
  if (fieldMask(position, width) == 0) return NONE;
  return i32(position) | ((i32(width) - 1) << EXTRACT_WIDTH_SHIFT);
}

function emitWithArgumentsInPlace(node: Call, base: i32, id: BuiltinId): i32 {
  const count = emitAll(node.values, base + 1);
  code.position = node.callee.end;
  const pc = code.pc;
  code.emit(Op.FastCall, id);
  emitInto(node.callee, base);
  code.skipToHere(pc);
  return count;
}

function emitWithRegisters(node: Call, base: i32, id: BuiltinId): void {
  const values = node.values;
  const count = values.length;
  const first = emitArgument(values.at(0), base + 1);
  const second = count > 1 ? emitArgument(values.at(1), base + 2) : 0;
  const third = count > 2 ? emitArgument(values.at(2), base + 3) : 0;
  const pc = code.pc;
  code.emit(count == 1 ? Op.FastCall1 : count == 2 ? Op.FastCall2 : Op.FastCall3, id, first);
  if (count > 1) code.emitWord(second | (third << 8));
  code.emitMoveIfNeeded(base + 1, first);
  if (count > 1) code.emitMoveIfNeeded(base + 2, second);
  if (count > 2) code.emitMoveIfNeeded(base + 3, third);
  emitInto(node.callee, base);
  code.skipToHere(pc);
}

/** All arguments but the first are constants; the builtin is given `packed`, or else the second. */
function emitWithConstant(node: Call, base: i32, id: BuiltinId, packed: i32): void {
  const values = node.values;
  const register = emitArgument(values.at(0), base + 1);
  const second = constants.value(values.at(1).value!);
  const pc = code.pc;
  code.emit(Op.FastCall2Constant, id, register);
  code.emitWord(packed != NONE ? packed : second);
  code.emitMoveIfNeeded(base + 1, register);
  for (let index = 1; index < values.length; index++) {
    emitLoadConstant(constants.value(values.at(index).value!), base + 1 + index);
  }
  emitInto(node.callee, base);
  code.skipToHere(pc);
}

/** In `select(n, ...)` the builtin reads the varargs where they are. */
function emitSelectVararg(node: Call, base: i32): i32 {
  const selector = emitArgument(node.values.at(0), base + 1);
  const pc = code.pc;
  code.emit(Op.FastCall1, BuiltinId.SelectVararg, selector);
  emitInto(node.callee, base);
  code.emitMoveIfNeeded(base + 1, selector);
  code.emit(Op.GetVarargs, base + 2, countOperand(OPEN));
  code.skipToHere(pc);
  return OPEN;
}

/** Returns where the argument is: in its variable's register, or else in `slot`. */
function emitArgument(value: Expression, slot: i32): i32 {
  const own = registerOf(value);
  if (own != NONE) return own;
  emitOnTop(value, slot);
  return slot;
}
