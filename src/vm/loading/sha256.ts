// SHA-256, as in FIPS 180-4. Browsers offer it only asynchronously, and only to secure pages.

const BLOCK_BYTES = 64;
const BLOCK_WORDS = 16;
const STATE_WORDS = 8;
const ROUNDS = 64;
/** A message ends with this byte, then zeros, then its length in bits. */
const END_MARK = 0x80;
const LENGTH_BYTES = 8;

/** In hexadecimal. */
export function sha256(message: Uint8Array): string {
  const primes = firstPrimes(ROUNDS);
  const constants = Int32Array.from(primes, (prime) => fractionBits(Math.cbrt(prime)));
  const state = Int32Array.from(primes.slice(0, STATE_WORDS), (prime) =>
    fractionBits(Math.sqrt(prime)),
  );
  const padded = pad(message);
  const schedule = new Int32Array(ROUNDS);
  for (let block = 0; block < padded.byteLength; block += BLOCK_BYTES) {
    fillSchedule(schedule, padded, block);
    compress(state, schedule, constants);
  }
  return Array.from(state, (word) => (word >>> 0).toString(16).padStart(8, "0")).join("");
}

function firstPrimes(count: number): number[] {
  const primes: number[] = [];
  for (let candidate = 2; primes.length < count; candidate++)
    if (primes.every((prime) => candidate % prime !== 0)) primes.push(candidate);
  return primes;
}

/** The first 32. Engines may differ in the last bit of a root, which is 18 places further on. */
function fractionBits(root: number): number {
  return Math.floor((root % 1) * 2 ** 32);
}

function pad(message: Uint8Array): DataView {
  const length = Math.ceil((message.length + 1 + LENGTH_BYTES) / BLOCK_BYTES) * BLOCK_BYTES;
  const bytes = new Uint8Array(length);
  bytes.set(message);
  bytes[message.length] = END_MARK;
  const view = new DataView(bytes.buffer);
  view.setBigUint64(length - LENGTH_BYTES, BigInt(message.length * 8));
  return view;
}

function rotate(word: number, bits: number): number {
  return (word >>> bits) | (word << (32 - bits));
}

function fillSchedule(schedule: Int32Array, padded: DataView, block: number): void {
  for (let round = 0; round < BLOCK_WORDS; round++)
    schedule[round] = padded.getInt32(block + round * Int32Array.BYTES_PER_ELEMENT);
  for (let round = BLOCK_WORDS; round < ROUNDS; round++) {
    const early = schedule[round - 15]!;
    const late = schedule[round - 2]!;
    schedule[round] =
      schedule[round - 16]! +
      (rotate(early, 7) ^ rotate(early, 18) ^ (early >>> 3)) +
      schedule[round - 7]! +
      (rotate(late, 17) ^ rotate(late, 19) ^ (late >>> 10));
  }
}

/** The working variables have the standard's names. */
function compress(state: Int32Array, schedule: Int32Array, constants: Int32Array): void {
  let [a = 0, b = 0, c = 0, d = 0, e = 0, f = 0, g = 0, h = 0] = state;
  for (let round = 0; round < ROUNDS; round++) {
    const choice = (e & f) ^ (~e & g);
    const majority = (a & b) ^ (a & c) ^ (b & c);
    const mixed = rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25);
    const sum = (h + mixed + choice + constants[round]! + schedule[round]!) | 0;
    h = g;
    g = f;
    f = e;
    e = (d + sum) | 0;
    d = c;
    c = b;
    b = a;
    a = (sum + (rotate(b, 2) ^ rotate(b, 13) ^ rotate(b, 22)) + majority) | 0;
  }
  [a, b, c, d, e, f, g, h].forEach((word, index) => (state[index]! += word));
}
