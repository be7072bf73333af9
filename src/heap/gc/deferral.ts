// What an object leads to may lie anywhere in a large heap, and to go there at once costs a miss of the
// processor's caches each time. So it is only noted, as a bit, and is marked later with its neighbours,
// in the order of their addresses. A single chain gains nothing by that, and is followed at once.

import { GRANULE } from "../../abi/limits";
import { Node } from "../objects/hash-part";
import { markBitsOf, markBlock } from "./mark-bits";
import { grayObjects, shade } from "./marking";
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
import { prefetchObjects } from "./prefetching";
import { vm } from "../state";
import { Tag } from "../../abi/tags";
import { Value } from "../objects/value";

/** With fewer values and gray objects in sight than this, marking may be following a chain. */
const MIN_BREADTH: usize = 8;
/** After a pass that has marked fewer objects than this, chains are followed at once. */
const MIN_PASS: usize = 4;
const NEVER = usize.MAX_VALUE;
/** The cache misses of so many objects are served together. */
const BATCH_SIZE: usize = 64 * sizeof<usize>();
/** What looking through a page's bits counts for. */
const PAGE_WORK: usize = 64;
const BATCH_WORK: usize = PAGE_WORK * 64;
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
  recentSize: usize;
  /** The page that is looked at next. */
  cursor: u32;
  /** How many objects it has marked since it began at the bottom. */
  passCount: usize;
  /** See `shouldDefer`. */
  minBreadth: usize;
  /** Whether a bit has been set since the cursor last began at the bottom. */
  hasNews: bool;
  /** Whether the cursor is on its way up. */
  isPassing: bool;
}

const deferral = changetype<Deferral>(memory.data(offsetof<Deferral>(), 16));
/** Objects that have no bit yet. Bits are out of the caches too, so many are set in one short loop. */
const RECENT_SIZE: usize = 128 * sizeof<usize>();
const RECENT = memory.data(i32(RECENT_SIZE), 16);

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
  deferral.minBreadth = deferral.bits != 0 && deferral.uncleared == 0 ? MIN_BREADTH : NEVER;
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
  if (deferral.uncleared == 0) deferral.minBreadth = MIN_BREADTH;
  return CLEARING_WORK;
}

/** @inline */
export function shouldDefer(count: i32): bool {
  return usize(count) + grayObjects.length / sizeof<usize>() >= deferral.minBreadth;
}

/** @inline */
export function deferValues(first: Value, count: i32): void {
  for (const end = first.plus(count); first != end; first = first.plus(1)) {
    if (first.isCollectable) defer(first.tag, first.object);
  }
}

/** For a node that has a value. */
export function deferNode(node: Node): void {
  if (node.keyTag >= Tag.String) defer(node.keyTag, node.keyObject);
  if (node.value.isCollectable) defer(node.value.tag, node.value.object);
}

/** @inline */
export function defer(tag: Tag, object: HeapObject): void {
  if (tag == Tag.String) return markBlock(object.address);
  store<HeapObject>(RECENT + deferral.recentSize, object);
  if ((deferral.recentSize += sizeof<usize>()) == RECENT_SIZE) noteRecent();
}

/** @noinline */
function noteRecent(): void {
  const bits = deferral.bits;
  const pages = pageBits();
  for (let at = RECENT, end = RECENT + deferral.recentSize; at < end; at += sizeof<usize>()) {
    const cell = load<usize>(at);
    if (cell / PAGE_SIZE < deferral.pageCount) {
      setBit(bits, cell / GRANULE);
      setBit(pages, cell / PAGE_SIZE);
    } else {
      shade(changetype<HeapObject>(cell));
    }
  }
  deferral.hasNews = true;
  deferral.recentSize = 0;
}

/** For when many objects are about to be scanned that are not gray. */
export function expectBreadth(): void {
  if (deferral.minBreadth != NEVER) deferral.minBreadth = 0;
}

/** @inline */
export function hasDeferredLeft(): bool {
  return deferral.hasNews || deferral.isPassing || deferral.recentSize != 0;
}

/** Makes the objects of the next pages gray, for when no other is. Returns the work done. */
export function markDeferredPages(): usize {
  if (!deferral.isPassing) {
    noteRecent();
    deferral.cursor = 0;
    deferral.passCount = 0;
    deferral.hasNews = false;
  }
  let work: usize = 0;
  do {
    const page = nextSetBit(pageBits(), deferral.cursor, deferral.pageCount);
    work += PAGE_WORK + (page - deferral.cursor) / 64;
    deferral.cursor = u32(page) + 1;
    deferral.isPassing = page < deferral.pageCount;
    if (deferral.isPassing) markPage(page);
  } while (deferral.isPassing && grayObjects.length < BATCH_SIZE && work < BATCH_WORK);

  prefetchObjects(grayObjects.data, grayObjects.top);
  for (let at = grayObjects.data; at < grayObjects.top; at += sizeof<usize>()) {
    load<HeapObject>(at).color = vm.black;
  }
  deferral.passCount += grayObjects.length / sizeof<usize>();
  const isThin = !deferral.isPassing && deferral.passCount < MIN_PASS;
  deferral.minBreadth = isThin ? MIN_BREADTH : 0;
  return work;
}

/**
 * Sets the mark bits of the page's deferred objects, and lists those that had none.
 * @inline
 */
function markPage(page: usize): void {
  clearBit(pageBits(), page);
  const bits = deferral.bits + page * BITMAP_SIZE;
  const marks = markBitsOf(page * PAGE_SIZE);
  let used = 0;
  for (let offset: usize = 0; offset < BITMAP_SIZE; offset += sizeof<v128>()) {
    const pair = i64x2.bitmask(i64x2.ne(v128.load(bits + offset), i64x2.splat(0)));
    used |= pair << i32(offset / sizeof<u64>());
  }
  for (; used != 0; used &= used - 1) {
    const offset = usize(ctz(used)) * sizeof<u64>();
    let word = load<u64>(bits + offset);
    store<u64>(bits + offset, 0);
    const marked = load<u64>(marks + offset);
    store<u64>(marks + offset, marked | word);
    const first = page * PAGE_SIZE + offset * 8 * GRANULE;
    for (word &= ~marked; word != 0; word &= word - 1) {
      grayObjects.push(first + usize(ctz(word)) * GRANULE);
    }
  }
}
