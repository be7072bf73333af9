// With `trigonometry.ts`, the functions of `math` that wasm has no instruction for. Compiled code calls
// them directly.

import { exponentOf, significandOf } from "../../heap/numbers/float";
import { toIndex } from "../../heap/objects/table";

/** It has few enough bits for its product with any exponent to be exact. */
const LOG10_OF_TWO = 0.30102999566361177;
const LOG10_OF_TWO_TAIL = 3.694239077158931e-13;

export function mathSinh(x: f64): f64 {
  return NativeMath.sinh(x);
}

export function mathCosh(x: f64): f64 {
  return NativeMath.cosh(x);
}

export function mathTanh(x: f64): f64 {
  return NativeMath.tanh(x);
}

export function mathExp(x: f64): f64 {
  return NativeMath.exp(x);
}

export function mathLog(x: f64): f64 {
  return NativeMath.log(x);
}

/** Adds the logarithms of a power of two and of the rest, which rounds as upstream's C library does. */
export function mathLog10(x: f64): f64 {
  if (!(x > 0 && x < Infinity)) return mathLog(x);
  const twos = binaryExponent(x) - i32(x >= 1);
  const rest = Math.LOG10E * mathLog(NativeMath.scalbn(x, -twos));
  return f64(twos) * LOG10_OF_TWO_TAIL + rest + f64(twos) * LOG10_OF_TWO;
}

/**
 * The power of two that divides a positive, finite number to at least one half and less than one.
 * @inline
 */
export function binaryExponent(x: f64): i32 {
  return exponentOf(x) + 64 - i32(clz(significandOf(x)));
}

export function mathFmod(dividend: f64, divisor: f64): f64 {
  // The general routine takes a step for each bit of the quotient.
  const wholeDivisor = toIndex(divisor);
  const wholeDividend = toIndex(dividend);
  if (wholeDivisor == 0 || wholeDividend == 0) return NativeMath.mod(dividend, divisor);
  return copysign(f64(wholeDividend % wholeDivisor), dividend);
}
