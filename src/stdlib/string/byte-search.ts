// Searches sixteen bytes at a time. A block that would pass the end of a range is moved back to finish
// there instead: memory may end right after a string, but there is always memory before one.

import { compareBytes } from "../../heap/bytes";
import { readByte } from "../../heap/characters";
import { vm } from "../../heap/state";
import { chargeSteps } from "../../interp/interrupt";
import { chargeElements } from "../api";

export const BLOCK_SIZE: usize = 16;
export const NOT_FOUND: usize = 0;

/**
 * Where to load the block that covers `at` and does not pass `end`.
 * @inline
 */
export function blockAt(at: usize, end: usize): usize {
  return min(at, end - BLOCK_SIZE);
}

/**
 * A bit for each of a block's lanes that is set, starting with the lane of `at`.
 * @inline
 */
export function lanesFrom(lanes: v128, block: usize, at: usize): u32 {
  return u32(i8x16.bitmask(lanes)) >> u32(at - block);
}

/**
 * `chargeSteps` for hot paths: it makes no call while there is fuel.
 * @inline
 */
export function spendSteps(count: i32): void {
  if (vm.fuel >= count) vm.fuel -= count;
  else chargeSteps(count);
}

/**
 * The first `byte` from `at` on, or `end`.
 * @inline
 */
export function findByte(at: usize, end: usize, byte: i32): usize {
  const wanted = i8x16.splat(i8(byte));
  let found: u32 = 0;
  for (; at < end; at += BLOCK_SIZE) {
    const block = blockAt(at, end);
    found = lanesFrom(i8x16.eq(v128.load(block), wanted), block, at);
    if (found != 0) break;
  }
  return found != 0 ? at + ctz(found) : end;
}

/** Where the `length` bytes of `needle` first occur between `start` and `end`, or `NOT_FOUND`. */
export function findBytes(start: usize, end: usize, needle: usize, length: usize): usize {
  if (length == 0) return start;
  if (length > end - start) return NOT_FOUND;
  // Only places where both the first and the last byte fit are compared.
  const last = length - 1;
  const firstByte = i8x16.splat(i8(readByte(needle)));
  const lastByte = i8x16.splat(i8(readByte(needle + last)));
  const limit = end - last;
  for (let at = start; at < limit; at += BLOCK_SIZE) {
    const block = blockAt(at, limit);
    const fits = v128.and(
      i8x16.eq(v128.load(block), firstByte),
      i8x16.eq(v128.load(block + last), lastByte),
    );
    for (let places = lanesFrom(fits, block, at); places != 0; places &= places - 1) {
      const place = at + ctz(places);
      if (length <= 2 || compareBytes(place, needle, last) == 0) {
        chargeElements(i32(place - start));
        return place;
      }
      spendSteps(1 + i32(length / BLOCK_SIZE));
    }
  }
  chargeElements(i32(end - start));
  return NOT_FOUND;
}
