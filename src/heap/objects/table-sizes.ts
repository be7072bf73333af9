// The sizes that a table's parts take when it is resized. Scripts see them in `#` and in the order of
// traversal, so `docs/observable-behaviour.md` specifies them.

import { MAX_TABLE_BITS } from "../../abi/limits";
import { Tag } from "../../abi/tags";
import { ceilLog2, clearGranules } from "../bytes";
import { watchItems } from "../clock";
import { EMPTY_HASH, HashPart } from "./hash-part";
import { indexIn } from "./placement";
import { findElement, Table } from "./table";

const MAX_PART_SIZE = 1 << MAX_TABLE_BITS;
const MIN_KEYS_FOR_SLACK = 2048;
const KEYS_PER_SPARE_NODE = 8;

@unmanaged
export class Sizes {
  arraySize: i32;
  /** How many keys the hash part is to have room for. */
  hashCount: i32;
}

/** For the 33 octaves, in whole granules. */
const OUTSIDERS_SIZE = 36 * sizeof<i32>();
/**
 * Counts the integer keys outside the array part by octave. Octave `n` ends at 2ⁿ, and there is one for
 * every 32-bit pattern, so that keys which can be no element need no test: they fall in the last ones.
 */
const OUTSIDERS = memory.data(OUTSIDERS_SIZE, 16);

/** @inline */
function outsidersIn(octave: i32): usize {
  return OUTSIDERS + usize(octave) * sizeof<i32>();
}

/** @inline */
function noteOutsider(index: i32, count: i32): void {
  const tally = outsidersIn(ceilLog2(index));
  store<i32>(tally, load<i32>(tally) + count);
}

/**
 * The sizes for the table with one more key: `newIndex`, or zero if that is no integer. They are good
 * until the next call.
 */
export function sizesWith(table: Table, newIndex: i32): Sizes {
  const hash = table.isDictionary ? table.hashPart : EMPTY_HASH;
  watchItems(table.arraySize + hash.size);
  let entries = 0;
  let usedNodes = 0;
  let numberKeys = 0;
  for (let position = 0; position < hash.size; position++) {
    const node = hash.nodeAt(position);
    entries += i32(!node.value.isNil);
    usedNodes += i32(node.keyTag != Tag.Nil);
    numberKeys += i32(node.keyTag == Tag.Number);
  }
  const sizes = changetype<Sizes>(memory.data(offsetof<Sizes>(), 4));
  sizes.arraySize = 0;
  sizes.hashCount = 1 + entries + i32(table.shape.count);
  if (numberKeys > 0 || table.arraySize > 0 || newIndex > 0) {
    tallyOutsiders(numberKeys > 0 ? hash : EMPTY_HASH, newIndex);
    fitArrayPart(sizes, table, newIndex);
  }
  if (usedNodes > entries) sizes.hashCount = withSlack(sizes.hashCount);
  return sizes;
}

/** @inline */
function tallyOutsiders(hash: HashPart, newIndex: i32): void {
  clearGranules(OUTSIDERS, OUTSIDERS_SIZE);
  noteOutsider(newIndex, 1);
  for (let position = 0; position < hash.size; position++) {
    const node = hash.nodeAt(position);
    noteOutsider(indexIn(node), i32(!node.value.isNil));
  }
}

/** Corrects sizes that take no account of an array part. */
function fitArrayPart(sizes: Sizes, table: Table, newIndex: i32): void {
  const elements = countElements(table, 0, table.arraySize);
  const keys = sizes.hashCount + elements;

  // Start from an array part that all the keys could just justify, and halve it until enough are in it.
  let octave = min(ceilLog2(keys), MAX_TABLE_BITS);
  let size = 1 << octave;
  let inside = elements - countElements(table, size, table.arraySize);
  for (let lower = 0; lower <= octave; lower++) inside += load<i32>(outsidersIn(lower));
  for (; size > 0 && 2 * inside <= size; size >>= 1) {
    inside -= load<i32>(outsidersIn(octave--)) + countElements(table, size >> 1, size);
  }

  const run = endOfRun(table, size, newIndex) - size;
  sizes.arraySize = run == 0 ? size : endOfRun(table, size + 2 * run, newIndex);
  sizes.hashCount = keys - inside - run;
}

/** How many of the array part's keys above `after`, and up to `last`, have values. */
function countElements(table: Table, after: i32, last: i32): i32 {
  let count = 0;
  for (let index = min(last, table.arraySize); index > after; index--) {
    count += i32(!table.element(index).isNil);
  }
  return count;
}

/** The last of the consecutive keys that follow `index`, with `newIndex` as one; else `index`. */
export function endOfRun(table: Table, index: i32, newIndex: i32): i32 {
  let next = index + 1;
  while (next == newIndex || !findElement(table, next).isNil) next++;
  return next - 1;
}

/**
 * Upstream fits a hash part to its keys. One that is nearly full, and whose keys come and go, is then
 * rebuilt every few insertions. Small ones are left to that, and so keep upstream's order.
 */
function withSlack(count: i32): i32 {
  if (count < MIN_KEYS_FOR_SLACK) return count;
  return max(min(count + count / KEYS_PER_SPARE_NODE, MAX_PART_SIZE), count);
}
