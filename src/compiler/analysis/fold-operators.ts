import type { ByteString } from "../byte-string.ts";
import type { ArithmeticOperator, UnaryOperator } from "../syntax/tree.ts";
import { exactPower } from "./exact-power.ts";
import { isTruthy, isVector, numberValue, type Value, type Vector, vectorValue } from "./value.ts";

/** Each `local b = a .. a` doubles a string, so folding has to stop somewhere. */
const MAX_FOLDED_STRING = 4096;

export function foldUnary(operator: UnaryOperator, operand: Value): Value | undefined {
  if (operator === "not") return !isTruthy(operand);
  if (operator === "#") return typeof operand === "string" ? operand.length : undefined;
  if (isVector(operand)) return vectorValue(-operand.x, -operand.y, -operand.z);
  return typeof operand === "number" ? -operand : undefined;
}

export function foldConcatenation(pieces: readonly ByteString[]): ByteString | undefined {
  const length = pieces.reduce((sum, piece) => sum + piece.length, 0);
  return length <= MAX_FOLDED_STRING ? pieces.join("") : undefined;
}

export function foldBinary(
  operator: ArithmeticOperator | ".." | "<" | "<=" | ">" | ">=",
  left: Value,
  right: Value,
): Value | undefined {
  if (operator === "..") {
    const areStrings = typeof left === "string" && typeof right === "string";
    return areStrings ? foldConcatenation([left, right]) : undefined;
  }
  if (typeof left !== "number" || typeof right !== "number") {
    return foldVectors(operator, left, right);
  }
  switch (operator) {
    case "<":
      return left < right;
    case "<=":
      return left <= right;
    case ">":
      return left > right;
    case ">=":
      return left >= right;
    case "^":
      return exactPower(left, right);
    case "%":
      return numberValue(left - Math.floor(left / right) * right);
    case "//":
      return numberValue(Math.floor(left / right));
    default:
      return numberValue(apply(operator, left, right));
  }
}

function apply(operator: "+" | "-" | "*" | "/", left: number, right: number): number {
  if (operator === "+") return left + right;
  if (operator === "-") return left - right;
  return operator === "*" ? left * right : left / right;
}

function foldVectors(operator: string, left: Value, right: Value): Vector | undefined {
  const isSum = operator === "+" || operator === "-";
  const isQuotient = operator === "/" || operator === "//";
  if (!isSum && !isQuotient && operator !== "*") return undefined;
  if (isSum && !(isVector(left) && isVector(right))) return undefined;
  // A VM with four-wide vectors would get a fourth component of 0/0, so upstream leaves these be.
  if (isQuotient && isVector(right)) return undefined;

  const a = spread(left);
  const b = spread(right);
  if (!a || !b) return undefined;
  const component = (axis: keyof Vector): number =>
    operator === "//"
      ? Math.floor(Math.fround(a[axis] / b[axis]))
      : apply(operator, a[axis], b[axis]);
  return vectorValue(component("x"), component("y"), component("z"));
}

function spread(value: Value): Vector | undefined {
  if (typeof value === "number") return vectorValue(value, value, value);
  return isVector(value) ? value : undefined;
}
