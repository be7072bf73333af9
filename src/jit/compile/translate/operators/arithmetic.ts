import type { Instruction } from "../../../../decoder/index.ts";
import { SeenOperands } from "../../../../abi/feedback.ts";
import { Metamethod, Tag } from "../../../../abi/tags.ts";
import { ARITHMETIC } from "../../arithmetic-ops.ts";
import type { Node } from "../../ir/graph.ts";
import { isPowerOfTwo } from "../../ir/simplify.ts";
import type { Builder } from "../builder/builder.ts";
import { power } from "../builtins/math.ts";
import {
  componentOf,
  floatOf,
  hasTag,
  isNumeric,
  number,
  UINT32_RANGE,
  unsigned,
  vector,
  vectorOf,
  whole,
  type Value,
  type WholeValue,
} from "../builder/values.ts";

const LANE_OPERATORS = {
  [Metamethod.Add]: "f32x4.add",
  [Metamethod.Subtract]: "f32x4.sub",
  [Metamethod.Multiply]: "f32x4.mul",
  [Metamethod.Divide]: "f32x4.div",
} as const;

/** These take a vector and a number too. */
const SCALING_EVENTS = [Metamethod.Multiply, Metamethod.Divide, Metamethod.FloorDivide];
const VECTOR_OPERANDS: readonly number[] = [
  SeenOperands.Vectors,
  SeenOperands.VectorAndNumber,
  SeenOperands.NumberAndVector,
];

/** Below this, a float quotient never rounds up to the next integer, so integer division agrees. */
const MAX_DIVIDEND = 2 ** 51;
const MAX_SHIFTED = 2 ** 62;

function leftOperand(b: Builder, instruction: Instruction): Value {
  const [, operands] = ARITHMETIC[instruction.op]!;
  return operands === "constantFirst" ? b.constant(instruction.b) : b.read(instruction.b);
}

function rightOperand(b: Builder, instruction: Instruction): Value {
  const [, operands] = ARITHMETIC[instruction.op]!;
  if (operands === "unary") return leftOperand(b, instruction);
  return operands === "constant" ? b.constant(instruction.c) : b.read(instruction.c);
}

export function operandsOf(b: Builder, instruction: Instruction): Value[] {
  return [leftOperand(b, instruction), rightOperand(b, instruction)];
}

export function translateArithmetic(b: Builder, instruction: Instruction): void {
  const [event, operands] = ARITHMETIC[instruction.op]!;
  const readLeft = (): Value => leftOperand(b, instruction);
  const readRight = (): Value => rightOperand(b, instruction);
  const slow = (): void => void b.runSlowly(instruction);

  const seen = b.isGeneric ? 0 : b.seen;
  const areNumbers = isNumeric(readLeft()) && isNumeric(readRight());
  const hasLanes = event !== Metamethod.Modulo && event !== Metamethod.Power;
  const writeLanes = (left: Node, right: Node): void =>
    b.write(instruction.a, computeLanes(b, event, left, right));
  // Numbers leave no mark, so only a failure shows that they come here too.
  if (!areNumbers && hasLanes && VECTOR_OPERANDS.includes(seen) && b.maySpeculate()) {
    return writeLanes(
      lanesOf(b, readLeft(), seen !== SeenOperands.NumberAndVector),
      lanesOf(b, readRight(), seen !== SeenOperands.VectorAndNumber),
    );
  }

  const fast = (): void => {
    const left = b.expect(readLeft(), Tag.Number);
    const right = b.expect(readRight(), Tag.Number);
    const exact =
      left.kind === "whole" && right.kind === "whole"
        ? computeWhole(b, event, left, right)
        : undefined;
    b.write(
      instruction.a,
      exact ??
        number(
          computeFloat(b, event, floatOf(b, left), floatOf(b, right), operands === "constant"),
        ),
    );
  };
  const scales = SCALING_EVENTS.includes(event);
  const forVectors = (): void => {
    b.check(b.any(hasTag(b, readLeft(), Tag.Vector), hasTag(b, readRight(), Tag.Vector)));
    const [left, right] = [readLeft, readRight].map((read) =>
      b.either(
        scales ? hasTag(b, read(), Tag.Number) : b.i32(0),
        () => lanesOf(b, read(), false),
        () => lanesOf(b, read(), true),
      ),
    );
    if (b.isReachable) writeLanes(left!, right!);
  };
  // Generic code will not be compiled again when it meets vectors.
  const mayMeetVectors = b.isGeneric || VECTOR_OPERANDS.some((form) => seen & form);
  const takesVectors =
    mayMeetVectors && hasLanes && (scales || !(isNumeric(readLeft()) || isNumeric(readRight())));
  const other = takesVectors ? (): void => void b.attempt(false, forVectors, slow) : slow;
  b.attempt(seen === 0, fast, other);
}

function lanesOf(b: Builder, value: Value, isVector: boolean): Node {
  return isVector
    ? b.expectScalar(value, Tag.Vector)
    : b.op("f32x4.splat", b.op("f32.demote", b.expectFloat(value)));
}

function computeLanes(b: Builder, event: Metamethod, left: Node, right: Node): Value {
  if (event === Metamethod.Negate) return vector(b.op("f32x4.neg", left));
  if (event !== Metamethod.FloorDivide)
    return vector(b.op(LANE_OPERATORS[event as keyof typeof LANE_OPERATORS], left, right));
  // In double precision, as `floorDivideLanes` in the core has it.
  const quotient = (axis: number): Node => {
    const [dividend, divisor] = [left, right].map((lanes) =>
      b.op("f64.promote", componentOf(b, lanes, axis)),
    );
    return b.op("f32.demote", computeFloat(b, event, dividend!, divisor!, false));
  };
  return vectorOf(b, [0, 1, 2].map(quotient));
}

function computeFloat(
  b: Builder,
  event: Metamethod,
  left: Node,
  right: Node,
  isConstant: boolean,
): Node {
  switch (event) {
    case Metamethod.Add:
      return b.op("f64.add", left, right);
    case Metamethod.Subtract:
      return b.op("f64.sub", left, right);
    case Metamethod.Multiply:
      return b.op("f64.mul", left, right);
    case Metamethod.Divide:
      return b.op("f64.div", left, right);
    case Metamethod.FloorDivide:
      return b.op("f64.floor", b.op("f64.div", left, right));
    case Metamethod.Modulo:
      return b.op(
        "f64.sub",
        left,
        b.op("f64.mul", b.op("f64.floor", b.op("f64.div", left, right)), right),
      );
    case Metamethod.Negate:
      return b.op("f64.neg", left);
    default:
      if (isConstant && right.value === 0.5) return b.op("f64.sqrt", left);
      if (isConstant && right.value === 3)
        return b.op("f64.mul", b.op("f64.mul", left, left), left);
      return power(b, left, right);
  }
}

/** The result in integers, where the operands' ranges show that floats would give the same. */
function computeWhole(
  b: Builder,
  event: Metamethod,
  left: WholeValue,
  right: WholeValue,
): Value | undefined {
  const within = (
    bounds: number[],
    make: () => Node,
    limit = Number.MAX_SAFE_INTEGER,
  ): Value | undefined =>
    bounds.every((bound) => Math.abs(bound) <= limit)
      ? whole(make(), Math.min(...bounds) + 0, Math.max(...bounds) + 0)
      : undefined;
  switch (event) {
    case Metamethod.Add:
      return within([left.min + right.min, left.max + right.max], () =>
        b.op("i64.add", left.node, right.node),
      );
    case Metamethod.Subtract:
      return within([left.min - right.max, left.max - right.min], () =>
        b.op("i64.sub", left.node, right.node),
      );
    case Metamethod.Multiply: {
      if ((mayBeZero(left) && right.min < 0) || (mayBeZero(right) && left.min < 0))
        return undefined;
      const corners = [
        left.min * right.min,
        left.min * right.max,
        left.max * right.min,
        left.max * right.max,
      ];
      // A power of two only moves the point, as it does where a script shifts by multiplying.
      const isShift = isFixedPowerOfTwo(left) || isFixedPowerOfTwo(right);
      return within(
        corners,
        () => b.op("i64.mul", left.node, right.node),
        isShift ? MAX_SHIFTED : undefined,
      );
    }
    case Metamethod.Negate:
      return mayBeZero(left)
        ? undefined
        : within([-left.min, -left.max], () => b.op("i64.sub", 0, left.node));
    case Metamethod.Modulo:
    case Metamethod.FloorDivide:
      if (right.min <= 0) return undefined;
      if (!isFixedPowerOfTwo(right) && Math.max(left.max, -left.min, right.max) > MAX_DIVIDEND)
        return undefined;
      // The remainder of a negative number may have more bits than a float.
      if (left.min < 0 && right.max > MAX_DIVIDEND) return undefined;
      return event === Metamethod.Modulo ? modulo(b, left, right) : floorDivide(b, left, right);
    default:
      return undefined;
  }
}

/** Zero times a negative number, and zero negated, are minus zero. */
function mayBeZero({ min, max }: WholeValue): boolean {
  return min <= 0 && max >= 0;
}

function isFixedPowerOfTwo({ min, max }: WholeValue): boolean {
  return min === max && min <= Number.MAX_SAFE_INTEGER && isPowerOfTwo(min);
}

function areUnsigned32(...values: WholeValue[]): boolean {
  return values.every(({ min, max }) => min >= 0 && max <= UINT32_RANGE.max);
}

function modulo(b: Builder, left: WholeValue, right: WholeValue): Value {
  const max = right.max - 1;
  if (isFixedPowerOfTwo(right)) return whole(b.op("i64.and", left.node, max), 0, max);
  if (areUnsigned32(left, right))
    return unsigned(
      b,
      b.op("i32.rem_u", b.op("i32.wrap", left.node), b.op("i32.wrap", right.node)),
      max,
    );
  const remainder = b.op("i64.rem_s", left.node, right.node);
  const correction =
    left.min >= 0 ? b.i64(0) : b.op("i64.and", b.op("i64.shr_s", remainder, 63), right.node);
  return whole(b.op("i64.add", remainder, correction), 0, max);
}

function floorDivide(b: Builder, left: WholeValue, right: WholeValue): Value | undefined {
  const max = Math.floor(Math.max(left.max, 0) / right.min);
  if (isFixedPowerOfTwo(right)) {
    return whole(
      b.op("i64.shr_s", left.node, Math.round(Math.log2(right.min))),
      Math.floor(left.min / right.min),
      max,
    );
  }
  if (areUnsigned32(left, right))
    return unsigned(
      b,
      b.op("i32.div_u", b.op("i32.wrap", left.node), b.op("i32.wrap", right.node)),
      max,
    );
  return left.min < 0 ? undefined : whole(b.op("i64.div_u", left.node, right.node), 0, max);
}
