// Most strings are short, and their lengths vary, so a branch on the length is mostly mispredicted. A short text is
// therefore handled as one vector, with zeros after its end.

import { copyBytes } from "./bytes";

/** A text is short if it is shorter than this, so its vector has its closing zero byte too. */
export const SHORT_TEXT = 16;
const WASM_PAGE_SIZE: usize = 0x10000;

/** Sixteen bytes from some offset in these give a mask, or the lanes that shift a vector. */
// oxfmt-ignore
const MASKS = memory.data<i8>([
  -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1,
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
], 32);
// oxfmt-ignore
const SHIFTS = memory.data<i8>([
  -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1,
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
], 32);
const EDGE_COPY = memory.data(SHORT_TEXT, 16);

/** @inline */
export function loadShortText(bytes: usize, length: i32): v128 {
  if ((bytes & (WASM_PAGE_SIZE - 1)) > WASM_PAGE_SIZE - SHORT_TEXT)
    bytes = copyFromEdge(bytes, length);
  return v128.and(v128.load(bytes), v128.load(MASKS + SHORT_TEXT - usize(length)));
}

/**
 * The memory may end within a vector's reach.
 * @noinline
 */
function copyFromEdge(bytes: usize, length: i32): usize {
  copyBytes(EDGE_COPY, bytes, usize(length));
  return EDGE_COPY;
}

/**
 * `first` has `length` bytes, and the two together are short.
 * @inline
 */
export function joinShortTexts(first: v128, length: i32, second: v128): v128 {
  return v128.or(first, i8x16.swizzle(second, v128.load(SHIFTS + SHORT_TEXT - usize(length))));
}
