// Sines, tangents and their inverses, nearly always correctly rounded. So are those of the C library
// that upstream uses, which makes the printed digits agree; `NativeMath`'s last bit is off for several
// arguments in a hundred. It still serves for the extremes and the special values.
//
// Each function starts from the nearest of some known points, which it has to extra precision, and
// covers the short way from there with a Taylor series. A point is worked out when first needed.

import { ROUNDING_BIAS } from "../../abi/tags";
import {
  add,
  divide,
  head,
  magnitude,
  multiply,
  normalized,
  productError,
  rounded,
  squareRoot,
  sumError,
  tail,
  upperHalf,
  wide,
} from "./wide-float";

const PI_TAIL = 1.2246467991473532e-16;

const POINTS_PER_TURN = 256;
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
/** Enough terms for a wide sine of up to a quarter turn. */
const MAX_SINE_POWER = 33;

@unmanaged
class CirclePoint {
  sine: f64;
  sineTail: f64;
  /** It has 26 bits, and the tail has the rest. */
  cosine: f64;
  cosineTail: f64;
}

const CIRCLE = memory.data(POINTS_PER_TURN * offsetof<CirclePoint>(), 16);

export function mathSin(angle: f64): f64 {
  const sine = abs(angle) < MAX_ANGLE ? rounded(wideSine(angle, 0)) : 0;
  return abs(sine) > MIN_SINE ? sine : NativeMath.sin(angle);
}

export function mathCos(angle: f64): f64 {
  const cosine = abs(angle) < MAX_ANGLE ? rounded(wideSine(angle, POINTS_PER_QUARTER_TURN)) : 0;
  return abs(cosine) > MIN_SINE ? cosine : NativeMath.cos(angle);
}

export function mathTan(angle: f64): f64 {
  if (abs(angle) < MAX_ANGLE) {
    const sine = wideSine(angle, 0);
    const cosine = wideSine(angle, POINTS_PER_QUARTER_TURN);
    if (abs(head(sine) * head(cosine)) > MIN_SINE) {
      return rounded(
        divide(normalized(head(sine), tail(sine)), normalized(head(cosine), tail(cosine))),
      );
    }
  }
  return NativeMath.tan(angle);
}

/**
 * The sine of the angle that is `phase` points further round. The result is not normalized.
 * @inline
 */
function wideSine(angle: f64, phase: i32): v128 {
  const biased = angle * (f64(POINTS_PER_HALF_TURN) / Math.PI) + ROUNDING_BIAS;
  const steps = biased - ROUNDING_BIAS;
  const index = (i32(reinterpret<i64>(biased)) + phase) & (POINTS_PER_TURN - 1);
  const point = changetype<CirclePoint>(CIRCLE + usize(index) * offsetof<CirclePoint>());
  if (point.sine == 0 && point.cosine == 0) locate(point, index);

  // The way from the point is `offset`, or more exactly `upper + lower`.
  const rough = angle - steps * SPACING_HIGH;
  const offset = rough - steps * SPACING_MIDDLE;
  const upper = upperHalf(offset);
  const lower = rough - upper - steps * SPACING_MIDDLE - steps * SPACING_LOW;
  const exact = upper + lower;
  const square = exact * exact;
  const sineExcess = exact * square * (-1.0 / 6 + square * (1.0 / 120 - square * (1.0 / 5040)));
  const cosineExcess = square * (-0.5 + square * (1.0 / 24 - square * (1.0 / 720)));

  const rise = point.cosine * upper;
  const sum = point.sine + rise;
  const small =
    rise - (sum - point.sine) + point.sineTail + point.cosine * lower + point.cosineTail * exact;
  return wide(
    sum,
    small + (point.cosine + point.cosineTail) * sineExcess + point.sine * cosineExcess,
  );
}

function locate(point: CirclePoint, index: i32): void {
  const sine = sineAt(index);
  const cosine = sineAt(index + POINTS_PER_QUARTER_TURN);
  point.sine = head(sine);
  point.sineTail = tail(sine);
  point.cosine = upperHalf(head(cosine));
  point.cosineTail = head(cosine) - point.cosine + tail(cosine);
}

function sineAt(index: i32): v128 {
  const inHalf = index % POINTS_PER_HALF_TURN;
  const share = f64(min(inHalf, POINTS_PER_HALF_TURN - inHalf)) / f64(POINTS_PER_HALF_TURN);
  const angle = multiply(
    wide(Math.PI, PI_TAIL),
    wide(index & POINTS_PER_HALF_TURN ? -share : share),
  );
  let term = angle;
  let sum = angle;
  for (let power = 3; power <= MAX_SINE_POWER; power += 2) {
    term = divide(multiply(multiply(term, angle), angle), wide(f64(-power * (power - 1))));
    sum = add(sum, term);
  }
  return sum;
}

/** The known arctangents are those of 0, 1/64, 2/64 and so on up to 1. */
const SLOPE_STEPS = 64;
const ARCTANGENTS = memory.data((SLOPE_STEPS + 1) * sizeof<v128>(), 16);
/** Each term of the series for one of them is at most half the one before. */
const ARCTANGENT_TERMS = 80;
/** Between this and its reciprocal, no wide product overflows or loses bits. */
const MAX_COORDINATE = 1e100;

export function mathAtan(slope: f64): f64 {
  return isModerate(slope) ? direction(wide(slope), wide(1)) : NativeMath.atan(slope);
}

export function mathAtan2(y: f64, x: f64): f64 {
  return isModerate(y) && isModerate(x) ? direction(wide(y), wide(x)) : NativeMath.atan2(y, x);
}

export function mathAsin(sine: f64): f64 {
  if (!isModerate(sine) || abs(sine) >= 1) return NativeMath.asin(sine);
  return direction(wide(sine), otherLeg(sine));
}

export function mathAcos(cosine: f64): f64 {
  if (!isModerate(cosine) || abs(cosine) >= 1) return NativeMath.acos(cosine);
  return direction(otherLeg(cosine), wide(cosine));
}

/** @inline */
function isModerate(coordinate: f64): bool {
  return abs(coordinate) < MAX_COORDINATE && abs(coordinate) > 1 / MAX_COORDINATE;
}

/** √(1 − leg²). */
function otherLeg(leg: f64): v128 {
  const square = leg * leg;
  return squareRoot(normalized(1 - square, sumError(1, -square) - productError(leg, leg)));
}

/** The angle from the x axis to a point that is on neither axis. */
function direction(y: v128, x: v128): f64 {
  const isLeft = head(x) < 0;
  const isSteep = abs(head(y)) > abs(head(x));
  const height = magnitude(y);
  const width = magnitude(x);
  const fromAxis = arctangent(select(width, height, isSteep), select(height, width, isSteep));

  // The angle was measured from the nearest axis, towards or away from the positive x axis.
  const halfTurns = 0.5 * f64(i32(isSteep) + 2 * (i32(isLeft) & i32(!isSteep)));
  const sense = f64(2 * i32(isSteep == isLeft) - 1);
  const sum = normalized(halfTurns * Math.PI, sense * head(fromAxis));
  return copysign(head(sum) + (tail(sum) + halfTurns * PI_TAIL + sense * tail(fromAxis)), head(y));
}

/**
 * For a slope from 0 to 1. The result is not normalized.
 * @inline
 */
function arctangent(rise: v128, run: v128): v128 {
  const biased = (head(rise) / head(run)) * f64(SLOPE_STEPS) + ROUNDING_BIAS;
  const known = (biased - ROUNDING_BIAS) / f64(SLOPE_STEPS);
  const point = ARCTANGENTS + usize(reinterpret<i64>(biased)) * sizeof<v128>();
  if (load<f64>(point) == 0 && known != 0) v128.store(point, arctangentBySeries(known));

  // Turning back by the known angle leaves the slope (rise − known × run) / (run + known × rise).
  // `known` has so few bits that its product with half a double is exact.
  const riseUpper = upperHalf(head(rise));
  const runUpper = upperHalf(head(run));
  const newRise = head(rise) - known * runUpper;
  const newRiseRest = tail(rise) - known * (head(run) - runUpper + tail(run));
  const roughRun = head(run) + known * head(rise);
  const newRun = upperHalf(roughRun);
  const newRunRest =
    head(run) -
    newRun +
    known * riseUpper +
    known * (head(rise) - riseUpper + tail(rise)) +
    tail(run);

  const reciprocal = 1 / roughRun;
  const slope = (newRise + newRiseRest) * reciprocal;
  const upper = upperHalf(slope);
  const lower = (newRise - upper * newRun + newRiseRest - upper * newRunRest) * reciprocal;
  const square = slope * slope;
  const excess =
    slope * square * (-1.0 / 3 + square * (1.0 / 5 + square * (-1.0 / 7 + square * (1.0 / 9))));
  const start = v128.load(point);
  const sum = normalized(head(start), upper);
  return wide(head(sum), tail(sum) + tail(start) + lower + excess);
}

/** Euler's series. The slope has so few bits that its square is exact. */
function arctangentBySeries(slope: f64): v128 {
  const square = slope * slope;
  let term = divide(wide(slope), wide(1 + square));
  let sum = term;
  for (let index = 1; index < ARCTANGENT_TERMS; index++) {
    const even = f64(2 * index);
    term = divide(multiply(term, wide(even * square)), wide((even + 1) * (1 + square)));
    sum = add(sum, term);
  }
  return sum;
}
