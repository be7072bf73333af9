// Arcsines and arctangents, as exact as the functions of `trigonometry.ts`. Each known point has a
// whole Taylor series, which gives an angle of at most a quarter turn from one of the axes.

import { ROUNDING_BIAS } from "../../abi/tags";
import { FRACTION_BITS } from "../../heap/numbers/float";
import {
  ARCSINE_POINTS,
  arcsinePoint,
  ARCTANGENT_POINTS,
  arctangentPoint,
  Expansion,
  SERIES_TERMS,
} from "../../heap/numbers/known-points";
import {
  add,
  divide,
  head,
  isNegligible,
  multiply,
  normalized,
  squareRoot,
  tail,
  truncated,
  wide,
} from "../../heap/numbers/wide-float";
import { beginExpansion, PI_TAIL, setTerm, turn, turnByOffset } from "./expansions";

/**
 * The arcsine gets steeper towards one, so its points crowd there. They are those whose distance
 * from one has none of these last bits, which makes 32 for each halving of the distance.
 */
const DROPPED_BITS = u64(FRACTION_BITS - 5);
/** The arctangent's points are the slopes 0, 1/64, 2/64 and so on up to 1. */
const SLOPE_STEPS = f64(ARCTANGENT_POINTS - 1);
/** Between this and its reciprocal, no product overflows or loses bits. */
const MAX_COORDINATE = 1e100;

export function mathAsin(sine: f64): f64 {
  return copysign(turnByArcsine(0, 1, abs(sine)), sine);
}

export function mathAcos(cosine: f64): f64 {
  return turnByArcsine(0.5, copysign(1.0, -cosine), abs(cosine));
}

export function mathAtan(slope: f64): f64 {
  const size = abs(slope);
  if (size > 1 && size < MAX_COORDINATE) return copysign(turnByArctangent(0.5, -1, 1, size), slope);
  return isModerate(size)
    ? copysign(turnByArctangent(0, 1, size, 1), slope)
    : NativeMath.atan(slope);
}

export function mathAtan2(y: f64, x: f64): f64 {
  if (!isModerate(abs(y)) || !isModerate(abs(x))) return NativeMath.atan2(y, x);
  // The angle is measured from the nearest axis. No branch would be predicted here.
  const height = f64x2.splat(abs(y));
  const width = f64x2.splat(abs(x));
  const side = copysign(1.0, x);
  const flatness = copysign(1.0, abs(x) - abs(y));
  const halfTurns = 0.5 - 0.25 * side * (1 + flatness);
  const rise = head(f64x2.pmin(height, width));
  const run = head(f64x2.pmax(height, width));
  return copysign(turnByArctangent(halfTurns, side * flatness, rise, run), y);
}

/** @inline */
function isModerate(size: f64): bool {
  return size < MAX_COORDINATE && size > 1 / MAX_COORDINATE;
}

/**
 * `halfTurns × π + sense × asin(sine)`, for a sine without a sign.
 * @inline
 */
function turnByArcsine(halfTurns: f64, sense: f64, sine: f64): f64 {
  const distance = (reinterpret<u64>(1 - sine) + (u64(1) << (DROPPED_BITS - 1))) >> DROPPED_BITS;
  const index = i32((reinterpret<u64>(1.0) >> DROPPED_BITS) - distance);
  if (u32(index) >= u32(ARCSINE_POINTS)) return turnNearPole(halfTurns, sense, sine);
  const known = 1 - reinterpret<f64>(distance << DROPPED_BITS);
  const point = arcsinePoint(index);
  if (!point.isKnown) return expandArcsine(point, known, halfTurns, sense, sine);
  return turnByOffset(halfTurns, sense, point, sine - known);
}

/**
 * Beyond the last point, the angle that is missing to a right one is nearly a square root.
 * @noinline
 */
function turnNearPole(halfTurns: f64, sense: f64, sine: f64): f64 {
  if (!(sine <= 1)) return NativeMath.asin(sine);
  const gap = 1 - sine;
  const root = gap == 0 ? wide(0) : squareRoot(wide(2 * gap));
  const late = 5.0 / 896 + gap * (35.0 / 18432 + gap * (63.0 / 90112));
  const excess = head(root) * gap * (1.0 / 12 + gap * (3.0 / 160 + gap * late));
  const pole = halfTurns + 0.5 * sense;
  const sum = normalized(pole * Math.PI, -sense * head(root));
  return head(sum) + (tail(sum) + pole * PI_TAIL - sense * (tail(root) + excess));
}

/**
 * `halfTurns × π + sense × atan(rise / run)`, for a slope from 0 to 1.
 * @inline
 */
function turnByArctangent(halfTurns: f64, sense: f64, rise: f64, run: f64): f64 {
  const reciprocal = 1 / run;
  const slope = truncated(rise * reciprocal);
  const biased = slope * SLOPE_STEPS + ROUNDING_BIAS;
  const known = (biased - ROUNDING_BIAS) * (1 / SLOPE_STEPS);
  const point = arctangentPoint(i32(reinterpret<i64>(biased)));
  const runUpper = truncated(run);
  const upper = slope - known;
  const lower = (rise - slope * runUpper - slope * (run - runUpper)) * reciprocal;
  if (!point.isKnown) return expandArctangent(point, known, halfTurns, sense, upper, lower);
  return turn(halfTurns, sense, point, upper + lower, upper, lower);
}

// A point's sine or slope has so few bits that its square is exact. The differential equation of each
// function gives a coefficient from the two before it.

/**
 * Fills in the point, and goes on as `turnByArcsine`.
 * @noinline
 */
function expandArcsine(point: Expansion, known: f64, halfTurns: f64, sense: f64, sine: f64): f64 {
  const cosineSquare = 1 - known * known;
  const cosine = squareRoot(wide(cosineSquare));
  const isSteep = cosineSquare < 0.5;
  const product = multiply(cosine, wide(isSteep ? -known : known));
  const fromAxis = angleBySeries(product, wide(isSteep ? cosineSquare : known * known));
  const angle = isSteep ? add(wide(Math.PI / 2, PI_TAIL / 2), fromAxis) : fromAxis;
  beginExpansion(point, angle, divide(wide(1), cosine));
  let earlier: f64 = 0;
  let last = point.slope + point.slopeTail;
  for (let n = 0; n < SERIES_TERMS; n++) {
    const sum = known * f64((n + 1) * (2 * n + 1)) * last + f64(n * n) * earlier;
    earlier = last;
    last = sum / (cosineSquare * f64((n + 1) * (n + 2)));
    setTerm(point, n + 2, last);
  }
  return turnByOffset(halfTurns, sense, point, sine - known);
}

/**
 * Fills in the point, and goes on as `turnByArctangent`.
 * @noinline
 */
function expandArctangent(
  point: Expansion,
  known: f64,
  halfTurns: f64,
  sense: f64,
  upper: f64,
  lower: f64,
): f64 {
  const secantSquare = 1 + known * known;
  const slope = divide(wide(1), wide(secantSquare));
  const angle = angleBySeries(multiply(slope, wide(known)), multiply(slope, wide(known * known)));
  beginExpansion(point, angle, slope);
  let earlier: f64 = 0;
  let last = point.slope + point.slopeTail;
  for (let n = 0; n < SERIES_TERMS; n++) {
    const sum = known * f64(2 * (n + 1)) * last + f64(n) * earlier;
    earlier = last;
    last = -sum / (secantSquare * f64(n + 2));
    setTerm(point, n + 2, last);
  }
  return turn(halfTurns, sense, point, upper + lower, upper, lower);
}

/** Euler's series for an angle of at most an eighth of a turn. */
function angleBySeries(sineTimesCosine: v128, sineSquare: v128): v128 {
  let term = sineTimesCosine;
  let sum = term;
  for (let even = 2; !isNegligible(term, sum); even += 2) {
    term = divide(multiply(multiply(term, sineSquare), wide(even)), wide(even + 1));
    sum = add(sum, term);
  }
  return sum;
}
