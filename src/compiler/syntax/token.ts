import type { ByteString } from "../byte-string.ts";
import { describeNonAscii } from "./lookalikes.ts";

/** `continue`, `const`, `export`, `type` and `typeof` are not here: they are usable as names. */
// prettier-ignore
export const KEYWORDS = [
  "and", "break", "do", "else", "elseif", "end", "false", "for", "function", "if", "in", "local",
  "nil", "not", "or", "repeat", "return", "then", "true", "until", "while",
] as const;

/** Longest first, which is the order they are tried in. */
// prettier-ignore
export const SYMBOLS = [
  "...", "..=", "//=",
  "==", "~=", "<=", ">=", "+=", "-=", "*=", "/=", "%=", "^=", "..", "//", "::", "->", "@[",
  "+", "-", "*", "/", "%", "^", "#", "=", "<", ">", "(", ")", "{", "}", "[", "]",
  ";", ":", ",", ".", "?", "&", "|", "!",
] as const;

export type TokenKind =
  | (typeof KEYWORDS)[number]
  | (typeof SYMBOLS)[number]
  | "name"
  | "number"
  | "attribute"
  | "quotedString"
  | "longString"
  /** A string in backticks that has no expressions. */
  | "backtickString"
  /** The text before the first expression of a string in backticks, between two, and after all. */
  | "interpolationStart"
  | "interpolationMiddle"
  | "interpolationEnd"
  | "eof"
  // The lexer never fails. What is wrong becomes a token, and the parser words the error.
  | "malformedString"
  | "unfinishedLongString"
  | "unfinishedComment"
  | "doubleBrace"
  | "nonAscii"
  | "stray";

export interface Token {
  readonly kind: TokenKind;
  readonly start: number;
  readonly end: number;
  /** As written, less a string's delimiters and an attribute's `@`. */
  readonly text: ByteString;
}

/** How an error message names the token. */
export function describeToken({ kind, text }: Token): ByteString {
  switch (kind) {
    case "eof":
      return "<eof>";
    case "quotedString":
    case "longString":
      return `"${text}"`;
    case "backtickString":
      return `\`${text}\``;
    case "interpolationStart":
      return `\`${text}{`;
    case "interpolationMiddle":
      return `}${text}{`;
    case "interpolationEnd":
      return `}${text}\``;
    case "malformedString":
    case "unfinishedLongString":
      return "malformed string";
    case "unfinishedComment":
      return "unfinished comment";
    case "doubleBrace":
      return "'{{', which is invalid (did you mean '\\{'?)";
    case "nonAscii":
      return describeNonAscii(text);
    default:
      return `'${text}'`;
  }
}

/** Whether more input would have made this a different token. */
export function isCutShort({ kind }: Token): boolean {
  return kind === "eof" || kind === "unfinishedLongString" || kind === "unfinishedComment";
}
