/** Bounds the work, and is enough for every power of two that a double can hold. */
const MAX_EXPONENT = 1100;
const MIN_NORMAL_EXPONENT = -1022;
const MAX_NORMAL_EXPONENT = 1023;
/** More than the 53 bits of a double, so that the lowest can record that bits were dropped. */
const WORKING_BITS = 64;

/**
 * `base ^ exponent`, correctly rounded, or undefined where that is not cheap to have. JavaScript's
 * own `**` is only approximate, and would make bytecode depend on the engine that compiled it.
 */
export function exactPower(base: number, exponent: number): number | undefined {
  if (!Number.isFinite(base) || base === 0) return undefined;
  if (exponent === 0.5 && base > 0) return Math.sqrt(base);
  const count = Math.abs(exponent);
  if (!Number.isInteger(count) || count > MAX_EXPONENT) return undefined;

  // The base is `odd` times two to the power of `scale`.
  let odd = Math.abs(base);
  let scale = 0;
  for (; !Number.isInteger(odd); scale--) odd *= 2;
  for (; odd % 2 === 0; scale++) odd /= 2;

  const power = BigInt(odd) ** BigInt(count);
  const magnitude =
    exponent < 0
      ? roundQuotient(1n, power, scale * exponent)
      : roundQuotient(power, 1n, scale * exponent);
  return magnitude !== undefined && base < 0 && count % 2 === 1 ? -magnitude : magnitude;
}

/** `dividend / divisor * 2 ^ scale` as the nearest double, if that is a normal one. */
function roundQuotient(dividend: bigint, divisor: bigint, scale: number): number | undefined {
  const shift = WORKING_BITS + bitLength(divisor) - bitLength(dividend);
  if (shift > 0) dividend <<= BigInt(shift);
  else divisor <<= BigInt(-shift);
  const quotient = (dividend / divisor) | (dividend % divisor === 0n ? 0n : 1n);

  const leadingBit = bitLength(quotient) - 1;
  const exponent = leadingBit - shift + scale;
  if (exponent < MIN_NORMAL_EXPONENT || exponent > MAX_NORMAL_EXPONENT) return undefined;
  const significand = Number(quotient) / powerOfTwo(leadingBit);
  return exponent < 0 ? significand / powerOfTwo(-exponent) : significand * powerOfTwo(exponent);
}

function bitLength(value: bigint): number {
  return value.toString(2).length;
}

function powerOfTwo(exponent: number): number {
  return Number(1n << BigInt(exponent));
}
