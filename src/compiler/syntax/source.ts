import { type ByteString, toByteString } from "../byte-string.ts";
import { CompileError, type CompilePhase, type SourcePosition } from "../error.ts";
import { MAX_SOURCE_BYTES } from "../limits.ts";

const PIECES_PER_REPORT = 256;

/** A program's text. Everything else holds offsets into it, and asks here for lines. */
export class Source {
  readonly text: ByteString;
  private readonly lineStarts = [0];
  /** Lookups come in runs on one line. */
  private lastLine = 1;
  private readonly onProgress: (() => void) | undefined;
  private piecesDone = 0;

  constructor(source: Uint8Array | string, onProgress?: () => void) {
    this.onProgress = onProgress;
    // A string is never longer than its encoding, so one that is far too long is not encoded.
    const text = source.length > MAX_SOURCE_BYTES ? undefined : toByteString(source);
    if (text === undefined || text.length > MAX_SOURCE_BYTES) {
      throw this.error("parse", 0, `Exceeded source size limit of ${MAX_SOURCE_BYTES} bytes`);
    }
    // Upstream's lexer takes a NUL for the end, wherever it is.
    const nul = text.indexOf("\0");
    this.text = nul < 0 ? text : text.slice(0, nul);
    for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1)) {
      this.lineStarts.push(end + 1);
    }
  }

  /** For each small piece of work on the program. */
  noteProgress(): void {
    if (++this.piecesDone % PIECES_PER_REPORT === 0) this.onProgress?.();
  }

  lineAt(offset: number): number {
    const starts = this.lineStarts;
    const last = this.lastLine;
    if (last < starts.length && offset >= starts[last - 1]! && offset < starts[last]!) return last;

    let low = 1;
    let high = starts.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (offset < starts[middle]!) high = middle;
      else low = middle + 1;
    }
    return (this.lastLine = low);
  }

  positionAt(offset: number): SourcePosition {
    const line = this.lineAt(offset);
    return { line, column: offset - this.lineStarts[line - 1]! + 1 };
  }

  /** Without its end. */
  lineText(line: number): ByteString {
    const { text, lineStarts } = this;
    const end = (lineStarts[line] ?? text.length + 1) - 1;
    return text.slice(lineStarts[line - 1] ?? end, text[end - 1] === "\r" ? end - 1 : end);
  }

  error(
    phase: CompilePhase,
    offset: number,
    message: ByteString,
    isIncomplete = false,
  ): CompileError {
    return new CompileError(phase, message, this.positionAt(offset), isIncomplete);
  }
}
