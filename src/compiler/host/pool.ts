// A buffer of its own costs a small image more than its compilation does, so small ones share buffers.

const POOL_WORDS = 2048;
const MAX_POOLED_WORDS = POOL_WORDS / 8;

let pool = new ArrayBuffer(0);
let usedBytes = 0;

export function pooledCopy(words: Int32Array): Int32Array {
  const { length } = words;
  if (length > MAX_POOLED_WORDS) return words.slice();
  if (usedBytes + words.byteLength > pool.byteLength) {
    pool = new ArrayBuffer(POOL_WORDS * Int32Array.BYTES_PER_ELEMENT);
    usedBytes = 0;
  }
  const copy = new Int32Array(pool, usedBytes, length);
  copy.set(words);
  usedBytes += words.byteLength;
  return copy;
}
