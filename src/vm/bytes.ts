import { concatenate } from "../jit/stored/parts.ts";

/** Text, or the bytes of a Luau string, which need not be UTF-8. */
export type Bytes = Uint8Array | string;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export function joinBytes(...pieces: readonly Bytes[]): Uint8Array {
  return concatenate(
    pieces.map((piece) => (typeof piece === "string" ? encoder.encode(piece) : piece)),
  );
}

export function textOf(bytes: Bytes): string {
  return typeof bytes === "string" ? bytes : decoder.decode(bytes);
}

export function haveSameItems<Item>(one: ArrayLike<Item>, other: ArrayLike<Item>): boolean {
  if (one.length !== other.length) return false;
  for (let index = 0; index < one.length; index++) if (one[index] !== other[index]) return false;
  return true;
}
