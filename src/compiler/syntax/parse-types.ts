import { MAX_TYPE_MEMBERS } from "../limits.ts";
import { parseExpression } from "./parse-expressions.ts";
import { parseInterpolation, parseString } from "./parse-strings.ts";
import { parseTableType } from "./parse-table-types.ts";
import type { Parser } from "./parser.ts";
import type {
  FunctionType,
  Generic,
  GenericPack,
  NamedType,
  SingletonType,
  TypeArgument,
  TypeList,
  TypeListItem,
  TypePack,
  TypeSyntax,
  VariadicPack,
} from "./type-tree.ts";

export function parseType(parser: Parser): TypeSyntax {
  const { start } = parser.token;
  const hasLeadingOperator = parser.at("|") || parser.at("&");
  return finishType(parser, start, hasLeadingOperator ? undefined : parseMember(parser));
}

/** Parses any `| T`, `& T` and `?` that follow `first`. */
function finishType(parser: Parser, start: number, first: TypeSyntax | undefined): TypeSyntax {
  const outerNesting = parser.nest("type annotation");
  const members = first ? [first] : [];
  let written = members.length;
  let isUnion = false;
  let isIntersection = false;
  while (atTypeOperator(parser)) {
    isUnion ||= !parser.at("&");
    isIntersection ||= parser.at("&");
    if (parser.at("?")) {
      members.push(consumeSingleton(parser, null));
      continue;
    }
    parser.advance();
    const member = parseMember(parser);
    members.push(member);
    if (++written > MAX_TYPE_MEMBERS) {
      throw parser.error(
        "Exceeded allowed type length; simplify your type annotation to make the code compile",
        member.start,
      );
    }
  }
  parser.nesting = outerNesting;

  if (parser.at("...")) throw parser.error("Unexpected '...' after type annotation");
  if (!isUnion && !isIntersection) return first!;
  if (isUnion && isIntersection) {
    throw parser.error(
      "Mixing union and intersection types is not allowed; consider wrapping in parentheses.",
      start,
    );
  }
  return { kind: isUnion ? "unionType" : "intersectionType", start, end: parser.end, members };
}

function atTypeOperator(parser: Parser): boolean {
  return parser.at("|") || parser.at("&") || parser.at("?");
}

/** A type with no `|`, `&` or `?` outside its brackets. */
function parseMember(parser: Parser): TypeSyntax {
  const outerNesting = parser.nest("type annotation");
  let type: TypeSyntax;
  if (parser.at("name")) type = parseNamedType(parser);
  else if (parser.at("{")) type = parseTableType(parser);
  else if (parser.at("(") || parser.at("<")) type = parseFunctionOrGroup(parser);
  else type = parseSingleton(parser);
  parser.nesting = outerNesting;
  return type;
}

function parseSingleton(parser: Parser): SingletonType {
  const { kind, start } = parser.token;
  switch (kind) {
    case "nil":
      return consumeSingleton(parser, null);
    case "true":
    case "false":
      return consumeSingleton(parser, kind === "true");
    case "quotedString":
    case "longString": {
      const { end, value } = parseString(parser);
      return { kind: "singletonType", start, end, value };
    }
    case "backtickString":
    case "interpolationStart":
      parseInterpolation(parser);
      throw parser.error("Interpolated string literals cannot be used as types", start);
    case "malformedString":
    case "unfinishedLongString":
      throw parser.malformedString();
    case "attribute":
    case "@[":
      throw parser.error("attributes are not allowed in declaration context");
    case "function":
      throw parser.error(
        "Using 'function' as a type annotation is not supported, consider replacing with a " +
          "function type annotation e.g. '(...any) -> ...any'",
      );
    default:
      throw missingType(parser);
  }
}

function missingType(parser: Parser): Error {
  return parser.unexpected("Expected type, got ", "", parser.end);
}

function consumeSingleton(parser: Parser, value: SingletonType["value"]): SingletonType {
  const { start, end } = parser.advance();
  return { kind: "singletonType", start, end, value };
}

function parseNamedType(parser: Parser): TypeSyntax {
  const { start } = parser.token;
  let name = parser.expectName();
  let module: NamedType["module"];
  if (parser.accept(".")) {
    module = { name, variable: parser.scopes.find(name.text) };
    name = parser.expectName("field name");
  } else if (parser.at("...")) {
    throw parser.error(
      "Unexpected '...' after type name; type pack is not allowed in this context",
    );
  } else if (name.text === "typeof") {
    const opener = parser.expect("(", "typeof type");
    const expression = parseExpression(parser);
    parser.close(")", opener);
    return { kind: "typeofType", start, end: parser.end, expression };
  }
  const typeArguments = parser.at("<") ? parseTypeArguments(parser) : undefined;
  const scope = parser.scopes.types;
  return { kind: "namedType", start, end: parser.end, module, name, typeArguments, scope };
}

/** Parses `<A, B..., (C, D)>`. */
export function parseTypeArguments(parser: Parser): TypeArgument[] {
  const opener = parser.advance();
  const typeArguments: TypeArgument[] = [];
  if (!parser.at(">")) {
    do typeArguments.push(parseTypeOrPack(parser));
    while (parser.accept(","));
  }
  parser.close(">", opener);
  return typeArguments;
}

/** Here `(T)` is a pack, unless an operator after it shows it to be a type. */
function parseTypeOrPack(parser: Parser): TypeArgument {
  if (!parser.at("(")) return parseOptionalTail(parser) ?? parseType(parser);
  const list = parseTypeList(parser);
  if (beginsFunctionType(parser, list) || parser.at(":")) {
    return finishType(parser, list.start, finishFunctionType(parser, list.start, [], list));
  }
  const only = onlyType(list);
  return only && atTypeOperator(parser) ? finishType(parser, list.start, only) : list;
}

function parseFunctionOrGroup(parser: Parser): TypeSyntax {
  const { start } = parser.token;
  const generics = parseGenerics(parser, false);
  const list = parseTypeList(parser);
  const isFunction = generics.length > 0 || beginsFunctionType(parser, list) || parser.at(":");
  return (!isFunction && onlyType(list)) || finishFunctionType(parser, start, generics, list);
}

function beginsFunctionType(parser: Parser, list: TypeList): boolean {
  return parser.at("->") || list.items.some((item) => item.name);
}

function onlyType({ items, tail }: TypeList): TypeSyntax | undefined {
  return items.length === 1 && !tail ? items[0]!.type : undefined;
}

function finishFunctionType(
  parser: Parser,
  start: number,
  generics: readonly Generic[],
  parameters: TypeList,
): FunctionType {
  if (parser.at(":")) {
    throw parser.error(
      "Return types in function type annotations are written after '->' instead of ':'",
    );
  }
  if (!parser.at("->") && generics.length === 0 && parameters.items.length === 0) {
    const message = "Expected '->' after '()' when parsing function type; did you mean 'nil'?";
    throw parser.error(message, start);
  }
  parser.expect("->", "function type");
  const returnType = parseReturnType(parser);
  return { kind: "functionType", start, end: parser.end, generics, parameters, returnType };
}

export function parseReturnType(parser: Parser): TypePack {
  const outerNesting = parser.nest("type annotation");
  const { start } = parser.token;
  const pack = parser.at("(")
    ? parseParenthesizedReturn(parser)
    : (parseOptionalTail(parser) ?? listOfOne(parser, start, parseType(parser)));
  parser.nesting = outerNesting;
  return pack;
}

function parseParenthesizedReturn(parser: Parser): TypeList {
  const list = parseTypeList(parser);
  const { start, items, tail } = list;
  if (beginsFunctionType(parser, list)) {
    return listOfOne(parser, start, finishFunctionType(parser, start, [], list));
  }
  if (items.length !== 1) return list;
  return { ...listOfOne(parser, start, finishType(parser, start, items[0]!.type)), tail };
}

function listOfOne(parser: Parser, start: number, type: TypeSyntax): TypeList {
  const items = [{ name: undefined, type }];
  return { kind: "typeList", start, end: parser.end, items, tail: undefined };
}

function parseTypeList(parser: Parser): TypeList {
  const outerNesting = parser.nest("type annotation");
  const opener = parser.expect("(", "function parameters");
  const items: TypeListItem[] = [];
  let tail: TypeList["tail"];
  while (!parser.at(")") && !(tail = parseOptionalTail(parser))) {
    const name = parser.at("name") && parser.peek().kind === ":" ? parser.advance() : undefined;
    if (name) parser.advance();
    items.push({ name, type: parseType(parser) });
    if (!parser.accept(",")) break;
    if (parser.at(")")) throw parser.error("Expected type after ',' but got ')' instead");
  }
  parser.close(")", opener);
  parser.nesting = outerNesting;
  return { kind: "typeList", start: opener.start, end: parser.end, items, tail };
}

/** Parses `...T` or `T...`, if one is there. */
function parseOptionalTail(parser: Parser): VariadicPack | GenericPack | undefined {
  if (!parser.at("...")) return parseOptionalGenericPack(parser);
  return finishVariadicPack(parser, parser.advance().start);
}

function parseOptionalGenericPack(parser: Parser): GenericPack | undefined {
  if (!parser.at("name") || parser.peek().kind !== "...") return undefined;
  const name = parser.advance();
  return { kind: "genericPack", start: name.start, end: parser.advance().end, name };
}

function finishVariadicPack(parser: Parser, start: number): VariadicPack {
  const type = parseType(parser);
  return { kind: "variadicPack", start, end: parser.end, type };
}

/** Parses the annotation in `...: T` or `...: T...`. */
export function parseVarargType(parser: Parser): TypePack {
  return parseOptionalGenericPack(parser) ?? finishVariadicPack(parser, parser.token.start);
}

/** Parses `<T, U...>`, if it is there. */
export function parseGenerics(parser: Parser, allowsDefaults: boolean): Generic[] {
  const generics: Generic[] = [];
  if (!parser.at("<")) return generics;
  const opener = parser.advance();
  for (;;) {
    generics.push(parseGeneric(parser, generics.at(-1), allowsDefaults));
    if (!parser.accept(",")) break;
    if (parser.at(">")) throw parser.error("Expected type after ',' but got '>' instead");
  }
  parser.close(">", opener);
  return generics;
}

function parseGeneric(
  parser: Parser,
  previous: Generic | undefined,
  allowsDefault: boolean,
): Generic {
  const name = parser.expectName();
  const isPack = parser.accept("...");
  if (previous?.isPack && !isPack) {
    throw parser.error("Generic types come before generic type packs");
  }
  if (allowsDefault && parser.accept("=")) {
    return { name, isPack, default: isPack ? parseDefaultPack(parser) : parseType(parser) };
  }
  if (previous?.default) {
    const what = isPack ? "type pack" : "type";
    throw parser.error(`Expected default ${what} after ${what} name`);
  }
  return { name, isPack, default: undefined };
}

function parseDefaultPack(parser: Parser): TypePack {
  if (atTypeOperator(parser)) throw missingType(parser);
  const pack = parseTypeOrPack(parser);
  if (pack.kind === "typeList" || pack.kind === "variadicPack" || pack.kind === "genericPack") {
    return pack;
  }
  throw parser.error("Expected type pack after '=', got type", pack.start);
}
