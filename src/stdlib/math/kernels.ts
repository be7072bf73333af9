// The functions of `math` that wasm has no instruction for, but for trigonometry and powers. Compiled
// code calls them directly.

import { EXPONENT_BIAS, exponentOf, powerOfTwo, significandOf } from "../../heap/numbers/float";
import { exponentialMinusOne } from "../../heap/numbers/power";
import { toIndex } from "../../heap/objects/table";
import { truncateToInt } from "../api";

/** It has few enough bits for its product with any exponent to be exact. */
const LOG10_OF_TWO = 0.30102999566361177;
const LOG10_OF_TWO_TAIL = 3.694239077158931e-13;

/** Beyond this, e⁻ˣ is lost beside eˣ. */
const MAX_HYPERBOLIC_ANGLE = 22;
/** Below this, a hyperbolic sine or tangent rounds to its argument. */
const MIN_HYPERBOLIC_ANGLE = 1.0 / f64(1 << 28);

export function mathSinh(x: f64): f64 {
  if (!isOrdinaryAngle(x)) return NativeMath.sinh(x);
  const growth = exponentialMinusOne(abs(x));
  const twice =
    abs(x) < 1 ? 2 * growth - (growth * growth) / (growth + 1) : growth + growth / (growth + 1);
  return copysign(0.5 * twice, x);
}

export function mathCosh(x: f64): f64 {
  if (!isOrdinaryAngle(x)) return NativeMath.cosh(x);
  if (abs(x) < Math.LN2 / 2) {
    const growth = exponentialMinusOne(abs(x));
    return 1 + (growth * growth) / (2 * (1 + growth));
  }
  const exponential = NativeMath.exp(abs(x));
  return 0.5 * exponential + 0.5 / exponential;
}

export function mathTanh(x: f64): f64 {
  if (!isOrdinaryAngle(x)) return NativeMath.tanh(x);
  if (abs(x) >= 1) return copysign(1 - 2 / (exponentialMinusOne(2 * abs(x)) + 2), x);
  const decay = exponentialMinusOne(-2 * abs(x));
  return copysign(decay / (decay + 2), x);
}

/** @inline */
function isOrdinaryAngle(x: f64): bool {
  return abs(x) < MAX_HYPERBOLIC_ANGLE && abs(x) > MIN_HYPERBOLIC_ANGLE;
}

export function mathExp(x: f64): f64 {
  return NativeMath.exp(x);
}

export function mathLog(x: f64): f64 {
  return NativeMath.log(x);
}

export function mathLog2(x: f64): f64 {
  return NativeMath.log2(x);
}

export function mathLogInBase(x: f64, base: f64): f64 {
  if (base == 2) return mathLog2(x);
  return base == 10 ? mathLog10(x) : mathLog(x) / mathLog(base);
}

/** Adds the logarithms of a power of two and of the rest, which rounds as upstream's C library does. */
export function mathLog10(x: f64): f64 {
  if (!(x > 0 && x < Infinity)) return mathLog(x);
  const twos = binaryExponent(x) - i32(x >= 1);
  const rest = Math.LOG10E * mathLog(timesPowerOfTwo(x, -twos));
  return f64(twos) * LOG10_OF_TWO_TAIL + rest + f64(twos) * LOG10_OF_TWO;
}

/**
 * The power of two that divides a positive, finite number to at least one half and less than one.
 * @inline
 */
function binaryExponent(x: f64): i32 {
  return exponentOf(x) + 64 - i32(clz(significandOf(x)));
}

/** @inline */
function timesPowerOfTwo(x: f64, exponent: i32): f64 {
  const isNormal = exponent > -EXPONENT_BIAS && exponent < EXPONENT_BIAS;
  return isNormal ? x * powerOfTwo(exponent) : NativeMath.scalbn(x, exponent);
}

export function mathLdexp(x: f64, exponent: f64): f64 {
  return timesPowerOfTwo(x, truncateToInt(exponent));
}

/** The two results, in the lanes. */
export function mathFrexp(x: f64): v128 {
  const exponent = x != 0 && isFinite(x) ? binaryExponent(abs(x)) : 0;
  return f64x2(timesPowerOfTwo(x, -exponent), f64(exponent));
}

export function mathFmod(dividend: f64, divisor: f64): f64 {
  // The general routine takes a step for each bit of the quotient.
  const wholeDivisor = toIndex(divisor);
  const wholeDividend = toIndex(dividend);
  if (wholeDivisor == 0 || wholeDividend == 0) return NativeMath.mod(dividend, divisor);
  return copysign(f64(wholeDividend % wholeDivisor), dividend);
}
