// Objects never move, so one survivor keeps a whole page, and a program that goes from one size to another
// could reserve any amount of memory. Under a memory limit, once much is going to waste, the sweep turns
// sparse pages into mixed ones, whose holes serve every size class.
//
// A mixed page has no `cellSize`. Its `survivors` have a bit wherever a cell or a hole begins.

import { GRANULE, SIZE_CLASS_LIMIT } from "../../abi/limits";
import { clearGranules } from "../bytes";
import { largestClassIn, POISON, sizeClassAt } from "./allocator";
import {
  BITMAP_SIZE,
  granuleOf,
  nextSetBit,
  Page,
  PAGE_SIZE,
  pageOf,
  setBit,
  usedPageBytes,
} from "./pages";
import { vm } from "../state";

const PAGE_GRANULES: usize = PAGE_SIZE / GRANULE;
/** Any VM has static data, and some pages that are nearly empty. */
const USUAL_WASTE: usize = 256 * 1024;

/** Its first granule stays unused. A block just behind a table would pass for its inline storage. */
@unmanaged
class Hole {
  next: Hole | null;
  end: usize;

  @inline get start(): usize {
    return changetype<usize>(this) + GRANULE;
  }
}

/** The holes, by the largest size class that fits in each. */
const LISTS = memory.data(SIZE_CLASS_LIMIT * sizeof<usize>(), 16);
const NEW_STARTS = memory.data(i32(BITMAP_SIZE), 16);

/** @inline */
function listOf(index: i32): usize {
  return LISTS + usize(index) * sizeof<usize>();
}

/** For when marking is over. The sweep finds the holes again. */
export function forgetHoles(): void {
  clearGranules(LISTS, usize(SIZE_CLASS_LIMIT) * sizeof<usize>());
  vm.hasHoles = false;
  const waste = usedPageBytes() - vm.allocatedBytes;
  const isLimited = vm.memoryBudget != usize.MAX_VALUE;
  vm.mixesPages = isLimited && (waste > vm.memoryBudget / 2 + USUAL_WASTE || vm.stressWork != 0);
}

export function sizeOfMixedCell(cell: usize): usize {
  const granule = granuleOf(cell);
  return (nextSetBit(pageOf(cell).survivors, granule + 1, PAGE_GRANULES) - granule) * GRANULE;
}

/** Makes a mixed page of the cells that have `marks`, if any do. Returns their size. */
export function mixPage(page: Page, marks: usize): usize {
  let liveBytes: usize = 0;
  let end = page.firstCell;
  clearGranules(NEW_STARTS, BITMAP_SIZE);
  for (let at = nextSetBit(marks, 0, PAGE_GRANULES); at < PAGE_GRANULES;) {
    const cell = page.address + at * GRANULE;
    const size = page.isMixed ? sizeOfMixedCell(cell) : page.cellSize;
    setBit(NEW_STARTS, at);
    freeCells(end, cell);
    liveBytes += size;
    end = cell + size;
    at = nextSetBit(marks, at + 1, PAGE_GRANULES);
  }
  if (liveBytes == 0) return 0;
  page.cellSize = 0;
  page.end = page.address + PAGE_SIZE;
  freeCells(end, page.end);
  memory.copy(page.survivors, NEW_STARTS, BITMAP_SIZE);
  return liveBytes;
}

function freeCells(start: usize, end: usize): void {
  if (vm.stressWork != 0) memory.fill(start, POISON, end - start);
  addHole(NEW_STARTS, start, end);
}

function addHole(starts: usize, address: usize, end: usize): void {
  if (address == end) return;
  setBit(starts, granuleOf(address));
  const hole = changetype<Hole>(address);
  if (hole.start == end) return;
  const list = listOf(largestClassIn(end - hole.start));
  hole.end = end;
  hole.next = load<Hole | null>(list);
  store<Hole>(list, hole);
  vm.hasHoles = true;
}

/** Gives the size class a run in the smallest hole that has room for a cell. Returns whether there is one. */
export function tryTakeHole(index: i32): bool {
  const sizeClass = sizeClassAt(index);
  const cellSize = sizeClass.cellSize;
  for (; index < SIZE_CLASS_LIMIT; index++) {
    const hole = load<Hole | null>(listOf(index));
    if (!hole) continue;
    store<Hole | null>(listOf(index), hole.next);
    const starts = pageOf(hole.start).survivors;
    const room = vm.stressWork != 0 ? cellSize : hole.end - hole.start;
    const end = hole.start + room - (room % cellSize);
    for (let cell = hole.start; cell < end; cell += cellSize) setBit(starts, granuleOf(cell));
    addHole(starts, end, hole.end);
    sizeClass.cursor = hole.start;
    sizeClass.limit = end;
    return true;
  }
  return false;
}
