// A function from its Taylor series at a known point. An inverse function's result is an angle from one
// of the axes, so the result is `halfTurns × π + sense × series`, with one rounding.

import { Expansion, fromSquare } from "../../heap/numbers/known-points";
import { head, onGrid, remainder, truncated } from "../../heap/numbers/wide-float";

export const PI_TAIL = 1.2246467991473532e-16;
/** A point's value is a multiple of this, as is the head of π, so their sum is exact. */
const VALUE_UNIT = 1.0 / f64(i64(1) << 48);

/**
 * The way from the point is `offset`, or more exactly `upper + lower`, where `upper` has 26 bits.
 * @inline
 */
export function turn(
  halfTurns: f64,
  sense: f64,
  point: Expansion,
  offset: f64,
  upper: f64,
  lower: f64,
): f64 {
  const start = halfTurns * Math.PI + sense * point.value;
  const rise = sense * point.slope * upper;
  const sum = start + rise;
  const small = point.valueTail + point.slope * lower + point.slopeTail * offset;
  const linear = rise - (sum - start) + halfTurns * PI_TAIL + sense * small;
  return sum + (linear + sense * fromSquare(point.series, offset));
}

/**
 * The same, where `offset` is exact.
 * @inline
 */
export function turnByOffset(halfTurns: f64, sense: f64, point: Expansion, offset: f64): f64 {
  const upper = truncated(offset);
  return turn(halfTurns, sense, point, offset, upper, offset - upper);
}

export function beginExpansion(point: Expansion, value: v128, slope: v128): void {
  point.value = onGrid(head(value), VALUE_UNIT);
  point.valueTail = remainder(value, point.value);
  point.slope = truncated(head(slope));
  point.slopeTail = remainder(slope, point.slope);
}

/**
 * For a degree from 2 on.
 * @inline
 */
export function setTerm(point: Expansion, degree: i32, coefficient: f64): void {
  store<f64>(point.series + usize(degree - 2) * sizeof<f64>(), coefficient);
}

export function termOf(point: Expansion, degree: i32): f64 {
  if (degree < 2)
    return degree == 0 ? point.value + point.valueTail : point.slope + point.slopeTail;
  return load<f64>(point.series + usize(degree - 2) * sizeof<f64>());
}
