import { exactPower } from "../host";
import { ValueType } from "../kinds";
import { List, listOf } from "../support/list";
import { draft, Text } from "../support/text";
import {
  booleanValue,
  IntegerValue,
  numberIn,
  numberValue,
  Value,
  Vector,
  vectorValue,
} from "../support/value";
import { TokenKind } from "../syntax/token";

/** Each `local b = a .. a` doubles a string, so folding has to stop somewhere. */
const MAX_FOLDED_STRING = 4096;

export function foldUnary(operator: TokenKind, operand: Value): Value | null {
  if (operator == TokenKind.Not) return booleanValue(!operand.isTruthy);
  if (operator == TokenKind.Hash) {
    return operand.type == ValueType.String ? numberValue((operand as Text).length) : null;
  }
  if (operand.type != ValueType.Vector) return numberValue(-numberIn(operand));
  const vector = operand as Vector;
  return new Vector(-vector.x, -vector.y, -vector.z);
}

export function foldConcatenation(pieces: List<Text>): Value | null {
  draft.begin();
  for (let index = 0; index < pieces.length; index++) {
    if (draft.length + pieces.at(index).length > MAX_FOLDED_STRING) return null;
    draft.append(pieces.at(index));
  }
  return draft.finish();
}

export function foldBinary(operator: TokenKind, left: Value, right: Value | null): Value | null {
  if (operator == TokenKind.And) return left.isTruthy ? right : left;
  if (operator == TokenKind.Or) return left.isTruthy ? left : right;
  if (!right) return null;
  if (operator == TokenKind.Equal) return booleanValue(areEqual(left, right));
  if (operator == TokenKind.NotEqual) return booleanValue(!areEqual(left, right));
  if (operator == TokenKind.DoubleDot) {
    if (left.type != ValueType.String || right.type != ValueType.String) return null;
    const pieces = listOf(left as Text);
    pieces.push(right as Text);
    return foldConcatenation(pieces);
  }
  if (left.type != ValueType.Number || right.type != ValueType.Number) {
    return foldVectors(operator, left, right);
  }

  const a = numberIn(left);
  const b = numberIn(right);
  switch (operator) {
    case TokenKind.Less:
      return booleanValue(a < b);
    case TokenKind.LessEqual:
      return booleanValue(a <= b);
    case TokenKind.Greater:
      return booleanValue(a > b);
    case TokenKind.GreaterEqual:
      return booleanValue(a >= b);
    case TokenKind.Caret:
      return numberValue(exactPower(a, b));
    case TokenKind.Percent:
      return numberValue(a - floor(a / b) * b);
    case TokenKind.DoubleSlash:
      return numberValue(floor(a / b));
    default:
      return numberValue(apply(operator, a, b));
  }
}

function areEqual(left: Value, right: Value): bool {
  if (left.type != right.type) return false;
  if (left.type == ValueType.Number) return numberIn(left) == numberIn(right);
  if (left.type == ValueType.Integer) {
    return (left as IntegerValue).integer == (right as IntegerValue).integer;
  }
  if (left.type != ValueType.Vector) return left == right;
  const a = left as Vector;
  const b = right as Vector;
  return a.x == b.x && a.y == b.y && a.z == b.z;
}

function apply(operator: TokenKind, left: f64, right: f64): f64 {
  if (operator == TokenKind.Plus) return left + right;
  if (operator == TokenKind.Minus) return left - right;
  return operator == TokenKind.Star ? left * right : left / right;
}

function foldVectors(operator: TokenKind, left: Value, right: Value): Value | null {
  const isSum = operator == TokenKind.Plus || operator == TokenKind.Minus;
  const isQuotient = operator == TokenKind.Slash || operator == TokenKind.DoubleSlash;
  if (!isSum && !isQuotient && operator != TokenKind.Star) return null;
  if (isSum && left.type != right.type) return null;
  // A VM with four-wide vectors would get a fourth component of 0/0, so upstream leaves these be.
  if (isQuotient && right.type == ValueType.Vector) return null;

  const a = spread(left);
  const b = spread(right);
  if (!a || !b) return null;
  return vectorValue(
    applyToComponent(operator, a.x, b.x),
    applyToComponent(operator, a.y, b.y),
    applyToComponent(operator, a.z, b.z),
  );
}

function applyToComponent(operator: TokenKind, left: f32, right: f32): f64 {
  const result = apply(operator, left, right);
  return operator == TokenKind.DoubleSlash ? f64(floor(f32(result))) : result;
}

function spread(value: Value): Vector | null {
  const number = numberIn(value);
  return value.type == ValueType.Vector ? (value as Vector) : vectorValue(number, number, number);
}
