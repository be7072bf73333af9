import { ItemKind, Kind } from "../kinds";
import { syntaxError } from "../source";
import { List, listOf } from "../support/list";
import { FALSE, NIL, TRUE, Value } from "../support/value";
import { readNumber } from "./literals";
import { parseAttributes } from "./parse-attributes";
import { parseFunctionBody, parseSignature } from "./parse-functions";
import { DOUBLE_BRACE, parseInterpolation, parseString } from "./parse-strings";
import { parseType, parseTypeArguments } from "./parse-types";
import {
  accept,
  acceptSeparator,
  advance,
  at,
  atNameBefore,
  beginChain,
  close,
  endChain,
  expect,
  expectName,
  extendChain,
  fail,
  failMalformedString,
  failUnclosed,
  failUnexpectedAt,
  isOnLineAfter,
  nest,
  nesting,
  peek,
  previous,
  token,
  unnest,
} from "./parser";
import { scopes } from "./scopes";
import { Node } from "./span";
import { isComparison, Token, TokenKind } from "./token";
import {
  Binary,
  Call,
  Conditional,
  Expression,
  FieldAccess,
  FunctionExpression,
  GlobalReference,
  IndexAccess,
  Literal,
  LocalReference,
  TableConstructor,
  TableItem,
  Unary,
  variableIn,
  Wrapper,
} from "./tree";

/** Loosest first. The unary operators come between the last two. */
enum Precedence {
  NoOperator,
  Or,
  And,
  Comparison,
  Concatenation,
  Sum,
  Product,
  Power,
}

export function parseExpressionList(): List<Expression> {
  const expressions = listOf(parseExpression());
  while (accept(TokenKind.Comma)) {
    if (at(TokenKind.RightParenthesis)) fail("Expected expression after ',' but got ')' instead");
    expressions.push(parseExpression());
  }
  return expressions;
}

/** Stops before any binary operator whose precedence is below `loosest`. */
export function parseExpression(loosest: Precedence = Precedence.Or): Expression {
  const outerNesting = nest("expression");
  const outerHeight = beginChain();
  const kind = token.kind;
  const start = token.start;

  let left: Expression;
  if (kind == TokenKind.Not || kind == TokenKind.Minus || kind == TokenKind.Hash) {
    advance();
    left = new Unary(start, kind, parseExpression(Precedence.Power));
  } else {
    left = parseOperand();
    if (accept(TokenKind.DoubleColon)) {
      left = new Wrapper(Kind.Assertion, start, left, listOf(parseType()));
    }
  }

  for (let level = precedenceHere(); level >= loosest; level = precedenceHere()) {
    const operator = advance().kind;
    const isRightAssociative = level == Precedence.Concatenation || level == Precedence.Power;
    left = new Binary(operator, left, parseExpression(isRightAssociative ? level : level + 1));
    extendChain();
  }
  endChain(outerHeight);
  unnest(outerNesting);
  return left;
}

function precedenceHere(): Precedence {
  switch (token.kind) {
    case TokenKind.Or:
      return Precedence.Or;
    case TokenKind.And:
      return Precedence.And;
    case TokenKind.DoubleDot:
      return Precedence.Concatenation;
    case TokenKind.Plus:
    case TokenKind.Minus:
      return Precedence.Sum;
    case TokenKind.Star:
    case TokenKind.Slash:
    case TokenKind.DoubleSlash:
    case TokenKind.Percent:
      return Precedence.Product;
    case TokenKind.Caret:
      return Precedence.Power;
    // What C programmers write.
    case TokenKind.Ampersand:
      return rejectIfBefore(TokenKind.Ampersand, "Unexpected '&&'; did you mean 'and'?");
    case TokenKind.Bar:
      return rejectIfBefore(TokenKind.Bar, "Unexpected '||'; did you mean 'or'?");
    case TokenKind.Bang:
      return rejectIfBefore(TokenKind.Assign, "Unexpected '!='; did you mean '~='?");
    default:
      return isComparison(token.kind) ? Precedence.Comparison : Precedence.NoOperator;
  }
}

function rejectIfBefore(kind: TokenKind, message: string): Precedence {
  if (peek().kind == kind && peek().start == token.end) fail(message);
  return Precedence.NoOperator;
}

function parseOperand(): Expression {
  const start = token.start;
  switch (token.kind) {
    case TokenKind.Number:
      return consumeLiteral(readNumber(token));
    case TokenKind.QuotedString:
    case TokenKind.LongString:
    case TokenKind.BacktickString:
      return new Literal(start, parseString());
    case TokenKind.Nil:
      return consumeLiteral(NIL);
    case TokenKind.True:
      return consumeLiteral(TRUE);
    case TokenKind.False:
      return consumeLiteral(FALSE);
    case TokenKind.LeftBrace:
      return parseTable();
    case TokenKind.Function:
    case TokenKind.Attribute:
    case TokenKind.AttributeList:
      return parseAnonymousFunction();
    case TokenKind.If:
      return parseConditional();
    case TokenKind.InterpolationStart:
      return parseInterpolation();
    case TokenKind.Ellipsis:
      if (!scopes.current.isVararg) fail("Cannot use '...' outside of a vararg function");
      return new Expression(Kind.Varargs, advance().start);
    case TokenKind.MalformedString:
    case TokenKind.UnfinishedLongString:
      failMalformedString();
      break;
    case TokenKind.DoubleBrace:
      fail(DOUBLE_BRACE);
      break;
    case TokenKind.Bang:
      fail("Unexpected '!'; did you mean 'not'?");
  }
  return parseSuffixed();
}

function consumeLiteral(value: Value): Expression {
  return new Literal(advance().start, value);
}

function parseAnonymousFunction(): Expression {
  const start = token.start;
  const attributes = parseAttributes();
  if (!at(TokenKind.Function)) {
    failUnexpectedAt(
      start,
      "Expected 'function' declaration after attribute, but got ",
      " instead",
    );
  }
  const keyword = advance();
  return parseFunctionBody(keyword, parseSignature(keyword, attributes, null, false));
}

function parseConditional(): Expression {
  const start = advance().start;
  const condition = parseExpression();
  expect(TokenKind.Then, "if then else expression");
  const whenTrue = parseExpression();
  let whenFalse: Expression;
  if (at(TokenKind.Elseif)) {
    const outerNesting = nest("expression");
    whenFalse = parseConditional();
    unnest(outerNesting);
  } else {
    expect(TokenKind.Else, "if then else expression");
    whenFalse = parseExpression();
  }
  return new Conditional(start, condition, whenTrue, whenFalse);
}

function parseTable(): Expression {
  const opener = advance();
  const items = new List<TableItem>();
  while (!at(TokenKind.RightBrace)) {
    items.push(parseTableItem());
    if (at(TokenKind.LeftBracket) || at(TokenKind.Name)) {
      fail("Expected ',' after table constructor element");
    }
    if (!acceptSeparator()) break;
  }
  close(TokenKind.RightBrace, opener);
  return new TableConstructor(opener.start, items);
}

function parseTableItem(): TableItem {
  if (at(TokenKind.LeftBracket)) {
    const key = parseBracketed();
    expect(TokenKind.Assign, "table field");
    return new TableItem(ItemKind.Keyed, key, parseExpression());
  }
  if (!atNameBefore(TokenKind.Assign))
    return new TableItem(ItemKind.Positional, null, parseExpression());
  const name = token.text;
  const key = consumeLiteral(name);
  advance();
  const value = parseExpression();
  // A function written as a field's value goes by the field's name.
  if (value.kind == Kind.Function) (value as FunctionExpression).name = name;
  return new TableItem(ItemKind.Named, key, value);
}

function parseBracketed(): Expression {
  const opener = advance();
  const inner = parseExpression();
  close(TokenKind.RightBracket, opener);
  return inner;
}

/** A name or a parenthesized expression, and the indexing and calls that follow it. */
export function parseSuffixed(): Expression {
  const outerNesting = nesting;
  const outerHeight = beginChain();
  let node = at(TokenKind.LeftParenthesis)
    ? parseParenthesized()
    : resolveName(expectName("expression"));
  for (let longer = parseSuffix(node); longer; longer = parseSuffix(node)) {
    node = longer;
    extendChain();
  }
  endChain(outerHeight);
  unnest(outerNesting);
  return node;
}

function parseParenthesized(): Expression {
  const opener = advance();
  const inner = parseExpression();
  if (at(TokenKind.Assign)) {
    const hint = "; did you mean to use '{' when defining a table?";
    failUnclosed(TokenKind.RightParenthesis, opener, hint);
  }
  close(TokenKind.RightParenthesis, opener);
  return new Wrapper(Kind.Parenthesized, opener.start, inner, null);
}

/** Resolves a name that has just been consumed. */
export function resolveName(name: Token): Expression {
  const variable = name.text.variable;
  if (!variable) return new GlobalReference(name.start, name.text);
  if (variable.functionDepth < scopes.current.visibleDepth) {
    fail(`Type function cannot reference outer local '${name.text.toString()}'`);
  }
  return new LocalReference(name.start, variable);
}

function parseSuffix(object: Expression): Expression | null {
  switch (token.kind) {
    case TokenKind.Dot:
      advance();
      return new FieldAccess(object, expectName());
    case TokenKind.LeftBracket:
      return new IndexAccess(object, parseBracketed());
    case TokenKind.Colon:
      advance();
      return finishMethodCall(object);
    case TokenKind.Less: {
      const types = parseInstantiation();
      return types ? new Wrapper(Kind.Instantiation, object.start, object, types) : null;
    }
  }
  if (!atArguments()) return null;
  rejectAmbiguousCall(previous.end);
  return new Call(object, null, parseArguments());
}

function finishMethodCall(object: Expression): Expression {
  const name = expectName("method name");
  const typeArguments = parseInstantiation();
  if (!atArguments()) {
    if (isOnLineAfter(name.end))
      syntaxError("Expected function call arguments after '('", object.start);
    failUnexpectedAt(
      object.start,
      "Expected '(', '{' or <string> when parsing function call, got ",
    );
  }
  rejectAmbiguousCall(name.end);
  const call = new Call(object, name, parseArguments());
  call.typeArguments = typeArguments;
  return call;
}

/** Parses `<<types>>`, if it is there. */
function parseInstantiation(): List<Node> | null {
  if (!at(TokenKind.Less) || peek().kind != TokenKind.Less) return null;
  const opener = advance();
  const typeArguments = parseTypeArguments();
  close(TokenKind.Greater, opener);
  return typeArguments;
}

function rejectAmbiguousCall(calleeEnd: i32): void {
  if (!at(TokenKind.LeftParenthesis) || !isOnLineAfter(calleeEnd)) return;
  fail(
    "Ambiguous syntax: this looks like an argument list for a function call, but could also be a start of new statement; use ';' to separate statements",
  );
}

export function atArguments(): bool {
  if (at(TokenKind.LeftParenthesis) || at(TokenKind.LeftBrace)) return true;
  return at(TokenKind.QuotedString) || at(TokenKind.LongString);
}

export function parseArguments(): List<Expression> {
  if (!at(TokenKind.LeftParenthesis)) return listOf(parseOperand());
  const opener = advance();
  const values = at(TokenKind.RightParenthesis) ? new List<Expression>() : parseExpressionList();
  close(TokenKind.RightParenthesis, opener);
  return values;
}

/** Checks the target of an assignment, and notes that it is one. */
export function asAssignable(node: Expression): Expression {
  const variable = variableIn(node);
  if (variable) {
    if (variable.isConst) {
      const name = variable.name.toString();
      syntaxError(`Variable '${name}' is constant and may not be reassigned`, node.start);
    }
    variable.isReassigned = true;
  } else if (node.kind != Kind.Global && node.kind != Kind.Field && node.kind != Kind.Index) {
    syntaxError("Assigned expression must be a variable or a field", node.start);
  }
  return node;
}
