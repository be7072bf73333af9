// A Luau string is bytes. Those that are UTF-8 become text; each other byte becomes one of the lone
// surrogates U+DC80 to U+DCFF, which no text holds, and turns back into that byte on the way in.

import type { Address } from "../../bridge/core.ts";
import type { Heap } from "../../bridge/heap.ts";

const ESCAPE_BASE = 0xdc00;
const FIRST_NON_ASCII = 0x80;
/** A code point beyond this takes two units of a string. */
const LAST_UNIT = 0xffff;
/** With the `u` flag, half of a pair does not match. */
const ESCAPED_BYTE = /[\udc80-\udcff]/u;
/** Up to this length, a loop is faster than a call of the decoder. */
const SHORT_STRING = 32;
const UNITS_PER_PIECE = 4096;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** By length, a list for the codes of a short string. */
const codeLists: number[][] = [];

/** The string that is exactly these bytes in Luau. */
export function bytesToString(bytes: Uint8Array): string {
  return decodeRange(bytes, 0, bytes.length);
}

/** @internal */
export function decodeRange(memory: Uint8Array, start: number, length: number): string {
  if (length <= SHORT_STRING) {
    const codes = (codeLists[length] ??= []);
    let bits = 0;
    for (let index = 0; index < length; index++) bits |= codes[index] = memory[start + index]!;
    if (bits < FIRST_NON_ASCII) return String.fromCharCode(...codes);
  }
  const bytes = memory.subarray(start, start + length);
  const text = decoder.decode(bytes);
  return text.includes("\ufffd") ? decodeWithEscapes(bytes) : text;
}

/** The Luau string for this text. @internal */
export function internText(heap: Heap, text: string): Address {
  return heap.tryInternAscii(text) || heap.intern(stringToBytes(text));
}

/** The bytes that this string is in Luau. */
export function stringToBytes(text: string): Uint8Array {
  if (!ESCAPED_BYTE.test(text)) return encoder.encode(text);
  const bytes = new Uint8Array(3 * text.length);
  let length = 0;
  for (let index = 0; index < text.length; index++) {
    const point = text.codePointAt(index)!;
    const byte = point - ESCAPE_BASE;
    if (point < FIRST_NON_ASCII) bytes[length++] = point;
    else if (byte >= FIRST_NON_ASCII && byte <= 0xff) bytes[length++] = byte;
    else length += writeSequence(bytes, length, point);
    if (point > LAST_UNIT) index++;
  }
  return bytes.slice(0, length);
}

/** Gives its length. Any other lone surrogate becomes U+FFFD, as it does in text without escapes. */
function writeSequence(bytes: Uint8Array, start: number, code: number): number {
  let point = code >= 0xd800 && code <= 0xdfff ? 0xfffd : code;
  const length = point < 0x800 ? 2 : point <= LAST_UNIT ? 3 : 4;
  for (let next = length - 1; next > 0; next--, point >>= 6) {
    bytes[start + next] = FIRST_NON_ASCII | (point & 0x3f);
  }
  bytes[start] = (0xff00 >> length) | point;
  return length;
}

function decodeWithEscapes(bytes: Uint8Array): string {
  let text = "";
  const units: number[] = [];
  for (let index = 0; index < bytes.length;) {
    let count = 0;
    while (index < bytes.length && count < UNITS_PER_PIECE) {
      const lead = bytes[index]!;
      const length = sequenceLength(bytes, index);
      let point = length === 0 ? ESCAPE_BASE + lead : length === 1 ? lead : lead & (0x7f >> length);
      for (let next = 1; next < length; next++)
        point = (point << 6) | (bytes[index + next]! & 0x3f);
      index += length || 1;
      if (point > LAST_UNIT) units[count++] = 0xd7c0 + (point >> 10);
      units[count++] = point > LAST_UNIT ? ESCAPE_BASE | (point & 0x3ff) : point;
    }
    units.length = count;
    text += String.fromCharCode(...units);
  }
  return text;
}

/** Zero unless a well-formed sequence starts here: not overlong, a surrogate or past U+10FFFF. */
function sequenceLength(bytes: Uint8Array, start: number): number {
  const lead = bytes[start]!;
  if (lead < FIRST_NON_ASCII) return 1;
  const length = lead < 0xc2 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : lead < 0xf5 ? 4 : 0;
  let lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  let highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  for (let next = 1; next < length; next++) {
    const byte = bytes[start + next] ?? 0;
    if (byte < lowest || byte > highest) return 0;
    lowest = 0x80;
    highest = 0xbf;
  }
  return length;
}
