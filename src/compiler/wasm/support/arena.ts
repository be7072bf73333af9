// A compilation never frees anything, and the next one starts again at the bottom of the memory. The
// build makes `new` allocate here.

import { raise } from "../host";

const PAGE_SIZE_LOG2: usize = 16;
/** Keeps every address positive in JavaScript. */
const MAX_PAGES: usize = 32767;
const ALIGNMENT_MASK: usize = 3;
/** Before a `string` stands its size in bytes. */
const STRING_HEADER_BYTES: usize = 4;

let top: usize = 0;
let limit: usize = 0;

export function resetArena(): void {
  top = (__heap_base + ALIGNMENT_MASK) & ~ALIGNMENT_MASK;
  limit = usize(memory.size()) << PAGE_SIZE_LOG2;
}

/** The bytes are not cleared. */
export function allocate(size: usize): usize {
  const start = top;
  top = (start + size + ALIGNMENT_MASK) & ~ALIGNMENT_MASK;
  if (top > limit) grow();
  return start;
}

export function allocateZeroed(size: usize): usize {
  const start = allocate(size);
  memory.fill(start, 0, size);
  return start;
}

/** For the language's own strings, which only error messages use. */
export function allocateString(size: usize, _classId: u32): usize {
  const header = allocate(STRING_HEADER_BYTES + size);
  store<usize>(header, size);
  return header + STRING_HEADER_BYTES;
}

/** @noinline */
function grow(): void {
  const pages = usize(memory.size());
  const needed = (top >> PAGE_SIZE_LOG2) + 1;
  const wanted = min(max(needed, pages * 2), MAX_PAGES);
  if (wanted < needed || memory.grow(i32(wanted - pages)) < 0) {
    raise(false, "Exceeded memory limit; simplify the code to compile", 1, 1, false);
  }
  limit = wanted << PAGE_SIZE_LOG2;
}
