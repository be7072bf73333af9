import { VARINT_BITS, VARINT_CONTINUES, VARINT_MASK, WORD_BYTES } from "./format.ts";

const INITIAL_CAPACITY = 64;

/** Writes little-endian fields into a buffer that grows. */
export class ByteWriter {
  length = 0;
  private buffer = new Uint8Array(INITIAL_CAPACITY);
  private view = new DataView(this.buffer.buffer);

  byte(value: number): void {
    const offset = this.reserve(1);
    this.buffer[offset] = value;
  }

  boolean(value: boolean): void {
    this.byte(value ? 1 : 0);
  }

  bytes(values: ArrayLike<number>): void {
    const offset = this.reserve(values.length);
    this.buffer.set(values, offset);
  }

  zeros(count: number): void {
    this.reserve(count);
  }

  int32(value: number): void {
    const offset = this.reserve(WORD_BYTES);
    this.view.setInt32(offset, value, true);
  }

  float32(value: number): void {
    const offset = this.reserve(Float32Array.BYTES_PER_ELEMENT);
    this.view.setFloat32(offset, value, true);
  }

  float64(value: number): void {
    const offset = this.reserve(Float64Array.BYTES_PER_ELEMENT);
    this.view.setFloat64(offset, value, true);
  }

  varint(value: number): void {
    for (; value > VARINT_MASK; value >>>= VARINT_BITS) this.byte(value | VARINT_CONTINUES);
    this.byte(value);
  }

  varint64(value: bigint): void {
    for (; value > VARINT_MASK; value >>= BigInt(VARINT_BITS)) {
      this.byte(Number(BigInt.asUintN(VARINT_BITS, value)) | VARINT_CONTINUES);
    }
    this.byte(Number(value));
  }

  /** A count, and each item. */
  list<Item>(items: ArrayLike<Item>, writeItem: (item: Item) => void): void {
    this.varint(items.length);
    for (let index = 0; index < items.length; index++) writeItem(items[index]!);
  }

  /** Whatever `write` writes, after its size in bytes. */
  sized(write: (section: ByteWriter) => void): void {
    const section = new ByteWriter();
    write(section);
    this.varint(section.length);
    this.bytes(section.buffer.subarray(0, section.length));
  }

  finish(): Uint8Array {
    return this.buffer.slice(0, this.length);
  }

  /** May replace `buffer` and `view`, so call it before reading either. */
  private reserve(size: number): number {
    const offset = this.length;
    this.length += size;
    if (this.length > this.buffer.length) {
      const grown = new Uint8Array(this.length * 2);
      grown.set(this.buffer);
      this.buffer = grown;
      this.view = new DataView(grown.buffer);
    }
    return offset;
  }
}
