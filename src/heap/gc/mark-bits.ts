// A bit for each granule of memory, set for the first granule of each cell that the current cycle has
// reached. They lie together, apart from their pages, so that they stay in the processor's caches while
// marking goes all over a large heap. Sweeping a page clears its bits.

import { GRANULE } from "../../abi/limits";
import { alignUp } from "../bytes";
import { BITMAP_SIZE, hasBit, PAGE_SIZE, releaseSpan, setBit, tryTakeSpan } from "./pages";
import { vm } from "../state";

/** A small VM's bits are static, and take no page. */
const FIRST_SIZE: usize = 36 * BITMAP_SIZE;
const FIRST_BITS = memory.data(i32(FIRST_SIZE), 16);

export function initializeMarkBits(): void {
  vm.markBits = FIRST_BITS;
  vm.markBitsSize = FIRST_SIZE;
}

/** @inline */
export function markBlock(block: usize): void {
  setBit(vm.markBits, block / GRANULE);
}

/** @inline */
export function isBlockMarked(block: usize): bool {
  return hasBit(vm.markBits, block / GRANULE);
}

/** @inline */
export function markBitsOf(page: usize): usize {
  return vm.markBits + (page / PAGE_SIZE) * BITMAP_SIZE;
}

/** Gives the page its bits. Returns false if there is no memory for them. */
export function tryCoverPage(page: usize): bool {
  const oldSize = vm.markBitsSize;
  if (markBitsOf(page) - vm.markBits < oldSize) return true;
  const size = alignUp(usize(vm.pageCount) * BITMAP_SIZE, PAGE_SIZE);
  const bits = tryTakeSpan(size, true);
  if (bits == 0) return false;
  memory.copy(bits, vm.markBits, oldSize);
  memory.fill(bits + oldSize, 0, size - oldSize);
  if (vm.markBits != FIRST_BITS) releaseSpan(vm.markBits, oldSize);
  vm.markBits = bits;
  vm.markBitsSize = size;
  return true;
}
