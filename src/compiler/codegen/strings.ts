import { Op } from "../../decoder/index.ts";
import { countOperand } from "../bytecode/words.ts";
import type { Binary, Expression, Interpolation } from "../syntax/tree.ts";
import type { Builder } from "./builder.ts";
import { emitOnTop, emitValue, isScratchOnTop, type Target } from "./expressions.ts";

/** The operands of `a .. b .. c`, which one CONCAT can join. */
export function concatenationOperands(node: Expression): Expression[] {
  const operands: Expression[] = [];
  for (; node.kind === "binary" && node.operator === ".."; node = node.right) {
    operands.push(node.left);
  }
  operands.push(node);
  return operands;
}

export function emitConcatenation(builder: Builder, node: Binary, register: number): void {
  const operands = concatenationOperands(node);
  const first = builder.frame.reserve(operands.length, node);
  operands.forEach((operand, index) => emitOnTop(builder, operand, first + index));
  builder.code.emit(Op.Concat, register, first, first + operands.length - 1);
}

/** A string in backticks is a call of `("text %* text"):format(...)`. */
export function emitInterpolation(
  builder: Builder,
  node: Interpolation,
  register: number,
  target: Target,
): void {
  const { code, frame } = builder;
  const escape = (text: string): string => text.replaceAll("%", "%%");
  const values: Expression[] = [];
  let format = escape(node.texts[0]!);
  node.expressions.forEach((expression, index) => {
    const value = builder.facts.valueOf(expression);
    if (typeof value !== "string") values.push(expression);
    format += (typeof value === "string" ? escape(value) : "%*") + escape(node.texts[index + 1]!);
  });

  const base = isScratchOnTop(builder, register, target)
    ? frame.reserve(1 + values.length, node) - 1
    : frame.reserve(2 + values.length, node);
  emitValue(builder, format, base);
  values.forEach((value, index) => emitOnTop(builder, value, base + 2 + index));
  builder.emitNamed(Op.NameCall, base, base, "format");
  code.emit(Op.Call, base, countOperand(1 + values.length), countOperand(1));
  if (base !== register) code.emit(Op.Move, register, base);
}
