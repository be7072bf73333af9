import { type ByteString, toBytes } from "../byte-string.ts";

/** The strings of a whole chunk, each stored once. */
export class StringTable {
  readonly strings: Uint8Array[] = [];
  private readonly indices = new Map<ByteString, number>();

  intern(text: ByteString): number {
    let index = this.indices.get(text);
    if (index === undefined) {
      index = this.strings.push(toBytes(text)) - 1;
      this.indices.set(text, index);
    }
    return index;
  }
}
