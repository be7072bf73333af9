// A chunk is loaded under a label: `@path` for a file, `=name` for a name to be shown as it is, and
// anything else for source, of which the start is shown.

import { Char } from "../../heap/characters";
import { intern, LuauString } from "../../heap/objects/string";
import { appendBytes, appendLiteral, beginText, finishText } from "../../heap/text";

const MAX_NAME_LENGTH = 255;
const ELLIPSIS = "...";
const OPENING = '[string "';
const CLOSING = '"]';

/** The name that messages and tracebacks give the chunk. A zero byte ends the label. */
export function chunkNameOf(label: LuauString): LuauString {
  const kind = label.byteAt(0);
  if (kind == Char.Equals) return intern(label.bytes + 1, lengthFrom(label, 1, MAX_NAME_LENGTH));
  const start = beginText();
  if (kind == Char.At) appendPath(label);
  else appendQuotedSource(label);
  return finishText(start);
}

function lengthFrom(label: LuauString, first: i32, limit: i32): i32 {
  let length = 0;
  while (length < limit && label.byteAt(first + length) != Char.Null) length++;
  return length;
}

/** The end of a path says the most. */
function appendPath(label: LuauString): void {
  const length = lengthFrom(label, 1, label.length);
  const shown = length > MAX_NAME_LENGTH ? MAX_NAME_LENGTH - ELLIPSIS.length : length;
  if (shown < length) appendLiteral(ELLIPSIS);
  appendBytes(label.bytes + usize(1 + length - shown), shown);
}

function appendQuotedSource(label: LuauString): void {
  const limit = MAX_NAME_LENGTH - OPENING.length - ELLIPSIS.length - CLOSING.length;
  let shown = 0;
  while (shown < limit && !endsLine(label.byteAt(shown))) shown++;
  appendLiteral(OPENING);
  appendBytes(label.bytes, shown);
  if (label.byteAt(shown) != Char.Null) appendLiteral(ELLIPSIS);
  appendLiteral(CLOSING);
}

/** @inline */
function endsLine(byte: i32): bool {
  return byte == Char.Null || byte == Char.Newline || byte == Char.Return;
}
