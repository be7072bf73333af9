import { Op } from "../../../abi/op";
import { MAX_BYTE_OPERAND } from "../bytecode/words";
import { ValueType } from "../kinds";
import { NONE } from "../support/list";
import { hasType, IntegerValue } from "../support/value";
import { isComparison, isLogical, TokenKind } from "../syntax/token";
import { Binary, Expression, literalIn, Unary } from "../syntax/tree";
import { code, constants } from "./builder";
import { emitComparison, emitLogical } from "./conditions";
import { emitOperand, emitValue, Target } from "./expressions";
import { emitConcatenation } from "./strings";

/** The opcode for two registers, or for a register and then a constant. */
function arithmeticOp(operator: TokenKind, takesConstant: bool): Op {
  switch (operator) {
    case TokenKind.Plus:
      return takesConstant ? Op.AddConstant : Op.Add;
    case TokenKind.Minus:
      return takesConstant ? Op.SubtractConstant : Op.Subtract;
    case TokenKind.Star:
      return takesConstant ? Op.MultiplyConstant : Op.Multiply;
    case TokenKind.Slash:
      return takesConstant ? Op.DivideConstant : Op.Divide;
    case TokenKind.DoubleSlash:
      return takesConstant ? Op.FloorDivideConstant : Op.FloorDivide;
    case TokenKind.Percent:
      return takesConstant ? Op.ModuloConstant : Op.Modulo;
    default:
      return takesConstant ? Op.PowerConstant : Op.Power;
  }
}

export function emitUnary(node: Unary, register: i32): void {
  const operator = node.operator;
  const literal = literalIn(node.operand);
  // Integers have no operators: `-1i` is how a negative one is written.
  if (operator == TokenKind.Minus && hasType(literal, ValueType.Integer)) {
    return emitValue(new IntegerValue(-(literal as IntegerValue).integer), register);
  }
  const op =
    operator == TokenKind.Not ? Op.Not : operator == TokenKind.Minus ? Op.Negate : Op.Length;
  code.emit(op, register, emitOperand(node.operand));
}

export function emitBinary(node: Binary, register: i32, target: Target): void {
  const operator = node.operator;
  if (isLogical(operator)) return emitLogical(node, register, target);
  if (operator == TokenKind.DoubleDot) return emitConcatenation(node, register);
  if (isComparison(operator)) return emitComparison(node, register);

  const rightConstant = numberOperand(node.right);
  if (rightConstant != NONE) {
    return code.emit(arithmeticOp(operator, true), register, emitOperand(node.left), rightConstant);
  }
  const hasReversedForm = operator == TokenKind.Minus || operator == TokenKind.Slash;
  const leftConstant = hasReversedForm || node.isCommutable ? numberOperand(node.left) : NONE;
  if (leftConstant == NONE) {
    const left = emitOperand(node.left);
    code.emit(arithmeticOp(operator, false), register, left, emitOperand(node.right));
  } else if (hasReversedForm) {
    const op = operator == TokenKind.Minus ? Op.ConstantSubtract : Op.ConstantDivide;
    code.emit(op, register, leftConstant, emitOperand(node.right));
  } else {
    code.emit(arithmeticOp(operator, true), register, emitOperand(node.right), leftConstant);
  }
}

/** Emits `register = register operator right`. */
export function emitArithmeticInPlace(operator: TokenKind, register: i32, right: Expression): void {
  const constant = numberOperand(right);
  const operand = constant != NONE ? constant : emitOperand(right);
  code.emit(arithmeticOp(operator, constant != NONE), register, register, operand);
}

/** The constant that the expression is, if it is one that a byte can name; or `NONE`. */
export function constantOperand(node: Expression): i32 {
  const constant = node.value ? constants.value(node.value!) : NONE;
  return constant <= MAX_BYTE_OPERAND ? constant : NONE;
}

function numberOperand(node: Expression): i32 {
  return hasType(node.value, ValueType.Number) ? constantOperand(node) : NONE;
}
