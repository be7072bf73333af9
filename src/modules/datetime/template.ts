// Fills in a format. It works on bytes, so whatever is no token comes out as it went in.

/** One of the two languages of formats. */
export interface Dialect {
  /** The token that starts at `start`, or undefined if that byte stands for itself. */
  tokenAt(format: Uint8Array, start: number): string | undefined;
  /** What that token stands for. */
  textOf(token: string, format: Uint8Array, start: number): string;
}

/** Hears how many more bytes of the format are done, and how long the result is so far. It may throw. */
export type Progress = (consumed: number, length: number) => void;

const BYTES_PER_REPORT = 1024;
const FIRST_CAPACITY = 64;
const FIRST_NON_ASCII = 0x80;
const MAX_BYTES_PER_UNIT = 3;

export function fillIn(format: Uint8Array, dialect: Dialect, onProgress: Progress): Uint8Array {
  const output = new Output();
  for (let at = 0; at < format.length;) {
    const start = at;
    const end = Math.min(start + BYTES_PER_REPORT, format.length);
    while (at < end) {
      const token = dialect.tokenAt(format, at);
      if (token === undefined) output.appendByte(format[at]!);
      else output.appendText(dialect.textOf(token, format, at));
      at += token?.length ?? 1;
    }
    onProgress(at - start, output.length);
  }
  return output.bytes.subarray(0, output.length);
}

class Output {
  bytes = new Uint8Array(FIRST_CAPACITY);
  length = 0;

  appendByte(byte: number): void {
    this.#reserve(1);
    this.bytes[this.length++] = byte;
  }

  appendText(text: string): void {
    for (let index = 0; index < text.length; index++) {
      const unit = text.charCodeAt(index);
      if (unit >= FIRST_NON_ASCII) return this.#encode(text.slice(index));
      this.appendByte(unit);
    }
  }

  #encode(text: string): void {
    this.#reserve(MAX_BYTES_PER_UNIT * text.length);
    this.length += new TextEncoder().encodeInto(text, this.bytes.subarray(this.length)).written;
  }

  #reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = new Uint8Array(2 * this.bytes.length + count);
    larger.set(this.bytes);
    this.bytes = larger;
  }
}

export function zeroPadded(value: number, width: number): string {
  return String(value).padStart(width, "0");
}
