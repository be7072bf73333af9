// Searches sixteen bytes at a time. A block that would pass the end of a range is moved back to finish
// there instead: memory may end right after a string, but there is always memory before one.

import { compareBytes } from "../../heap/bytes";
import { readByte } from "../../heap/characters";
import { Value } from "../../heap/objects/value";
import { vm } from "../../heap/state";
import { chargeSteps } from "../../interp/interrupt";
import { takePause } from "../../interp/parking";
import { chargeElements } from "../api";

export const BLOCK_SIZE: usize = 16;
export const NOT_FOUND: usize = 0;
/** In place of an address, from a search whose task is to park. */
export const PAUSED: usize = 1;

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
 * `spendSteps` for a search that can pause. Returns whether it is to.
 * @inline
 */
export function spendOrPause(count: i32): bool {
  if (vm.fuel < count) return chargeAndTakePause(count);
  vm.fuel -= count;
  return false;
}

function chargeAndTakePause(count: i32): bool {
  chargeSteps(count);
  return takePause();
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

/**
 * Where the `length` bytes of `needle` first occur between `start` and `end`, or `NOT_FOUND`. A search that is
 * given `passed` leaves out so many places. It may give `PAUSED`, having set that to the count to go on with.
 */
export function findBytes(
  start: usize,
  end: usize,
  needle: usize,
  length: usize,
  passed: Value | null = null,
): usize {
  if (length == 0) return start;
  if (length > end - start) return NOT_FOUND;
  // Only places where both the first and the last byte fit are compared.
  const last = length - 1;
  const firstByte = i8x16.splat(i8(readByte(needle)));
  const lastByte = i8x16.splat(i8(readByte(needle + last)));
  const limit = end - last;
  for (let at = start + (passed ? usize(i32(passed.number)) : 0); at < limit; at += BLOCK_SIZE) {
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
      const steps = 1 + i32(length / BLOCK_SIZE);
      if (!passed) {
        spendSteps(steps);
      } else if (spendOrPause(steps)) {
        passed.setNumber(f64(place + 1 - start));
        return PAUSED;
      }
    }
  }
  chargeElements(i32(end - start));
  return NOT_FOUND;
}
