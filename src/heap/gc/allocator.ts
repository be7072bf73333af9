// Cells come from size-class pages by bumping a cursor through the runs between survivors.
//
// Allocation never collects: it only asks for an interrupt. So code may hold new objects in locals
// until it next calls Luau code or reaches a safepoint. Nothing is freed by hand either: arrays,
// stacks and hash parts are blocks, cells without a header that their owner marks.

import { alignUp, clearGranules } from "../bytes";
import { raiseOutOfMemory } from "../errors";
import { GRANULE, MAX_EXACT_CELL_SIZE, SIZE_CLASS_LIMIT } from "../../abi/limits";
import { forgetHoles, mixPage, sizeOfMixedCell, tryTakeHole } from "./holes";
import { markBitsOf, tryCoverPage } from "./mark-bits";
import {
  BITMAP_SIZE,
  canTakeSpan,
  checkRation,
  FIRST_CELL_OFFSET,
  granuleOf,
  hasBit,
  nextSetBit,
  Page,
  PAGE_SIZE,
  pageOf,
  raiseOutOfPages,
  releaseSpan,
  takeSpan,
} from "./pages";
import { Phase, requestInterrupt, vm } from "../state";

@unmanaged
export class SizeClass {
  /** The free run that allocation bumps through. Compiled code does so inline. */
  cursor: usize;
  limit: usize;
  /** Swept pages with free cells. A run that is not in a hole lies in the first of them. */
  available: Page | null;
  cellSize: usize;
}

const PAGE_ROOM: usize = PAGE_SIZE - FIRST_CELL_OFFSET;
const MAX_SMALL_CELL_SIZE: usize = PAGE_ROOM / 2;
export const SIZE_CLASSES = memory.data(SIZE_CLASS_LIMIT * offsetof<SizeClass>(), 16);
/** The class of each size, in granules. */
const CLASS_BY_SIZE = memory.data(i32(MAX_SMALL_CELL_SIZE / GRANULE) + 1);
/** Unswept pages that one allocation looks through before it takes a fresh one. */
const LAZY_SWEEP_PAGES = 16;
/** Fills dead cells under stress, so that a use after free reads an impossible tag or address. */
export const POISON: u8 = 0xdb;

/** @inline */
export function sizeClassAt(index: i32): SizeClass {
  return changetype<SizeClass>(SIZE_CLASSES + usize(index) * offsetof<SizeClass>());
}

export function initializeSizeClasses(): void {
  let previous: usize = 0;
  for (let index = 1; previous + GRANULE <= MAX_SMALL_CELL_SIZE; index++) {
    let size = previous + GRANULE;
    if (size > usize(MAX_EXACT_CELL_SIZE)) {
      // About a fifth larger, then as large as can be without fitting fewer cells on a page.
      const cells = max<usize>(PAGE_ROOM / (previous + previous / 5), 2);
      size = (PAGE_ROOM / cells) & ~(GRANULE - 1);
      if (size <= previous) size = (PAGE_ROOM / (cells - 1)) & ~(GRANULE - 1);
    }
    sizeClassAt(index).cellSize = size;
    memory.fill(CLASS_BY_SIZE + previous / GRANULE + 1, u8(index), (size - previous) / GRANULE);
    previous = size;
  }
}

/**
 * A cell of at least `size` bytes, which must not be zero. Its contents are undefined.
 * @inline
 */
export function allocate(size: usize): usize {
  if (size > usize(MAX_EXACT_CELL_SIZE)) return allocateSlowly(size);
  const granules = (size + GRANULE - 1) / GRANULE;
  const sizeClass = sizeClassAt(i32(granules));
  const cell = sizeClass.cursor;
  if (cell == sizeClass.limit) return allocateSlowly(size);
  sizeClass.cursor = cell + granules * GRANULE;
  return cell;
}

export function allocateSlowly(size: usize): usize {
  if (size > MAX_SMALL_CELL_SIZE) return allocateLarge(size);
  const index = i32(load<u8>(CLASS_BY_SIZE + (size + GRANULE - 1) / GRANULE));
  const sizeClass = sizeClassAt(index);
  if (sizeClass.cursor == sizeClass.limit) takeRun(index);
  const cell = sizeClass.cursor;
  sizeClass.cursor = cell + sizeClass.cellSize;
  return cell;
}

/** A zeroed block. */
export function allocateCleared(size: usize): usize {
  const block = allocate(size);
  clearGranules(block, alignUp(size, GRANULE));
  return block;
}

/**
 * How many bytes the cell really has, which may be more than were asked for.
 * @inline
 */
export function cellSizeOf(cell: usize): usize {
  const page = pageOf(cell);
  return page.isMixed ? sizeOfMixedCell(cell) : page.cellSize;
}

/** Of which `size` bytes hold a cell. */
export function largestClassIn(size: usize): i32 {
  const index = i32(load<u8>(CLASS_BY_SIZE + min(size, MAX_SMALL_CELL_SIZE) / GRANULE));
  return index - i32(sizeClassAt(index).cellSize > size);
}

function allocateLarge(size: usize): usize {
  if (size > min(vm.allocationLimit, usize.MAX_VALUE - 2 * PAGE_SIZE)) raiseOutOfMemory();
  const cellSize = alignUp(size, GRANULE);
  checkMemoryLimit(cellSize);
  const page = newPage(0, cellSize, cellSize);
  charge(page, cellSize);
  return page.firstCell;
}

function newPage(sizeClass: i32, cellSize: usize, room: usize): Page {
  const page = changetype<Page>(takeSpan(FIRST_CELL_OFFSET + room));
  if (!tryCoverPage(page.address)) {
    releaseSpan(page.address, FIRST_CELL_OFFSET + room);
    raiseOutOfPages();
  }
  clearGranules(page.address, FIRST_CELL_OFFSET);
  page.sizeClass = sizeClass;
  page.cellSize = cellSize;
  page.end = page.firstCell + room - (room % cellSize);
  page.next = vm.pages;
  vm.pages = page;
  return page;
}

function takeRun(index: i32): void {
  const sizeClass = sizeClassAt(index);
  const cellSize = sizeClass.cellSize;
  checkMemoryLimit(cellSize);
  let start = pageOf(sizeClass.limit - 1) == sizeClass.available ? sizeClass.limit : 0;
  while (true) {
    if (start == 0 && !hasAvailablePage(sizeClass)) {
      if (vm.hasHoles && tryTakeHole(index)) {
        return charge(pageOf(sizeClass.cursor), sizeClass.limit - sizeClass.cursor);
      }
      sizeClass.available = newPage(index, cellSize, PAGE_ROOM);
    }
    const page = sizeClass.available!;
    if (start == 0) start = page.firstCell;
    while (start < page.end && hasBit(page.survivors, granuleOf(start))) start += cellSize;
    if (start < page.end) {
      const lastGranule = (page.end - page.address) / GRANULE;
      const survivor = nextSetBit(page.survivors, granuleOf(start), lastGranule);
      const end = vm.stressWork != 0 ? start + cellSize : page.address + survivor * GRANULE;
      sizeClass.cursor = start;
      sizeClass.limit = end;
      charge(page, end - start);
      return;
    }
    sizeClass.available = page.nextAvailable;
    start = sizeClass.cursor = sizeClass.limit = 0;
  }
}

function hasAvailablePage(sizeClass: SizeClass): bool {
  if (vm.phase == Phase.SweepingPages) {
    for (let left = LAZY_SWEEP_PAGES; left > 0 && !sizeClass.available && vm.unsweptPages; left--) {
      sweepPage();
    }
  }
  return sizeClass.available != null;
}

/** For the collector, which must not raise an error. */
export function canAllocate(size: usize): bool {
  const isWithinLimit = u64(vm.allocatedBytes) + size + PAGE_SIZE <= vm.memoryLimit;
  return size <= vm.allocationLimit && isWithinLimit && canTakeSpan(size + PAGE_SIZE);
}

function checkMemoryLimit(size: usize): void {
  checkRation();
  if (u64(vm.allocatedBytes) + size > vm.memoryLimit) raiseOutOfMemory();
}

function charge(page: Page, size: usize): void {
  page.usedBytes += size;
  vm.allocatedBytes += size;
  if (vm.allocatedBytes > vm.threshold) requestInterrupt();
}

/** The bytes in cells that are live or not yet swept. */
export function heapBytes(): usize {
  let bytes = vm.allocatedBytes;
  for (let index = 1; index < SIZE_CLASS_LIMIT; index++) {
    bytes -= sizeClassAt(index).limit - sizeClassAt(index).cursor;
  }
  return bytes;
}

/** Marking is over: from now on, cells come only from pages that are fresh or swept anew. */
export function beginSweep(): void {
  for (let index = 1; index < SIZE_CLASS_LIMIT; index++) {
    const sizeClass = sizeClassAt(index);
    const unused = sizeClass.limit - sizeClass.cursor;
    if (unused != 0) pageOf(sizeClass.cursor).usedBytes -= unused;
    vm.allocatedBytes -= unused;
    sizeClass.cursor = sizeClass.limit = 0;
    sizeClass.available = null;
  }
  forgetHoles();
  vm.survivingBytes = 0;
  vm.unsweptPages = vm.pages;
  vm.pages = null;
}

/** For when the string table has been swept: new strings were marked for that alone. */
export function unmarkFreshPages(): void {
  for (let page = vm.pages; page; page = page!.next)
    clearGranules(markBitsOf(page.address), BITMAP_SIZE);
}

/** Sweeps the next unswept page. Unless it is mixed, only its bitmaps are touched, never its dead cells. */
export function sweepPage(): void {
  const page = vm.unsweptPages!;
  vm.unsweptPages = page.next;

  const liveBytes = page.isMixed ? sweepMixedPage(page) : sweepCells(page);
  const freed = page.usedBytes - liveBytes;
  vm.allocatedBytes -= freed;
  // Steps are paced by what is allocated, however much sweeping gives back in the meantime.
  if (!vm.isCollectorStopped) vm.threshold -= min(vm.threshold, freed);
  vm.survivingBytes += liveBytes;
  page.usedBytes = liveBytes;

  if (liveBytes == 0) {
    releaseSpan(page.address, page.end - page.address);
    return;
  }
  page.next = vm.pages;
  vm.pages = page;
  if (page.isMixed || page.firstCell + liveBytes == page.end) return;
  if (vm.mixesPages && liveBytes <= PAGE_ROOM / 2) mixPage(page, page.survivors);
  else makeAvailable(page);
}

/**
 * Returns the size of those that are live.
 * @inline
 */
function sweepCells(page: Page): usize {
  const bits = markBitsOf(page.address);
  let survivors: usize = 0;
  for (let offset: usize = 0; offset < BITMAP_SIZE; offset += 8) {
    const marks = load<u64>(bits + offset);
    store<u64>(page.survivors + offset, marks);
    store<u64>(bits + offset, 0);
    survivors += usize(popcnt(marks));
  }
  const liveBytes = survivors * page.cellSize;
  if (vm.stressWork != 0 && liveBytes != page.usedBytes) poisonDeadCells(page);
  return liveBytes;
}

function sweepMixedPage(page: Page): usize {
  const bits = markBitsOf(page.address);
  const liveBytes = mixPage(page, bits);
  clearGranules(bits, BITMAP_SIZE);
  if (vm.stressWork != 0 && liveBytes == 0) memory.fill(page.firstCell, POISON, PAGE_ROOM);
  return liveBytes;
}

function makeAvailable(page: Page): void {
  const sizeClass = sizeClassAt(page.sizeClass);
  const current = sizeClass.available;
  if (current) {
    page.nextAvailable = current.nextAvailable;
    current.nextAvailable = page;
  } else {
    page.nextAvailable = null;
    sizeClass.available = page;
  }
}

function poisonDeadCells(page: Page): void {
  for (let cell = page.firstCell; cell < page.end; cell += page.cellSize) {
    if (!hasBit(page.survivors, granuleOf(cell))) memory.fill(cell, POISON, page.cellSize);
  }
}
