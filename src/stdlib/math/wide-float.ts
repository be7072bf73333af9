// Arithmetic with about twice a double's precision. A wide number is the sum of a head and a much
// smaller tail, kept in the two lanes of a vector because a function has only one result.

/** 2²⁷ + 1. */
const SPLITTER = 134217729.0;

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

/** @inline */
export function magnitude(value: v128): v128 {
  return f64x2.mul(value, f64x2.splat(copysign(1.0, head(value))));
}

/**
 * The leading 26 bits of a double. The product of two such halves is exact.
 * @inline
 */
export function upperHalf(value: f64): f64 {
  const scaled = value * SPLITTER;
  return scaled - (scaled - value);
}

/**
 * What rounding took from `left + right`.
 * @inline
 */
export function sumError(left: f64, right: f64): f64 {
  const sum = left + right;
  const rightShare = sum - left;
  return left - (sum - rightShare) + (right - rightShare);
}

/**
 * What rounding took from `left * right`.
 * @inline
 */
export function productError(left: f64, right: f64): f64 {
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

/** @inline */
export function add(left: v128, right: v128): v128 {
  const error = sumError(head(left), head(right));
  return normalized(head(left) + head(right), error + tail(left) + tail(right));
}

/** @inline */
export function multiply(left: v128, right: v128): v128 {
  const crossed = head(left) * tail(right) + tail(left) * head(right);
  return normalized(head(left) * head(right), productError(head(left), head(right)) + crossed);
}

/** @inline */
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
