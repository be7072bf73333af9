// Linear memory above the static data is cut into pages. A span of pages is either the collector's,
// and starts with a `Page` header, or raw, and is freed by whoever took it.

import { alignUp } from "../bytes";
import { raiseOutOfMemory } from "../errors";
import { permitAllocation, reportExhaustion, reportGrowth } from "../host";
import { GRANULE } from "../../abi/limits";
import { requestInterrupt, vm } from "../state";

const PAGE_BITS: usize = 14;
export const PAGE_SIZE: usize = 1 << PAGE_BITS;
const WASM_PAGE_SIZE: usize = 1 << 16;
const PAGES_PER_WASM_PAGE = u32(WASM_PAGE_SIZE / PAGE_SIZE);
/** One wasm page short of 4 GB, so that the end of a span never wraps to zero. */
const MAX_PAGES: u32 = 0xffff * PAGES_PER_WASM_PAGE;
/** One page in this many is held in reserve. */
const RESERVE_PARTS: u32 = 64;
/** What urgent work adds at a time to a memory that has reached `vm.pageLimit`. */
const URGENT_GROWTH: u32 = 16;

/** One bit a granule. */
export const BITMAP_SIZE: usize = PAGE_SIZE / GRANULE / 8;
const SURVIVORS_OFFSET: usize = 32;
export const FIRST_CELL_OFFSET: usize = SURVIVORS_OFFSET + BITMAP_SIZE;

/** Cells of one size, or one large cell that runs on into further pages. */
@unmanaged
export class Page {
  next: Page | null;
  /** The next page of the same size class that has free cells. */
  nextAvailable: Page | null;
  cellSize: usize;
  /** What this page adds to `vm.allocatedBytes`. */
  usedBytes: usize;
  /** The end of the last cell. */
  end: usize;
  /** Zero for a large cell. */
  sizeClass: i32;

  @inline get address(): usize {
    return changetype<usize>(this);
  }
  /** The marks of the last finished cycle; the allocator hands out what lies between them. */
  @inline get survivors(): usize {
    return this.address + SURVIVORS_OFFSET;
  }
  /** See `holes.ts`. */
  @inline get isMixed(): bool {
    return this.cellSize == 0;
  }
  @inline get firstCell(): usize {
    return this.address + FIRST_CELL_OFFSET;
  }
}

/** @inline */
export function pageOf(cell: usize): Page {
  return changetype<Page>(cell & ~(PAGE_SIZE - 1));
}

/** @inline */
export function granuleOf(cell: usize): usize {
  return (cell & (PAGE_SIZE - 1)) / GRANULE;
}

/** @inline */
export function hasBit(bitmap: usize, bit: usize): bool {
  return (i32(load<u8>(bitmap + (bit >> 3))) & (1 << i32(bit & 7))) != 0;
}

/** @inline */
export function setBit(bitmap: usize, bit: usize): void {
  const byte = bitmap + (bit >> 3);
  store<u8>(byte, i32(load<u8>(byte)) | (1 << i32(bit & 7)));
}

/** @inline */
export function clearBit(bitmap: usize, bit: usize): void {
  const byte = bitmap + (bit >> 3);
  store<u8>(byte, i32(load<u8>(byte)) & ~(1 << i32(bit & 7)));
}

/** The first set bit from `bit` on, or `end` if there is none before it. */
export function nextSetBit(bitmap: usize, bit: usize, end: usize): usize {
  while (bit < end) {
    const word = load<u64>(bitmap + (bit >> 6) * 8) >> u64(bit & 63);
    if (word != 0) return min(bit + usize(ctz(word)), end);
    bit = (bit | 63) + 1;
  }
  return end;
}

export const FREE_PAGES_SIZE: usize = (MAX_PAGES + 63) >> 3;
/** A bit for each page, set while it is free. */
export const FREE_PAGES = memory.data(i32(FREE_PAGES_SIZE), 16);

export function initializePages(): void {
  vm.pageCount = u32(memory.size()) * PAGES_PER_WASM_PAGE;
  vm.firstFreePage = vm.pageCount;
  vm.pageLimit = vm.pageThreshold = MAX_PAGES;
  const start = alignUp(__heap_base, PAGE_SIZE);
  releaseSpan(start, usize(vm.pageCount) * PAGE_SIZE - start);
}

export function usedPageBytes(): usize {
  return usize(vm.pageCount - vm.freePageCount) * PAGE_SIZE;
}

/** Only urgent work gets pages beyond so many bytes. */
export function limitPages(bytes: u64): void {
  vm.pageLimit = u32(min<u64>(bytes / PAGE_SIZE, MAX_PAGES));
}

/** @inline */
export function isShortOfPages(): bool {
  return vm.pageCount - vm.freePageCount > vm.pageThreshold;
}

/** Takes the lowest free pages that hold `size` bytes. Their contents are undefined. */
export function takeSpan(size: usize): usize {
  checkRation();
  const span = tryTakeSpan(size, vm.isUrgent);
  if (span == 0) raiseOutOfPages();
  return span;
}

export function raiseOutOfPages(): void {
  // Garbage may be all that is in the way, and the collector has not been expecting a limit.
  vm.threshold = 0;
  requestInterrupt();
  raiseOutOfMemory();
}

/** For what is optional, and so never urgent. */
export function canTakeSpan(size: usize): bool {
  const span = tryTakeSpan(size, false);
  if (span != 0) releaseSpan(span, size);
  return span != 0;
}

/** Lets a test fail any allocation that is not urgent. */
export function checkRation(): void {
  if (vm.isRationed && !vm.isUrgent && !permitAllocation()) raiseOutOfMemory();
}

/** Zero if the memory cannot grow enough. */
export function tryTakeSpan(size: usize, isUrgent: bool): usize {
  const count = pagesFor(size);
  let start = nextSetBit(FREE_PAGES, vm.firstFreePage, vm.pageCount);
  vm.firstFreePage = u32(start);
  let end = start;
  while (end - start < count) {
    if (!isUrgent && start + count > vm.pageLimit) return 0;
    const reserve = isUrgent ? 0 : reservedPages();
    if (end + reserve >= vm.pageCount) {
      if (!growMemory(u32(start + count + reserve - vm.pageCount))) return 0;
      continue;
    }
    if (hasBit(FREE_PAGES, end)) end++;
    else start = end = nextSetBit(FREE_PAGES, end, vm.pageCount);
  }
  claimPages(start, count);
  if (isShortOfPages()) requestInterrupt();
  return start * PAGE_SIZE;
}

function claimPages(start: usize, count: usize): void {
  for (let page = start; page < start + count; page++) clearBit(FREE_PAGES, page);
  vm.freePageCount -= u32(count);
}

export function releaseSpan(address: usize, size: usize): void {
  const start = address >> PAGE_BITS;
  const end = start + pagesFor(size);
  let page = start;
  for (; page < end && page % 8 != 0; page++) setBit(FREE_PAGES, page);
  for (; page + 8 <= end; page += 8) store<u8>(FREE_PAGES + page / 8, 0xff);
  for (; page < end; page++) setBit(FREE_PAGES, page);
  vm.firstFreePage = min(vm.firstFreePage, u32(start));
  vm.freePageCount += u32(end - start);
}

function pagesFor(size: usize): usize {
  return usize((u64(size) + PAGE_SIZE - 1) >> PAGE_BITS);
}

/** The last pages are for urgent work, which has to go on when the memory can grow no further. */
function reservedPages(): u32 {
  return vm.pageCount / RESERVE_PARTS;
}

function growMemory(missingPages: u32): bool {
  const room = MAX_PAGES - vm.pageCount;
  if (missingPages > room) return false;
  // Growing is slow and detaches the host's views, while untouched pages cost nothing.
  const allowed = max(vm.pageLimit + vm.pageLimit / RESERVE_PARTS, vm.pageCount + URGENT_GROWTH);
  const generous = min(max(missingPages, min(vm.pageCount, allowed - vm.pageCount)), room);
  return tryToGrow(generous) || tryToGrow(missingPages);
}

function tryToGrow(pages: u32): bool {
  const wasmPages = (pages + PAGES_PER_WASM_PAGE - 1) / PAGES_PER_WASM_PAGE;
  if (memory.grow(i32(wasmPages)) < 0) return false;
  reportGrowth();
  releaseNewPages();
  return true;
}

/** Frees the pages beyond those on record: memory has grown, or an older copy was written over it. */
export function releaseNewPages(): void {
  const oldEnd = usize(vm.pageCount) * PAGE_SIZE;
  vm.pageCount = u32(memory.size()) * PAGES_PER_WASM_PAGE;
  releaseSpan(oldEnd, usize(vm.pageCount) * PAGE_SIZE - oldEnd);
}

/** A stack of bytes on raw pages, for the VM's own scratch work. It moves when it grows. */
@unmanaged
export class ScratchStack {
  data: usize;
  length: usize;
  capacity: usize;

  @inline get top(): usize {
    return this.data + this.length;
  }
  @inline get limit(): usize {
    return this.data + this.capacity;
  }

  /** Makes room for `size` more bytes and returns where they go. */
  @inline reserve(size: usize): usize {
    if (size > this.capacity - this.length) this.grow(size);
    return this.data + this.length;
  }

  /** For the collector and its barriers, where an error would lose an object. */
  @inline push(word: usize): void {
    if (this.length == this.capacity) this.growUrgently();
    store<usize>(this.data + this.length, word);
    this.length += sizeof<usize>();
  }

  @inline pop(): usize {
    this.length -= sizeof<usize>();
    return load<usize>(this.data + this.length);
  }

  /** Gives back what one large job left behind. */
  trim(): void {
    if (this.length != 0 || this.capacity <= 16 * PAGE_SIZE) return;
    releaseSpan(this.data + PAGE_SIZE, this.capacity - PAGE_SIZE);
    this.capacity = PAGE_SIZE;
  }

  /** Empties it, and gives back all its pages. */
  release(): void {
    if (this.capacity != 0) releaseSpan(this.data, this.capacity);
    this.length = this.capacity = 0;
  }

  grow(size: usize): void {
    checkRation();
    if (!this.tryGrow(this.length + size, vm.isUrgent)) raiseOutOfPages();
  }

  growUrgently(): void {
    if (!this.tryGrow(this.length + sizeof<usize>(), true)) reportExhaustion();
  }

  /** It doubles, unless memory is short. */
  tryGrow(needed: usize, isUrgent: bool): bool {
    const modest = max(needed, this.capacity + this.capacity / 8);
    const doubled = max(modest, min(this.capacity * 2, vm.allocationLimit));
    return this.tryMove(doubled, false) || this.tryMove(modest, isUrgent);
  }

  /** Its new pages may be among its old ones. */
  tryMove(size: usize, isUrgent: bool): bool {
    if (this.capacity != 0) releaseSpan(this.data, this.capacity);
    const data = tryTakeSpan(size, isUrgent);
    if (data == 0) {
      claimPages(this.data / PAGE_SIZE, this.capacity / PAGE_SIZE);
      return false;
    }
    if (data != this.data) memory.copy(data, this.data, this.length);
    this.data = data;
    this.capacity = alignUp(size, PAGE_SIZE);
    return true;
  }
}
