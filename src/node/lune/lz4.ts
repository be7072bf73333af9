// LZ4 frames, as https://github.com/lz4/lz4/tree/dev/doc specifies them. Lune puts the size of the contents
// before the frame, and gives each block a checksum.

const MAGIC = 0x184d2204;
const WORD = 4;
const MAX_BLOCK_SIZE = 1 << 16;
/** The descriptor's second byte, for that size. */
const BLOCK_SIZE_CODE = 0x40;
/** In a block's size, for one that is not compressed. */
const STORED = 0x80000000;

enum Flag {
  Dictionary = 0x01,
  ContentChecksum = 0x04,
  ContentSize = 0x08,
  BlockChecksums = 0x10,
  IndependentBlocks = 0x20,
  Version = 0x40,
}

const MIN_MATCH = 4;
/** A length of this in a token goes on in the bytes that follow. */
const LONG = 15;
const FULL_BYTE = 255;
/** A block ends in this many literals, and no match begins in the other count of its last bytes. */
const LAST_LITERALS = 5;
const MATCHLESS_END = 12;
const HASH_BITS = 13;
const PRIMES = [0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f, 0x165667b1] as const;

export function compressLz4(contents: Buffer): Buffer {
  const descriptor = Buffer.of(
    Flag.Version | Flag.IndependentBlocks | Flag.ContentChecksum,
    BLOCK_SIZE_CODE,
  );
  const pieces = [
    word(contents.length),
    word(MAGIC),
    descriptor,
    Buffer.of(xxHash(descriptor) >> 8),
  ];
  for (let start = 0; start < contents.length; start += MAX_BLOCK_SIZE) {
    const block = contents.subarray(start, start + MAX_BLOCK_SIZE);
    const packed = compressBlock(block);
    if (packed.length < block.length) pieces.push(word(packed.length), packed);
    else pieces.push(word(STORED + block.length), block);
  }
  return Buffer.concat([...pieces, word(0), word(xxHash(contents))]);
}

function word(value: number): Buffer {
  const bytes = Buffer.alloc(WORD);
  bytes.writeUInt32LE(value);
  return bytes;
}

/** Takes the last place that began with the same four bytes for a match. */
function compressBlock(block: Buffer): Buffer {
  const packed = Buffer.alloc(block.length + Math.ceil(block.length / FULL_BYTE) + MATCHLESS_END);
  const lastSeen = new Uint16Array(1 << HASH_BITS);
  let [size, anchor] = [0, 0];
  function writeLength(length: number): void {
    for (let left = length - LONG; left >= 0; left -= FULL_BYTE) {
      packed[size++] = Math.min(left, FULL_BYTE);
    }
  }
  function writeLiterals(end: number, extraMatch: number): void {
    packed[size++] = (Math.min(end - anchor, LONG) << 4) | Math.min(extraMatch, LONG);
    writeLength(end - anchor);
    size += block.copy(packed, size, anchor, end);
  }

  for (let at = 0; at < block.length - MATCHLESS_END; at++) {
    const start = block.readInt32LE(at);
    const hash = Math.imul(start, PRIMES[0]) >>> (32 - HASH_BITS);
    const distance = at - lastSeen[hash]!;
    lastSeen[hash] = at;
    if (distance === 0 || block.readInt32LE(at - distance) !== start) continue;
    let end = at + MIN_MATCH;
    while (end < block.length - LAST_LITERALS && block[end] === block[end - distance]) end++;
    writeLiterals(at, end - at - MIN_MATCH);
    size = packed.writeUInt16LE(distance, size);
    writeLength(end - at - MIN_MATCH);
    at = (anchor = end) - 1;
  }
  writeLiterals(block.length, 0);
  return packed.subarray(0, size);
}

/** Also takes frames without a size before them, as the `lz4` command writes. */
export function decompressLz4(data: Buffer, maxLength: number): Buffer {
  const [input, output] = [new Input(data), new Output(maxLength)];
  if (data.length >= 2 * WORD && data.readUInt32LE(WORD) === MAGIC) input.take(WORD);
  do readFrame(input, output);
  while (!input.isOver);
  return output.from(0);
}

function readFrame(input: Input, output: Output): void {
  if (input.word() !== MAGIC) throw new Error("no LZ4 frame");
  const flags = input.byte();
  if (flags & Flag.Dictionary) throw new Error("the frame needs a dictionary");
  // The size of blocks, perhaps that of the contents, and the descriptor's checksum.
  input.take(2 + (flags & Flag.ContentSize ? 2 * WORD : 0));
  const verify = (bytes: Buffer): void => {
    if (input.word() !== xxHash(bytes)) throw new Error("wrong checksum");
  };

  const start = output.length;
  for (let size; (size = input.word()) !== 0;) {
    const block = input.take(size % STORED);
    if (flags & Flag.BlockChecksums) verify(block);
    if (size >= STORED) output.append(block);
    else readBlock(new Input(block), output);
  }
  if (flags & Flag.ContentChecksum) verify(output.from(start));
}

function readBlock(block: Input, output: Output): void {
  const lengthOf = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === LONG; more;) {
      const byte = block.byte();
      length += byte;
      more = byte === FULL_BYTE;
    }
    return length;
  };
  while (true) {
    const token = block.byte();
    output.append(block.take(lengthOf(token >> 4)));
    if (block.isOver) return;
    const distance = block.byte() | (block.byte() << 8);
    output.repeat(distance, MIN_MATCH + lengthOf(token & LONG));
  }
}

class Input {
  readonly #bytes: Buffer;
  #position = 0;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  get isOver(): boolean {
    return this.#position === this.#bytes.length;
  }

  byte(): number {
    return this.#bytes[this.#advance(1)]!;
  }

  word(): number {
    return this.#bytes.readUInt32LE(this.#advance(WORD));
  }

  take(count: number): Buffer {
    return this.#bytes.subarray(this.#advance(count), this.#position);
  }

  #advance(count: number): number {
    if (this.#position + count > this.#bytes.length) throw new Error("unexpected end of file");
    return (this.#position += count) - count;
  }
}

class Output {
  length = 0;
  readonly #maxLength: number;
  #bytes = Buffer.alloc(0);

  constructor(maxLength: number) {
    this.#maxLength = maxLength;
  }

  from(start: number): Buffer {
    return this.#bytes.subarray(start, this.length);
  }

  append(bytes: Buffer): void {
    this.#reserve(bytes.length).set(bytes, this.length);
    this.length += bytes.length;
  }

  /** The copy may overlap its source. */
  repeat(distance: number, count: number): void {
    if (distance === 0 || distance > this.length) throw new Error("a match lies outside the data");
    const [bytes, end] = [this.#reserve(count), this.length + count];
    for (let at = this.length; at < end; at++) bytes[at] = bytes[at - distance]!;
    this.length = end;
  }

  #reserve(count: number): Buffer {
    const needed = this.length + count;
    if (needed > this.#maxLength) throw new Error("the contents are too large");
    if (needed > this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], 2 * needed);
    return this.#bytes;
  }
}

/** xxHash32, with a seed of zero. */
function xxHash(bytes: Buffer): number {
  const { imul } = Math;
  const [first, second, third, fourth, fifth] = PRIMES;
  const rotate = (value: number, bits: number): number => (value << bits) | (value >>> -bits);
  const lanes = Int32Array.of(first + second, second, 0, -first);
  const striped = bytes.length - (bytes.length % lanes.byteLength);
  let at = 0;
  for (; at < striped; at += WORD) {
    const lane = (at / WORD) % lanes.length;
    lanes[lane] = imul(rotate(lanes[lane]! + imul(bytes.readInt32LE(at), second), 13), first);
  }
  const merged = [1, 7, 12, 18].reduce((sum, bits, lane) => sum + rotate(lanes[lane]!, bits), 0);
  let hash = (striped > 0 ? merged : fifth) + bytes.length;
  for (; at + WORD <= bytes.length; at += WORD) {
    hash = imul(rotate(hash + imul(bytes.readInt32LE(at), third), 17), fourth);
  }
  for (; at < bytes.length; at++) hash = imul(rotate(hash + imul(bytes[at]!, fifth), 11), first);
  hash = imul(hash ^ (hash >>> 15), second);
  hash = imul(hash ^ (hash >>> 13), third);
  return (hash ^ (hash >>> 16)) >>> 0;
}
