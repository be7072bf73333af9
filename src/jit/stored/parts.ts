// Several strings of bytes as one, from which each is taken without a copy: their count, their lengths, and
// then the bytes.

const LENGTH_BYTES = 4;

/** Bundles that do not use it leave it out, and so load under jsdom. */
const encoder = /* @__PURE__ */ new TextEncoder();
let decoder: TextDecoder | undefined;

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function concatenate(pieces: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let end = 0;
  for (const piece of pieces) {
    whole.set(piece, end);
    end += piece.length;
  }
  return whole;
}

export function packParts(parts: readonly Uint8Array[]): Uint8Array {
  const header = new Uint8Array(LENGTH_BYTES * (1 + parts.length));
  const view = viewOf(header);
  view.setUint32(0, parts.length, true);
  parts.forEach(({ length }, index) => view.setUint32(LENGTH_BYTES * (1 + index), length, true));
  return concatenate([header, ...parts]);
}

export function unpackParts(bytes: Uint8Array): Uint8Array[] {
  const view = viewOf(bytes);
  const count = view.getUint32(0, true);
  const parts: Uint8Array[] = [];
  for (let index = 1, end = LENGTH_BYTES * (1 + count); index <= count; index++)
    parts.push(bytes.subarray(end, (end += view.getUint32(LENGTH_BYTES * index, true))));
  return parts;
}

/** Structure is kept as JSON, since the engine reads that faster than any cold JavaScript reads bytes. */
export function jsonPart(value: unknown): Uint8Array {
  return encoder.encode(JSON.stringify(value));
}

export function readJsonPart<Value>(part: Uint8Array): Value {
  return JSON.parse((decoder ??= new TextDecoder()).decode(part));
}

export function wordsPart(words: Int32Array): Uint8Array {
  return new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
}

/** A copy, with a buffer of its own. */
export function readWordsPart(part: Uint8Array): Int32Array {
  return new Int32Array(new Uint8Array(part).buffer);
}
