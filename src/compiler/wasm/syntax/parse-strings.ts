import { syntaxError } from "../source";
import { List } from "../support/list";
import { Text } from "../support/text";
import { isInInterpolation } from "./lexer";
import { readString } from "./literals";
import { parseExpression } from "./parse-expressions";
import { advance, at, fail, failUnexpectedAt, previous, token } from "./parser";
import { TokenKind } from "./token";
import { Expression, Interpolation } from "./tree";

export const DOUBLE_BRACE =
  "Double braces are not permitted within interpolated strings; did you mean '\\{'?";

export function parseString(): Text {
  const text = readString(token);
  if (!text) fail("String literal contains malformed escape sequence");
  advance();
  return text!;
}

export function parseInterpolation(): Expression {
  const start = token.start;
  const texts = new List<Text>();
  const expressions = new List<Expression>();
  while (true) {
    const piece = advance();
    const text = readString(piece);
    if (!text) syntaxError("Interpolated string literal contains malformed escape sequence", start);
    texts.push(text!);
    if (piece.kind == TokenKind.InterpolationEnd || piece.kind == TokenKind.BacktickString) {
      return new Interpolation(start, texts, expressions);
    }

    if (atContinuation()) {
      syntaxError("Malformed interpolated string, expected expression inside '{}'", piece.start);
    }
    if (atBrokenString()) failForgotten("`", piece.start);
    expressions.push(parseExpression());
    // Upstream lets the start of another string stand for the `}`, and fails further on.
    if (!atContinuation() && !at(TokenKind.InterpolationStart)) failUnclosedExpression(piece.start);
  }
}

function failUnclosedExpression(pieceStart: i32): void {
  if (at(TokenKind.DoubleBrace)) syntaxError(DOUBLE_BRACE, pieceStart);
  if (atBrokenString()) advance();
  else if (!at(TokenKind.EndOfFile))
    failUnexpectedAt(pieceStart, "Malformed interpolated string, got ");
  failForgotten(isInInterpolation() ? "}" : "`", previous.start);
}

function atContinuation(): bool {
  return at(TokenKind.InterpolationMiddle) || at(TokenKind.InterpolationEnd);
}

function atBrokenString(): bool {
  return at(TokenKind.MalformedString) || at(TokenKind.UnfinishedLongString);
}

function failForgotten(character: string, offset: i32): void {
  syntaxError(`Malformed interpolated string; did you forget to add a '${character}'?`, offset);
}
