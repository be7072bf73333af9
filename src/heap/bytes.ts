// `memory.copy` and `memory.fill` leave wasm for the engine's runtime, which costs more than moving
// a few words does.

const BULK_THRESHOLD: usize = 640;

/** Copies between ranges that do not overlap. */
export function copyBytes(target: usize, source: usize, length: usize): void {
  copyBytesInline(target, source, length);
}

/** @inline */
export function copyBytesInline(target: usize, source: usize, length: usize): void {
  if (length >= 16) {
    if (length >= BULK_THRESHOLD) {
      memory.copy(target, source, length);
      return;
    }
    const last = length - 16;
    for (let offset: usize = 0; offset < last; offset += 16) {
      v128.store(target + offset, v128.load(source + offset));
    }
    v128.store(target + last, v128.load(source + last));
  } else if (length >= 8) {
    store<u64>(target, load<u64>(source));
    store<u64>(target + length - 8, load<u64>(source + length - 8));
  } else if (length >= 4) {
    store<u32>(target, load<u32>(source));
    store<u32>(target + length - 4, load<u32>(source + length - 4));
  } else if (length > 0) {
    store<u8>(target, load<u8>(source));
    store<u8>(target + (length >> 1), load<u8>(source + (length >> 1)));
    store<u8>(target + length - 1, load<u8>(source + length - 1));
  }
}

/** Zeroes a range whose length is a multiple of 16. Zeroed values are nil. */
export function clearGranules(target: usize, length: usize): void {
  clearGranulesInline(target, length);
}

/** @inline */
export function clearGranulesInline(target: usize, length: usize): void {
  if (length >= BULK_THRESHOLD) {
    memory.fill(target, 0, length);
    return;
  }
  for (const end = target + length; target < end; target += 16) {
    v128.store(target, i64x2.splat(0));
  }
}

/** @inline */
export function areBytesEqual(left: usize, right: usize, length: usize): bool {
  if (length > 16) return compareBytes(left, right, length) == 0;
  if (length >= 8) return haveEqualEnds<u64>(left, right, length);
  if (length >= 4) return haveEqualEnds<u32>(left, right, length);
  if (length >= 2) return haveEqualEnds<u16>(left, right, length);
  return length == 0 || load<u8>(left) == load<u8>(right);
}

/** @inline */
function haveEqualEnds<Word>(left: usize, right: usize, length: usize): bool {
  const last = length - sizeof<Word>();
  return (
    load<Word>(left) == load<Word>(right) && load<Word>(left + last) == load<Word>(right + last)
  );
}

/** Negative, zero or positive as the first range sorts before, with or after the second. */
export function compareBytes(left: usize, right: usize, length: usize): i32 {
  let offset: usize = 0;
  while (offset + 8 <= length && load<u64>(left + offset) == load<u64>(right + offset)) offset += 8;
  for (; offset < length; offset++) {
    const difference = i32(load<u8>(left + offset)) - i32(load<u8>(right + offset));
    if (difference != 0) return difference;
  }
  return 0;
}

/**
 * Rounds up to a multiple of a power of two.
 * @inline
 */
export function alignUp(size: usize, alignment: usize): usize {
  return (size + alignment - 1) & ~(alignment - 1);
}

/**
 * The exponent of the smallest power of two that is at least `count`, which must be positive.
 * @inline
 */
export function ceilLog2(count: i32): i32 {
  return 32 - clz<i32>(count - 1);
}
