// Comparisons, `and`, `or`, `not` and if-expressions: everything that compiles to jumps.

import { AUX_FLAG, Op } from "../../decoder/index.ts";
import { isVector, type Value } from "../analysis/value.ts";
import { Label } from "../bytecode/assembler.ts";
import type {
  Binary,
  BinaryOperator,
  ComparisonOperator,
  Conditional,
  Expression,
} from "../syntax/tree.ts";
import type { Builder } from "./builder.ts";
import { emitInto, emitOperand, Target } from "./expressions.ts";
import { constantOperand } from "./operators.ts";

/** The opcodes that jump when the comparison is false, and when it is true. */
const COMPARISONS: Readonly<Record<ComparisonOperator, readonly [Op, Op]>> = {
  "==": [Op.JumpIfNotEqual, Op.JumpIfEqual],
  "~=": [Op.JumpIfEqual, Op.JumpIfNotEqual],
  "<": [Op.JumpIfNotLess, Op.JumpIfLess],
  ">": [Op.JumpIfNotLess, Op.JumpIfLess],
  "<=": [Op.JumpIfNotLessEqual, Op.JumpIfLessEqual],
  ">=": [Op.JumpIfNotLessEqual, Op.JumpIfLessEqual],
};

export function isComparison(operator: BinaryOperator): operator is ComparisonOperator {
  return operator in COMPARISONS;
}

/**
 * Jumps to `label` if the truth of `node` is `when`, and otherwise falls through. A `carrier` is a
 * scratch register that holds the expression's value if the jump is taken.
 */
export function emitBranch(
  builder: Builder,
  node: Expression,
  when: boolean,
  label: Label,
  carrier?: number,
): void {
  const { code, frame } = builder;
  const truth = builder.facts.truthOf(node);
  if (truth !== undefined) {
    if (truth !== when) return;
    if (carrier !== undefined) emitInto(builder, node, carrier);
    return code.emitJump(Op.Jump, 0, label);
  }
  if (node.kind === "parenthesized") return emitBranch(builder, node.inner, when, label, carrier);
  if (node.kind === "unary" && node.operator === "not" && carrier === undefined) {
    return emitBranch(builder, node.operand, !when, label);
  }

  if (node.kind === "binary" && (node.operator === "and" || node.operator === "or")) {
    const settlesAt = node.operator === "or";
    const past = new Label();
    if (settlesAt === when) emitBranch(builder, node.left, when, label, carrier);
    else emitBranch(builder, node.left, settlesAt, past);
    emitBranch(builder, node.right, when, label, carrier);
    code.place(past);
    return;
  }

  const top = frame.top;
  if (node.kind === "binary" && isComparison(node.operator)) {
    if (carrier !== undefined) code.emit(Op.LoadBoolean, carrier, Number(when));
    emitCompareAndJump(builder, node, when, label);
  } else {
    if (carrier !== undefined) emitInto(builder, node, carrier);
    code.emitJump(when ? Op.JumpIf : Op.JumpIfNot, carrier ?? emitOperand(builder, node), label);
  }
  frame.top = top;
}

function emitCompareAndJump(builder: Builder, node: Binary, when: boolean, label: Label): void {
  const { code, facts } = builder;
  const operator = node.operator as ComparisonOperator;
  const isEquality = operator === "==" || operator === "~=";
  const swaps = isEquality && facts.isConstant(node.left) && !facts.isConstant(node.right);
  const other = swaps ? node.left : node.right;
  const first = emitOperand(builder, swaps ? node.right : node.left);

  const value = isEquality ? facts.valueOf(other) : undefined;
  const test = value === undefined ? undefined : constantTest(builder, value);
  if (test) {
    code.emitJump(test.op, first, label);
    code.emitWord(test.operand | (when === (operator === "==") ? 0 : AUX_FLAG));
    return;
  }
  const second = emitOperand(builder, other);
  const isMirrored = operator === ">" || operator === ">=";
  code.emitJump(COMPARISONS[operator][when ? 1 : 0], isMirrored ? second : first, label);
  code.emitWord(isMirrored ? first : second);
}

/** The instruction that tests for this value, if there is one. */
function constantTest(builder: Builder, value: Value): { op: Op; operand: number } | undefined {
  if (value === null) return { op: Op.JumpIfNil, operand: 0 };
  if (typeof value === "boolean") return { op: Op.JumpIfBoolean, operand: Number(value) };
  if (typeof value === "bigint" || isVector(value)) return undefined;
  const op = typeof value === "number" ? Op.JumpIfNumber : Op.JumpIfString;
  return { op, operand: builder.constants.value(value) };
}

export function emitComparison(builder: Builder, node: Binary, register: number): void {
  const { code } = builder;
  const whenTrue = new Label();
  emitCompareAndJump(builder, node, true, whenTrue);
  const wordsToSkip = 1;
  code.emit(Op.LoadBoolean, register, 0, wordsToSkip);
  code.place(whenTrue);
  code.emit(Op.LoadBoolean, register, 1);
}

export function emitLogical(
  builder: Builder,
  node: Binary,
  register: number,
  target: Target,
): void {
  const { left, right } = node;
  const settlesAt = node.operator === "or";
  const truth = builder.facts.truthOf(left);
  if (truth !== undefined) {
    return emitInto(builder, truth === settlesAt ? left : right, register, target);
  }
  if (!compilesToJumps(left) && emitSelect(builder, settlesAt, left, right, register)) return;

  const { code } = builder;
  const result = target === Target.Scratch ? register : builder.frame.reserve(1, node);
  const settled = new Label();
  emitBranch(builder, left, settlesAt, settled, result);
  emitInto(builder, right, result);
  code.place(settled);
  if (result !== register) code.emit(Op.Move, register, result);
}

function compilesToJumps(node: Expression): boolean {
  while (node.kind === "parenthesized") node = node.inner;
  if (node.kind !== "binary") return false;
  return node.operator === "and" || node.operator === "or" || isComparison(node.operator);
}

/** Emits AND or OR, which do not jump, if `right` costs nothing to evaluate; or returns false. */
function emitSelect(
  builder: Builder,
  isOr: boolean,
  left: Expression,
  right: Expression,
  register: number,
): boolean {
  const rightRegister = builder.registerOf(right);
  const operand = rightRegister ?? constantOperand(builder, right);
  if (operand === undefined) return false;
  const [and, or] = rightRegister === undefined ? [Op.AndConstant, Op.OrConstant] : [Op.And, Op.Or];
  builder.code.emit(isOr ? or : and, register, emitOperand(builder, left), operand);
  return true;
}

export function emitConditional(
  builder: Builder,
  { condition, whenTrue, whenFalse }: Conditional,
  register: number,
  target: Target,
): void {
  const truth = builder.facts.truthOf(condition);
  if (truth !== undefined) return emitInto(builder, truth ? whenTrue : whenFalse, register, target);

  // `if v then v else e` is `v or e`, and `if v then e else v` is `v and e`.
  const tested = builder.registerOf(condition);
  if (tested !== undefined) {
    const isOr = tested === builder.registerOf(whenTrue);
    const isLogical = isOr || tested === builder.registerOf(whenFalse);
    if (isLogical && emitSelect(builder, isOr, condition, isOr ? whenFalse : whenTrue, register)) {
      return;
    }
  }

  const { code } = builder;
  const otherwise = new Label();
  const end = new Label();
  emitBranch(builder, condition, false, otherwise);
  emitInto(builder, whenTrue, register, target);
  code.emitJump(Op.Jump, 0, end);
  code.place(otherwise);
  emitInto(builder, whenFalse, register, target);
  code.place(end);
}
