// Which bytes of memory a copy of the VM needs: all but free pages, and other long gaps whose contents
// are undefined or the same in any VM.

import { SIZE_CLASS_LIMIT } from "../../abi/limits";
import { sizeClassAt } from "./allocator";
import { alignUp } from "../bytes";
import { grayObjects } from "./marking";
import { KNOWN_POINTS, KNOWN_POINTS_SIZE } from "../numbers/known-points";
import { FREE_PAGES, FREE_PAGES_SIZE, hasBit, nextSetBit, PAGE_SIZE, ScratchStack } from "./pages";
import { vm } from "../state";
import { text } from "../text";
import { threadsWithCells } from "./weak";

/** A shorter gap is copied in less time than it takes to skip it. */
const MIN_GAP: usize = 2048;

/** The start of the first gap from `address` on, or the end of memory. */
export function startOfGap(address: usize): usize {
  let start = nextSetBit(FREE_PAGES, address / PAGE_SIZE, vm.pageCount) * PAGE_SIZE;
  const unusedBits = endOfPageBits();
  if (unusedBits >= address && unusedBits + MIN_GAP <= FREE_PAGES + FREE_PAGES_SIZE) {
    start = unusedBits;
  }
  if (KNOWN_POINTS >= address) start = min(start, KNOWN_POINTS);
  if (hasGapFrom(text, address)) start = min(start, text.top);
  if (hasGapFrom(threadsWithCells, address)) start = min(start, threadsWithCells.top);
  if (hasGapFrom(grayObjects, address)) start = min(start, grayObjects.top);
  for (let index = 1; index < SIZE_CLASS_LIMIT; index++) {
    const run = sizeClassAt(index);
    if (run.cursor >= address && run.limit - run.cursor >= MIN_GAP) start = min(start, run.cursor);
  }
  return start;
}

export function endOfGap(start: usize): usize {
  if (start == endOfPageBits()) return FREE_PAGES + FREE_PAGES_SIZE;
  if (start == KNOWN_POINTS) return KNOWN_POINTS + KNOWN_POINTS_SIZE;
  if (hasGapAt(text, start)) return text.limit;
  if (hasGapAt(threadsWithCells, start)) return threadsWithCells.limit;
  if (hasGapAt(grayObjects, start)) return grayObjects.limit;
  for (let index = 1; index < SIZE_CLASS_LIMIT; index++) {
    const run = sizeClassAt(index);
    if (run.cursor == start && run.limit != start) return run.limit;
  }
  let page = start / PAGE_SIZE;
  while (page < vm.pageCount && hasBit(FREE_PAGES, page)) page++;
  return page * PAGE_SIZE;
}

function hasGapFrom(stack: ScratchStack, address: usize): bool {
  return stack.top >= address && stack.limit - stack.top >= MIN_GAP;
}

function hasGapAt(stack: ScratchStack, address: usize): bool {
  return stack.top == address && hasGapFrom(stack, address);
}

function endOfPageBits(): usize {
  return FREE_PAGES + alignUp(usize(vm.pageCount), 64) / 8;
}
