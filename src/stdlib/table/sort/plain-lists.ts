// Lists of nothing but numbers, or nothing but strings, without a comparator. Nobody sees their
// comparisons, so these are made in batches and without branches, which a processor would mispredict
// half of the time. The exchanges are still the specified ones, since they decide the steps.

import { watchOperator } from "../../../heap/clock";
import { LuauString } from "../../../heap/objects/string";
import { Value } from "../../../heap/objects/value";
import { List } from "./list";

/** Comparisons in a batch, and bytes in a block: the lanes of a vector. */
const LANES = 16;
// The longest ranges that an insertion sort does faster. They are too short to cost steps.
const SHORT_NUMBERS = 16;
const SHORT_STRINGS = 14;

interface PlainList extends List {
  /**
   * A bit for each of the `LANES` positions from `from` on, in `direction`, that is set if a cursor going
   * that way would stop there. One stops at `end`, and the bits beyond mean nothing.
   */
  stops(from: i32, direction: i32, end: i32, pivot: i32): i32;
}

/**
 * Each cursor has a mask of the stops ahead of it, and the two are paired off. A mask may be out of date
 * about elements that the other cursor has exchanged, but by then they have crossed.
 */
function partitionInBatches<L extends PlainList>(list: L, first: i32, pivot: i32): i32 {
  let risingBatch = first + 1 - LANES;
  let fallingBatch = pivot - 1 + LANES;
  let risingStops = 0;
  let fallingStops = 0;
  let lastExchanged = pivot;
  while (true) {
    while (risingStops == 0) risingStops = list.stops((risingBatch += LANES), 1, pivot, pivot);
    while (fallingStops == 0) fallingStops = list.stops((fallingBatch -= LANES), -1, first, pivot);
    const rising = risingBatch + ctz(risingStops);
    const falling = fallingBatch - ctz(fallingStops);
    // An element that stops both stays, and the next one up stops the rising cursor again.
    if (rising >= falling) return min(rising + i32(rising == falling), lastExchanged);
    list.exchange(rising, falling);
    lastExchanged = falling;
    risingStops &= risingStops - 1;
    fallingStops &= fallingStops - 1;
  }
}

/** @inline */
function exchangePayloads(values: Value, left: i32, right: i32): void {
  const payload = values.plus(left).payload;
  values.plus(left).payload = values.plus(right).payload;
  values.plus(right).payload = payload;
}

/** NaN would not stop a cursor. */
export function areOrderedNumbers(values: Value, count: i32): bool {
  for (let index = 0; index < count; index++) {
    if (!values.plus(index).isNumber || isNaN(values.plus(index).number)) return false;
  }
  return true;
}

/** Its address is the array part's. */
@unmanaged
export class NumberList {
  @inline precedes(left: i32, right: i32): bool {
    const values = changetype<Value>(this);
    return values.plus(left).number < values.plus(right).number;
  }

  @inline exchange(left: i32, right: i32): void {
    exchangePayloads(changetype<Value>(this), left, right);
  }

  @inline partition(first: i32, pivot: i32): i32 {
    return partitionInBatches<NumberList>(this, first, pivot);
  }

  @inline stops(from: i32, direction: i32, end: i32, pivot: i32): i32 {
    const values = changetype<Value>(this);
    const pivots = v128.load64_splat(values.plus(pivot).address);
    // Memory may end after an array part, but not before one.
    const start = direction > 0 ? min(from, end + 1 - LANES) : from;
    const lanes = i8x16.narrow_i16x8_s(
      stopsAmongEight(values.plus(start), direction, pivots),
      stopsAmongEight(values.plus(start + 8 * direction), direction, pivots),
    );
    return i8x16.bitmask(lanes) >> (from - start);
  }

  @inline tryShortcut(first: i32, last: i32): bool {
    const values = changetype<Value>(this);
    return (
      last - first < SHORT_NUMBERS && tryInsertingNumbers(values.plus(first), values.plus(last))
    );
  }
}

/** @inline */
function stopsAmongEight(at: Value, direction: i32, pivots: v128): v128 {
  return i16x8.narrow_i32x4_s(
    stopsAmongFour(at, direction, pivots),
    stopsAmongFour(at.plus(4 * direction), direction, pivots),
  );
}

/** @inline */
function stopsAmongFour(at: Value, direction: i32, pivots: v128): v128 {
  return i16x8.narrow_i32x4_s(
    stopsAmongTwo(at, direction, pivots),
    stopsAmongTwo(at.plus(2 * direction), direction, pivots),
  );
}

/** @inline */
function stopsAmongTwo(at: Value, direction: i32, pivots: v128): v128 {
  const numbers = v128.load64_lane(at.plus(direction).address, v128.load64_zero(at.address), 1);
  return direction > 0 ? f64x2.ge(numbers, pivots) : f64x2.le(numbers, pivots);
}

/** Declines a range with a negative zero, the one number that equals another and is not the same. */
function tryInsertingNumbers(first: Value, last: Value): bool {
  for (let slot = first; slot.address <= last.address; slot = slot.plus(1)) {
    if (slot.payload == reinterpret<u64>(-0.0)) return false;
  }
  for (let next = first.plus(1); next.address <= last.address; next = next.plus(1)) {
    // Every slot gets the new number, clamped between its own and the one before.
    const inserted = v128.load64_zero(next.address);
    let upper = inserted;
    for (let slot = next; slot != first; slot = slot.plus(-1)) {
      const lower = v128.load64_zero(slot.plus(-1).address);
      v128.store64_lane(slot.address, f64x2.pmax(lower, f64x2.pmin(upper, inserted)), 0);
      upper = lower;
    }
    v128.store64_lane(first.address, f64x2.pmin(upper, inserted), 0);
  }
  return true;
}

export function areStrings(values: Value, count: i32): bool {
  for (let index = 0; index < count; index++) {
    if (!values.plus(index).isString) return false;
  }
  return true;
}

/** Its address is the array part's. */
@unmanaged
export class StringList {
  precedes(left: i32, right: i32): bool {
    const values = changetype<Value>(this);
    return sortsBefore(values.plus(left).string, values.plus(right).string);
  }

  @inline exchange(left: i32, right: i32): void {
    exchangePayloads(changetype<Value>(this), left, right);
  }

  @inline partition(first: i32, pivot: i32): i32 {
    return partitionInBatches<StringList>(this, first, pivot);
  }

  @inline stops(from: i32, direction: i32, end: i32, pivot: i32): i32 {
    const values = changetype<Value>(this);
    const middle = values.plus(pivot).string;
    let mask = 0;
    for (let lane = min((end - from) * direction, LANES - 1); lane >= 0; lane--) {
      const string = values.plus(from + lane * direction).string;
      const passes = direction > 0 ? sortsBefore(string, middle) : sortsBefore(middle, string);
      mask = 2 * mask + i32(!passes);
    }
    return mask;
  }

  @inline tryShortcut(first: i32, last: i32): bool {
    if (last - first >= SHORT_STRINGS) return false;
    insertStrings(changetype<Value>(this).plus(first), last - first + 1);
    return true;
  }
}

/** It exchanges, where shifting would do, so that no string is lost if time runs out. */
function insertStrings(values: Value, count: i32): void {
  for (let next = 1; next < count; next++) {
    const inserted = values.plus(next).string;
    for (let at = next; at > 0 && sortsBefore(inserted, values.plus(at - 1).string); at--) {
      exchangePayloads(values, at - 1, at);
    }
  }
}

/** @inline */
function sortsBefore(left: LuauString, right: LuauString): bool {
  const shared = min(left.length, right.length);
  let matched = 0;
  for (let end = 0; matched == end;) {
    // A block ends where the shared length does: memory may end after a string, but not before one.
    const size = min(shared - end, LANES);
    const block = usize(end + size - LANES);
    const same = i8x16.eq(v128.load(left.bytes + block), v128.load(right.bytes + block));
    matched += ctz(~(i8x16.bitmask(same) >> (LANES - size)));
    end += LANES;
  }
  watchOperator(matched);
  // Where a string ends, this reads its zero byte.
  return left.byteAt(matched) - i32(left.length < right.length) < right.byteAt(matched);
}
