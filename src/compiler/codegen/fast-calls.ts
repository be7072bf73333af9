// A fast call stands before the code that finishes setting up an ordinary call. If the VM can run
// the builtin directly it skips that code, and the CALL with it.

import { BuiltinId, Op } from "../../decoder/index.ts";
import type { Builtin } from "../analysis/builtins.ts";
import { MAX_FAST_CALL_OPERANDS } from "../analysis/estimate-cost.ts";
import { fieldMask } from "../analysis/fold-builtins.ts";
import { builtinOf } from "../analysis/resolve-callee.ts";
import { countOperand, OPEN } from "../bytecode/words.ts";
import type { Call, Expression } from "../syntax/tree.ts";
import type { Builder } from "./builder.ts";
import { emitInto, emitLoadConstant, emitOnTop } from "./expressions.ts";
import { emitAll, isOpenEnded } from "./lists.ts";

/** In the constant of `Bit32ExtractK`, the width less one lies above the position. */
const EXTRACT_WIDTH_SHIFT = 5;

/**
 * Emits all that comes before the CALL, and returns the number of arguments or `OPEN`. Emits
 * nothing and returns undefined if the call is not of a builtin.
 */
export function emitFastCall(
  builder: Builder,
  node: Call,
  base: number,
  resultCount: number,
): number | undefined {
  const builtin = builtinOf(node, builder.facts);
  if (!builtin) return undefined;
  const { id } = builtin;
  if (id === BuiltinId.SelectVararg) {
    return resultCount === 1 ? emitSelectVararg(builder, node, base) : undefined;
  }

  const values = node.arguments;
  const field = id === BuiltinId.Bit32Extract ? packedField(builder, values) : undefined;
  if (field !== undefined) {
    emitWithConstant(builder, node, base, BuiltinId.Bit32ExtractK, builder.constants.value(field));
  } else if (!suitsOperands(builder, builtin, values)) {
    return emitWithArgumentsInPlace(builder, node, base, id);
  } else if (values.length === 2 && builder.facts.isConstant(values[1]!)) {
    emitWithConstant(builder, node, base, id);
  } else {
    emitWithRegisters(builder, node, base, id);
  }
  return values.length;
}

/** Whether to use a form of fast call that names its arguments. */
function suitsOperands(builder: Builder, builtin: Builtin, values: readonly Expression[]): boolean {
  const { length } = values;
  if (length === 0 || length > MAX_FAST_CALL_OPERANDS) return false;
  // FASTCALL3 is a word longer than FASTCALL, and pays only by saving a move.
  const savesMove = (value: Expression): boolean => builder.registerOf(value) !== undefined;
  if (length === MAX_FAST_CALL_OPERANDS && !values.some(savesMove)) return false;
  if (builder.settings.optimizationLevel >= 2 && length === builtin.arity) return true;
  return !isOpenEnded(builder, values[length - 1]!);
}

function packedField({ facts }: Builder, values: readonly Expression[]): number | undefined {
  if (values.length !== 3) return undefined;
  const [position, width] = values.slice(1).map((value) => facts.valueOf(value));
  if (typeof position !== "number" || typeof width !== "number") return undefined;
  if (!fieldMask(Math.trunc(position), Math.trunc(width))) return undefined;
  return position | ((Math.trunc(width) - 1) << EXTRACT_WIDTH_SHIFT);
}

function emitWithArgumentsInPlace(
  builder: Builder,
  node: Call,
  base: number,
  id: BuiltinId,
): number {
  const { code } = builder;
  const count = emitAll(builder, node.arguments, base + 1);
  code.position = node.callee.end;
  const pc = code.pc;
  code.emit(Op.FastCall, id);
  emitInto(builder, node.callee, base);
  code.skipToHere(pc);
  return count;
}

function emitWithRegisters(builder: Builder, node: Call, base: number, id: BuiltinId): void {
  const { code } = builder;
  const registers = node.arguments.map((value, index) =>
    emitArgument(builder, value, base + 1 + index),
  );
  const [first, second, third] = registers;
  const pc = code.pc;
  if (second === undefined) {
    code.emit(Op.FastCall1, id, first);
  } else {
    code.emit(third === undefined ? Op.FastCall2 : Op.FastCall3, id, first);
    code.emitWord(second | ((third ?? 0) << 8));
  }
  registers.forEach((register, index) => emitMoveIfNeeded(builder, base + 1 + index, register));
  emitInto(builder, node.callee, base);
  code.skipToHere(pc);
}

/** All arguments but the first are constants; the builtin is given `packed`, or else the second. */
function emitWithConstant(
  builder: Builder,
  node: Call,
  base: number,
  id: BuiltinId,
  packed?: number,
): void {
  const { code, facts } = builder;
  const [first, ...rest] = node.arguments;
  const register = emitArgument(builder, first!, base + 1);
  const constants = rest.map((value) => builder.constants.value(facts.valueOf(value)!));
  const pc = code.pc;
  code.emit(Op.FastCall2Constant, id, register);
  code.emitWord(packed ?? constants[0]!);
  emitMoveIfNeeded(builder, base + 1, register);
  constants.forEach((constant, index) => emitLoadConstant(builder, constant, base + 2 + index));
  emitInto(builder, node.callee, base);
  code.skipToHere(pc);
}

/** In `select(n, ...)` the builtin reads the varargs where they are. */
function emitSelectVararg(builder: Builder, node: Call, base: number): number {
  const { code } = builder;
  const selector = emitArgument(builder, node.arguments[0]!, base + 1);
  const pc = code.pc;
  code.emit(Op.FastCall1, BuiltinId.SelectVararg, selector);
  emitInto(builder, node.callee, base);
  emitMoveIfNeeded(builder, base + 1, selector);
  code.emit(Op.GetVarargs, base + 2, countOperand(OPEN));
  code.skipToHere(pc);
  return OPEN;
}

/** Returns where the argument is: in its variable's register, or else in `slot`. */
function emitArgument(builder: Builder, value: Expression, slot: number): number {
  const register = builder.registerOf(value);
  if (register === undefined) emitOnTop(builder, value, slot);
  return register ?? slot;
}

function emitMoveIfNeeded({ code }: Builder, to: number, from: number): void {
  if (to !== from) code.emit(Op.Move, to, from);
}
