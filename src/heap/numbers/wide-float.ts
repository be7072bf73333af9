// Arithmetic with about twice a double's precision. A wide number is the sum of a head and a much
// smaller tail, kept in the two lanes of a vector because a function has only one result.

import { ROUNDING_BIAS } from "../../abi/tags";

/** 2²⁷ + 1. */
const SPLITTER = 134217729.0;
/** The sign, the exponent and 25 bits of the fraction. */
const UPPER_BITS = memory.data<i64>([-1 << 27, -1 << 27], 16);
/** A series has converged when its term is this small beside its sum. */
const NEGLIGIBLE = 1e-24;

/** @inline */
export function wide(headPart: f64, tailPart: f64 = 0): v128 {
  return f64x2(headPart, tailPart);
}

/** @inline */
export function head(value: v128): f64 {
  return f64x2.extract_lane(value, 0);
}

/** @inline */
export function tail(value: v128): f64 {
  return f64x2.extract_lane(value, 1);
}

/** @inline */
export function rounded(value: v128): f64 {
  return head(value) + tail(value);
}

/**
 * The leading 26 bits of a double. The product of two of these is exact.
 * @inline
 */
export function truncated(value: f64): f64 {
  return head(v128.and(f64x2.splat(value), v128.load(UPPER_BITS)));
}

/**
 * The nearest multiple of `unit`, which is a power of two. Sums and products of numbers on such grids
 * are exact for as long as they fit in a double.
 * @inline
 */
export function onGrid(value: f64, unit: f64): f64 {
  return value + ROUNDING_BIAS * unit - ROUNDING_BIAS * unit;
}

/**
 * What is left of a wide number when `part`, which is near it, has been taken away.
 * @inline
 */
export function remainder(value: v128, part: f64): f64 {
  return head(value) - part + tail(value);
}

/**
 * Rounded to 26 bits, so that the rest has no more than that either.
 * @inline
 */
function upperHalf(value: f64): f64 {
  const scaled = value * SPLITTER;
  return scaled - (scaled - value);
}

/**
 * What rounding took from `left + right`.
 * @inline
 */
function sumError(left: f64, right: f64): f64 {
  const sum = left + right;
  const rightShare = sum - left;
  return left - (sum - rightShare) + (right - rightShare);
}

/**
 * What rounding took from `left * right`.
 * @inline
 */
function productError(left: f64, right: f64): f64 {
  const leftUpper = upperHalf(left);
  const rightUpper = upperHalf(right);
  const leftLower = left - leftUpper;
  const rightLower = right - rightUpper;
  const upperError = leftUpper * rightUpper - left * right;
  return upperError + leftUpper * rightLower + leftLower * rightUpper + leftLower * rightLower;
}

/**
 * The same sum, with as much of it in the head as fits.
 * @inline
 */
export function normalized(larger: f64, smaller: f64): v128 {
  const sum = larger + smaller;
  return wide(sum, smaller - (sum - larger));
}

export function add(left: v128, right: v128): v128 {
  const error = sumError(head(left), head(right));
  return normalized(head(left) + head(right), error + tail(left) + tail(right));
}

export function multiply(left: v128, right: v128): v128 {
  const crossed = head(left) * tail(right) + tail(left) * head(right);
  return normalized(head(left) * head(right), productError(head(left), head(right)) + crossed);
}

export function divide(dividend: v128, divisor: v128): v128 {
  const quotient = head(dividend) / head(divisor);
  const shortfall =
    head(dividend) - quotient * head(divisor) - productError(quotient, head(divisor));
  return wide(quotient, (shortfall + tail(dividend) - quotient * tail(divisor)) / head(divisor));
}

/**
 * For a positive number.
 * @inline
 */
export function squareRoot(value: v128): v128 {
  const root = sqrt(head(value));
  const shortfall = head(value) - root * root - productError(root, root);
  return wide(root, (shortfall + tail(value)) / (2 * root));
}

/** Whether a series can stop at this term. */
export function isNegligible(term: v128, sum: v128): bool {
  return abs(head(term)) <= abs(head(sum)) * NEGLIGIBLE;
}
