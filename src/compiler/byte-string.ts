/**
 * A JavaScript string in which each code unit is one byte. Luau strings are bytes, and in this
 * form they can be sliced, joined, compared and used as map keys at no extra cost.
 */
export type ByteString = string;

/** Few enough arguments for any engine to take in one call. */
const BYTES_PER_CALL = 4096;

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export function toByteString(source: Uint8Array | string): ByteString {
  const bytes = typeof source === "string" ? new TextEncoder().encode(source) : source;
  let text = "";
  for (let start = 0; start < bytes.length; start += BYTES_PER_CALL) {
    const piece = bytes.subarray(start, start + BYTES_PER_CALL);
    text += Reflect.apply(String.fromCharCode, undefined, piece);
  }
  return text;
}

export function toBytes(text: ByteString): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

/** Reads the bytes as UTF-8, with U+FFFD for those that are not. */
export function toText(text: ByteString): string {
  return decoder.decode(toBytes(text));
}
