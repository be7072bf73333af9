// A chunk is loaded under a label: `@path` for a file, `=name` for a name to be shown as it is, and
// anything else for source, of which the start is shown.

import { joinBytes, type Bytes } from "../bytes.ts";

const MAX_NAME_LENGTH = 255;
const ELLIPSIS = "...";
const MAX_QUOTED_LENGTH = MAX_NAME_LENGTH - `[string "${ELLIPSIS}"]`.length;
const [AT, EQUALS, LINE_FEED, CARRIAGE_RETURN] = joinBytes("@=\n\r");

/** The name that messages and tracebacks give the chunk. */
export function chunkNameOf(label: Bytes): Uint8Array {
  let bytes = joinBytes(label);
  if (bytes.includes(0)) bytes = bytes.subarray(0, bytes.indexOf(0));

  const name = bytes.subarray(1);
  if (bytes[0] === EQUALS) return name.subarray(0, MAX_NAME_LENGTH);
  if (bytes[0] === AT) {
    // The end of a path says the most.
    if (name.length <= MAX_NAME_LENGTH) return name;
    return joinBytes(ELLIPSIS, name.subarray(ELLIPSIS.length - MAX_NAME_LENGTH));
  }

  const start = bytes.subarray(0, MAX_QUOTED_LENGTH);
  const lineEnd = start.findIndex((byte) => byte === LINE_FEED || byte === CARRIAGE_RETURN);
  const shown = lineEnd < 0 ? start : start.subarray(0, lineEnd);
  return joinBytes('[string "', shown, shown.length < bytes.length ? ELLIPSIS : "", '"]');
}
