// The shortest decimal that reads back as a given double, by Raffaello Giulietti's Schubfach method:
// scale so that the interval of values that round to the double is between 1 and 10 wide. It then
// holds at most one multiple of ten, and at least one of the two integers around the double.

import {
  exponentOf,
  FRACTION_BITS,
  log10OfPowerOfTwo,
  log2OfPowerOfTen,
  MIN_BINARY_EXPONENT,
  significandOf,
} from "./float";
import { scaleToOdd, widePower } from "./wide-powers";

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
