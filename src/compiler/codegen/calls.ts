// A call takes consecutive registers from its base: the function, then the arguments. The results
// replace them, from the base upward.

import { Op } from "../../decoder/index.ts";
import { countOperand, OPEN } from "../bytecode/words.ts";
import type { Call, MethodCall } from "../syntax/tree.ts";
import type { Builder, Results } from "./builder.ts";
import { emitOnTop } from "./expressions.ts";
import { emitFastCall } from "./fast-calls.ts";
import { tryInline } from "./inline.ts";
import { emitAll } from "./lists.ts";

export function emitCall(builder: Builder, node: Call | MethodCall, results: Results): void {
  const { code, frame } = builder;
  builder.at(node);
  if (node.kind === "call" && tryInline(builder, node, results)) return;

  const { first, count, areOnTop } = results;
  const top = frame.top;
  const reserved = count === OPEN ? 0 : count;
  const needed = Math.max(reserved, node.arguments.length + (node.kind === "call" ? 1 : 2));
  const base = areOnTop
    ? frame.reserve(needed - reserved, node) - reserved
    : frame.reserve(needed, node);

  const argumentCount =
    node.kind === "methodCall"
      ? prepareMethodCall(builder, node, base)
      : (emitFastCall(builder, node, base, count) ?? prepareCall(builder, node, base));
  code.emit(Op.Call, base, countOperand(argumentCount), countOperand(count));
  if (!areOnTop) {
    for (let index = 0; index < count; index++) code.emit(Op.Move, first + index, base + index);
  }
  frame.top = top;
}

/** Returns the number of arguments, or `OPEN`. */
function prepareCall(builder: Builder, node: Call, base: number): number {
  emitOnTop(builder, node.callee, base);
  const count = emitAll(builder, node.arguments, base + 1);
  builder.code.position = node.callee.end;
  return count;
}

/** Returns the number of arguments with `self`, or `OPEN`. */
function prepareMethodCall(builder: Builder, node: MethodCall, base: number): number {
  // With the object in the base register, `a:b():c():d()` needs no more room as it grows longer.
  const variableRegister = builder.registerOf(node.object);
  if (variableRegister === undefined) emitOnTop(builder, node.object, base);
  const count = emitAll(builder, node.arguments, base + 2);
  builder.at(node.name);
  builder.emitNamed(Op.NameCall, base, variableRegister ?? base, node.name.text);
  return count === OPEN ? OPEN : count + 1;
}
