// Builds strings in one scratch buffer: `const start = beginText()`, some appends, then
// `finishText(start)`. Builders nest like a stack, so a callback may build text of its own. The
// buffer moves when it grows: keep offsets, not addresses, across an append or a call.

import { copyBytes } from "./bytes";
import { raiseOutOfMemory } from "./errors";
import { MAX_STRING_LENGTH } from "../abi/limits";
import { formatNumber, MAX_NUMBER_LENGTH } from "./numbers/number-text";
import { ScratchStack } from "./gc/pages";
import { loadShortText, SHORT_TEXT } from "./short-text";
import { vm } from "./state";
import { intern, LuauString } from "./objects/string";

export const text = changetype<ScratchStack>(memory.data(offsetof<ScratchStack>(), 16));

/** @inline */
export function beginText(): usize {
  return text.length;
}

export function finishText(start: usize): LuauString {
  const length = text.length - start;
  text.length = start;
  return intern(text.data + start, i32(length));
}

/**
 * Returns where up to `size` bytes may be written; `text.length += n` then keeps n of them.
 * @inline
 */
export function reserveText(size: usize): usize {
  if (size > text.capacity - text.length) growText(size);
  return text.data + text.length;
}

function growText(size: usize): void {
  const limit = min(usize(MAX_STRING_LENGTH), min(vm.memoryLimit, vm.allocationLimit));
  if (u64(text.length) + size > limit) raiseOutOfMemory();
  text.reserve(size);
}

/** @inline */
export function appendByte(byte: i32): void {
  store<u8>(reserveText(1), byte);
  text.length++;
}

/** `bytes` must not point into the text buffer. */
export function appendBytes(bytes: usize, length: i32): void {
  appendBytesInline(bytes, length);
}

/** @inline */
export function appendBytesInline(bytes: usize, length: i32): void {
  if (length < SHORT_TEXT) v128.store(reserveText(SHORT_TEXT), loadShortText(bytes, length));
  else copyBytes(reserveText(usize(length)), bytes, usize(length));
  text.length += usize(length);
}

/** @inline */
export function appendString(value: LuauString): void {
  appendBytes(value.bytes, value.length);
}

/** Appends an ASCII literal of the core's own source. */
export function appendLiteral(source: string): void {
  for (let index = 0; index < source.length; index++) appendByte(source.charCodeAt(index));
}

export function appendNumber(value: f64): void {
  const length = formatNumber(reserveText(MAX_NUMBER_LENGTH), value);
  text.length += usize(length);
}

/** Appends `template` with each `%s` replaced by the next of the strings. */
export function appendFormatted(
  template: string,
  first: LuauString | null = null,
  second: LuauString | null = null,
  third: LuauString | null = null,
): void {
  for (let index = 0; index < template.length; index++) {
    const character = template.charCodeAt(index);
    if (first && character == 0x25 && template.charCodeAt(index + 1) == 0x73) {
      appendString(first);
      first = second;
      second = third;
      third = null;
      index++;
    } else {
      appendByte(character);
    }
  }
}

/** The Luau string for an ASCII literal of the core's own source. */
export function literal(source: string): LuauString {
  const start = beginText();
  appendLiteral(source);
  return finishText(start);
}

export function numberToString(value: f64): LuauString {
  const start = beginText();
  appendNumber(value);
  return finishText(start);
}
