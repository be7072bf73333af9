// The elements of a long list lie all over a large heap, and to visit them in the list's order costs a
// miss of the processor's address cache for each. So they are only noted, as bits, and are marked later
// in the order of their addresses. What was made together with them then comes nearly in order too.

import { GRANULE } from "../../abi/limits";
import { Node } from "../objects/hash-part";
import { isBlockMarked } from "./mark-bits";
import { markObject } from "./marking";
import { HeapObject } from "../objects/object";
import {
  BITMAP_SIZE,
  clearBit,
  nextSetBit,
  PAGE_SIZE,
  releaseSpan,
  setBit,
  tryTakeSpan,
} from "./pages";
import { prefetch } from "./prefetching";
import { vm } from "../state";
import { Tag } from "../../abi/tags";
import { Value } from "../objects/value";

/** Fewer values than this are not worth it, and may be a link of a long chain. */
const MIN_DEFERRED_VALUES = 32;
/** What looking through a page's bits counts for. */
const PAGE_WORK: usize = 64;
/** Memory that is touched for the first time is slow, so new bits are cleared a little at a time. */
const CLEARED_BYTES: usize = 4096;
const CLEARING_WORK: usize = 16 * 1024;

@unmanaged
class Deferral {
  /** A bit for each granule of the first `pageCount` pages, and then one for each of those pages. */
  bits: usize;
  pageCount: u32;
  /** How many bytes of new bits have still to be cleared. */
  uncleared: usize;
  /** The page that is looked at next. */
  cursor: u32;
  isOn: bool;
  /** Whether a bit has been set since the cursor last began at the bottom. */
  hasNews: bool;
  /** Whether the cursor is on its way up. */
  isPassing: bool;
}

const deferral = changetype<Deferral>(memory.data(offsetof<Deferral>(), 16));

/** @inline */
function pageBits(): usize {
  return deferral.bits + usize(deferral.pageCount) * BITMAP_SIZE;
}

/** With room for the last word of the pages' bits to be read whole. */
function sizeFor(pageCount: u32): usize {
  return usize(pageCount) * BITMAP_SIZE + usize(pageCount) / 8 + sizeof<u64>();
}

/** For when marking begins, or the heap has become small. All bits are clear again when it ends, so they serve until memory grows. */
export function prepareDeferral(isWanted: bool): void {
  const pageCount = vm.pageCount;
  const bits =
    isWanted && deferral.pageCount < pageCount ? tryTakeSpan(sizeFor(pageCount), false) : 0;
  if (bits != 0 || !isWanted) {
    if (deferral.bits != 0) releaseSpan(deferral.bits, sizeFor(deferral.pageCount));
    deferral.bits = bits;
    deferral.pageCount = isWanted ? pageCount : 0;
    deferral.uncleared = isWanted ? sizeFor(pageCount) : 0;
  }
  deferral.isOn = deferral.bits != 0 && deferral.uncleared == 0;
}

/** @inline */
export function hasUnclearedBits(): bool {
  return deferral.uncleared != 0;
}

/** Returns the work done. */
export function clearSomeBits(): usize {
  const size = min(deferral.uncleared, CLEARED_BYTES);
  deferral.uncleared -= size;
  memory.fill(deferral.bits + deferral.uncleared, 0, size);
  deferral.isOn = deferral.uncleared == 0;
  return CLEARING_WORK;
}

/** @inline */
export function shouldDefer(count: i32): bool {
  return count >= MIN_DEFERRED_VALUES && deferral.isOn;
}

export function deferValues(first: Value, count: i32): void {
  for (const end = first.plus(count); first != end; first = first.plus(1)) {
    if (first.isCollectable) defer(first.object);
  }
}

/** For a node that has a value. */
export function deferNode(node: Node): void {
  if (node.keyTag >= Tag.String) defer(node.keyObject);
  if (node.value.isCollectable) defer(node.value.object);
}

/** @inline */
function defer(object: HeapObject): void {
  const page = object.address / PAGE_SIZE;
  if (page >= deferral.pageCount) return markObject(object);
  if (isBlockMarked(object.address)) return;
  setBit(deferral.bits, object.address / GRANULE);
  setBit(pageBits(), page);
  deferral.hasNews = true;
}

/** @inline */
export function hasDeferredLeft(): bool {
  return deferral.hasNews || deferral.isPassing;
}

/** Marks the objects of the next page that has any. Returns the work done. */
export function markDeferredPage(): usize {
  if (!deferral.isPassing) {
    deferral.cursor = 0;
    deferral.hasNews = false;
  }
  const page = nextSetBit(pageBits(), deferral.cursor, deferral.pageCount);
  const work = PAGE_WORK + (page - deferral.cursor) / 8;
  deferral.cursor = u32(page) + 1;
  deferral.isPassing = page < deferral.pageCount;
  if (!deferral.isPassing) return work;
  clearBit(pageBits(), page);
  visitPage(page, true);
  return work + visitPage(page, false) * GRANULE;
}

/**
 * Prefetches the page's objects, or else marks them and clears their bits. Returns how many there are.
 * @inline
 */
function visitPage(page: usize, onlyPrefetches: bool): usize {
  let count: usize = 0;
  for (
    let offset = page * BITMAP_SIZE;
    offset < (page + 1) * BITMAP_SIZE;
    offset += sizeof<u64>()
  ) {
    let word = load<u64>(deferral.bits + offset);
    if (!onlyPrefetches) store<u64>(deferral.bits + offset, 0);
    for (; word != 0; word &= word - 1, count++) {
      const cell = (offset * 8 + usize(ctz(word))) * GRANULE;
      if (onlyPrefetches) prefetch(cell);
      else markObject(changetype<HeapObject>(cell));
    }
  }
  return count;
}
