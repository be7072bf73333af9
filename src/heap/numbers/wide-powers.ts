// Products with a power of ten to 128 bits, which settle nearly every conversion between binary and
// decimal without a big number.

import { bigWord, scaleBig, setBig } from "./big-number";
import { log2OfPowerOfTen } from "./float";
import { powerPoint, WidePower } from "./known-points";

/** @inline */
export function widePower(exponent: i32): WidePower {
  const power = powerPoint(exponent);
  if (power.high == 0) computePower(power, exponent);
  return power;
}

/** @noinline */
function computePower(power: WidePower, exponent: i32): void {
  setBig(1);
  const isInexact = scaleBig(127 - log2OfPowerOfTen(exponent), exponent);
  power.high = bigWord(1);
  // No power's low word is all ones, so this does not carry.
  power.low = bigWord(0) + u64(isInexact);
}

/** @inline */
function highProduct(left: u64, right: u64): u64 {
  const lower = (left >> 32) * u32(right) + ((u64(u32(left)) * u32(right)) >> 32);
  const upper = u64(u32(left)) * (right >> 32) + u32(lower);
  return (left >> 32) * (right >> 32) + (lower >> 32) + (upper >> 32);
}

/**
 * The top word of the product, made odd if the next word shows that it is not exact: comparisons with
 * even numbers then come out as they would for the true value.
 * @inline
 */
export function scaleToOdd(power: WidePower, factor: u64): u64 {
  const carried = highProduct(power.low, factor);
  const middle = power.high * factor + carried;
  return (highProduct(power.high, factor) + u64(middle < carried)) | u64(middle > 1);
}
