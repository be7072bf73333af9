import { type ByteString, toByteString } from "../../byte-string.ts";
import type { SourcePosition } from "../../error.ts";
import { sourceBytesOf } from "../../host/front-end.ts";

/** A program's text. The tree holds offsets into it, and findings ask here for lines. */
export class Source {
  readonly text: ByteString;
  readonly #lineStarts = [0];

  constructor(source: Uint8Array) {
    const text = toByteString(sourceBytesOf(source));
    // The lexer takes a NUL for the end, wherever it is.
    const nul = text.indexOf("\0");
    this.text = nul < 0 ? text : text.slice(0, nul);
    for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1)) {
      this.#lineStarts.push(end + 1);
    }
  }

  positionAt(offset: number): SourcePosition {
    const starts = this.#lineStarts;
    let line = 1;
    for (let high = starts.length; line < high;) {
      const middle = (line + high) >>> 1;
      if (offset < starts[middle]!) high = middle;
      else line = middle + 1;
    }
    return { line, column: offset - starts[line - 1]! + 1 };
  }

  /** Without its end. */
  lineText(line: number): ByteString {
    const { text } = this;
    const end = (this.#lineStarts[line] ?? text.length + 1) - 1;
    return text.slice(this.#lineStarts[line - 1] ?? end, text[end - 1] === "\r" ? end - 1 : end);
  }
}
