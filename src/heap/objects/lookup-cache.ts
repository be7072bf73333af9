// The cache behind the inline caches: where an instruction's key is in a table of some shape. It is
// keyed by the instruction, and not by its key, so that a hit also says that the instruction has nothing
// new to observe. It keeps nothing alive.
//
// It is open-addressed and at most half full. It starts small, and starts afresh when it grows or cannot.

import { clearGranules } from "../bytes";
import { isMarked } from "../gc/marking";
import { canTakeSpan, PAGE_SIZE, releaseSpan, takeSpan } from "../gc/pages";
import { Shape } from "./shape";
import { vm } from "../state";

@unmanaged
export class Lookup {
  /** Null in an entry that is free. */
  shape: Shape | null;
  /** An address within the instruction's words, which tells its several lookups apart. */
  site: usize;
  /** Of the field, or `NO_FIELD`. */
  offset: i32;
  /** For a write that adds the field, the shape that has it. */
  extended: Shape | null;

  @inline isFor(shape: Shape, site: usize): bool {
    return this.shape == shape && this.site == site;
  }
  /** Where to look next. */
  @inline get next(): Lookup {
    return lookupAt(changetype<usize>(this) + offsetof<Lookup>() - vm.lookups);
  }
}

const FIRST_SIZE: usize = 128 * offsetof<Lookup>();
const FIRST_LOOKUPS = memory.data(i32(FIRST_SIZE), 16);
const MAX_SIZE: usize = 16 * PAGE_SIZE;
const GROWTH: usize = 4;

export function initializeLookups(): void {
  useLookups(FIRST_LOOKUPS, FIRST_SIZE);
}

function useLookups(start: usize, size: usize): void {
  clearGranules(start, size);
  vm.lookups = start;
  vm.lookupMask = size - offsetof<Lookup>();
  vm.usedLookupBytes = 0;
}

/** @inline */
function cacheSize(): usize {
  return vm.lookupMask + offsetof<Lookup>();
}

/** @inline */
function lookupAt(offset: usize): Lookup {
  return changetype<Lookup>(vm.lookups + (offset & vm.lookupMask));
}

/**
 * The entry to look at first, which mostly is the right one.
 * @inline
 */
export function homeLookup(shape: Shape, site: usize): Lookup {
  return lookupAt(usize((u32(shape.address ^ site) * 0x9e3779b1) >> clz<u32>(u32(MAX_SIZE - 1))));
}

/** The entry for this shape and site, or else the free one that they would get. */
export function findLookup(shape: Shape, site: usize): Lookup {
  let lookup = homeLookup(shape, site);
  while (lookup.shape && !lookup.isFor(shape, site)) lookup = lookup.next;
  return lookup;
}

export function rememberLookup(
  shape: Shape,
  site: usize,
  offset: i32,
  extended: Shape | null,
): void {
  if (vm.usedLookupBytes >= cacheSize() / 2) startAfresh();
  const lookup = findLookup(shape, site);
  if (!lookup.shape) vm.usedLookupBytes += offsetof<Lookup>();
  lookup.shape = shape;
  lookup.site = site;
  lookup.offset = offset;
  lookup.extended = extended;
}

function startAfresh(): void {
  const size = max(cacheSize() * GROWTH, PAGE_SIZE);
  if (size > MAX_SIZE || vm.isRationed || !canTakeSpan(size))
    return useLookups(vm.lookups, cacheSize());
  const start = takeSpan(size);
  if (vm.lookups != FIRST_LOOKUPS) releaseSpan(vm.lookups, cacheSize());
  useLookups(start, size);
}

/** When marking is over. The address of a dead shape, or of a dead proto's code, may be used again. */
export function dropDeadLookups(haveProtosDied: bool): void {
  if (vm.usedLookupBytes == 0) return;
  if (haveProtosDied) return useLookups(vm.lookups, cacheSize());
  for (let offset: usize = 0; offset < cacheSize(); offset += offsetof<Lookup>()) {
    const lookup = lookupAt(offset);
    // A shape keeps its parent alive.
    const shape = lookup.extended ? lookup.extended : lookup.shape;
    if (!shape || isMarked(shape)) continue;
    // An entry beyond this gap is only missed, and made again.
    lookup.shape = lookup.extended = null;
    vm.usedLookupBytes -= offsetof<Lookup>();
  }
}
