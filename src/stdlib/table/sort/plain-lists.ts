// Lists of nothing but numbers, or nothing but strings, without a comparator. Nobody sees their
// comparisons, so these are made in batches and without branches, which a processor would mispredict
// half of the time. The exchanges are still the specified ones, since they decide the steps.

import { Tag } from "../../../abi/tags";
import { watchOperator } from "../../../heap/clock";
import { LuauString } from "../../../heap/objects/string";
import { exchangeValues, Value } from "../../../heap/objects/value";
import { List } from "./list";

/** Comparisons in a batch, and bytes in a block: the lanes of a vector. */
const LANES = 16;
// The longest ranges that an insertion sort does faster. They are too short to cost steps.
const SHORT_NUMBERS = 16;
const SHORT_STRINGS = 14;
const KEY_BYTES = 8;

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

/**
 * While strings are sorted, each has a key in place of its tag: the eight bytes after the prefix that they all
 * share, as a number. That decides most comparisons without a look at the strings. Nothing else may see the
 * values until `removeKeys`.
 */
export function addKeys(values: Value, count: i32, prefix: i32): void {
  for (let index = 0; index < count; index++) {
    const string = values.plus(index).string;
    // The load ends where the key does: memory may end after a string, but not before one.
    const size = min(string.length - prefix, KEY_BYTES);
    const bytes = bswap<u64>(load<u64>(string.bytes + usize(prefix + size - KEY_BYTES)));
    values.plus(index).tagWord = size == 0 ? 0 : bytes << u64(8 * (KEY_BYTES - size));
  }
}

export function removeKeys(values: Value, count: i32): void {
  for (let index = 0; index < count; index++) values.plus(index).tagWord = u64(Tag.String);
}

/** The length of the prefix that all the strings share. */
export function sharedPrefix(values: Value, count: i32): i32 {
  let length = values.string.length;
  for (let index = 1; index < count && length > 0; index++) {
    const other = values.plus(index).string;
    length = matchingBytes(values.string, other, min(length, other.length));
  }
  return length;
}

/** Its address is the array part's, whose strings have their keys. */
@unmanaged
export class StringList {
  @inline precedes(left: i32, right: i32): bool {
    const values = changetype<Value>(this);
    return sortsBefore(values.plus(left), values.plus(right));
  }

  @inline exchange(left: i32, right: i32): void {
    exchangeValues(changetype<Value>(this).plus(left), changetype<Value>(this).plus(right));
  }

  @inline partition(first: i32, pivot: i32): i32 {
    return partitionInBatches<StringList>(this, first, pivot);
  }

  @inline stops(from: i32, direction: i32, end: i32, pivot: i32): i32 {
    const values = changetype<Value>(this);
    const middle = values.plus(pivot);
    let mask = 0;
    for (let lane = min((end - from) * direction, LANES - 1); lane >= 0; lane--) {
      const value = values.plus(from + lane * direction);
      const passes = direction > 0 ? sortsBefore(value, middle) : sortsBefore(middle, value);
      mask = 2 * mask + i32(!passes);
    }
    return mask;
  }

  @inline tryShortcut(first: i32, last: i32): bool {
    if (last - first >= SHORT_STRINGS) return false;
    insertStrings(changetype<Value>(this).plus(first), changetype<Value>(this).plus(last));
    return true;
  }
}

/** It exchanges, where shifting would do, so that no string is lost if time runs out. */
function insertStrings(first: Value, last: Value): void {
  for (let next = first.plus(1); next.address <= last.address; next = next.plus(1)) {
    for (let at = next; at != first && sortsBefore(at, at.plus(-1)); at = at.plus(-1))
      exchangeValues(at.plus(-1), at);
  }
}

/** @inline */
function sortsBefore(left: Value, right: Value): bool {
  const isTie = i32(left.tagWord == right.tagWord) & i32(left.string != right.string);
  return isTie ? bytesSortBefore(left.string, right.string) : left.tagWord < right.tagWord;
}

function bytesSortBefore(left: LuauString, right: LuauString): bool {
  const matched = matchingBytes(left, right, min(left.length, right.length));
  // Where a string ends, this reads its zero byte.
  return left.byteAt(matched) - i32(left.length < right.length) < right.byteAt(matched);
}

/**
 * How many of their first `shared` bytes are the same.
 * @inline
 */
function matchingBytes(left: LuauString, right: LuauString, shared: i32): i32 {
  let matched = 0;
  for (let end = 0; matched == end;) {
    // A block ends where the shared length does, as a key's load does.
    const size = min(shared - end, LANES);
    const block = usize(end + size - LANES);
    const same = i8x16.eq(v128.load(left.bytes + block), v128.load(right.bytes + block));
    matched += ctz(~(i8x16.bitmask(same) >> (LANES - size)));
    end += LANES;
  }
  watchOperator(matched);
  return matched;
}
