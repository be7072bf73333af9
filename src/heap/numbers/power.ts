// Powers, as the exponential of a product with a logarithm: see `known-points.ts`. The logarithm is a
// step of its own, which compiled code takes once for a base that does not change.
//
// A result is correctly rounded, or else it is `NativeMath`'s. That takes the special values, the
// extremes, and the one result in a hundred that is too near the middle of two doubles to be sure of.

import { ROUNDING_BIAS } from "../../abi/tags";
import { EXPONENT_BIAS, FRACTION_BITS, powerOfTwo } from "./float";
import {
  EXPONENTIAL_POINT_BITS,
  ExponentialPoint,
  exponentialPoint,
  fromSquare,
  LOGARITHM_POINT_BITS,
  logarithmPoint,
} from "./known-points";
import {
  add,
  divide,
  head,
  isNegligible,
  multiply,
  normalized,
  onGrid,
  remainder,
  tail,
  truncated,
  wide,
} from "./wide-float";

/** The head of any logarithm is a multiple of this, 2⁻⁴². */
const LOGARITHM_UNIT = 1.0 / f64(i64(1) << 42);
const LN2_HEAD = 0.6931471805598903;
const LN2_TAIL = 5.497923018708371e-14;
/** A reciprocal and a significand with so few bits have a product on the grid of the logarithms. */
const FACTOR_BITS = 20;
const FACTOR_UNIT = 1.0 / f64(1 << FACTOR_BITS);
/** Of `(ln(1 + x) − x) / x²`. */
const LOGARITHM_SERIES = memory.data<f64>(
  [-1.0 / 2, 1.0 / 3, -1.0 / 4, 1.0 / 5, -1.0 / 6, 1.0 / 7, -1.0 / 8, 1.0 / 9],
  16,
);

const POINTS_PER_DOUBLING = 1 << EXPONENTIAL_POINT_BITS;
/** The way between two points of the exponential. The head's product with their number is exact. */
const SPACING_HEAD = 0.6931471804855391 / f64(POINTS_PER_DOUBLING);
const SPACING_TAIL = 7.440617110012397e-11 / f64(POINTS_PER_DOUBLING);

/** The exponent multiplies the logarithm's error, which is about 2⁻⁷⁰. */
const MAX_EXPONENT = 64;
/** Within so many points of one, no part of an exponential overflows or is subnormal. */
const MAX_POINT = 950 * POINTS_PER_DOUBLING;
/** Below this, an exponential rounds to zero. */
const VANISHING_LOGARITHM = -746;
/** The error before rounding is below 2⁻⁶⁰, which is at most this share of half the last place. */
const SAFETY_FACTOR = 1 + 1.0 / 64;

/** `^`. */
export function power(base: f64, exponent: f64): f64 {
  if (exponent == 2) return base * base;
  if (base == 2 && abs(exponent) < EXPONENT_BIAS && trunc(exponent) == exponent) {
    return powerOfTwo(i32(reinterpret<i64>(exponent + ROUNDING_BIAS)));
  }
  if (!hasLogarithm(base)) return raiseSlowly(base, exponent, NaN);
  return raise(base, exponent, logarithmHead(base), logarithmTail(base));
}

/** For `powerFromLogarithm`. It is NaN unless the base is positive and normal. */
export function logarithmOfBase(base: f64): v128 {
  prepareLogarithm(base);
  return hasLogarithm(base) ? wide(logarithmHead(base), logarithmTail(base)) : wide(NaN);
}

/** Gives what `power` does. */
export function powerFromLogarithm(base: f64, exponent: f64, logarithm: v128): f64 {
  return exponent == 2 ? base * base : raise(base, exponent, head(logarithm), tail(logarithm));
}

/**
 * The logarithm's tail takes longest to work out, so as much as can be is done without it.
 * @inline
 */
function raise(base: f64, exponent: f64, logarithm: f64, itsTail: f64): f64 {
  const exponentUpper = truncated(exponent);
  const logarithmUpper = truncated(logarithm);
  const product = exponentUpper * logarithmUpper;
  const productTail =
    (exponent - exponentUpper) * logarithmUpper + exponent * (logarithm - logarithmUpper);
  const biased = nearestPoint(product);
  const fromLowest = reinterpret<u64>(biased) - reinterpret<u64>(ROUNDING_BIAS - f64(MAX_POINT));
  if (fromLowest > u64(2 * MAX_POINT) || abs(exponent) > MAX_EXPONENT) {
    return raiseSlowly(base, exponent, logarithm + itsTail);
  }

  const point = pointOf(biased);
  if (!point.isKnown) return locateAndRaise(base, exponent, biased);
  const steps = biased - ROUNDING_BIAS;
  const rough = product - steps * SPACING_HEAD + (productTail - steps * SPACING_TAIL);
  const offset = rough + exponent * itsTail;
  const start = valueAt(point, biased);
  const rise = start * (point.excess + offset + curvature(offset));
  const result = start + rise;
  const rounding = rise - (result - start);
  return result + rounding * SAFETY_FACTOR == result ? result : nativePower(base, exponent);
}

/** @noinline */
function raiseSlowly(base: f64, exponent: f64, logarithm: f64): f64 {
  if (exponent * logarithm < VANISHING_LOGARITHM) return 0;
  return prepareLogarithm(base) ? power(base, exponent) : nativePower(base, exponent);
}

/** @noinline */
function locateAndRaise(base: f64, exponent: f64, biased: f64): f64 {
  locateExponential(biased);
  return power(base, exponent);
}

/**
 * With C's answers where JavaScript's differ.
 * @noinline
 */
function nativePower(base: f64, exponent: f64): f64 {
  if (base == 1 || (base == -1 && abs(exponent) == Infinity)) return 1;
  return NativeMath.pow(base, exponent);
}

/**
 * The bits of a number, rounded at the last of those that choose its point.
 * @inline
 */
function roundedBits(value: f64): u64 {
  return reinterpret<u64>(value) + (u64(1) << (FRACTION_BITS - LOGARITHM_POINT_BITS - 1));
}

/** @inline */
function logarithmIndex(value: f64): i32 {
  const leading = i32(roundedBits(value) >> (FRACTION_BITS - LOGARITHM_POINT_BITS));
  return leading & ((1 << LOGARITHM_POINT_BITS) - 1);
}

/** @inline */
function twosIn(value: f64): i32 {
  return i32(roundedBits(value) >> FRACTION_BITS) - EXPONENT_BIAS;
}

/**
 * Whether the number is positive and normal, and its point is known.
 * @inline
 */
function hasLogarithm(value: f64): bool {
  const isNormal = u32(twosIn(value) + EXPONENT_BIAS - 2) < u32(2 * EXPONENT_BIAS - 2);
  return isNormal && logarithmPoint(logarithmIndex(value)).isKnown;
}

/**
 * The number without its power of two, and with only so many bits after the point.
 * @inline
 */
function significandTo(value: f64, bits: i32): f64 {
  const whole = reinterpret<i64>(value) - (i64(twosIn(value)) << FRACTION_BITS);
  return reinterpret<f64>(whole & (i64(-1) << (FRACTION_BITS - bits)));
}

/**
 * Most of the way from the number's point.
 * @inline
 */
function roughOffset(value: f64): f64 {
  return significandTo(value, FACTOR_BITS) * logarithmPoint(logarithmIndex(value)).reciprocal - 1;
}

/** @inline */
function logarithmHead(value: f64): f64 {
  const point = logarithmPoint(logarithmIndex(value));
  return f64(twosIn(value)) * LN2_HEAD + point.logarithm + roughOffset(value);
}

/** @inline */
function logarithmTail(value: f64): f64 {
  const point = logarithmPoint(logarithmIndex(value));
  const lower = significandTo(value, FRACTION_BITS) - significandTo(value, FACTOR_BITS);
  const rest = lower * point.reciprocal;
  const series = fromSquare(LOGARITHM_SERIES, roughOffset(value) + rest);
  return f64(twosIn(value)) * LN2_TAIL + point.logarithmTail + rest + series;
}

/**
 * Returns whether the number's point was not known yet.
 * @noinline
 */
function prepareLogarithm(value: f64): bool {
  const index = logarithmIndex(value);
  const point = logarithmPoint(index);
  if (point.isKnown) return false;
  const reciprocal = onGrid(1 / (1 + f64(index) / f64(1 << LOGARITHM_POINT_BITS)), FACTOR_UNIT);
  // Twice the inverse hyperbolic tangent of this.
  const ratio = divide(wide(1 - reciprocal), wide(1 + reciprocal));
  let oddPower = add(ratio, ratio);
  let sum = oddPower;
  for (let degree = 3; !isNegligible(oddPower, sum); degree += 2) {
    oddPower = multiply(multiply(oddPower, ratio), ratio);
    sum = add(sum, divide(oddPower, wide(degree)));
  }
  point.logarithm = onGrid(head(sum), LOGARITHM_UNIT);
  point.logarithmTail = remainder(sum, point.logarithm);
  point.reciprocal = reciprocal;
  return true;
}

/** `eˣ − 1`, for an `x` within `MAX_POINT`. */
export function exponentialMinusOne(x: f64): f64 {
  const biased = nearestPoint(x);
  const point = pointOf(biased);
  if (!point.isKnown) {
    locateExponential(biased);
    return exponentialMinusOne(x);
  }
  const steps = biased - ROUNDING_BIAS;
  const rough = x - steps * SPACING_HEAD;
  const offset = rough - steps * SPACING_TAIL;
  const start = valueAt(point, biased);
  const less = start - 1;
  const sum = normalized(less, rough);
  const small = start - (less + 1) - steps * SPACING_TAIL + tail(sum) + less * offset;
  return head(sum) + (small + start * (point.excess + curvature(offset)));
}

/**
 * The number of the exponential's point, plus `ROUNDING_BIAS`.
 * @inline
 */
function nearestPoint(x: f64): f64 {
  return x * (f64(POINTS_PER_DOUBLING) / Math.LN2) + ROUNDING_BIAS;
}

/** @inline */
function exponentialIndex(biased: f64): i32 {
  return i32(reinterpret<i64>(biased)) & (POINTS_PER_DOUBLING - 1);
}

/** @inline */
function pointOf(biased: f64): ExponentialPoint {
  return exponentialPoint(exponentialIndex(biased));
}

/** @inline */
function valueAt(point: ExponentialPoint, biased: f64): f64 {
  const doublings = (reinterpret<i64>(biased) >> EXPONENTIAL_POINT_BITS) << FRACTION_BITS;
  return reinterpret<f64>(reinterpret<i64>(point.value) + doublings);
}

/**
 * `eˣ − 1 − x`, for the way from a point.
 * @inline
 */
function curvature(x: f64): f64 {
  const square = x * x;
  return square * (0.5 + x * (1.0 / 6)) + square * square * (1.0 / 24 + x * (1.0 / 120));
}

/** @noinline */
function locateExponential(biased: f64): void {
  const x = multiply(normalized(SPACING_HEAD, SPACING_TAIL), wide(exponentialIndex(biased)));
  let term = wide(1);
  let sum = term;
  for (let degree = 1; !isNegligible(term, sum); degree++) {
    term = divide(multiply(term, x), wide(degree));
    sum = add(sum, term);
  }
  pointOf(biased).excess = tail(sum) / head(sum);
  pointOf(biased).value = head(sum);
}
