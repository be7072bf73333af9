// Comparisons, `and`, `or`, `not` and if-expressions: everything that compiles to jumps.

import { AUX_FLAG, Op } from "../../../abi/op";
import { testsAs } from "../analysis/facts";
import { Label } from "../bytecode/assembler";
import { Kind, ValueType } from "../kinds";
import { NONE } from "../support/list";
import { Value } from "../support/value";
import { isComparison, isLogical, TokenKind } from "../syntax/token";
import { Binary, Conditional, Expression, Unary, Wrapper } from "../syntax/tree";
import { code, constants, frame, registerOf } from "./builder";
import { emitInto, emitOperand, Target } from "./expressions";
import { constantOperand } from "./operators";

/**
 * Jumps to `label` if the truth of `node` is `when`, and otherwise falls through. A `carrier` is a
 * scratch register that holds the expression's value if the jump is taken.
 */
export function emitBranch(node: Expression, when: bool, label: Label, carrier: i32 = NONE): void {
  if (node.value) {
    if (!testsAs(node, when)) return;
    if (carrier != NONE) emitInto(node, carrier);
    return code.emitJump(Op.Jump, 0, label);
  }
  if (node.kind == Kind.Parenthesized)
    return emitBranch((node as Wrapper).inner, when, label, carrier);
  if (node.kind == Kind.Unary && (node as Unary).operator == TokenKind.Not && carrier == NONE) {
    return emitBranch((node as Unary).operand, !when, label);
  }

  const binary = node.kind == Kind.Binary ? (node as Binary) : null;
  if (binary && isLogical(binary.operator)) {
    const settlesAt = binary.operator == TokenKind.Or;
    const past = new Label();
    if (settlesAt == when) emitBranch(binary.left, when, label, carrier);
    else emitBranch(binary.left, settlesAt, past);
    emitBranch(binary.right, when, label, carrier);
    code.place(past);
    return;
  }

  const top = frame.top;
  if (binary && isComparison(binary.operator)) {
    if (carrier != NONE) code.emit(Op.LoadBoolean, carrier, i32(when));
    emitCompareAndJump(binary, when, label);
  } else {
    if (carrier != NONE) emitInto(node, carrier);
    code.emitJump(
      when ? Op.JumpIf : Op.JumpIfNot,
      carrier != NONE ? carrier : emitOperand(node),
      label,
    );
  }
  frame.top = top;
}

function emitCompareAndJump(node: Binary, when: bool, label: Label): void {
  const operator = node.operator;
  if (operator == TokenKind.Equal || operator == TokenKind.NotEqual) {
    return emitEqualityJump(node, when == (operator == TokenKind.Equal), label);
  }
  const left = emitOperand(node.left);
  const right = emitOperand(node.right);
  const isStrict = operator == TokenKind.Less || operator == TokenKind.Greater;
  const isMirrored = operator == TokenKind.Greater || operator == TokenKind.GreaterEqual;
  const ifTrue = isStrict ? Op.JumpIfLess : Op.JumpIfLessEqual;
  const ifFalse = isStrict ? Op.JumpIfNotLess : Op.JumpIfNotLessEqual;
  code.emitJump(when ? ifTrue : ifFalse, isMirrored ? right : left, label);
  code.emitWord(isMirrored ? left : right);
}

function emitEqualityJump(node: Binary, whenEqual: bool, label: Label): void {
  const swaps = node.left.value != null && node.right.value == null;
  const first = emitOperand(swaps ? node.right : node.left);
  const other = swaps ? node.left : node.right;
  const value = other.value;
  if (value && value.type != ValueType.Integer && value.type != ValueType.Vector) {
    const isImmediate = value.type <= ValueType.True;
    const operand = isImmediate ? i32(value.isTruthy) : constants.value(value);
    code.emitJump(testFor(value), first, label);
    code.emitWord(whenEqual ? operand : operand | i32(AUX_FLAG));
  } else {
    const second = emitOperand(other);
    code.emitJump(whenEqual ? Op.JumpIfEqual : Op.JumpIfNotEqual, first, label);
    code.emitWord(second);
  }
}

function testFor(value: Value): Op {
  if (value.type == ValueType.Nil) return Op.JumpIfNil;
  if (value.type == ValueType.Number) return Op.JumpIfNumber;
  return value.type == ValueType.String ? Op.JumpIfString : Op.JumpIfBoolean;
}

export function emitComparison(node: Binary, register: i32): void {
  const whenTrue = new Label();
  emitCompareAndJump(node, true, whenTrue);
  const wordsToSkip = 1;
  code.emit(Op.LoadBoolean, register, 0, wordsToSkip);
  code.place(whenTrue);
  code.emit(Op.LoadBoolean, register, 1);
}

export function emitLogical(node: Binary, register: i32, target: Target): void {
  const left = node.left;
  const right = node.right;
  const settlesAt = node.operator == TokenKind.Or;
  if (left.value) return emitInto(testsAs(left, settlesAt) ? left : right, register, target);
  if (!compilesToJumps(left) && emitSelect(settlesAt, left, right, register)) return;

  const result = target == Target.Scratch ? register : frame.reserve(1, node);
  const settled = new Label();
  emitBranch(left, settlesAt, settled, result);
  emitInto(right, result);
  code.place(settled);
  code.emitMoveIfNeeded(register, result);
}

function compilesToJumps(node: Expression): bool {
  while (node.kind == Kind.Parenthesized) node = (node as Wrapper).inner;
  if (node.kind != Kind.Binary) return false;
  return isLogical((node as Binary).operator) || isComparison((node as Binary).operator);
}

/** Emits AND or OR, which do not jump, if `right` costs nothing to evaluate; or returns false. */
function emitSelect(isOr: bool, left: Expression, right: Expression, register: i32): bool {
  let operand = registerOf(right);
  let op = isOr ? Op.Or : Op.And;
  if (operand == NONE) {
    operand = constantOperand(right);
    op = isOr ? Op.OrConstant : Op.AndConstant;
  }
  if (operand == NONE) return false;
  code.emit(op, register, emitOperand(left), operand);
  return true;
}

export function emitConditional(node: Conditional, register: i32, target: Target): void {
  const condition = node.condition;
  const whenTrue = node.whenTrue;
  const whenFalse = node.whenFalse;
  if (condition.value)
    return emitInto(testsAs(condition, true) ? whenTrue : whenFalse, register, target);

  // `if v then v else e` is `v or e`, and `if v then e else v` is `v and e`.
  const tested = registerOf(condition);
  if (tested != NONE) {
    const isOr = tested == registerOf(whenTrue);
    const selects = isOr || tested == registerOf(whenFalse);
    if (selects && emitSelect(isOr, condition, isOr ? whenFalse : whenTrue, register)) return;
  }

  const otherwise = new Label();
  const end = new Label();
  emitBranch(condition, false, otherwise);
  emitInto(whenTrue, register, target);
  code.emitJump(Op.Jump, 0, end);
  code.place(otherwise);
  emitInto(whenFalse, register, target);
  code.place(end);
}
