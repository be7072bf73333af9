// What reading and writing JSON have in common.

import { Char, readByte } from "../../heap/characters";
import { blockAt, BLOCK_SIZE, lanesFrom } from "../string/byte-search";
import { decodeSequence, encodedLength, INVALID } from "../utf8";

/** Arrays and objects inside one another. Each holds on to the host's stack. */
export const MAX_JSON_DEPTH = 256;

/** The bytes that have a short escape, and at the same place the letter of each. */
export const ESCAPED_BYTES = '"\\\n\r\t\b\f/';
export const ESCAPE_LETTERS = '"\\nrtbf/';
/** Of a `\u` escape. */
export const HEX_DIGIT_COUNT = 4;

export const FIRST_NON_ASCII = 0x80;

/** Where the byte is among `bytes`, or -1. */
export function indexOfByte(bytes: string, byte: i32): i32 {
  let index = bytes.length - 1;
  while (index >= 0 && bytes.charCodeAt(index) != byte) index--;
  return index;
}

/**
 * Skips what a JSON string may hold as it is. It stops at a quote, a backslash, a control character, a byte
 * that is not UTF-8, or `end`, which is that of a string.
 * @inline
 */
export function skipPlainText(at: usize, end: usize): usize {
  while (at < end) {
    const block = blockAt(at, end);
    const bytes = v128.load(block);
    // As signed numbers, the bytes beyond ASCII are below a space too.
    const unusual = v128.or(
      i8x16.lt_s(bytes, i8x16.splat(i8(Char.Space))),
      v128.or(
        i8x16.eq(bytes, i8x16.splat(i8(Char.Quote))),
        i8x16.eq(bytes, i8x16.splat(i8(Char.Backslash))),
      ),
    );
    const lanes = lanesFrom(unusual, block, at);
    if (lanes == 0) {
      at = block + BLOCK_SIZE;
      continue;
    }
    const stop = at + usize(ctz(lanes));
    at = readByte(stop) < FIRST_NON_ASCII ? stop : skipSequences(stop);
    if (at == stop) break;
  }
  return at;
}

function skipSequences(at: usize): usize {
  while (readByte(at) >= FIRST_NON_ASCII) {
    const code = decodeSequence(at);
    if (code == INVALID) break;
    at += usize(encodedLength(code));
  }
  return at;
}
