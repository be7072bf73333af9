import { Op } from "../../../abi/op";
import { Char } from "../../../heap/characters";
import { ValueType } from "../kinds";
import { List } from "../support/list";
import { draft, Text, textOf } from "../support/text";
import { hasType } from "../support/value";
import { TokenKind } from "../syntax/token";
import { Binary, Expression, Interpolation, isOperation } from "../syntax/tree";
import { code, emitNamed, frame } from "./builder";
import { emitCallInstruction } from "./calls";
import { emitValue, isScratchOnTop, Target } from "./expressions";
import { emitEachOnTop } from "./lists";

/** The operands of `a .. b .. c`, which one CONCAT can join. */
export function concatenationOperands(node: Expression): List<Expression> {
  const operands = new List<Expression>();
  for (; isOperation(node, TokenKind.DoubleDot); node = (node as Binary).right) {
    operands.push((node as Binary).left);
  }
  operands.push(node);
  return operands;
}

export function emitConcatenation(node: Binary, register: i32): void {
  const operands = concatenationOperands(node);
  const first = frame.reserve(operands.length, node);
  emitEachOnTop(operands, first);
  code.emit(Op.Concat, register, first, first + operands.length - 1);
}

/** A string in backticks is a call of `("text %* text"):format(...)`. */
export function emitInterpolation(node: Interpolation, register: i32, target: Target): void {
  const values = new List<Expression>();
  draft.begin();
  for (let index = 0; index < node.expressions.length; index++) {
    const expression = node.expressions.at(index);
    appendEscaped(node.texts.at(index));
    if (hasType(expression.value, ValueType.String)) {
      appendEscaped(expression.value as Text);
    } else {
      draft.byte(Char.Percent);
      draft.byte(Char.Star);
      values.push(expression);
    }
  }
  appendEscaped(node.texts.last);
  const format = draft.finish();

  const base = isScratchOnTop(register, target)
    ? frame.reserve(1 + values.length, node) - 1
    : frame.reserve(2 + values.length, node);
  emitValue(format, base);
  emitEachOnTop(values, base + 2);
  emitNamed(Op.NameCall, base, base, textOf("format"));
  emitCallInstruction(base, 1 + values.length, 1);
  code.emitMoveIfNeeded(register, base);
}

function appendEscaped(text: Text): void {
  for (let index = 0; index < text.length; index++) {
    if (text.at(index) == Char.Percent) draft.byte(Char.Percent);
    draft.byte(text.at(index));
  }
}
