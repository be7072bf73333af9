/** Around the ends of a byte, a variable-length number's group of bits, and the ASCII range. */
const EDGE_BYTES = [0, 1, 2, 0x7e, 0x7f, 0x80, 0x81, 0xfe, 0xff];
const HUGE_VARINT = [0xff, 0xff, 0xff, 0xff, 0x0f];

/** Each gives how many bytes go at a place, and what comes instead. */
const EDITS = [
  (bytes, at, random) => [1, [bytes[at] ^ (1 << random.below(8))]],
  (bytes, at, random) => [1, [bytes[at] + random.pick([-1, 1])]],
  (bytes, at, random) => [1, [random.below(256)]],
  (bytes, at, random) => [1, [random.pick(EDGE_BYTES)]],
  (bytes, at, random) => [random.below(2), HUGE_VARINT.slice(random.below(HUGE_VARINT.length))],
  (bytes, at, random) => [random.chance(20) ? bytes.length : 1 + random.below(8), []],
  (bytes, at, random) => {
    const from = random.below(bytes.length);
    const piece = bytes.subarray(from, from + 1 + random.below(16));
    return [random.chance(70) ? piece.length : 0, piece];
  },
];

/** A copy of a file with a few edits that know nothing of its format. */
export function mutateBytes(bytes, random) {
  for (let edits = 1 + random.below(3); edits > 0 && bytes.length > 0; edits--) {
    const at = random.below(bytes.length);
    const [length, piece] = random.pick(EDITS)(bytes, at, random);
    bytes = Buffer.concat([bytes.subarray(0, at), Buffer.from(piece), bytes.subarray(at + length)]);
  }
  return bytes;
}
