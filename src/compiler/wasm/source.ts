// The program's text. Everything else holds offsets into it, and asks here for lines.

import { raise, reportProgress } from "./host";
import { allocate } from "./support/arena";
import { List, listOf } from "./support/list";

const PIECES_PER_REPORT = 256;
export const LINE_FEED = 0x0a;

/** A NUL follows the text. Upstream's lexer takes one for the end, wherever it is. */
export let source: usize = 0;
export let sourceLength = 0;
let lineStarts!: List<i32>;
/** Lookups come in runs on one line. */
let lastLine = 1;
let piecesDone = 0;

export function reserveSource(length: i32): usize {
  source = allocate(length + 1);
  store<u8>(source + length, 0);
  piecesDone = 0;
  return source;
}

export function findLines(): void {
  const starts = listOf<i32>(0);
  const breaks = i8x16.splat(i8(LINE_FEED));
  const zeros = i8x16.splat(0);
  for (let block = 0; ; block += sizeof<v128>()) {
    const bytes = v128.load(source + block);
    let found = i8x16.bitmask(v128.or(i8x16.eq(bytes, breaks), i8x16.eq(bytes, zeros)));
    for (; found != 0; found &= found - 1) {
      const offset = block + ctz(found);
      starts.push(offset + 1);
      if (byteAt(offset) != 0) continue;
      // The last entry starts no line, but ends the one before it.
      lineStarts = starts;
      lastLine = 1;
      sourceLength = offset;
      return;
    }
  }
}

/** @inline */
export function byteAt(offset: i32): i32 {
  return load<u8>(source + offset);
}

/** For each small piece of work on the program. */
export function noteProgress(): void {
  if ((++piecesDone & (PIECES_PER_REPORT - 1)) == 0) reportProgress();
}

export function lineAt(offset: i32): i32 {
  const starts = lineStarts;
  let low = 1;
  let high = starts.length - 1;
  if (offset >= starts.at(lastLine - 1)) {
    if (offset < starts.at(lastLine)) return lastLine;
    if (lastLine < high && offset < starts.at(lastLine + 1)) return ++lastLine;
  }
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (offset < starts.at(middle)) high = middle;
    else low = middle + 1;
  }
  return (lastLine = low);
}

export function columnAt(offset: i32): i32 {
  return offset - lineStarts.at(lineAt(offset) - 1) + 1;
}

/** Does not return. */
export function syntaxError(message: string, offset: i32, isIncomplete: bool = false): void {
  raise(true, message, lineAt(offset), columnAt(offset), isIncomplete);
}

/** Does not return. */
export function compileError(message: string, offset: i32): void {
  raise(false, message, lineAt(offset), columnAt(offset), false);
}
