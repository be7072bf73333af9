import { BytecodeError } from "./errors.ts";
import { VARINT_BITS, VARINT_CONTINUES, VARINT_MASK, WORD_BYTES } from "./format.ts";

/** Reads little-endian fields. Each method takes the field's name, for the error if it is bad. */
export class ByteReader {
  readonly bytes: Uint8Array;
  offset = 0;
  private fieldOffset = 0;
  private readonly view: DataView;

  constructor(bytes: Uint8Array) {
    // A plain view, because `slice` on Node's Buffer does not copy.
    this.bytes = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get remaining(): number {
    return this.bytes.length - this.offset;
  }

  /** Refuses the file, blaming the field read last unless told another place. */
  fail(cause: string, offset: number = this.fieldOffset): never {
    throw new BytecodeError(cause, offset);
  }

  /** Steps over a field, and returns where it starts. */
  skip(size: number, what: string): number {
    this.fieldOffset = this.offset;
    if (size > this.bytes.length - this.offset)
      this.fail(`truncated bytecode: the file ends in ${what}`);
    this.offset += size;
    return this.fieldOffset;
  }

  byte(what: string): number {
    return this.bytes[this.skip(1, what)]!;
  }

  boolean(what: string): boolean {
    const byte = this.byte(what);
    if (byte > 1) this.fail(`${what} must be 0 or 1, not ${byte}`);
    return byte === 1;
  }

  int32(what: string): number {
    return this.view.getInt32(this.skip(WORD_BYTES, what), true);
  }

  float32(what: string): number {
    return this.view.getFloat32(this.skip(Float32Array.BYTES_PER_ELEMENT, what), true);
  }

  float64(what: string): number {
    return this.view.getFloat64(this.skip(Float64Array.BYTES_PER_ELEMENT, what), true);
  }

  words(count: number, what: string): Uint32Array {
    const start = this.skip(count * WORD_BYTES, what);
    // Like wasm's memory, this takes the host to be little-endian.
    return new Uint32Array(this.bytes.slice(start, this.offset).buffer);
  }

  varint(what: string): number {
    const start = this.offset;
    const first = this.byte(what);
    if (first < VARINT_CONTINUES) return first;
    this.offset = start;
    let value = 0;
    for (let shift = 0; shift < 32; shift += VARINT_BITS) {
      const byte = this.byte(what);
      const bits = byte & VARINT_MASK;
      if ((bits << shift) >>> shift !== bits) break;
      value |= bits << shift;
      if (byte < VARINT_CONTINUES) {
        this.fieldOffset = start;
        return value >>> 0;
      }
    }
    return this.fail(`${what} does not fit in 32 bits`, start);
  }

  varint64(what: string): bigint {
    const start = this.offset;
    let value = 0n;
    for (let shift = 0; shift < 64; shift += VARINT_BITS) {
      const byte = this.byte(what);
      value |= BigInt(byte & VARINT_MASK) << BigInt(shift);
      if (byte < VARINT_CONTINUES && value === BigInt.asUintN(64, value)) return value;
    }
    return this.fail(`${what} does not fit in 64 bits`, start);
  }

  /** A count of items, refused before anything is allocated if the file cannot hold them. */
  count(what: string, leastItemBytes: number = 1): number {
    const count = this.varint(what);
    if (count * leastItemBytes > this.remaining) {
      this.fail(
        `truncated or corrupt bytecode: ${what} is ${count}, but only ${this.remaining} bytes remain`,
      );
    }
    return count;
  }

  /** A count and that many items, each of which takes at least a byte. */
  list<Item>(what: string, readItem: (earlier: readonly Item[]) => Item): Item[] {
    const items: Item[] = [];
    for (let left = this.count(what); left > 0; left--) items.push(readItem(items));
    return items;
  }

  /** Goes back to a section that was skipped, which `read` must use up exactly. */
  revisit<Result>(start: number, size: number, what: string, read: () => Result): Result {
    const resume = this.offset;
    this.offset = start;
    const result = read();
    if (this.offset !== start + size) this.fail(`${what} does not have its stated size`, start);
    this.offset = resume;
    return result;
  }
}
