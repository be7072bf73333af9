// The functions of `math` that wasm has no instruction for. Compiled code calls them directly.

import { toIndex } from "../heap/table";

export function mathSin(x: f64): f64 {
  return NativeMath.sin(x);
}

export function mathCos(x: f64): f64 {
  return NativeMath.cos(x);
}

export function mathTan(x: f64): f64 {
  return NativeMath.tan(x);
}

export function mathAsin(x: f64): f64 {
  return NativeMath.asin(x);
}

export function mathAcos(x: f64): f64 {
  return NativeMath.acos(x);
}

export function mathAtan(x: f64): f64 {
  return NativeMath.atan(x);
}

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

export function mathLog10(x: f64): f64 {
  return NativeMath.log10(x);
}

export function mathAtan2(y: f64, x: f64): f64 {
  return NativeMath.atan2(y, x);
}

export function mathFmod(dividend: f64, divisor: f64): f64 {
  // The general routine takes a step for each bit of the quotient.
  const wholeDivisor = toIndex(divisor);
  const wholeDividend = toIndex(dividend);
  if (wholeDivisor == 0 || wholeDividend == 0) return NativeMath.mod(dividend, divisor);
  return copysign(f64(wholeDividend % wholeDivisor), dividend);
}
