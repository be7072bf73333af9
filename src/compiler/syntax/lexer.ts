import type { ByteString } from "../byte-string.ts";
import { KEYWORDS, SYMBOLS, type Token, type TokenKind } from "./token.ts";

const KEYWORD_KINDS = new Map<string, TokenKind>(KEYWORDS.map((word) => [word, word]));

const SYMBOLS_BY_FIRST_BYTE: TokenKind[][] = [];
for (const symbol of SYMBOLS) (SYMBOLS_BY_FIRST_BYTE[symbol.charCodeAt(0)] ??= []).push(symbol);

const NUMBER = /[\d._]+(?:e[+-]?)?\w*/iy;
const REST_OF_LINE = /[^\r\n]*/y;
const LONGEST_UTF8_SEQUENCE = 4;

// Reading past the end of a string gives NaN, which is in none of these classes.
const isSpace = (byte: number): boolean => byte === 0x20 || (byte >= 0x09 && byte <= 0x0d);
const isDigit = (byte: number): boolean => byte >= 0x30 && byte <= 0x39;
const isNameStart = (byte: number): boolean =>
  (byte >= 0x61 && byte <= 0x7a) || (byte >= 0x41 && byte <= 0x5a) || byte === 0x5f;

/** Cuts source into tokens, on demand. Escapes and digits are given meaning in `literals.ts`. */
export class Lexer {
  /** What follows `--!` in the comments before the first token. */
  readonly directives: ByteString[] = [];
  /** For each open `{`, whether it began an expression inside a string in backticks. */
  private readonly braces: boolean[] = [];
  private readonly text: ByteString;
  private offset = 0;
  private isInHeader = true;

  constructor(text: ByteString) {
    this.text = text;
  }

  get isInInterpolation(): boolean {
    return this.braces.includes(true);
  }

  next(): Token {
    const unfinishedComment = this.skipSpaceAndComments();
    this.isInHeader = false;
    if (unfinishedComment) return unfinishedComment;

    const { text, offset: start } = this;
    if (start >= text.length) return this.token("eof", start, start, "");
    const byte = text.charCodeAt(start);
    if (isNameStart(byte)) {
      const end = this.endOfName(start);
      const name = text.slice(start, end);
      return this.token(KEYWORD_KINDS.get(name) ?? "name", start, end, name);
    }
    if (isDigit(byte)) return this.number(start);

    switch (text[start]) {
      case '"':
      case "'":
        return this.quotedString(start);
      case "`":
        return this.textInBackticks(start, "interpolationStart", "backtickString");
      case "{":
        this.braces.push(false);
        break;
      case "}":
        if (!this.braces.pop()) break;
        return this.textInBackticks(start, "interpolationMiddle", "interpolationEnd");
      case "[":
        if (text[start + 1] !== "[" && text[start + 1] !== "=") break;
        return this.longBracket(start) ?? this.token("malformedString", start, start + 2, "");
      case ".":
        if (!isDigit(text.charCodeAt(start + 1))) break;
        return this.number(start);
      case "@": {
        if (text[start + 1] === "[") break;
        const end = isNameStart(text.charCodeAt(start + 1)) ? this.endOfName(start + 1) : start + 1;
        return this.token("attribute", start, end, text.slice(start + 1, end));
      }
    }
    return this.symbol(start, byte);
  }

  private token(kind: TokenKind, start: number, end: number, text: ByteString): Token {
    this.offset = end;
    return { kind, start, end, text };
  }

  /** Returns a token only for a comment that never ends. */
  private skipSpaceAndComments(): Token | undefined {
    const { text } = this;
    for (;;) {
      const start = (this.offset = this.endOfSpace(this.offset));
      if (text[start] !== "-" || text[start + 1] !== "-") return undefined;

      const body = start + 2;
      const block = text[body] === "[" ? this.longBracket(body) : undefined;
      if (block?.kind === "unfinishedLongString") {
        return this.token("unfinishedComment", start, block.end, "");
      }
      if (block) continue;

      this.offset = this.endOfMatch(REST_OF_LINE, body);
      if (this.isInHeader && text[body] === "!") {
        this.directives.push(text.slice(body + 1, this.offset).trimEnd());
      }
    }
  }

  private symbol(start: number, byte: number): Token {
    const { text } = this;
    for (const symbol of SYMBOLS_BY_FIRST_BYTE[byte] ?? []) {
      if (symbol.length === 1 || text.startsWith(symbol, start)) {
        return this.token(symbol, start, start + symbol.length, symbol);
      }
    }
    return byte < 0x80
      ? this.token("stray", start, start + 1, text[start]!)
      : this.token("nonAscii", start, start + 1, text.slice(start, start + LONGEST_UTF8_SEQUENCE));
  }

  private number(start: number): Token {
    const end = this.endOfMatch(NUMBER, start);
    return this.token("number", start, end, this.text.slice(start, end));
  }

  /** Reads `[==[ ... ]==]`; undefined if the `[` at `start` does not open one. */
  private longBracket(start: number): Token | undefined {
    const { text } = this;
    let second = start + 1;
    while (text[second] === "=") second++;
    if (text[second] !== "[") return undefined;

    const closer = `]${text.slice(start + 1, second)}]`;
    const close = text.indexOf(closer, second + 1);
    if (close < 0) return this.token("unfinishedLongString", start, text.length, "");
    return this.token("longString", start, close + closer.length, text.slice(second + 1, close));
  }

  private quotedString(start: number): Token {
    const { text } = this;
    const quote = text[start]!;
    const stop = this.endOfText(start + 1, quote, quote);
    if (text[stop] !== quote) return this.token("malformedString", start, stop, "");
    return this.token("quotedString", start, stop + 1, text.slice(start + 1, stop));
  }

  private textInBackticks(start: number, ifBrace: TokenKind, ifBacktick: TokenKind): Token {
    const { text } = this;
    const stop = this.endOfText(start + 1, "`", "{");
    const contents = text.slice(start + 1, stop);
    if (text[stop] === "`") return this.token(ifBacktick, start, stop + 1, contents);
    if (text[stop] !== "{") return this.token("malformedString", start, stop, "");
    this.braces.push(true);
    if (text[stop + 1] === "{") return this.token("doubleBrace", start, stop + 2, contents);
    return this.token(ifBrace, start, stop + 1, contents);
  }

  /** Finds the first unescaped delimiter or line break, or else the end of the source. */
  private endOfText(offset: number, delimiter: string, otherDelimiter: string): number {
    const { text } = this;
    while (offset < text.length) {
      const character = text[offset];
      if (character === delimiter || character === otherDelimiter) return offset;
      if (character === "\n" || character === "\r") return offset;
      offset = character === "\\" ? this.endOfEscape(offset + 1) : offset + 1;
    }
    return text.length;
  }

  /** Steps over as much of an escape as could be mistaken for the end of the text. */
  private endOfEscape(offset: number): number {
    const { text } = this;
    if (text[offset] === "z") return this.endOfSpace(offset + 1);
    const isPair = text.startsWith("\r\n", offset) || text.startsWith("u{", offset);
    return offset + (isPair ? 2 : 1);
  }

  private endOfSpace(offset: number): number {
    while (isSpace(this.text.charCodeAt(offset))) offset++;
    return offset;
  }

  private endOfName(offset: number): number {
    for (; ; offset++) {
      const byte = this.text.charCodeAt(offset);
      if (!isNameStart(byte) && !isDigit(byte)) return offset;
    }
  }

  private endOfMatch(pattern: RegExp, offset: number): number {
    pattern.lastIndex = offset;
    pattern.test(this.text);
    return pattern.lastIndex;
  }
}
