// The cache behind the inline caches: where an instruction's key is in a table of some shape. It is
// keyed by the instruction, and not by its key, so that a hit also says that the instruction has nothing
// new to observe. It keeps nothing alive. It starts small, and grows while it is refilled too often.

import { clearGranules } from "../bytes";
import { isMarked } from "../gc/marking";
import { canTakeSpan, PAGE_SIZE, releaseSpan, takeSpan } from "../gc/pages";
import { Shape } from "./shape";
import { vm } from "../state";

@unmanaged
export class Lookup {
  shape: Shape | null;
  /** An address within the instruction's records, which tells its several lookups apart. */
  site: usize;
  /** Of the field, or `NO_FIELD`. */
  offset: i32;
  /** For a write that adds the field, the shape that has it. */
  extended: Shape | null;

  @inline isFor(shape: Shape, site: usize): bool {
    return this.shape == shape && this.site == site;
  }
}

const FIRST_SIZE: usize = 64 * offsetof<Lookup>();
const FIRST_LOOKUPS = memory.data(i32(FIRST_SIZE), 16);
const MAX_SIZE: usize = 16 * PAGE_SIZE;
const GROWTH: usize = 4;
/** The cache grows when this many times its entries have been written in one cycle of the collector. */
const MAX_REFILLS: usize = 2;

export function initializeLookups(): void {
  useLookups(FIRST_LOOKUPS, FIRST_SIZE);
}

function useLookups(start: usize, size: usize): void {
  vm.lookups = start;
  vm.lookupMask = size - offsetof<Lookup>();
  vm.lookupBytesWritten = 0;
}

/** @inline */
function cacheSize(): usize {
  return vm.lookupMask + offsetof<Lookup>();
}

/**
 * The one entry that may be for this shape and site.
 * @inline
 */
export function lookupAt(shape: Shape, site: usize): Lookup {
  const spread = (u32(shape.address ^ site) * 0x9e3779b1) >> u32(clz<u32>(u32(MAX_SIZE - 1)));
  return changetype<Lookup>(vm.lookups + (usize(spread) & vm.lookupMask));
}

export function rememberLookup(
  shape: Shape,
  site: usize,
  offset: i32,
  extended: Shape | null,
): void {
  if (!lookupAt(shape, site).isFor(shape, site)) {
    vm.lookupBytesWritten += offsetof<Lookup>();
    if (vm.lookupBytesWritten > MAX_REFILLS * cacheSize()) grow();
  }
  const lookup = lookupAt(shape, site);
  lookup.shape = shape;
  lookup.site = site;
  lookup.offset = offset;
  lookup.extended = extended;
}

function grow(): void {
  vm.lookupBytesWritten = 0;
  const size = max(cacheSize() * GROWTH, PAGE_SIZE);
  if (size > MAX_SIZE || vm.isRationed || !canTakeSpan(size)) return;
  const start = takeSpan(size);
  clearGranules(start, size);
  if (vm.lookups != FIRST_LOOKUPS) releaseSpan(vm.lookups, cacheSize());
  useLookups(start, size);
}

/** When marking is over. The address of a dead shape, or of a dead proto's code, may be used again. */
export function dropDeadLookups(haveProtosDied: bool): void {
  vm.lookupBytesWritten = 0;
  for (let offset: usize = 0; offset < cacheSize(); offset += offsetof<Lookup>()) {
    const lookup = changetype<Lookup>(vm.lookups + offset);
    const shape = lookup.extended ? lookup.extended : lookup.shape;
    // A shape keeps its parent alive.
    if (shape && (haveProtosDied || !isMarked(shape))) lookup.shape = lookup.extended = null;
  }
}
