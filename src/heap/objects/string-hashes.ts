// The hash functions of the string table. Scripts can see neither.

import { loadShortText, SHORT_TEXT } from "../short-text";

/** @inline */
function mix(state: u64, word: u64): u64 {
  const product = (state ^ word) * 0x9e3779b97f4a7c15;
  return product ^ (product >> 29);
}

/**
 * Fast, and easy to make collide.
 * @inline
 */
export function contentHash(bytes: usize, length: i32): u32 {
  if (length < SHORT_TEXT) return shortHash(loadShortText(bytes, length), length);
  const end = bytes + usize(length);
  let state = u64(length);
  // Two chains, since each step waits for a multiplication.
  let other: u64 = 0;
  for (; bytes + 16 < end; bytes += 16) {
    state = mix(state, load<u64>(bytes));
    other = mix(other, load<u64>(bytes, 8));
  }
  state = mix(state + rotl<u64>(other, 31), bytes + 8 < end ? load<u64>(bytes) : 0);
  return u32(mix(mix(state, load<u64>(end - 8)), u64(length)) >> 32);
}

/** @inline */
export function shortHash(text: v128, length: i32): u32 {
  // The last byte of the vector is free.
  const rest = i64x2.extract_lane(text, 1) | (u64(length) << 56);
  return u32(mix(mix(0, i64x2.extract_lane(text, 0)), rest) >> 32);
}

const PRIME_BITS: u64 = 31;
const PRIME: u64 = (1 << PRIME_BITS) - 1;
/** Keeps each product within 64 bits. */
const KEY_MASK: u64 = PRIME >> 1;

/**
 * Slower, but nobody can choose collisions without the key: the bytes are the coefficients of a
 * polynomial, and two of those agree at few points modulo a prime.
 */
export function keyedHash(bytes: usize, length: i32, key: u32): u32 {
  const point = u64(key) & KEY_MASK;
  let value = u64(length);
  for (const end = bytes + usize(length); bytes < end; bytes += 2) {
    const pair = bytes + 1 < end ? u64(load<u16>(bytes)) : u64(load<u8>(bytes));
    const sum = value * point + pair;
    value = (sum & PRIME) + (sum >> PRIME_BITS);
  }
  return u32(mix(mix(value, key), key) >> 32);
}
