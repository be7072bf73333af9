// An elementary function starts from the nearest of some points where it is known to extra precision,
// and covers the short way from there with a Taylor series. These are the tables of those points,
// and of the powers of ten.
//
// A point is worked out when it is first needed, and is zeros until then. It is the same in every VM,
// so a copy of a VM leaves all of them out (`gc/image.ts`). Such rare work is kept out of line, and
// is called last, or the engine would save registers for it on the usual path too.

/** A sine and a cosine, in the two lanes. */
@unmanaged
export class CirclePoint {
  heads: v128;
  tails: v128;

  @inline get isKnown(): bool {
    return (
      (load<u64>(changetype<usize>(this)) | load<u64>(changetype<usize>(this), sizeof<f64>())) != 0
    );
  }
}

/** The Taylor series of a tangent, an arcsine or an arctangent. */
@unmanaged
export class Expansion {
  value: f64;
  valueTail: f64;
  /** It has 26 bits, and the tail has the rest. */
  slope: f64;
  slopeTail: f64;

  @inline get isKnown(): bool {
    return reinterpret<u64>(this.slope) != 0;
  }

  /** The address of the further coefficients: see `fromSquare`. */
  @inline get series(): usize {
    return changetype<usize>(this) + offsetof<Expansion>();
  }
}

export const SERIES_TERMS = 8;
const EXPANSION_SIZE = offsetof<Expansion>() + SERIES_TERMS * sizeof<f64>();

/**
 * The terms of a series from the square on. The odd and the even ones are summed side by side.
 * @inline
 */
export function fromSquare(coefficients: usize, x: f64): f64 {
  const square = f64x2.splat(x * x);
  const early = f64x2.add(v128.load(coefficients), f64x2.mul(square, v128.load(coefficients, 16)));
  const late = f64x2.add(
    v128.load(coefficients, 32),
    f64x2.mul(square, v128.load(coefficients, 48)),
  );
  const sums = f64x2.add(early, f64x2.mul(f64x2.mul(square, square), late));
  return x * x * f64x2.extract_lane(sums, 0) + x * x * x * f64x2.extract_lane(sums, 1);
}

@unmanaged
export class LogarithmPoint {
  /** Rounded to 20 bits. The logarithm is that of the number whose reciprocal this is exactly. */
  reciprocal: f64;
  logarithm: f64;
  logarithmTail: f64;

  @inline get isKnown(): bool {
    return reinterpret<u64>(this.reciprocal) != 0;
  }
}

@unmanaged
export class ExponentialPoint {
  value: f64;
  /** The tail, over the value. */
  excess: f64;

  @inline get isKnown(): bool {
    return reinterpret<u64>(this.value) != 0;
  }
}

/** The leading 128 bits of a power of ten, rounded up. */
@unmanaged
export class WidePower {
  high: u64;
  low: u64;
}

/** The powers of ten are those with an exponent within this. */
export const MAX_WIDE_POWER = 343;
export const POINTS_PER_TURN = 256;
export const TANGENT_POINTS = 145;
export const ARCSINE_POINTS = 321;
export const ARCTANGENT_POINTS = 65;
export const LOGARITHM_POINT_BITS = 7;
export const EXPONENTIAL_POINT_BITS = 8;

const TANGENTS: usize = POINTS_PER_TURN * offsetof<CirclePoint>();
const ARCSINES = TANGENTS + usize(TANGENT_POINTS) * EXPANSION_SIZE;
const ARCTANGENTS = ARCSINES + usize(ARCSINE_POINTS) * EXPANSION_SIZE;
const LOGARITHMS = ARCTANGENTS + usize(ARCTANGENT_POINTS) * EXPANSION_SIZE;
const EXPONENTIALS = LOGARITHMS + (offsetof<LogarithmPoint>() << LOGARITHM_POINT_BITS);
const POWERS = EXPONENTIALS + (offsetof<ExponentialPoint>() << EXPONENTIAL_POINT_BITS);
export const KNOWN_POINTS_SIZE = POWERS + offsetof<WidePower>() * (2 * MAX_WIDE_POWER + 1);
export const KNOWN_POINTS = memory.data(i32(KNOWN_POINTS_SIZE), 16);

/** @inline */
function pointAt<Point>(table: usize, index: i32, size: usize = offsetof<Point>()): Point {
  return changetype<Point>(KNOWN_POINTS + table + usize(index) * size);
}

/** @inline */
export function circlePoint(index: i32): CirclePoint {
  return pointAt<CirclePoint>(0, index & (POINTS_PER_TURN - 1));
}

/** @inline */
export function tangentPoint(index: i32): Expansion {
  return pointAt<Expansion>(TANGENTS, index, EXPANSION_SIZE);
}

/** @inline */
export function arcsinePoint(index: i32): Expansion {
  return pointAt<Expansion>(ARCSINES, index, EXPANSION_SIZE);
}

/** @inline */
export function arctangentPoint(index: i32): Expansion {
  return pointAt<Expansion>(ARCTANGENTS, index, EXPANSION_SIZE);
}

/** @inline */
export function logarithmPoint(index: i32): LogarithmPoint {
  return pointAt<LogarithmPoint>(LOGARITHMS, index);
}

/** @inline */
export function exponentialPoint(index: i32): ExponentialPoint {
  return pointAt<ExponentialPoint>(EXPONENTIALS, index);
}

/** @inline */
export function powerPoint(exponent: i32): WidePower {
  return pointAt<WidePower>(POWERS, exponent + MAX_WIDE_POWER);
}
