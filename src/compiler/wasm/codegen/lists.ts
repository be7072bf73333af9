// Lists of expressions, in which a call or `...` in the last place stands for all its values.

import { Op } from "../../../abi/op";
import { MAX_REGISTERS } from "../../limits";
import { Result } from "../analysis/builtins";
import { builtinOf, functionOf } from "../analysis/resolve-callee";
import { failTooMuch } from "../bytecode/assembler";
import { countOperand, OPEN } from "../bytecode/words";
import { Kind } from "../kinds";
import { settings } from "../settings";
import { List } from "../support/list";
import { Call, Expression, isCallOrVarargs } from "../syntax/tree";
import { code, frame, Results } from "./builder";
import { emitCall } from "./calls";
import { emitEffects, emitInto, emitOnTop } from "./expressions";

/** Whether the expression may give other than exactly one value. */
export function isOpenEnded(node: Expression): bool {
  if (node.kind != Kind.Call || settings.optimizationLevel < 2) return isCallOrVarargs(node);
  if (node.value) return false;
  const builtin = builtinOf(node as Call);
  if (builtin) return builtin.result == Result.Numbers || builtin.result == Result.Varies;
  const callee = functionOf((node as Call).callee);
  const summary = callee ? callee.inlining : null;
  return !summary || !summary.returnsOneValue;
}

/** Evaluates each to one value, in the highest reserved registers, from `first`. */
export function emitEachOnTop(nodes: List<Expression>, first: i32): void {
  for (let index = 0; index < nodes.length; index++) emitOnTop(nodes.at(index), first + index);
}

/**
 * Evaluates all of a list into the highest reserved registers, from `first`. Returns how many
 * values there are, or `OPEN` if only the running program will know.
 */
export function emitAll(nodes: List<Expression>, first: i32): i32 {
  const last = nodes.length - 1;
  for (let index = 0; index < last; index++) emitOnTop(nodes.at(index), first + index);
  return last >= 0 && emitLast(nodes.last, first + last) ? OPEN : nodes.length;
}

/** Evaluates the last of a list from `register` upward, and tells whether it was open-ended. */
export function emitLast(node: Expression, register: i32): bool {
  if (!isOpenEnded(node)) {
    emitInto(node, register);
    return false;
  }
  const top = frame.top;
  frame.top = register;
  emitSpread(node, new Results(register, OPEN, true));
  frame.top = top;
  return true;
}

/**
 * Evaluates a list, less the first `skipped`, to exactly as many values as there are results: cut, or
 * filled up with nil.
 */
export function emitAdjusted(nodes: List<Expression>, results: Results, skipped: i32 = 0): void {
  const length = nodes.length - skipped;
  for (let index = 0; index < length; index++) {
    const node = nodes.at(skipped + index);
    const wanted = results.count - index;
    if (wanted <= 0) {
      emitEffects(node);
    } else if (wanted > 1 && index == length - 1 && isCallOrVarargs(node)) {
      return emitSpread(node, new Results(results.first + index, wanted, results.areOnTop));
    } else {
      emitInto(node, results.first + index);
    }
  }
  emitNils(results, length);
}

/** Sets the results after the first `filled`. */
export function emitNils(results: Results, filled: i32): void {
  for (let index = filled; index < results.count; index++)
    code.emit(Op.LoadNil, results.first + index);
}

/** For a call or `...`. */
export function emitSpread(node: Expression, results: Results): void {
  if (results.count >= MAX_REGISTERS) failTooMuch("result count", node.start);
  if (node.kind != Kind.Varargs) return emitCall(node as Call, results);
  code.at(node);
  code.emit(Op.GetVarargs, results.first, countOperand(results.count));
}
