// The anatomy of a double, and its powers of ten.

export const FRACTION_BITS = 52;
export const EXPONENT_BIAS = 1023;
/** The weight of a subnormal's last bit, as a power of two. */
export const MIN_BINARY_EXPONENT = -1074;
const HIDDEN_BIT = u64(1) << FRACTION_BITS;
/** Below this, a double holds every integer. */
export const EXACT_INTEGER_LIMIT: f64 = 9007199254740992;

export const MAX_EXACT_POWER_OF_TEN = 22;
const POWERS_OF_TEN = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17,
  1e18, 1e19, 1e20, 1e21, 1e22,
]);

/** @inline */
export function exactPowerOfTen(exponent: i32): f64 {
  return load<f64>(POWERS_OF_TEN + usize(exponent) * sizeof<f64>());
}

/**
 * `value * 10 ** exponent` with one rounding, for an exponent within `MAX_EXACT_POWER_OF_TEN`.
 * @inline
 */
export function timesPowerOfTen(value: f64, exponent: i32): f64 {
  return exponent < 0 ? value / exactPowerOfTen(-exponent) : value * exactPowerOfTen(exponent);
}

/**
 * For an exponent that gives a normal number.
 * @inline
 */
export function powerOfTwo(exponent: i32): f64 {
  return reinterpret<f64>(i64(exponent + EXPONENT_BIAS) << FRACTION_BITS);
}

/** @inline */
export function hasSignBit(value: f64): bool {
  return reinterpret<i64>(value) < 0;
}

/**
 * A finite value without a sign is `significandOf(value) * 2 ** exponentOf(value)`.
 * @inline
 */
export function significandOf(value: f64): u64 {
  const bits = reinterpret<u64>(value);
  return bits < HIDDEN_BIT ? bits : (bits & (HIDDEN_BIT - 1)) | HIDDEN_BIT;
}

/** @inline */
export function exponentOf(value: f64): i32 {
  return max(i32(reinterpret<u64>(value) >> FRACTION_BITS) - 1, 0) + MIN_BINARY_EXPONENT;
}

/**
 * The double nearest to `significand * 2 ** exponent`, ties to even. `isInexact` says that the true
 * value is a little more, and needs a significand with more bits than a double has.
 */
export function nearestDouble(significand: u64, exponent: i32, isInexact: bool): f64 {
  if (significand == 0) return 0;
  const spare = i32(clz(significand));
  significand <<= spare;
  exponent -= spare;
  const dropped = max(63 - FRACTION_BITS, MIN_BINARY_EXPONENT - exponent);
  if (dropped > 64) return 0;

  const halves = significand >> (dropped - 1);
  let kept = halves >> 1;
  if (halves & 1 && (isInexact || kept & 1 || halves << (dropped - 1) != significand)) kept++;
  // The hidden bit, and a carry out of the rounding, add themselves to the exponent field.
  const field = u64(min(exponent + dropped - MIN_BINARY_EXPONENT, 0x7ff));
  return reinterpret<f64>(min((field << FRACTION_BITS) + kept, reinterpret<u64>(f64(Infinity))));
}

// Fixed-point logarithms, exact for every exponent that a conversion meets.

/**
 * `floor(log2(10 ** exponent))`.
 * @inline
 */
export function log2OfPowerOfTen(exponent: i32): i32 {
  return (exponent * 1741647) >> 19;
}

/**
 * `floor(log10(2 ** exponent))`, or the same of three quarters of that power.
 * @inline
 */
export function log10OfPowerOfTwo(exponent: i32, isThreeQuarters: bool = false): i32 {
  return (exponent * 1262611 - (isThreeQuarters ? 524031 : 0)) >> 22;
}
