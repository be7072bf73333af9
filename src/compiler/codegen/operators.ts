import { Op } from "../../decoder/index.ts";
import { MAX_BYTE_OPERAND } from "../bytecode/words.ts";
import type {
  ArithmeticOperator,
  Binary,
  Expression,
  Unary,
  UnaryOperator,
} from "../syntax/tree.ts";
import type { Builder } from "./builder.ts";
import { emitComparison, emitLogical, isComparison } from "./conditions.ts";
import { emitOperand, emitValue, type Target } from "./expressions.ts";
import { emitConcatenation } from "./strings.ts";

const UNARY: Readonly<Record<UnaryOperator, Op>> = { not: Op.Not, "-": Op.Negate, "#": Op.Length };

interface ArithmeticForms {
  readonly registers: Op;
  readonly constantRight: Op;
  readonly constantLeft?: Op;
}

const ARITHMETIC: Readonly<Record<ArithmeticOperator, ArithmeticForms>> = {
  "+": { registers: Op.Add, constantRight: Op.AddConstant },
  "-": {
    registers: Op.Subtract,
    constantRight: Op.SubtractConstant,
    constantLeft: Op.ConstantSubtract,
  },
  "*": { registers: Op.Multiply, constantRight: Op.MultiplyConstant },
  "/": { registers: Op.Divide, constantRight: Op.DivideConstant, constantLeft: Op.ConstantDivide },
  "//": { registers: Op.FloorDivide, constantRight: Op.FloorDivideConstant },
  "%": { registers: Op.Modulo, constantRight: Op.ModuloConstant },
  "^": { registers: Op.Power, constantRight: Op.PowerConstant },
};

export function emitUnary(builder: Builder, { operator, operand }: Unary, register: number): void {
  // Integers have no operators: `-1i` is how a negative one is written.
  if (operator === "-" && operand.kind === "literal" && typeof operand.value === "bigint") {
    return emitValue(builder, BigInt.asIntN(64, -operand.value), register);
  }
  builder.code.emit(UNARY[operator], register, emitOperand(builder, operand));
}

export function emitBinary(builder: Builder, node: Binary, register: number, target: Target): void {
  const { code } = builder;
  const { operator, left, right } = node;
  if (operator === "and" || operator === "or") return emitLogical(builder, node, register, target);
  if (operator === "..") return emitConcatenation(builder, node, register);
  if (isComparison(operator)) return emitComparison(builder, node, register);

  const forms = ARITHMETIC[operator];
  const rightConstant = numberOperand(builder, right);
  if (rightConstant !== undefined) {
    return code.emit(forms.constantRight, register, emitOperand(builder, left), rightConstant);
  }
  const takesLeftConstant = forms.constantLeft || builder.unit.commutable?.has(node);
  const leftConstant = takesLeftConstant ? numberOperand(builder, left) : undefined;
  if (leftConstant === undefined) {
    code.emit(forms.registers, register, emitOperand(builder, left), emitOperand(builder, right));
  } else if (forms.constantLeft) {
    code.emit(forms.constantLeft, register, leftConstant, emitOperand(builder, right));
  } else {
    code.emit(forms.constantRight, register, emitOperand(builder, right), leftConstant);
  }
}

/** Emits `register = register operator right`. */
export function emitArithmeticInPlace(
  builder: Builder,
  operator: ArithmeticOperator,
  register: number,
  right: Expression,
): void {
  const forms = ARITHMETIC[operator];
  const constant = numberOperand(builder, right);
  if (constant !== undefined) builder.code.emit(forms.constantRight, register, register, constant);
  else builder.code.emit(forms.registers, register, register, emitOperand(builder, right));
}

/** The constant that the expression is, if it is one that a byte can name. */
export function constantOperand(builder: Builder, node: Expression): number | undefined {
  const value = builder.facts.valueOf(node);
  if (value === undefined) return undefined;
  const constant = builder.constants.value(value);
  return constant <= MAX_BYTE_OPERAND ? constant : undefined;
}

function numberOperand(builder: Builder, node: Expression): number | undefined {
  const isNumber = typeof builder.facts.valueOf(node) === "number";
  return isNumber ? constantOperand(builder, node) : undefined;
}
