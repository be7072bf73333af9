// Cuts source into tokens, on demand. Escapes and digits are given meaning in `literals.ts`.

import { CASE_BIT, Char, isDigit, isSpace, LETTER_COUNT } from "../../../heap/characters";
import { reportDirective } from "../host";
import { byteAt, source, sourceLength } from "../source";
import { List, NONE } from "../support/list";
import { intern, textOf } from "../support/text";
import { ASSIGNMENT_DISTANCE, spellingOf, Token, TokenKind } from "./token";

const FIRST_NON_ASCII = 0x80;

/** Where the last token ended. */
let position = 0;
/** For each open `{`, the kind of token that it ended. */
let braces!: List<TokenKind>;

export function resetLexer(): void {
  position = 0;
  braces = new List<TokenKind>();
  for (let kind = TokenKind.And; kind <= TokenKind.While; kind++) {
    textOf(spellingOf(kind)).tokenKind = kind;
  }
}

export function isInInterpolation(): bool {
  return braces.indexOf(TokenKind.InterpolationStart) != NONE;
}

export function nextToken(): Token {
  let start = endOfSpace(position);
  while (byteAt(start) == Char.Minus && byteAt(start + 1) == Char.Minus) {
    const end = endOfComment(start + 2);
    if (end == NONE) return cut(TokenKind.UnfinishedComment, start, sourceLength);
    start = endOfSpace(end);
  }
  const byte = byteAt(start);
  if (!isNameStart(byte)) return isDigit(byte) ? number(start) : punctuation(start, byte);

  const end = endOfName(start + 1);
  const text = intern(source + start, end - start);
  const word = cut(text.tokenKind, start, end);
  word.text = text;
  return word;
}

function cut(kind: TokenKind, start: i32, end: i32): Token {
  position = end;
  return new Token(kind, start, end);
}

function punctuation(start: i32, byte: i32): Token {
  const next = byteAt(start + 1);
  switch (byte) {
    case Char.Null:
      return cut(TokenKind.EndOfFile, start, start);
    case Char.Quote:
    case Char.Apostrophe:
      return quotedString(start);
    case Char.Backtick:
      return textInBackticks(start, TokenKind.InterpolationStart, TokenKind.BacktickString);
    case Char.OpenBrace:
      braces.push(TokenKind.LeftBrace);
      break;
    case Char.CloseBrace:
      if (braces.length == 0 || braces.pop() == TokenKind.LeftBrace) break;
      return textInBackticks(start, TokenKind.InterpolationMiddle, TokenKind.InterpolationEnd);
    case Char.OpenBracket:
      if (next != Char.OpenBracket && next != Char.Equals) break;
      return longString(start);
    case Char.Dot:
      if (!isDigit(next)) break;
      return number(start);
    case Char.At:
      if (next == Char.OpenBracket) break;
      return attribute(start);
  }

  let kind = pairedSymbol(byte, next);
  let end = start + 2;
  if (kind == TokenKind.Stray) {
    kind = singleSymbol(byte);
    end--;
  } else if (kind == TokenKind.DoubleDot && byteAt(end) == Char.Dot) {
    return cut(TokenKind.Ellipsis, start, end + 1);
  }
  if (kind >= TokenKind.Plus && kind <= TokenKind.DoubleDot && byteAt(end) == Char.Equals) {
    return cut(kind + ASSIGNMENT_DISTANCE, start, end + 1);
  }
  return cut(kind, start, end);
}

function pairedSymbol(first: i32, second: i32): TokenKind {
  if (second == Char.Equals) {
    if (first == Char.Equals) return TokenKind.Equal;
    if (first == Char.Tilde) return TokenKind.NotEqual;
    if (first == Char.Less) return TokenKind.LessEqual;
    if (first == Char.Greater) return TokenKind.GreaterEqual;
  } else if (second == first) {
    if (first == Char.Dot) return TokenKind.DoubleDot;
    if (first == Char.Slash) return TokenKind.DoubleSlash;
    if (first == Char.Colon) return TokenKind.DoubleColon;
  }
  if (first == Char.Minus && second == Char.Greater) return TokenKind.Arrow;
  return first == Char.At ? TokenKind.AttributeList : TokenKind.Stray;
}

// prettier-ignore
function singleSymbol(byte: i32): TokenKind {
  switch (byte) {
    case Char.Plus: return TokenKind.Plus;
    case Char.Minus: return TokenKind.Minus;
    case Char.Star: return TokenKind.Star;
    case Char.Slash: return TokenKind.Slash;
    case Char.Percent: return TokenKind.Percent;
    case Char.Caret: return TokenKind.Caret;
    case Char.Hash: return TokenKind.Hash;
    case Char.Equals: return TokenKind.Assign;
    case Char.Less: return TokenKind.Less;
    case Char.Greater: return TokenKind.Greater;
    case Char.OpenParenthesis: return TokenKind.LeftParenthesis;
    case Char.CloseParenthesis: return TokenKind.RightParenthesis;
    case Char.OpenBrace: return TokenKind.LeftBrace;
    case Char.CloseBrace: return TokenKind.RightBrace;
    case Char.OpenBracket: return TokenKind.LeftBracket;
    case Char.CloseBracket: return TokenKind.RightBracket;
    case Char.Semicolon: return TokenKind.Semicolon;
    case Char.Colon: return TokenKind.Colon;
    case Char.Comma: return TokenKind.Comma;
    case Char.Dot: return TokenKind.Dot;
    case Char.Question: return TokenKind.Question;
    case Char.Ampersand: return TokenKind.Ampersand;
    case Char.Bar: return TokenKind.Bar;
    case Char.Exclamation: return TokenKind.Bang;
    default: return byte < FIRST_NON_ASCII ? TokenKind.Stray : TokenKind.NonAscii;
  }
}

/** Takes in all that looks like part of the number, so that `1x` is one malformed token. */
function number(start: i32): Token {
  let end = start;
  while (isDigit(byteAt(end)) || byteAt(end) == Char.Dot || byteAt(end) == Char.Underscore) end++;
  const isSigned = byteAt(end + 1) == Char.Plus || byteAt(end + 1) == Char.Minus;
  if ((byteAt(end) | CASE_BIT) == Char.e && isSigned) end += 2;
  return cut(TokenKind.Number, start, endOfName(end));
}

function attribute(start: i32): Token {
  const end = isNameStart(byteAt(start + 1)) ? endOfName(start + 1) : start + 1;
  const token = cut(TokenKind.Attribute, start, end);
  token.text = intern(source + start + 1, end - start - 1);
  return token;
}

function longString(start: i32): Token {
  if (!opensLongBracket(start)) return cut(TokenKind.MalformedString, start, start + 2);
  const end = endOfLongBracket(start);
  if (end == NONE) return cut(TokenKind.UnfinishedLongString, start, sourceLength);
  return cut(TokenKind.LongString, start, end);
}

function quotedString(start: i32): Token {
  const quote = byteAt(start);
  const stop = endOfText(start + 1, quote, quote);
  if (byteAt(stop) != quote) return cut(TokenKind.MalformedString, start, stop);
  return cut(TokenKind.QuotedString, start, stop + 1);
}

function textInBackticks(start: i32, ifBrace: TokenKind, ifBacktick: TokenKind): Token {
  const stop = endOfText(start + 1, Char.Backtick, Char.OpenBrace);
  if (byteAt(stop) == Char.Backtick) return cut(ifBacktick, start, stop + 1);
  if (byteAt(stop) != Char.OpenBrace) return cut(TokenKind.MalformedString, start, stop);
  braces.push(TokenKind.InterpolationStart);
  if (byteAt(stop + 1) == Char.OpenBrace) return cut(TokenKind.DoubleBrace, start, stop + 2);
  return cut(ifBrace, start, stop + 1);
}

/** Finds the first unescaped delimiter or line break, or else the end of the source. */
function endOfText(offset: i32, delimiter: i32, otherDelimiter: i32): i32 {
  while (true) {
    const byte = byteAt(offset);
    if (byte == delimiter || byte == otherDelimiter || endsLine(byte)) return offset;
    offset = byte == Char.Backslash ? endOfEscape(offset + 1) : offset + 1;
  }
}

/** Steps over as much of an escape as could be mistaken for the end of the text. */
function endOfEscape(offset: i32): i32 {
  const first = byteAt(offset);
  const second = byteAt(offset + 1);
  if (first == Char.Null) return offset;
  if (first == Char.z) return endOfSpace(offset + 1);
  if (first == Char.Return && second == Char.Newline) return offset + 2;
  return first == Char.u && second == Char.OpenBrace ? offset + 2 : offset + 1;
}

/** `NONE` for a comment that never ends. */
function endOfComment(body: i32): i32 {
  if (byteAt(body) == Char.OpenBracket && opensLongBracket(body)) return endOfLongBracket(body);
  let end = body;
  while (!endsLine(byteAt(end))) end++;
  const isInHeader = position == 0;
  if (isInHeader && byteAt(body) == Char.Exclamation) {
    reportDirective(source + body + 1, end - body - 1);
  }
  return end;
}

function opensLongBracket(start: i32): bool {
  return byteAt(endOfEquals(start + 1)) == Char.OpenBracket;
}

/** For `[==[ ... ]==]`; `NONE` if it is never closed. */
function endOfLongBracket(start: i32): i32 {
  const width = endOfEquals(start + 1) - start;
  for (let offset = start + width + 1; offset < sourceLength; offset++) {
    if (byteAt(offset) != Char.CloseBracket) continue;
    const last = endOfEquals(offset + 1);
    if (last - offset == width && byteAt(last) == Char.CloseBracket) return last + 1;
  }
  return NONE;
}

function endOfEquals(offset: i32): i32 {
  while (byteAt(offset) == Char.Equals) offset++;
  return offset;
}

/** @inline */
export function endOfSpace(offset: i32): i32 {
  while (isSpace(byteAt(offset))) offset++;
  return offset;
}

/** @inline */
function endOfName(offset: i32): i32 {
  for (let byte = byteAt(offset); isNameStart(byte) || isDigit(byte);) byte = byteAt(++offset);
  return offset;
}

/** @inline */
function isNameStart(byte: i32): bool {
  return u32((byte | CASE_BIT) - Char.a) < u32(LETTER_COUNT) || byte == Char.Underscore;
}

/** @inline */
function endsLine(byte: i32): bool {
  return byte <= Char.Return && (byte == Char.Newline || byte == Char.Return || byte == Char.Null);
}
