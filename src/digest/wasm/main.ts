// BLAKE2b-512, as in RFC 7693. The host writes the message to `WINDOW`, a piece at a time.

import { WINDOW_BYTES } from "../window";

const BLOCK_BYTES: usize = 128;
const STATE_WORDS: usize = 8;
const ROUNDS: usize = 12;
/** The length of the digest, no key, and no tree. */
const PARAMETERS: u64 = 0x01010040;

export const WINDOW = memory.data(WINDOW_BYTES, 8);
/** After the last piece, the digest. */
export const STATE = memory.data(i32(STATE_WORDS) * 8, 8);

/** The first bits of the fractions of the square roots of the first primes. */
const INITIAL = memory.data<u64>([
  0x6a09e667f3bcc908, 0xbb67ae8584caa73b, 0x3c6ef372fe94f82b, 0xa54ff53a5f1d36f1,
  0x510e527fade682d1, 0x9b05688c2b3e6c1f, 0x1f83d9abfb41bd6b, 0x5be0cd19137e2179,
]);

/** The order in which each round reads the words of a block: a digit for each, the highest first. */
const ORDERS = memory.data<u64>([
  0x0123456789abcdef, 0xea489fd61c02b753, 0xb8c052fdae367194, 0x7931dcbe265a40f8,
  0x905724afe1bc683d, 0x2c6a0b834d75fe19, 0xc51fed4a0763928b, 0xdb7ec13950f4862a,
  0x6fe9b308c2d714a5, 0xa2847615fb9e3cd0, 0x0123456789abcdef, 0xea489fd61c02b753,
]);

let length: u64 = 0;

export function begin(): void {
  memory.copy(STATE, INITIAL, STATE_WORDS * 8);
  store<u64>(STATE, load<u64>(STATE) ^ PARAMETERS);
  length = 0;
}

/** Every piece but the last fills the window. */
export function absorb(size: usize, isLast: bool): void {
  let block = WINDOW;
  for (; size > BLOCK_BYTES; size -= BLOCK_BYTES, block += BLOCK_BYTES) {
    compress(block, BLOCK_BYTES, false);
  }
  memory.fill(block + size, 0, BLOCK_BYTES - size);
  compress(block, size, isLast);
}

/** @inline */
function word(words: usize, index: usize): u64 {
  return load<u64>(words + index * 8);
}

/** @inline */
function input(block: usize, order: u64, position: u64): u64 {
  return word(block, usize(order >> (60 - 4 * position)) & 15);
}

/** @inline */
function fold(index: usize, value: u64): void {
  store<u64>(STATE + index * 8, word(STATE, index) ^ value);
}

/** The work is a matrix of the rows `a` to `d`. A round mixes its columns, and then its diagonals. */
// oxfmt-ignore
function compress(block: usize, size: usize, isLast: bool): void {
  length += u64(size);
  let a0 = word(STATE, 0), a1 = word(STATE, 1), a2 = word(STATE, 2), a3 = word(STATE, 3);
  let b0 = word(STATE, 4), b1 = word(STATE, 5), b2 = word(STATE, 6), b3 = word(STATE, 7);
  let c0 = word(INITIAL, 0), c1 = word(INITIAL, 1), c2 = word(INITIAL, 2), c3 = word(INITIAL, 3);
  let d0 = word(INITIAL, 4) ^ length, d1 = word(INITIAL, 5), d2 = word(INITIAL, 6), d3 = word(INITIAL, 7);
  if (isLast) d2 = ~d2;

  for (let round: usize = 0; round < ROUNDS; round++) {
    const order = word(ORDERS, round);
    a0 += b0 + input(block, order, 0);  d0 = rotr(d0 ^ a0, 32); c0 += d0; b0 = rotr(b0 ^ c0, 24);
    a0 += b0 + input(block, order, 1);  d0 = rotr(d0 ^ a0, 16); c0 += d0; b0 = rotr(b0 ^ c0, 63);
    a1 += b1 + input(block, order, 2);  d1 = rotr(d1 ^ a1, 32); c1 += d1; b1 = rotr(b1 ^ c1, 24);
    a1 += b1 + input(block, order, 3);  d1 = rotr(d1 ^ a1, 16); c1 += d1; b1 = rotr(b1 ^ c1, 63);
    a2 += b2 + input(block, order, 4);  d2 = rotr(d2 ^ a2, 32); c2 += d2; b2 = rotr(b2 ^ c2, 24);
    a2 += b2 + input(block, order, 5);  d2 = rotr(d2 ^ a2, 16); c2 += d2; b2 = rotr(b2 ^ c2, 63);
    a3 += b3 + input(block, order, 6);  d3 = rotr(d3 ^ a3, 32); c3 += d3; b3 = rotr(b3 ^ c3, 24);
    a3 += b3 + input(block, order, 7);  d3 = rotr(d3 ^ a3, 16); c3 += d3; b3 = rotr(b3 ^ c3, 63);

    a0 += b1 + input(block, order, 8);  d3 = rotr(d3 ^ a0, 32); c2 += d3; b1 = rotr(b1 ^ c2, 24);
    a0 += b1 + input(block, order, 9);  d3 = rotr(d3 ^ a0, 16); c2 += d3; b1 = rotr(b1 ^ c2, 63);
    a1 += b2 + input(block, order, 10); d0 = rotr(d0 ^ a1, 32); c3 += d0; b2 = rotr(b2 ^ c3, 24);
    a1 += b2 + input(block, order, 11); d0 = rotr(d0 ^ a1, 16); c3 += d0; b2 = rotr(b2 ^ c3, 63);
    a2 += b3 + input(block, order, 12); d1 = rotr(d1 ^ a2, 32); c0 += d1; b3 = rotr(b3 ^ c0, 24);
    a2 += b3 + input(block, order, 13); d1 = rotr(d1 ^ a2, 16); c0 += d1; b3 = rotr(b3 ^ c0, 63);
    a3 += b0 + input(block, order, 14); d2 = rotr(d2 ^ a3, 32); c1 += d2; b0 = rotr(b0 ^ c1, 24);
    a3 += b0 + input(block, order, 15); d2 = rotr(d2 ^ a3, 16); c1 += d2; b0 = rotr(b0 ^ c1, 63);
  }

  fold(0, a0 ^ c0); fold(1, a1 ^ c1); fold(2, a2 ^ c2); fold(3, a3 ^ c3);
  fold(4, b0 ^ d0); fold(5, b1 ^ d1); fold(6, b2 ^ d2); fold(7, b3 ^ d3);
}
