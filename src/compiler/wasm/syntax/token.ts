import { describeCharacter } from "../host";
import { byteAt, source } from "../source";
import { allocate } from "../support/arena";
import { stringOf, Text } from "../support/text";
import { Span } from "./span";

/** `continue`, `const`, `export`, `type` and `typeof` are not keywords: they are usable as names. */
// prettier-ignore
export enum TokenKind {
  And, Break, Do, Else, Elseif, End, False, For, Function, If, In, Local,
  Nil, Not, Or, Repeat, Return, Then, True, Until, While,

  // The operators that have a compound assignment, and those assignments in the same order.
  Plus, Minus, Star, Slash, DoubleSlash, Percent, Caret, DoubleDot,
  PlusAssign, MinusAssign, StarAssign, SlashAssign, DoubleSlashAssign, PercentAssign, CaretAssign,
  DoubleDotAssign,

  Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual,
  Hash, Assign, LeftParenthesis, RightParenthesis, LeftBrace, RightBrace, LeftBracket, RightBracket,
  Semicolon, Colon, DoubleColon, Comma, Dot, Ellipsis, Arrow, Question, Ampersand, Bar, Bang,
  AttributeList,

  Name,
  Number,
  Attribute,
  QuotedString,
  LongString,
  /** A string in backticks that has no expressions. */
  BacktickString,
  /** The text before the first expression of a string in backticks, between two, and after all. */
  InterpolationStart,
  InterpolationMiddle,
  InterpolationEnd,
  EndOfFile,

  // The lexer never fails. What is wrong becomes a token, and the parser words the error.
  MalformedString,
  UnfinishedLongString,
  UnfinishedComment,
  DoubleBrace,
  NonAscii,
  Stray,
}

/** Of the kinds before `Name`, in their order. */
// prettier-ignore
const SPELLINGS: StaticArray<string> = [
  "and", "break", "do", "else", "elseif", "end", "false", "for", "function", "if", "in", "local",
  "nil", "not", "or", "repeat", "return", "then", "true", "until", "while",
  "+", "-", "*", "/", "//", "%", "^", "..",
  "+=", "-=", "*=", "/=", "//=", "%=", "^=", "..=",
  "==", "~=", "<", "<=", ">", ">=",
  "#", "=", "(", ")", "{", "}", "[", "]",
  ";", ":", "::", ",", ".", "...", "->", "?", "&", "|", "!", "@[",
];

const MAX_DESCRIPTION_LENGTH = 128;

@unmanaged
export class Token extends Span {
  /** Of a name, or of an attribute without its `@`. */
  text!: Text;

  constructor(
    readonly kind: TokenKind,
    start: i32,
    end: i32,
  ) {
    super(start, end);
  }
}

export function spellingOf(kind: TokenKind): string {
  return SPELLINGS[kind];
}

export function isComparison(kind: TokenKind): bool {
  return kind >= TokenKind.Equal && kind <= TokenKind.GreaterEqual;
}

export function isLogical(kind: TokenKind): bool {
  return kind == TokenKind.And || kind == TokenKind.Or;
}

export function isCompoundAssignment(kind: TokenKind): bool {
  return kind >= TokenKind.PlusAssign && kind <= TokenKind.DoubleDotAssign;
}

/** From an operator to its compound assignment. */
export const ASSIGNMENT_DISTANCE = TokenKind.PlusAssign - TokenKind.Plus;

/** The bytes at each end of a string's token that are not its contents. */
export function delimiterLength(token: Token): i32 {
  if (token.kind != TokenKind.LongString) return 1;
  let length = 1;
  while (byteAt(token.start + length) != byteAt(token.start)) length++;
  return length + 1;
}

/** Whether more input would have made this a different token. */
export function isCutShort(token: Token): bool {
  const kind = token.kind;
  if (kind == TokenKind.EndOfFile) return true;
  return kind == TokenKind.UnfinishedLongString || kind == TokenKind.UnfinishedComment;
}

/** How an error message names the token. */
export function describeToken(token: Token): string {
  switch (token.kind) {
    case TokenKind.EndOfFile:
      return "<eof>";
    case TokenKind.QuotedString:
    case TokenKind.LongString:
      return `"${excerpt(token, delimiterLength(token))}"`;
    case TokenKind.BacktickString:
    case TokenKind.InterpolationStart:
    case TokenKind.InterpolationMiddle:
    case TokenKind.InterpolationEnd:
      return excerpt(token, 0);
    case TokenKind.MalformedString:
    case TokenKind.UnfinishedLongString:
      return "malformed string";
    case TokenKind.UnfinishedComment:
      return "unfinished comment";
    case TokenKind.DoubleBrace:
      return "'{{', which is invalid (did you mean '\\{'?)";
    case TokenKind.NonAscii:
      return describeNonAscii(token.start);
    case TokenKind.Attribute:
      return `'${token.text.toString()}'`;
    default:
      return `'${excerpt(token, 0)}'`;
  }
}

function excerpt(token: Token, margin: i32): string {
  return stringOf(source + token.start + margin, token.end - token.start - 2 * margin);
}

function describeNonAscii(offset: i32): string {
  const description = allocate(MAX_DESCRIPTION_LENGTH);
  const length = describeCharacter(source + offset, description, MAX_DESCRIPTION_LENGTH);
  return stringOf(description, length);
}
