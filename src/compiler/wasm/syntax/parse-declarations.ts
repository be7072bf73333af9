import { Kind } from "../kinds";
import { syntaxError } from "../source";
import { List, listOf } from "../support/list";
import { Text } from "../support/text";
import { parseAttributes } from "./parse-attributes";
import { parseDeclare } from "./parse-declare";
import { asAssignable, parseExpressionList, resolveName } from "./parse-expressions";
import { parseFunctionBody, parseSignature } from "./parse-functions";
import { parseRecord } from "./parse-records";
import { parseGenerics, parseType } from "./parse-types";
import {
  accept,
  advance,
  at,
  atWord,
  expect,
  expectName,
  failUnexpected,
  isOnLineAfter,
  nest,
  nesting,
  previous,
  token,
  unnest,
} from "./parser";
import { scopes } from "./scopes";
import { Node } from "./span";
import { FunctionDeclaration, LocalDeclaration, LocalFunction } from "./statement-tree";
import { Token, TokenKind } from "./token";
import { Attribute, Expression, FieldAccess, isCallOrVarargs, Variable } from "./tree";
import { TypeAlias, TypeFunction } from "./type-tree";

export const EXPORT_RETURN_CONFLICT =
  "Exporting values is not compatible with top-level return (export/return conflict)";

export enum Modifiers {
  None = 0,
  Const = 1,
  Exported = 2,
}

/** Parses the declaration that `word`, just consumed, begins; null if it begins none. */
export function parseDeclarationAfterWord(word: Text, start: i32): Node | null {
  if (word.is("type")) return parseTypeDeclaration(start, false);
  if (word.is("const")) return parseLocal(start, Modifiers.Const, null);
  if (word.is("record")) return at(TokenKind.Name) ? parseRecord(start, false) : null;
  if (word.is("declare") && scopes.isDeclarationFile) return parseDeclare(start);
  if (!word.is("export")) return null;
  if (atWord("record")) return parseExportedRecord(start);
  if (at(TokenKind.Local) || at(TokenKind.Function) || atWord("const")) {
    return parseExport(start, null);
  }
  if (!atWord("type")) return null;
  advance();
  return parseTypeDeclaration(start, true);
}

export function parseAttributedDeclaration(): Node {
  const start = token.start;
  const attributes = parseAttributes();
  if (at(TokenKind.Function)) return parseFunctionDeclaration(start, attributes);
  if (accept(TokenKind.Local)) return parseLocal(start, Modifiers.None, attributes);
  if (atWord("declare") && scopes.isDeclarationFile) {
    advance();
    return parseDeclare(start);
  }
  if (!atWord("const") && !atWord("export")) {
    failUnexpected(
      "Expected 'function', 'local function', 'const function', 'declare function' or a function type declaration after attribute, but got ",
      " instead",
    );
  }
  if (advance().text.is("const")) return parseLocal(start, Modifiers.Const, attributes);
  return parseExport(start, attributes);
}

export function newVariable(name: Token, modifiers: Modifiers): Variable {
  const variable = new Variable(name.text, name.start, name.end);
  variable.isConst = (modifiers & Modifiers.Const) != 0;
  variable.isExported = (modifiers & Modifiers.Exported) != 0;
  return variable;
}

/** The variable is not yet in scope. */
export function parseBinding(modifiers: Modifiers = Modifiers.None): Variable {
  const variable = newVariable(expectName("variable name"), modifiers);
  if (accept(TokenKind.Colon)) variable.annotation = parseType();
  return variable;
}

/** Parses what follows `local` or `const`. */
export function parseLocal(
  start: i32,
  modifiers: Modifiers,
  attributes: List<Attribute> | null,
): Node {
  if (at(TokenKind.Function)) return parseLocalFunction(start, modifiers, attributes);
  if (attributes) {
    failUnexpected(
      "Expected 'function' after local declaration with attribute, but got ",
      " instead",
    );
  }
  return parseVariables(start, modifiers);
}

function parseVariables(start: i32, modifiers: Modifiers): LocalDeclaration {
  const variables = listOf(parseBinding(modifiers));
  while (accept(TokenKind.Comma)) variables.push(parseBinding(modifiers));
  const values = accept(TokenKind.Assign) ? parseExpressionList() : new List<Expression>();

  if (modifiers & Modifiers.Const && values.length != variables.length) {
    if (values.length == 0 || !isCallOrVarargs(values.last)) {
      syntaxError("Missing initializer in const declaration", start);
    }
  }
  scopes.bindAll(variables);
  for (let index = 0; index < min(variables.length, values.length); index++) {
    variables.at(index).initializer = values.at(index);
  }
  return new LocalDeclaration(start, variables, values);
}

function parseLocalFunction(
  start: i32,
  modifiers: Modifiers,
  attributes: List<Attribute> | null,
): LocalFunction {
  // The `end` is expected to line up with the statement rather than with `function`.
  const keyword = isOnLineAfter(start) ? token : new Token(TokenKind.Function, start, token.end);
  advance();
  const variable = newVariable(expectName("variable name"), modifiers);
  const value = parseSignature(keyword, attributes, variable.name, false);
  scopes.bind(variable);
  variable.initializer = parseFunctionBody(keyword, value);
  return new LocalFunction(start, variable, value);
}

export function parseFunctionDeclaration(start: i32, attributes: List<Attribute> | null): Node {
  const keyword = advance();
  let path = resolveName(expectName("function name"));
  const outerNesting = nesting;
  while (accept(TokenKind.Dot)) {
    path = new FieldAccess(path, expectName("field name"));
    nest("function name");
  }
  unnest(outerNesting);
  const isMethod = accept(TokenKind.Colon);
  if (isMethod) path = new FieldAccess(path, expectName("method name"));

  const target = asAssignable(path);
  const value = parseSignature(keyword, attributes, previous.text, isMethod);
  parseFunctionBody(keyword, value);
  return new FunctionDeclaration(start, target, value);
}

function parseExport(start: i32, attributes: List<Attribute> | null): Node {
  requireTopLevel(start);
  if (scopes.hasTopLevelReturn) syntaxError(EXPORT_RETURN_CONFLICT, start);
  scopes.exportsValues = true;

  const exportedConst = Modifiers.Exported | Modifiers.Const;
  if (at(TokenKind.Function)) {
    const declaration = parseLocalFunction(start, exportedConst, attributes);
    claimExportedName(declaration.variable);
    return declaration;
  }
  if (attributes) {
    failUnexpected(
      "Expected 'function' after export declaration with attribute, but got ",
      " instead",
    );
  }

  const isLocal = advance().kind == TokenKind.Local;
  if (at(TokenKind.Function)) {
    const advice = isLocal ? "; try removing 'local'" : "";
    syntaxError(`'export' must be followed by an identifier or 'function'${advice}`, start);
  }
  const declaration = parseVariables(start, isLocal ? Modifiers.Exported : exportedConst);
  const variables = declaration.variables;
  for (let index = 0; index < variables.length; index++) claimExportedName(variables.at(index));
  return declaration;
}

function parseExportedRecord(start: i32): Node {
  requireTopLevel(start);
  advance();
  const record = parseRecord(start, true);
  claimExportedName(record.variable);
  return record;
}

function requireTopLevel(start: i32): void {
  if (nesting > 1) syntaxError("'export' may only be applied to top-level statements", start);
}

function claimExportedName(variable: Variable): void {
  const name = variable.name;
  if (name.isExported) {
    syntaxError(`Duplicate exported identifier '${name.toString()}'`, variable.start);
  }
  name.isExported = true;
}

function parseTypeDeclaration(start: i32, isExported: bool): Node {
  if (at(TokenKind.Function)) return parseTypeFunction(start, isExported);
  const name = expectName("type name");
  const generics = parseGenerics(true);
  expect(TokenKind.Assign, "type alias");
  const type = parseType();
  const alias = new TypeAlias(Kind.TypeAlias, start, name, isExported);
  alias.generics = generics;
  alias.type = type;
  scopes.declareType(alias);
  return alias;
}

function parseTypeFunction(start: i32, isExported: bool): Node {
  const keyword = advance();
  const name = expectName("type function name");
  const outer = scopes.current;
  const outerVisibleDepth = outer.visibleDepth;
  outer.visibleDepth = outer.depth + 1;
  const value = parseFunctionBody(keyword, parseSignature(keyword, null, name.text, false));
  outer.visibleDepth = outerVisibleDepth;
  const declaration = new TypeFunction(Kind.TypeFunction, start, name, isExported);
  declaration.value = value;
  return declaration;
}
