// A buffer of its own costs a small image or source more than its compilation does, so small ones share buffers.

const POOL_BYTES = 8192;
const MAX_POOLED_BYTES = POOL_BYTES / 8;

let pool = new ArrayBuffer(0);
let usedBytes = 0;

/** Gives the offset in `pool`, which it may replace. */
function reserve(bytes: number): number {
  if (usedBytes + bytes > pool.byteLength) {
    pool = new ArrayBuffer(POOL_BYTES);
    usedBytes = 0;
  }
  const offset = usedBytes;
  usedBytes += Math.ceil(bytes / Int32Array.BYTES_PER_ELEMENT) * Int32Array.BYTES_PER_ELEMENT;
  return offset;
}

export function pooledCopy(words: Int32Array): Int32Array {
  if (words.byteLength > MAX_POOLED_BYTES) return words.slice();
  const offset = reserve(words.byteLength);
  const copy = new Int32Array(pool, offset, words.length);
  copy.set(words);
  return copy;
}

export function pooledBytes(bytes: Uint8Array): Uint8Array {
  if (bytes.length > MAX_POOLED_BYTES) return new Uint8Array(bytes);
  const offset = reserve(bytes.length);
  const copy = new Uint8Array(pool, offset, bytes.length);
  copy.set(bytes);
  return copy;
}
