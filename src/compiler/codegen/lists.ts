// Lists of expressions, in which a call or `...` in the last place stands for all its values.

import { Op } from "../../decoder/index.ts";
import { builtinOf, functionOf } from "../analysis/resolve-callee.ts";
import { countOperand, OPEN } from "../bytecode/words.ts";
import { MAX_REGISTERS } from "../limits.ts";
import {
  type Call,
  type Expression,
  isCallOrVarargs,
  type MethodCall,
  type Varargs,
} from "../syntax/tree.ts";
import type { Builder, Results } from "./builder.ts";
import { emitCall } from "./calls.ts";
import { emitEffects, emitInto, emitOnTop } from "./expressions.ts";

/** Whether the expression may give other than exactly one value. */
export function isOpenEnded(
  builder: Builder,
  node: Expression,
): node is Call | MethodCall | Varargs {
  const { facts } = builder;
  if (node.kind !== "call" || builder.settings.optimizationLevel < 2) return isCallOrVarargs(node);
  if (facts.isConstant(node)) return false;
  const builtin = builtinOf(node, facts);
  if (builtin) return builtin.result === "numbers" || builtin.result === "varies";
  const callee = functionOf(node.callee, facts);
  return !(callee && builder.unit.compiled.get(callee)?.inlining?.returnsOneValue);
}

/**
 * Evaluates all of a list into the highest reserved registers, from `first`. Returns how many
 * values there are, or `OPEN` if only the running program will know.
 */
export function emitAll(builder: Builder, nodes: readonly Expression[], first: number): number {
  const last = nodes.length - 1;
  for (let index = 0; index < last; index++) emitOnTop(builder, nodes[index]!, first + index);
  return last >= 0 && emitLast(builder, nodes[last]!, first + last) ? OPEN : nodes.length;
}

/** Evaluates the last of a list from `register` upward, and tells whether it was open-ended. */
export function emitLast(builder: Builder, node: Expression, register: number): boolean {
  if (!isOpenEnded(builder, node)) {
    emitInto(builder, node, register);
    return false;
  }
  const { frame } = builder;
  const top = frame.top;
  frame.top = register;
  emitSpread(builder, node, { first: register, count: OPEN, areOnTop: true });
  frame.top = top;
  return true;
}

/** Evaluates a list to exactly as many values as there are results: cut, or filled up with nil. */
export function emitAdjusted(
  builder: Builder,
  nodes: readonly Expression[],
  results: Results,
): void {
  const { first, count, areOnTop } = results;
  for (let index = 0; index < nodes.length; index++) {
    const node = nodes[index]!;
    if (index >= count) {
      emitEffects(builder, node);
    } else if (index === nodes.length - 1 && index < count - 1 && isCallOrVarargs(node)) {
      return emitSpread(builder, node, { first: first + index, count: count - index, areOnTop });
    } else {
      emitInto(builder, node, first + index);
    }
  }
  for (let index = nodes.length; index < count; index++)
    builder.code.emit(Op.LoadNil, first + index);
}

export function emitSpread(
  builder: Builder,
  node: Call | MethodCall | Varargs,
  results: Results,
): void {
  if (results.count >= MAX_REGISTERS) throw builder.tooMuch("result count", node.start);
  if (node.kind !== "varargs") return emitCall(builder, node, results);
  builder.at(node);
  builder.code.emit(Op.GetVarargs, results.first, countOperand(results.count));
}
