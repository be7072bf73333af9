// One large unsigned integer, in static scratch space: the exact arithmetic behind every conversion
// between binary and decimal. Nothing here allocates or calls out, so one is enough.

import { exactPowerOfTen } from "./float";

/** The largest value is a numeral of `MAX_SIGNIFICANT_DIGITS` scaled to 63 bits: 2,700 bits. */
const MAX_LIMBS = 96;
/** The largest power of five in a limb. */
const FIVES_PER_LIMB = 13;

/** Least significant first. */
const LIMBS = memory.data(MAX_LIMBS * sizeof<u32>(), 16);
/** The limbs in use. The last of them is not zero. */
const LIMB_COUNT = memory.data(sizeof<i32>(), 4);

/** @inline */
function limbCount(): i32 {
  return load<i32>(LIMB_COUNT);
}

/** @inline */
function limbAt(index: i32): u64 {
  return u64(load<u32>(LIMBS + usize(index) * sizeof<u32>()));
}

/**
 * Keeps the low half of `limb`.
 * @inline
 */
function setLimb(index: i32, limb: u64): void {
  store<u32>(LIMBS + usize(index) * sizeof<u32>(), u32(limb));
}

/** @inline */
function trimTo(count: i32): void {
  while (count > 0 && limbAt(count - 1) == 0) count--;
  store<i32>(LIMB_COUNT, count);
}

export function setBig(value: u64): void {
  store<u64>(LIMBS, value);
  trimTo(2);
}

export function bigBitLength(): i32 {
  const count = limbCount();
  return count == 0 ? 0 : count * 32 - i32(clz(u32(limbAt(count - 1))));
}

/** The 64 bits from bit `64 * index` up. */
export function bigWord(index: i32): u64 {
  const low = index * 2 < limbCount() ? limbAt(index * 2) : 0;
  return index * 2 + 1 < limbCount() ? low | (limbAt(index * 2 + 1) << 32) : low;
}

export function multiplyAddBig(factor: u32, addend: u32): void {
  const count = limbCount();
  let carry = u64(addend);
  for (let index = 0; index < count; index++) {
    carry += limbAt(index) * factor;
    setLimb(index, carry);
    carry >>= 32;
  }
  setLimb(count, carry);
  trimTo(count + 1);
}

/** Returns the remainder. */
export function divideBig(divisor: u32): u32 {
  let remainder: u64 = 0;
  for (let index = limbCount() - 1; index >= 0; index--) {
    const dividend = (remainder << 32) | limbAt(index);
    const quotient = dividend / divisor;
    remainder = dividend - quotient * divisor;
    setLimb(index, quotient);
  }
  trimTo(limbCount());
  return u32(remainder);
}

/** Multiplies by `2 ** twos * 10 ** tens` and rounds down. Returns whether anything was lost. */
export function scaleBig(twos: i32, tens: i32): bool {
  let isInexact: bool = false;
  for (let fives = tens; fives > 0; fives -= FIVES_PER_LIMB) multiplyAddBig(limbOfFives(fives), 0);
  if (twos + tens >= 0) shiftLeft(twos + tens);
  else isInexact = shiftRight(-(twos + tens));
  for (let fives = -tens; fives > 0; fives -= FIVES_PER_LIMB) {
    if (divideBig(limbOfFives(fives)) != 0) isInexact = true;
  }
  return isInexact;
}

/** As many of `count` factors of five as a limb holds. */
function limbOfFives(count: i32): u32 {
  count = min(count, FIVES_PER_LIMB);
  return u32(u64(exactPowerOfTen(count)) >> count);
}

function shiftLeft(bits: i32): void {
  const limbs = bits >> 5;
  const count = limbCount();
  let window: u64 = 0;
  for (let index = count; index >= 0; index--) {
    window = (window << 32) | (index > 0 ? limbAt(index - 1) : 0);
    setLimb(index + limbs, window >> (32 - (bits & 31)));
  }
  for (let index = 0; index < limbs; index++) setLimb(index, 0);
  trimTo(count + limbs + 1);
}

/** Returns whether a bit that was set is lost. */
function shiftRight(bits: i32): bool {
  const limbs = bits >> 5;
  const count = limbCount();
  let lost = limbs < count ? limbAt(limbs) & ((u64(1) << (bits & 31)) - 1) : 0;
  for (let index = 0; index < min(limbs, count); index++) lost |= limbAt(index);
  for (let index = limbs; index < count; index++) {
    const above = index + 1 < count ? limbAt(index + 1) : 0;
    setLimb(index - limbs, ((above << 32) | limbAt(index)) >> (bits & 31));
  }
  trimTo(max(count - limbs, 0));
  return lost != 0;
}
