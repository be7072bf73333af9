// The shortest decimal that reads back as a given double, by Raffaello Giulietti's Schubfach method:
// scale so that the interval of values that round to the double is between 1 and 10 wide. It then
// holds at most one multiple of ten, and at least one of the two integers around the double.

import { bigWord, scaleBig, setBig } from "./big-number";
import {
  exponentOf,
  FRACTION_BITS,
  log10OfPowerOfTwo,
  log2OfPowerOfTen,
  MIN_BINARY_EXPONENT,
  significandOf,
} from "./float";

/** The leading 128 bits of `10 ** exponent`, rounded up. */
@unmanaged
class WidePower {
  high: u64;
  low: u64;
  exponent: i64;
}

/** The method needs 617 powers, and a program a few neighbouring ones: they are made on demand. */
const CACHED_POWERS = 64;
const POWER_CACHE = memory.data(CACHED_POWERS * offsetof<WidePower>(), 8);

/** @inline */
function widePower(exponent: i32): WidePower {
  const index = usize(exponent & (CACHED_POWERS - 1));
  const power = changetype<WidePower>(POWER_CACHE + index * offsetof<WidePower>());
  if (power.exponent != exponent || power.high == 0) computePower(power, exponent);
  return power;
}

function computePower(power: WidePower, exponent: i32): void {
  setBig(1);
  const isInexact = scaleBig(127 - log2OfPowerOfTen(exponent), exponent);
  power.high = bigWord(1);
  // No power's low word is all ones, so this does not carry.
  power.low = bigWord(0) + u64(isInexact);
  power.exponent = exponent;
}

/** @inline */
function highProduct(left: u64, right: u64): u64 {
  const lower = (left >> 32) * u32(right) + ((u64(u32(left)) * u32(right)) >> 32);
  const upper = u64(u32(left)) * (right >> 32) + u32(lower);
  return (left >> 32) * (right >> 32) + (lower >> 32) + (upper >> 32);
}

/**
 * The top word of the product, made odd if it is not exact: comparisons with even numbers then come
 * out as they would for the true value.
 * @inline
 */
function scaleToOdd(power: WidePower, factor: u64): u64 {
  const carried = highProduct(power.low, factor);
  const middle = power.high * factor + carried;
  return (highProduct(power.high, factor) + u64(middle < carried)) | u64(middle > 1);
}

/**
 * The power of two is nearer to the double below it than to the one above.
 * @inline
 */
function isLopsided(value: f64): bool {
  return significandOf(value) == u64(1) << FRACTION_BITS && exponentOf(value) > MIN_BINARY_EXPONENT;
}

/**
 * The power of ten that `shortestDigits` counts in.
 * @inline
 */
export function shortestUnit(value: f64): i32 {
  return log10OfPowerOfTwo(exponentOf(value), isLopsided(value));
}

/** The digits of a positive finite value, perhaps with zeros at the end. */
export function shortestDigits(value: f64, unit: i32): u64 {
  const significand = significandOf(value);
  const power = widePower(-unit);
  const shift = exponentOf(value) + log2OfPowerOfTen(-unit) + 1;

  // In quarters of the unit. The ends of the interval round to an even significand only.
  const quarters = significand * 4;
  const exact = scaleToOdd(power, quarters << shift);
  const lowest =
    scaleToOdd(power, (quarters - 2 + u64(isLopsided(value))) << shift) + (significand & 1);
  const highest = scaleToOdd(power, (quarters + 2) << shift) - (significand & 1);

  const round = (highest / 40) * 10;
  if (round * 4 >= lowest) return round;
  const below = exact >> 2;
  if (below * 4 < lowest) return below + 1;
  if (below * 4 + 4 > highest) return below;
  return (exact + 1 + (below & 1)) >> 2;
}
