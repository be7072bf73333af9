import { type ByteString, toByteString, toBytes, toText } from "./byte-string.ts";

/** "parse" covers everything up to a finished tree; "compile" is code generation. */
export type CompilePhase = "parse" | "compile";

/** Both count from 1. As upstream, a column is a byte, and only a line feed ends a line. */
export interface SourcePosition {
  readonly line: number;
  readonly column: number;
}

export const FILE_START: SourcePosition = { line: 1, column: 1 };

/** The first fault in a program. `message` is upstream's, without the file and line before it. */
export class CompileError extends Error implements SourcePosition {
  override readonly name = "CompileError";
  readonly phase: CompilePhase;
  readonly line: number;
  readonly column: number;
  /** The source stopped in the middle of something: a REPL should ask for another line. */
  readonly isIncomplete: boolean;
  readonly #message: ByteString;

  constructor(
    phase: CompilePhase,
    message: ByteString,
    position: SourcePosition,
    isIncomplete = false,
  ) {
    super(toText(message));
    this.phase = phase;
    this.line = position.line;
    this.column = position.column;
    this.isIncomplete = isIncomplete;
    this.#message = message;
  }

  /** The message as a script should see it. It may quote source that is not UTF-8. */
  get messageBytes(): Uint8Array {
    return toBytes(this.#message);
  }
}

/** Characters shown on each side of the caret, so that minified source stays readable. */
const EXCERPT_RADIUS = 80;
const MAX_BYTES_PER_CHARACTER = 4;

/** Two lines: the source line behind its number, and a caret under the column. */
export function renderSourceLine(source: Uint8Array | string, position: SourcePosition): string {
  const lines = toByteString(source).split(/\r?\n/, position.line);
  return renderLine(lines[position.line - 1] ?? "", position);
}

/** The same, for a line that has been found already. */
export function renderLine(line: ByteString, position: SourcePosition): string {
  const caret = position.column - 1;
  const reach = (EXCERPT_RADIUS + 1) * MAX_BYTES_PER_CHARACTER;
  const before = printableCharacters(line.slice(Math.max(0, caret - reach), caret));
  const after = printableCharacters(line.slice(caret, caret + reach));
  if (before.length > EXCERPT_RADIUS) before.splice(0, before.length - EXCERPT_RADIUS, "…");
  if (after.length > EXCERPT_RADIUS) after.splice(EXCERPT_RADIUS, Infinity, "…");

  const number = String(position.line);
  return (
    `${number} | ${before.join("")}${after.join("")}\n` +
    `${" ".repeat(number.length)} | ${before.map(blankOfSameWidth).join("")}^`
  );
}

/** Source must not be able to move a terminal's cursor or reorder what it shows. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t]|\p{Bidi_Control}/gu, "\ufffd");
}

function printableCharacters(text: ByteString): string[] {
  return Array.from(printable(toText(text)));
}

function blankOfSameWidth(character: string): string {
  if (character === "\t") return character;
  if (/[\p{Mn}\p{Cf}]/u.test(character)) return "";
  const wide = /[\u2e80-\ua4cf\uac00-\ud7a3\uff01-\uff60\p{Emoji_Presentation}]/u;
  return wide.test(character) ? "  " : " ";
}
