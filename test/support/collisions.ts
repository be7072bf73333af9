// Keys that are chosen to have one hash, by running the hash functions of `src/heap` backwards.

import { bytesToString, Vector } from "../../src/index.ts";

const list = (count, make) => Array.from({ length: count }, (_, index) => make(index + 1));

/** Of an odd number, modulo 2³². */
function inverseOf(odd) {
  let inverse = odd;
  for (let round = 0; round < 5; round++) inverse = Math.imul(inverse, 2 - Math.imul(odd, inverse));
  return inverse;
}

const UNDO_MULTIPLIER = inverseOf(0x5bd1e995);

/** The `index`th word that `mixHalves` takes to zero. */
function wordWithZeroHash(index) {
  let high = index >>> 19;
  let low = Math.imul(index, UNDO_MULTIPLIER) ^ (high >>> 17);
  high = Math.imul(high, UNDO_MULTIPLIER) ^ (low >>> 22);
  low = Math.imul(low, UNDO_MULTIPLIER) ^ (high >>> 18);
  return new Uint32Array([low, high]).buffer;
}

/** `orderHash` takes twelve bytes at a time, and these leave its state as zeros would. */
function stringWithFixedHash(index) {
  const rotate = (word, bits) => (word >>> bits) | (word << (32 - bits));
  const words = new Uint32Array(11);
  const hash = words.byteLength + index;
  const first = hash - rotate(hash, 14);
  const second = first - rotate(first, 11);
  words.set([0, 0, index, -first, -second, -((hash ^ second) - rotate(second, 25))]);
  return bytesToString(new Uint8Array(words.buffer));
}

/** Two components whose hashes are equal cancel out. */
function vectorWithZeroHash(index) {
  const mixed = [73856093, 19349663].map((prime) => Math.imul(index, inverseOf(prime)));
  const [x, y] = new Float32Array(new Int32Array(mixed.map((bits) => bits ^ (bits >>> 17))).buffer);
  return new Vector(x, y, 0);
}

const hasNoNaN = ({ x, y }) => !Number.isNaN(x) && !Number.isNaN(y);

/** Each gives `count` keys that share a home in a table of any size. */
export const collidingInTable = {
  numbers: (count) => list(count, (index) => new Float64Array(wordWithZeroHash(index))[0]),
  integers: (count) => list(count, (index) => new BigInt64Array(wordWithZeroHash(index))[0]),
  strings: (count) => list(count, stringWithFixedHash),
  vectors: (count) =>
    list(2 * count, vectorWithZeroHash)
      .filter(hasNoNaN)
      .slice(0, count),
};

/** Strings of 16 bytes with one `contentHash`: the second word undoes what the first has done. */
export function collidingWhenInterned(count) {
  const mix = (state, word) => {
    const product = BigInt.asUintN(64, (state ^ word) * 0x9e3779b97f4a7c15n);
    return product ^ (product >> 29n);
  };
  return list(count, (index) => {
    const words = new BigUint64Array([BigInt(index), mix(16n, BigInt(index))]);
    return bytesToString(new Uint8Array(words.buffer));
  });
}
