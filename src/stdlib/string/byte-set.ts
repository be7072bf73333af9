import { BLOCK_SIZE, blockAt, lanesFrom } from "./byte-search";

export const BYTE_SET_SIZE: usize = 2 * BLOCK_SIZE;

/**
 * A reference to 256 bits, laid out so that a whole block of bytes can be looked up with shuffles. The
 * first half is for ASCII; a byte's low four bits choose a lane there, and its next three a bit.
 */
@unmanaged
export class ByteSet {
  @inline get address(): usize {
    return changetype<usize>(this);
  }
  @inline get low(): v128 {
    return v128.load(this.address);
  }
  @inline get high(): v128 {
    return v128.load(this.address, BLOCK_SIZE);
  }

  @inline assign(low: v128, high: v128): void {
    v128.store(this.address, low);
    v128.store(this.address, high, BLOCK_SIZE);
  }

  @inline has(byte: i32): bool {
    return ((i32(load<u8>(this.laneOf(byte))) >> ((byte >> 4) & 7)) & 1) != 0;
  }

  @inline laneOf(byte: i32): usize {
    return this.address + usize((byte & 15) | ((byte >> 3) & 16));
  }

  clear(): void {
    this.assign(i64x2.splat(0), i64x2.splat(0));
  }

  invert(): void {
    this.assign(v128.not(this.low), v128.not(this.high));
  }

  add(byte: i32): void {
    const lane = this.laneOf(byte);
    store<u8>(lane, i32(load<u8>(lane)) | (1 << ((byte >> 4) & 7)));
  }

  addRange(first: i32, last: i32): void {
    const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    for (let row = first & ~15; row <= last; row += 16) {
      const bytes = v128.or(lanes, i8x16.splat(i8(row)));
      const members = v128.and(
        i8x16.ge_u(bytes, i8x16.splat(i8(first))),
        i8x16.le_u(bytes, i8x16.splat(i8(last))),
      );
      const bits = v128.and(members, i8x16.splat(i8(1) << i8((row >> 4) & 7)));
      v128.store(this.laneOf(row), v128.or(v128.load(this.laneOf(row)), bits));
    }
  }

  addAll(other: ByteSet): void {
    this.assign(v128.or(this.low, other.low), v128.or(this.high, other.high));
  }

  removeAll(other: ByteSet): void {
    this.assign(v128.andnot(this.low, other.low), v128.andnot(this.high, other.high));
  }

  overlaps(other: ByteSet): bool {
    return v128.any_true(v128.or(v128.and(this.low, other.low), v128.and(this.high, other.high)));
  }

  /** The first byte from `at` on that is not in the set, or `end`. */
  @inline skip(at: usize, end: usize): usize {
    let outside: u32 = 0;
    for (; at < end; at += BLOCK_SIZE) {
      const block = blockAt(at, end);
      outside = lanesFrom(this.lacks(v128.load(block)), block, at);
      if (outside != 0) break;
    }
    return outside != 0 ? at + ctz(outside) : end;
  }

  @inline lacks(bytes: v128): v128 {
    // A shuffle gives zero for an index with its top bit set, so each byte is found in one half only.
    const lanes = v128.and(bytes, i8x16.splat(i8(0x8f)));
    const rows = v128.or(
      i8x16.swizzle(this.low, lanes),
      i8x16.swizzle(this.high, v128.xor(lanes, i8x16.splat(i8(0x80)))),
    );
    const bits = i8x16.swizzle(i64x2.splat(0x8040201008040201), i8x16.shr_u(bytes, 4));
    return i8x16.eq(v128.and(rows, bits), i64x2.splat(0));
  }
}
