import { parseAttributes } from "./parse-attributes.ts";
import { asAssignable, parseExpressionList, resolveName } from "./parse-expressions.ts";
import { parseFunctionBody, parseSignature } from "./parse-functions.ts";
import { parseRecord } from "./parse-records.ts";
import { parseGenerics, parseType } from "./parse-types.ts";
import type { Parser } from "./parser.ts";
import { type Binding, type Modifiers, NO_MODIFIERS } from "./scopes.ts";
import {
  type Attribute,
  type Expression,
  type FunctionDeclaration,
  isCallOrVarargs,
  type LocalDeclaration,
  type LocalFunction,
  type Name,
  type Statement,
  type TypeAlias,
  type TypeFunction,
  type Variable,
} from "./tree.ts";

export const EXPORT_RETURN_CONFLICT =
  "Exporting values is not compatible with top-level return (export/return conflict)";

const CONST: Modifiers = { isConst: true, isExported: false };
const EXPORTED_LOCAL: Modifiers = { isConst: false, isExported: true };
const EXPORTED_CONST: Modifiers = { isConst: true, isExported: true };

/** Parses the declaration that `word`, just consumed, begins; undefined if it begins none. */
export function parseDeclarationAfterWord(
  parser: Parser,
  word: string,
  start: number,
): Statement | undefined {
  switch (word) {
    case "const":
      return parseLocal(parser, start, CONST, []);
    case "type":
      return parseTypeDeclaration(parser, start, false);
    case "record":
      return parser.at("name") ? parseRecord(parser, start, false) : undefined;
    case "export":
      if (parser.atWord("record")) return parseExportedRecord(parser, start);
      if (parser.at("local") || parser.at("function") || parser.atWord("const")) {
        return parseExport(parser, start, []);
      }
      if (!parser.atWord("type")) return undefined;
      parser.advance();
      return parseTypeDeclaration(parser, start, true);
    default:
      return undefined;
  }
}

export function parseAttributedDeclaration(parser: Parser): Statement {
  const { start } = parser.token;
  const attributes = parseAttributes(parser);
  if (parser.at("function")) return parseFunctionDeclaration(parser, start, attributes);
  if (parser.accept("local")) return parseLocal(parser, start, NO_MODIFIERS, attributes);
  if (parser.atWord("const") || parser.atWord("export")) {
    return parser.advance().text === "const"
      ? parseLocal(parser, start, CONST, attributes)
      : parseExport(parser, start, attributes);
  }
  throw parser.unexpected(
    "Expected 'function', 'local function', 'const function', 'declare function' or a function " +
      "type declaration after attribute, but got ",
    " instead",
  );
}

export function parseBinding(parser: Parser): Binding {
  const name = parser.expectName("variable name");
  return { name, annotation: parser.accept(":") ? parseType(parser) : undefined };
}

/** Parses what follows `local` or `const`. */
export function parseLocal(
  parser: Parser,
  start: number,
  modifiers: Modifiers,
  attributes: readonly Attribute[],
): LocalDeclaration | LocalFunction {
  if (parser.at("function")) return parseLocalFunction(parser, start, modifiers, attributes);
  if (attributes.length > 0) {
    const expectation = "Expected 'function' after local declaration with attribute, but got ";
    throw parser.unexpected(expectation, " instead");
  }
  return parseVariables(parser, start, modifiers);
}

function parseVariables(parser: Parser, start: number, modifiers: Modifiers): LocalDeclaration {
  const bindings = [parseBinding(parser)];
  while (parser.accept(",")) bindings.push(parseBinding(parser));
  const values = parser.accept("=") ? parseExpressionList(parser) : [];

  if (modifiers.isConst && values.length !== bindings.length) {
    const last = values.at(-1);
    if (!last || !isCallOrVarargs(last)) {
      throw parser.error("Missing initializer in const declaration", start);
    }
  }
  const variables = bindings.map((binding, index) => {
    const variable = parser.scopes.declare(binding, modifiers);
    variable.initializer = values[index];
    return variable;
  });
  return { kind: "localDeclaration", start, end: parser.end, variables, values };
}

function parseLocalFunction(
  parser: Parser,
  start: number,
  modifiers: Modifiers,
  attributes: readonly Attribute[],
): LocalFunction {
  // The `end` is expected to line up with the statement rather than with `function`.
  const keywordStart = parser.isOnLineAfter(start) ? parser.token.start : start;
  parser.advance();
  const name = parser.expectName("variable name");
  const signature = parseSignature(parser);
  const variable = parser.scopes.declare({ name, annotation: undefined }, modifiers);
  const heading = { keywordStart, attributes, name: name.text, isMethod: false };
  const value = parseFunctionBody(parser, heading, signature);
  variable.initializer = value;
  return { kind: "localFunction", start, end: parser.end, variable, value };
}

export function parseFunctionDeclaration(
  parser: Parser,
  start: number,
  attributes: readonly Attribute[],
): FunctionDeclaration {
  const keywordStart = parser.advance().start;
  let name = parser.expectName("function name");
  let path: Expression = resolveName(parser, name);
  const outerNesting = parser.nesting;
  while (parser.accept(".")) {
    name = parser.expectName("field name");
    path = fieldOf(path, name);
    parser.nest("function name");
  }
  parser.nesting = outerNesting;
  const isMethod = parser.accept(":");
  if (isMethod) {
    name = parser.expectName("method name");
    path = fieldOf(path, name);
  }

  const target = asAssignable(parser, path);
  const heading = { keywordStart, attributes, name: name.text, isMethod };
  const value = parseFunctionBody(parser, heading, parseSignature(parser));
  return { kind: "functionDeclaration", start, end: parser.end, target, value };
}

function fieldOf(object: Expression, name: Name): Expression {
  return { kind: "field", start: object.start, end: name.end, object, name };
}

function parseExport(parser: Parser, start: number, attributes: readonly Attribute[]): Statement {
  requireTopLevel(parser, start);
  if (parser.hasTopLevelReturn) throw parser.error(EXPORT_RETURN_CONFLICT, start);

  if (parser.at("function")) {
    const declaration = parseLocalFunction(parser, start, EXPORTED_CONST, attributes);
    claimExportedName(parser, declaration.variable);
    return declaration;
  }
  if (attributes.length > 0) {
    const expectation = "Expected 'function' after export declaration with attribute, but got ";
    throw parser.unexpected(expectation, " instead");
  }

  const isLocal = parser.advance().kind === "local";
  if (parser.at("function")) {
    const advice = isLocal ? "; try removing 'local'" : "";
    throw parser.error(`'export' must be followed by an identifier or 'function'${advice}`, start);
  }
  const declaration = parseVariables(parser, start, isLocal ? EXPORTED_LOCAL : EXPORTED_CONST);
  for (const variable of declaration.variables) claimExportedName(parser, variable);
  return declaration;
}

function parseExportedRecord(parser: Parser, start: number): Statement {
  requireTopLevel(parser, start);
  parser.advance();
  const record = parseRecord(parser, start, true);
  claimExportedName(parser, record.variable, parser.exportedRecords);
  return record;
}

function requireTopLevel(parser: Parser, start: number): void {
  if (parser.nesting > 1) {
    throw parser.error("'export' may only be applied to top-level statements", start);
  }
}

function claimExportedName(
  parser: Parser,
  { name, start }: Variable,
  names = parser.exportedNames,
): void {
  if (parser.exportedNames.has(name) || parser.exportedRecords.has(name)) {
    throw parser.error(`Duplicate exported identifier '${name}'`, start);
  }
  names.add(name);
}

function parseTypeDeclaration(
  parser: Parser,
  start: number,
  isExported: boolean,
): TypeAlias | TypeFunction {
  if (parser.at("function")) return parseTypeFunction(parser, start, isExported);
  const name = parser.expectName("type name");
  const generics = parseGenerics(parser, true);
  parser.expect("=", "type alias");
  const type = parseType(parser);
  const end = parser.end;
  const alias: TypeAlias = { kind: "typeAlias", start, end, name, isExported, generics, type };
  parser.scopes.declareType(alias);
  return alias;
}

function parseTypeFunction(parser: Parser, start: number, isExported: boolean): TypeFunction {
  const { scopes } = parser;
  const keywordStart = parser.advance().start;
  const name = parser.expectName("type function name");
  const outerVisibleDepth = scopes.visibleDepth;
  scopes.visibleDepth = scopes.function.depth + 1;
  const heading = { keywordStart, attributes: [], name: name.text, isMethod: false };
  const value = parseFunctionBody(parser, heading, parseSignature(parser));
  scopes.visibleDepth = outerVisibleDepth;
  return { kind: "typeFunction", start, end: parser.end, name, isExported, value };
}
