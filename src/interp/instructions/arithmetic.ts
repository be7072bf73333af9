import { Op } from "../../abi/op";
import { SeenOperands } from "../../abi/feedback";
import { Instruction } from "../../heap/objects/instruction";
import { findMetamethod, metamethodOf, metatableOf } from "../../heap/objects/metatables";
import { parseNumber } from "../../heap/numbers/number-text";
import { power } from "../../heap/numbers/power";
import { vm } from "../../heap/state";
import { Metamethod } from "../../abi/tags";
import { Value } from "../../heap/objects/value";
import { Form } from "./forms";
import { hasOwnMetatable, ListAt, observeHandler } from "../handler-observations";
import { callMetamethod, placeCallee } from "../metamethod-calls";
import { at, enterSlowPath, LEAVE, note, register } from "./operands";
import { arithmeticError } from "../type-errors";

const parsed = changetype<Value>(memory.data(16, 16));

/**
 * The value as a number, reading a string as one; or null. The next call may overwrite the result.
 * @inline
 */
export function coerceToNumber(value: Value): Value | null {
  if (value.isNumber) return value;
  return value.isString && parseNumber(value.string.bytes, value.string.length, parsed)
    ? parsed
    : null;
}

/**
 * `^` with a constant exponent, where upstream takes short cuts that round differently.
 * @inline
 */
function powerOfConstant(base: f64, exponent: f64): f64 {
  if (exponent == 2) return base * base;
  if (exponent == 0.5) return sqrt(base);
  return exponent == 3 ? base * base * base : power(base, exponent);
}

/** @inline */
function compute(event: Metamethod, left: f64, right: f64): f64 {
  if (event == Metamethod.Add) return left + right;
  if (event == Metamethod.Subtract) return left - right;
  if (event == Metamethod.Multiply) return left * right;
  if (event == Metamethod.Divide) return left / right;
  if (event == Metamethod.FloorDivide) return floor(left / right);
  if (event == Metamethod.Modulo) return left - floor(left / right) * right;
  return event == Metamethod.Power ? power(left, right) : -left;
}

/** @inline */
export function tryArithmetic(event: Metamethod, pc: Instruction, base: Value): bool {
  return tryNumbers(event, at(base, pc.a), at(base, pc.b), at(base, pc.c));
}

/** @inline */
function tryNumbers(event: Metamethod, result: Value, left: Value, right: Value): bool {
  if (!left.isNumber || !right.isNumber) return false;
  result.setNumber(compute(event, left.number, right.number));
  return true;
}

/**
 * The verifier has checked that the constant is a number.
 * @inline
 */
export function tryWithConstant(event: Metamethod, pc: Instruction, base: Value): bool {
  const left = at(base, pc.b);
  if (!left.isNumber) return false;
  const right = pc.constant.number;
  at(base, pc.a).setNumber(
    event == Metamethod.Power
      ? powerOfConstant(left.number, right)
      : compute(event, left.number, right),
  );
  return true;
}

/** @inline */
export function tryOnConstant(event: Metamethod, pc: Instruction, base: Value): bool {
  const right = at(base, pc.c);
  if (!right.isNumber) return false;
  at(base, pc.a).setNumber(compute(event, pc.constant.number, right.number));
  return true;
}

/** @inline */
export function tryNegate(pc: Instruction, base: Value): bool {
  const operand = at(base, pc.b);
  if (!operand.isNumber) return false;
  at(base, pc.a).setNumber(-operand.number);
  return true;
}

/** @inline */
export function tryTwoVectors(event: Metamethod, pc: Instruction, base: Value): bool {
  const left = at(base, pc.b);
  const right = at(base, pc.c);
  if (!left.isVector || !right.isVector) return false;
  at(base, pc.a).setLanes(computeLanes(event, left.lanes, right.lanes));
  return true;
}

/** @inline */
export function tryScaling(
  event: Metamethod,
  pc: Instruction,
  base: Value,
  vector: Value,
  scalar: Value,
): bool {
  if (!vector.isVector || !scalar.isNumber) return false;
  at(base, pc.a).setLanes(computeLanes(event, vector.lanes, f32x4.splat(f32(scalar.number))));
  return true;
}

function eventOf(op: Op): Metamethod {
  switch (op) {
    case Op.Add:
    case Op.AddConstant:
      return Metamethod.Add;
    case Op.Subtract:
    case Op.SubtractConstant:
    case Op.ConstantSubtract:
      return Metamethod.Subtract;
    case Op.Multiply:
    case Op.MultiplyConstant:
      return Metamethod.Multiply;
    case Op.Divide:
    case Op.DivideConstant:
    case Op.ConstantDivide:
      return Metamethod.Divide;
    case Op.FloorDivide:
    case Op.FloorDivideConstant:
      return Metamethod.FloorDivide;
    case Op.Modulo:
    case Op.ModuloConstant:
      return Metamethod.Modulo;
    case Op.Power:
    case Op.PowerConstant:
      return Metamethod.Power;
    default:
      return Metamethod.Negate;
  }
}

/**
 * Any arithmetic instruction, on any operands.
 * @noinline
 */
export function arithmetic(pc: Instruction): Instruction {
  enterSlowPath(pc);
  const op = pc.op;
  const event = eventOf(op);
  const isConstantFirst = op == Op.ConstantSubtract || op == Op.ConstantDivide;
  const left = isConstantFirst ? pc.constant : register(pc.b);
  let right = register(pc.c);
  if (event == Metamethod.Negate) right = left;
  else if (pc.reference != 0 && !isConstantFirst) right = pc.constant;

  if (!left.isAggregate) {
    pc.quicken(op);
    if (tryWithoutMetamethod(pc, event, left, right)) return pc.plus(1);
  }
  let owner = left;
  let handler = findMetamethod(
    left.isAggregate ? left.aggregate.metatable : metatableOf(left),
    event,
  );
  if (handler.isNil) handler = metamethodOf((owner = right), event);
  noteHandler(pc, handler, owner, owner == left, left.isNumber);
  if (handler.isNil) arithmeticError(event, left, right);
  const result = callMetamethod(placeCallee(), handler, left, right);
  if (!result) return LEAVE;
  register(pc.a).set(result);
  return pc.plus(1);
}

/**
 * For an operator with two operands, of which `owner` has the metamethod.
 * @inline
 */
export function noteHandler(
  pc: Instruction,
  handler: Value,
  owner: Value,
  isLeft: bool,
  isLeftPlain: bool,
): void {
  if (!handler.isFunction || !hasOwnMetatable(owner) || !(isLeft || isLeftPlain))
    return note(pc, SeenOperands.Other);
  note(pc, isLeft ? SeenOperands.LeftHandler : SeenOperands.RightHandler);
  observeHandler(pc, ListAt.Operand, owner, handler);
}

/** @noinline */
function tryWithoutMetamethod(pc: Instruction, event: Metamethod, left: Value, right: Value): bool {
  if (pc.op == Op.PowerConstant && tryWithConstant(Metamethod.Power, pc, vm.frame.base))
    return true;
  if (tryNumbers(event, register(pc.a), left, right) || tryVectors(pc, event, left, right))
    return true;
  if (!tryCoerced(event, register(pc.a), left, right)) return false;
  note(pc, SeenOperands.Other);
  return true;
}

function tryCoerced(event: Metamethod, result: Value, left: Value, right: Value): bool {
  const first = coerceToNumber(left);
  if (!first) return false;
  const number = first.number;
  const second = coerceToNumber(right);
  if (second) result.setNumber(compute(event, number, second.number));
  return second != null;
}

function tryVectors(pc: Instruction, event: Metamethod, left: Value, right: Value): bool {
  if (!(left.isVector || right.isVector) || event == Metamethod.Modulo || event == Metamethod.Power)
    return false;
  let first = left.lanes;
  let second = right.lanes;
  if (left.isVector && right.isVector) {
    note(pc, SeenOperands.Vectors);
    pc.quicken(formForVectors(pc.op));
  } else {
    const other = left.isVector ? right : left;
    const scalar = coerceToNumber(other);
    if (!scalar || event == Metamethod.Add || event == Metamethod.Subtract) return false;
    if (!other.isNumber) note(pc, SeenOperands.Other);
    note(pc, left.isVector ? SeenOperands.VectorAndNumber : SeenOperands.NumberAndVector);
    pc.quicken(formForScaling(pc.op, left.isVector));
    if (left.isVector) second = f32x4.splat(f32(scalar.number));
    else first = f32x4.splat(f32(scalar.number));
  }
  register(pc.a).setLanes(computeLanes(event, first, second));
  return true;
}

function formForVectors(op: Op): i32 {
  if (op == Op.Add) return Form.AddVectors;
  if (op == Op.Subtract) return Form.SubtractVectors;
  return op == Op.Multiply ? Form.MultiplyVectors : op;
}

function formForScaling(op: Op, isVectorFirst: bool): i32 {
  if (op == Op.Multiply)
    return isVectorFirst ? Form.MultiplyVectorByNumber : Form.MultiplyNumberByVector;
  if (op == Op.MultiplyConstant) return Form.MultiplyVectorByConstant;
  return op == Op.Divide && isVectorFirst ? Form.DivideVectorByNumber : op;
}

/** @inline */
function computeLanes(event: Metamethod, left: v128, right: v128): v128 {
  if (event == Metamethod.Add) return f32x4.add(left, right);
  if (event == Metamethod.Subtract) return f32x4.sub(left, right);
  if (event == Metamethod.Multiply) return f32x4.mul(left, right);
  if (event == Metamethod.Divide) return f32x4.div(left, right);
  if (event == Metamethod.Negate) return f32x4.neg(left);
  return floorDivideLanes(left, right);
}

/** Upstream divides in double precision here, and so may floor to another integer. */
function floorDivideLanes(left: v128, right: v128): v128 {
  return f32x4(
    f32(floor(f64(f32x4.extract_lane(left, 0)) / f64(f32x4.extract_lane(right, 0)))),
    f32(floor(f64(f32x4.extract_lane(left, 1)) / f64(f32x4.extract_lane(right, 1)))),
    0,
    f32(floor(f64(f32x4.extract_lane(left, 3)) / f64(f32x4.extract_lane(right, 3)))),
  );
}
