// Sines and tangents, nearly always correctly rounded: see `heap/numbers/known-points.ts`. So are those
// of the C library that upstream uses, which makes the printed digits agree; `NativeMath`'s last bit is
// off for several arguments in a hundred. It still serves for the extremes and the special values.
//
// A sine and a cosine are worked out side by side, in the lanes of a vector. That takes no longer than
// one of them, and compiled code that needs both of one angle asks only once.

import { ROUNDING_BIAS } from "../../abi/tags";
import {
  circlePoint,
  Expansion,
  POINTS_PER_TURN,
  SERIES_TERMS,
  TANGENT_POINTS,
  tangentPoint,
} from "../../heap/numbers/known-points";
import {
  add,
  divide,
  head,
  isNegligible,
  multiply,
  onGrid,
  remainder,
  squareRoot,
  truncated,
  wide,
} from "../../heap/numbers/wide-float";
import { beginExpansion, PI_TAIL, setTerm, termOf, turnByOffset } from "./expansions";

const POINTS_PER_HALF_TURN = POINTS_PER_TURN / 2;
const POINTS_PER_QUARTER_TURN = POINTS_PER_TURN / 4;
// The angle between two points, in three parts. The first two have 27 bits, so their products with
// the number of a point below `MAX_ANGLE` are exact.
const SPACING_HIGH = 3.141592651605606 / f64(POINTS_PER_HALF_TURN);
const SPACING_MIDDLE = 1.9841871479187034e-9 / f64(POINTS_PER_HALF_TURN);
const SPACING_LOW = 1.1442377452219664e-17 / f64(POINTS_PER_HALF_TURN);
const MAX_ANGLE = 1.6e6;
/** Closer to a zero of the sine, those parts do not hold enough of π. */
const MIN_SINE = 1e-7;

// With a point's heads and the way from it on these grids, the tangent line there is exact.
const HEAD_UNIT = 1.0 / f64(1 << 20);
const OFFSET_UNIT = 1.0 / f64(i64(1) << 32);
/** Those of `(sin x − x) / x³` and `(cos x − 1) / x²`, in turns. */
const SERIES = memory.data<f64>(
  [-1.0 / 6, -1.0 / 2, 1.0 / 120, 1.0 / 24, -1.0 / 5040, -1.0 / 720],
  16,
);

/** Far enough from its pole, a tangent has series of its own and needs no division. */
const TANGENT_POINTS_PER_RADIAN = 128.0;
const MAX_EXPANDED_ANGLE = f64(TANGENT_POINTS - 1) / TANGENT_POINTS_PER_RADIAN;

/** @inline */
export function mathSin(angle: f64): f64 {
  return sineIn(sineAndCosine(angle));
}

/** @inline */
export function mathCos(angle: f64): f64 {
  return cosineIn(sineAndCosine(angle));
}

export function sineAndCosine(angle: f64): v128 {
  if (!isOrdinary(angle)) return sineAndCosineSlowly(angle);
  return f64x2.add(alongTangent(angle), backToCircle(angle));
}

/** @noinline */
function sineAndCosineSlowly(angle: f64): v128 {
  if (!(abs(angle) < MAX_ANGLE)) return nativeSineAndCosine(angle);
  if (locate(angle)) return sineAndCosine(angle);
  const both = f64x2.add(alongTangent(angle), backToCircle(angle));
  const isExact = f64x2.gt(f64x2.abs(both), f64x2.splat(MIN_SINE));
  return i64x2.all_true(isExact) ? both : v128.bitselect(both, nativeSineAndCosine(angle), isExact);
}

function nativeSineAndCosine(angle: f64): v128 {
  NativeMath.sincos(angle);
  return f64x2(NativeMath.sincos_sin, NativeMath.sincos_cos);
}

export function mathTan(angle: f64): f64 {
  const size = abs(angle);
  if (!(size < MAX_EXPANDED_ANGLE))
    return isOrdinary(angle) ? tangent(angle) : tangentSlowly(angle);
  const biased = size * TANGENT_POINTS_PER_RADIAN + ROUNDING_BIAS;
  const known = (biased - ROUNDING_BIAS) * (1 / TANGENT_POINTS_PER_RADIAN);
  const point = tangentPoint(i32(reinterpret<i64>(biased)));
  if (!point.isKnown) return expandTangent(point, known, angle);
  return copysign(turnByOffset(0, 1, point, size - known), angle);
}

/**
 * Fills in the point, and goes on as `mathTan`. The derivative is one more than the square.
 * @noinline
 */
function expandTangent(point: Expansion, known: f64, angle: f64): f64 {
  const sine = sineBySeries(wide(known));
  const cosineSquare = add(wide(1), multiply(sine, f64x2.neg(sine)));
  beginExpansion(point, divide(sine, squareRoot(cosineSquare)), divide(wide(1), cosineSquare));
  for (let degree = 1; degree <= SERIES_TERMS; degree++) {
    let sum: f64 = 0;
    for (let part = 0; part <= degree; part++)
      sum += termOf(point, part) * termOf(point, degree - part);
    setTerm(point, degree + 1, sum / f64(degree + 1));
  }
  return mathTan(angle);
}

/** @inline */
function tangent(angle: f64): f64 {
  const heads = alongTangent(angle);
  const tails = backToCircle(angle);
  const both = f64x2.add(heads, tails);
  const reciprocal = 1 / cosineIn(both);
  const upper = truncated(sineIn(both) * reciprocal);
  const cosineUpper = truncated(cosineIn(both));
  const cosineLower = cosineIn(heads) - cosineUpper + cosineIn(tails);
  const shortfall = sineIn(heads) - upper * cosineUpper + (sineIn(tails) - upper * cosineLower);
  return upper + shortfall * reciprocal;
}

/** @noinline */
function tangentSlowly(angle: f64): f64 {
  if (!(abs(angle) < MAX_ANGLE)) return NativeMath.tan(angle);
  if (locate(angle)) return mathTan(angle);
  return indexOf(angle) % POINTS_PER_QUARTER_TURN == 0 ? NativeMath.tan(angle) : tangent(angle);
}

/** @inline */
function sineIn(both: v128): f64 {
  return f64x2.extract_lane(both, 0);
}

/** @inline */
function cosineIn(both: v128): f64 {
  return f64x2.extract_lane(both, 1);
}

/**
 * Whether the angle's point is known, and it cannot be near a zero. To look at the results instead would
 * keep the processor from overlapping one call with the next, and take twice as long.
 * @inline
 */
function isOrdinary(angle: f64): bool {
  return (
    circlePoint(indexOf(angle)).isKnown && abs(angle) < MAX_ANGLE && abs(offsetOf(angle)) > MIN_SINE
  );
}

/**
 * The number of the nearest point, plus `ROUNDING_BIAS`.
 * @inline
 */
function nearestPoint(angle: f64): f64 {
  return angle * (f64(POINTS_PER_HALF_TURN) / Math.PI) + ROUNDING_BIAS;
}

/** @inline */
function indexOf(angle: f64): i32 {
  return i32(reinterpret<i64>(nearestPoint(angle)));
}

/**
 * The way from the nearest point.
 * @inline
 */
function offsetOf(angle: f64): f64 {
  const steps = nearestPoint(angle) - ROUNDING_BIAS;
  return angle - steps * SPACING_HIGH - steps * (SPACING_MIDDLE + SPACING_LOW);
}

/**
 * The heads of the result. The derivatives at a point are the values a quarter turn further on.
 * @inline
 */
function alongTangent(angle: f64): v128 {
  const index = indexOf(angle);
  const upper = f64x2.splat(onGrid(offsetOf(angle), OFFSET_UNIT));
  const rise = f64x2.mul(circlePoint(index + POINTS_PER_QUARTER_TURN).heads, upper);
  return f64x2.add(circlePoint(index).heads, rise);
}

/**
 * The tails of the result.
 * @inline
 */
function backToCircle(angle: f64): v128 {
  const point = circlePoint(indexOf(angle));
  const ahead = circlePoint(indexOf(angle) + POINTS_PER_QUARTER_TURN);
  const steps = nearestPoint(angle) - ROUNDING_BIAS;
  const offset = offsetOf(angle);
  const upper = onGrid(offset, OFFSET_UNIT);
  const lower = angle - steps * SPACING_HIGH - upper - steps * SPACING_MIDDLE - steps * SPACING_LOW;

  const square = f64x2.splat(offset * offset);
  const series = f64x2.add(
    f64x2.add(v128.load(SERIES), f64x2.mul(square, v128.load(SERIES, 16))),
    f64x2.mul(f64x2.mul(square, square), v128.load(SERIES, 32)),
  );
  const along = f64x2.splat(lower + offset * offset * offset * sineIn(series));
  const inwards = f64x2.splat(offset * offset * cosineIn(series));
  const tails = f64x2.add(point.tails, f64x2.mul(ahead.tails, f64x2.splat(upper)));
  return f64x2.add(
    f64x2.add(tails, f64x2.mul(f64x2.add(ahead.heads, ahead.tails), along)),
    f64x2.mul(f64x2.add(point.heads, point.tails), inwards),
  );
}

/**
 * Returns whether the angle's point was not known yet. Those at right angles to it come with it.
 * @noinline
 */
function locate(angle: f64): bool {
  const first = indexOf(angle) & (POINTS_PER_QUARTER_TURN - 1);
  if (circlePoint(first).isKnown) return false;
  const sine = sineAt(first);
  const cosine = sineAt(POINTS_PER_QUARTER_TURN - first);
  let heads = f64x2(onGrid(head(sine), HEAD_UNIT), onGrid(head(cosine), HEAD_UNIT));
  let tails = f64x2(remainder(sine, sineIn(heads)), remainder(cosine, cosineIn(heads)));
  for (let index = first; index < POINTS_PER_TURN; index += POINTS_PER_QUARTER_TURN) {
    circlePoint(index).heads = heads;
    circlePoint(index).tails = tails;
    heads = f64x2(cosineIn(heads), -sineIn(heads));
    tails = f64x2(cosineIn(tails), -sineIn(tails));
  }
  return true;
}

function sineAt(index: i32): v128 {
  return sineBySeries(
    multiply(wide(Math.PI, PI_TAIL), wide(f64(index) / f64(POINTS_PER_HALF_TURN))),
  );
}

function sineBySeries(angle: v128): v128 {
  let term = angle;
  let sum = angle;
  for (let degree = 3; !isNegligible(term, sum); degree += 2) {
    term = divide(multiply(multiply(term, angle), angle), wide(f64(-degree * (degree - 1))));
    sum = add(sum, term);
  }
  return sum;
}
