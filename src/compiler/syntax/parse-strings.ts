import type { ByteString } from "../byte-string.ts";
import { readString } from "./literals.ts";
import { parseExpression } from "./parse-expressions.ts";
import type { Parser } from "./parser.ts";
import type { Expression, Interpolation, Literal } from "./tree.ts";

export const DOUBLE_BRACE =
  "Double braces are not permitted within interpolated strings; did you mean '\\{'?";

export function parseString(parser: Parser): Literal & { readonly value: ByteString } {
  const value = readString(parser.token);
  if (value === undefined) throw parser.error("String literal contains malformed escape sequence");
  const { start, end } = parser.advance();
  return { kind: "literal", start, end, value };
}

export function parseInterpolation(parser: Parser): Interpolation {
  const { start } = parser.token;
  const texts: ByteString[] = [];
  const expressions: Expression[] = [];
  for (;;) {
    const piece = parser.advance();
    const text = readString(piece);
    if (text === undefined) {
      throw parser.error("Interpolated string literal contains malformed escape sequence", start);
    }
    texts.push(text);
    if (piece.kind === "interpolationEnd" || piece.kind === "backtickString") {
      return { kind: "interpolation", start, end: piece.end, texts, expressions };
    }

    if (atContinuation(parser)) {
      const message = "Malformed interpolated string, expected expression inside '{}'";
      throw parser.error(message, piece.start);
    }
    if (atBrokenString(parser)) throw parser.error(forgotToAdd("`"), piece.start);
    expressions.push(parseExpression(parser));
    // Upstream lets the start of another string stand for the `}`, and fails further on.
    if (!atContinuation(parser) && !parser.at("interpolationStart")) {
      throw unclosedExpression(parser, piece.start);
    }
  }
}

function unclosedExpression(parser: Parser, pieceStart: number): Error {
  if (parser.at("doubleBrace")) return parser.error(DOUBLE_BRACE, pieceStart);
  if (atBrokenString(parser)) parser.advance();
  else if (!parser.at("eof")) {
    return parser.unexpected("Malformed interpolated string, got ", "", pieceStart);
  }
  const missing = parser.lexer.isInInterpolation ? "}" : "`";
  return parser.error(forgotToAdd(missing), parser.previous.start);
}

function atContinuation(parser: Parser): boolean {
  return parser.at("interpolationMiddle") || parser.at("interpolationEnd");
}

function atBrokenString(parser: Parser): boolean {
  return parser.at("malformedString") || parser.at("unfinishedLongString");
}

function forgotToAdd(character: string): string {
  return `Malformed interpolated string; did you forget to add a '${character}'?`;
}
