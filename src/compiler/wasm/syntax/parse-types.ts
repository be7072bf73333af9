import { MAX_TYPE_MEMBERS } from "../../limits";
import { Kind } from "../kinds";
import { syntaxError } from "../source";
import { List, listOf } from "../support/list";
import { FALSE, NIL, TRUE, Value } from "../support/value";
import { parseAttributes } from "./parse-attributes";
import { parseExpression } from "./parse-expressions";
import { parseInterpolation, parseString } from "./parse-strings";
import { parseTableType } from "./parse-table-types";
import {
  accept,
  advance,
  at,
  atNameBefore,
  close,
  expect,
  expectName,
  fail,
  failMalformedString,
  failUnexpectedAt,
  nest,
  previous,
  token,
  unnest,
} from "./parser";
import { scopes } from "./scopes";
import { Node } from "./span";
import { Token, TokenKind } from "./token";
import {
  CompositeType,
  FunctionType,
  Generic,
  GenericPack,
  NamedType,
  SingletonType,
  TypeEntry,
  TypeList,
  TypeofType,
  VariadicPack,
} from "./type-tree";

export const TYPE_ANNOTATION = "type annotation";

export function parseType(): Node {
  const start = token.start;
  const hasLeadingOperator = at(TokenKind.Bar) || at(TokenKind.Ampersand);
  return finishType(start, hasLeadingOperator ? null : parseMember());
}

/** Parses any `| T`, `& T` and `?` that follow `first`. */
function finishType(start: i32, first: Node | null): Node {
  const outerNesting = nest(TYPE_ANNOTATION);
  const type = atTypeOperator() ? finishComposite(start, first) : first!;
  unnest(outerNesting);
  rejectEllipsis();
  return type;
}

function finishComposite(start: i32, first: Node | null): Node {
  const members = new List<Node>();
  if (first) members.push(first);
  let written = members.length;
  const isIntersection = at(TokenKind.Ampersand);
  let isMixed = false;
  while (atTypeOperator()) {
    if (at(TokenKind.Ampersand) != isIntersection) isMixed = true;
    if (at(TokenKind.Question)) {
      members.push(consumeSingleton(NIL));
      continue;
    }
    advance();
    members.push(parseMember());
    if (++written > MAX_TYPE_MEMBERS) {
      syntaxError(
        "Exceeded allowed type length; simplify your type annotation to make the code compile",
        members.last.start,
      );
    }
  }
  if (isMixed) {
    rejectEllipsis();
    syntaxError(
      "Mixing union and intersection types is not allowed; consider wrapping in parentheses.",
      start,
    );
  }
  return new CompositeType(isIntersection ? Kind.IntersectionType : Kind.UnionType, start, members);
}

function rejectEllipsis(): void {
  if (at(TokenKind.Ellipsis)) fail("Unexpected '...' after type annotation");
}

function atTypeOperator(): bool {
  return at(TokenKind.Bar) || at(TokenKind.Ampersand) || at(TokenKind.Question);
}

/** A type with no `|`, `&` or `?` outside its brackets. */
function parseMember(): Node {
  const outerNesting = nest(TYPE_ANNOTATION);
  if (scopes.isDeclarationFile) parseAttributes();
  let type: Node;
  if (at(TokenKind.Name)) type = parseNamedType();
  else if (at(TokenKind.LeftBrace)) type = parseTableType();
  else if (at(TokenKind.LeftParenthesis) || at(TokenKind.Less)) type = parseFunctionOrGroup();
  else type = parseSingleton();
  unnest(outerNesting);
  return type;
}

function parseSingleton(): Node {
  const start = token.start;
  switch (token.kind) {
    case TokenKind.Nil:
      return consumeSingleton(NIL);
    case TokenKind.True:
      return consumeSingleton(TRUE);
    case TokenKind.False:
      return consumeSingleton(FALSE);
    case TokenKind.QuotedString:
    case TokenKind.LongString:
      return new SingletonType(start, parseString());
    case TokenKind.BacktickString:
    case TokenKind.InterpolationStart:
      parseInterpolation();
      syntaxError("Interpolated string literals cannot be used as types", start);
      break;
    case TokenKind.MalformedString:
    case TokenKind.UnfinishedLongString:
      failMalformedString();
      break;
    case TokenKind.Attribute:
    case TokenKind.AttributeList:
      fail("attributes are not allowed in declaration context");
      break;
    case TokenKind.Function:
      fail(
        "Using 'function' as a type annotation is not supported, consider replacing with a function type annotation e.g. '(...any) -> ...any'",
      );
  }
  failMissingType();
  return unreachable();
}

function failMissingType(): void {
  failUnexpectedAt(previous.end, "Expected type, got ");
}

function consumeSingleton(value: Value): Node {
  return new SingletonType(advance().start, value);
}

function parseNamedType(): Node {
  const start = token.start;
  let name = advance();
  let qualifier: Token | null = null;
  if (accept(TokenKind.Dot)) {
    qualifier = name;
    name = expectName("field name");
  } else if (at(TokenKind.Ellipsis)) {
    fail("Unexpected '...' after type name; type pack is not allowed in this context");
  } else if (name.text.is("typeof")) {
    const opener = expect(TokenKind.LeftParenthesis, "typeof type");
    const expression = parseExpression();
    close(TokenKind.RightParenthesis, opener);
    return new TypeofType(start, expression);
  }
  const variable = qualifier ? qualifier.text.variable : null;
  const typeArguments = at(TokenKind.Less) ? parseTypeArguments() : null;
  return new NamedType(start, qualifier, variable, name, typeArguments, scopes.types);
}

/** Parses `<A, B..., (C, D)>`. */
export function parseTypeArguments(): List<Node> {
  const opener = advance();
  const typeArguments = new List<Node>();
  if (!at(TokenKind.Greater)) {
    do typeArguments.push(parseTypeOrPack());
    while (accept(TokenKind.Comma));
  }
  close(TokenKind.Greater, opener);
  return typeArguments;
}

/** Here `(T)` is a pack, unless an operator after it shows it to be a type. */
function parseTypeOrPack(): Node {
  if (!at(TokenKind.LeftParenthesis)) return atTail() ? parseTail() : parseType();
  const list = parseTypeList();
  if (beginsFunctionType(list) || at(TokenKind.Colon)) {
    return finishType(list.start, finishFunctionType(list.start, null, list));
  }
  if (isOneType(list) && atTypeOperator()) return finishType(list.start, list.items.at(0).type);
  return list;
}

function parseFunctionOrGroup(): Node {
  const start = token.start;
  const generics = parseGenerics(false);
  const list = parseTypeList();
  const isFunction = generics != null || beginsFunctionType(list) || at(TokenKind.Colon);
  if (!isFunction && isOneType(list)) return list.items.at(0).type;
  return finishFunctionType(start, generics, list);
}

function beginsFunctionType(list: TypeList): bool {
  for (let index = 0; index < list.items.length; index++)
    if (list.items.at(index).name) return true;
  return at(TokenKind.Arrow);
}

function isOneType(list: TypeList): bool {
  return list.items.length == 1 && !list.tail;
}

function finishFunctionType(
  start: i32,
  generics: List<Generic> | null,
  parameters: TypeList,
): Node {
  if (at(TokenKind.Colon)) {
    fail("Return types in function type annotations are written after '->' instead of ':'");
  }
  if (!at(TokenKind.Arrow) && !generics && parameters.items.length == 0) {
    syntaxError("Expected '->' after '()' when parsing function type; did you mean 'nil'?", start);
  }
  expect(TokenKind.Arrow, "function type");
  return new FunctionType(start, generics, parameters, parseReturnType());
}

export function parseReturnType(): Node {
  const outerNesting = nest(TYPE_ANNOTATION);
  const start = token.start;
  let pack: Node;
  if (at(TokenKind.LeftParenthesis)) pack = parseParenthesizedReturn();
  else pack = atTail() ? parseTail() : listOfOne(start, parseType(), null);
  unnest(outerNesting);
  return pack;
}

function parseParenthesizedReturn(): Node {
  const list = parseTypeList();
  const start = list.start;
  if (beginsFunctionType(list))
    return listOfOne(start, finishFunctionType(start, null, list), null);
  if (list.items.length != 1) return list;
  return listOfOne(start, finishType(start, list.items.at(0).type), list.tail);
}

function listOfOne(start: i32, type: Node, tail: Node | null): Node {
  return new TypeList(start, listOf(new TypeEntry(null, type)), tail);
}

function parseTypeList(): TypeList {
  const outerNesting = nest(TYPE_ANNOTATION);
  const opener = expect(TokenKind.LeftParenthesis, "function parameters");
  const items = new List<TypeEntry>();
  let tail: Node | null = null;
  while (!at(TokenKind.RightParenthesis)) {
    if (atTail()) {
      tail = parseTail();
      break;
    }
    const name = atNameBefore(TokenKind.Colon) ? advance() : null;
    if (name) advance();
    items.push(new TypeEntry(name, parseType()));
    if (!accept(TokenKind.Comma)) break;
    if (at(TokenKind.RightParenthesis)) fail("Expected type after ',' but got ')' instead");
  }
  close(TokenKind.RightParenthesis, opener);
  unnest(outerNesting);
  return new TypeList(opener.start, items, tail);
}

function atTail(): bool {
  return at(TokenKind.Ellipsis) || atNameBefore(TokenKind.Ellipsis);
}

/** Parses `...T` or `T...`. */
function parseTail(): Node {
  const first = advance();
  if (first.kind == TokenKind.Ellipsis) return new VariadicPack(first.start, parseType());
  advance();
  return new GenericPack(first);
}

/** Parses the annotation in `...: T` or `...: T...`. */
export function parseVarargType(): Node {
  if (atNameBefore(TokenKind.Ellipsis)) return parseTail();
  const start = token.start;
  return new VariadicPack(start, parseType());
}

/** Parses `<T, U...>`, if it is there. */
export function parseGenerics(allowsDefaults: bool): List<Generic> | null {
  if (!at(TokenKind.Less)) return null;
  const opener = advance();
  const generics = listOf(parseGeneric(null, allowsDefaults));
  while (accept(TokenKind.Comma)) {
    if (at(TokenKind.Greater)) fail("Expected type after ',' but got '>' instead");
    generics.push(parseGeneric(generics.last, allowsDefaults));
  }
  close(TokenKind.Greater, opener);
  return generics;
}

function parseGeneric(before: Generic | null, allowsDefault: bool): Generic {
  const name = expectName();
  const isPack = accept(TokenKind.Ellipsis);
  if (before && before.isPack && !isPack) fail("Generic types come before generic type packs");
  if (allowsDefault && accept(TokenKind.Assign)) {
    return new Generic(name, isPack, isPack ? parseDefaultPack() : parseType());
  }
  if (before && before.fallback) {
    const what = isPack ? "type pack" : "type";
    fail(`Expected default ${what} after ${what} name`);
  }
  return new Generic(name, isPack, null);
}

function parseDefaultPack(): Node {
  if (atTypeOperator()) failMissingType();
  const pack = parseTypeOrPack();
  if (pack.kind < Kind.TypeList) syntaxError("Expected type pack after '=', got type", pack.start);
  return pack;
}
