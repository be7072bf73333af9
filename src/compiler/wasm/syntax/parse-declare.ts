// `declare`, which only a file of declarations may have. No code is made of such a file, so each form
// becomes the nearest ordinary node: a global is a variable with a type, and an extern type is an alias.

import { Kind } from "../kinds";
import { syntaxError } from "../source";
import { List, listOf } from "../support/list";
import { parseAttributes } from "./parse-attributes";
import { Modifiers, newVariable } from "./parse-declarations";
import { parseSignature } from "./parse-functions";
import { parseTableEntry } from "./parse-table-types";
import { parseType } from "./parse-types";
import { accept, advance, at, atNameBefore, atWord, expect } from "./parser";
import { expectName, failUnexpected, previous } from "./parser";
import { scopes } from "./scopes";
import { Node } from "./span";
import { LocalDeclaration } from "./statement-tree";
import { Token, TokenKind } from "./token";
import { Expression } from "./tree";
import { CompositeType, FunctionType, NamedType, TableType } from "./type-tree";
import { TypeAlias, TypeEntry, TypeList } from "./type-tree";

const UNANNOTATED = "All declaration parameters must be annotated";

/** Parses what follows `declare`. */
export function parseDeclare(start: i32): Node {
  if (accept(TokenKind.Function)) {
    const name = expectName("global function name");
    return declareGlobal(start, name, parseDeclaredSignature(name, null));
  }
  if (!atNameBefore(TokenKind.Colon) && (atWord("extern") || atWord("class"))) {
    return parseExternType(start);
  }
  const name = expectName("global variable name");
  expect(TokenKind.Colon, "global variable declaration");
  return declareGlobal(start, name, parseType());
}

function declareGlobal(start: i32, name: Token, type: Node): Node {
  const variable = newVariable(name, Modifiers.None);
  variable.annotation = type;
  variable.isGlobal = true;
  return new LocalDeclaration(start, listOf(variable), new List<Expression>());
}

/** `extern type Name extends Parent with ... end`, or the older `class Name extends Parent ... end`. */
function parseExternType(start: i32): Node {
  const isExtern = advance().text.is("extern");
  if (isExtern) expectWord("type");
  const name = expectName("type name");
  const hasParent = atWord("extends") && !atNameBefore(TokenKind.Colon);
  if (hasParent) advance();
  const parent = hasParent ? typeNamed(expectName("supertype name")) : null;
  if (isExtern) expectWord("with");

  const members = parseMembers(name);
  const alias = new TypeAlias(Kind.TypeAlias, start, name, true);
  alias.type = members;
  if (parent) {
    const parts = listOf<Node>(members);
    parts.push(parent);
    alias.type = new CompositeType(Kind.IntersectionType, start, parts);
  }
  scopes.declareType(alias);
  return alias;
}

function parseMembers(owner: Token): TableType {
  const fields = new List<TypeEntry>();
  let indexer: TypeEntry | null = null;
  while (!at(TokenKind.End) && !at(TokenKind.EndOfFile)) {
    if (parseAttributes() || at(TokenKind.Function)) {
      expect(TokenKind.Function, "method declaration");
      const name = expectName("function name");
      fields.push(new TypeEntry(name, parseDeclaredSignature(name, owner)));
      continue;
    }
    const entry = parseTableEntry(false, indexer);
    if (entry.name) fields.push(entry);
    else indexer = entry;
  }
  expect(TokenKind.End, "extern type");
  const members = new TableType(owner.start, fields, indexer);
  members.isExtern = true;
  return members;
}

/** As a function type. A method's `self` gets the type that `owner` names. */
function parseDeclaredSignature(name: Token, owner: Token | null): Node {
  const node = parseSignature(name, null, name.text, false);
  const parameters = node.parameters;
  const self = parameters.length > 0 ? parameters.at(0) : null;
  if (owner) {
    if (!self || !self.name.is("self") || self.annotation) {
      syntaxError("'self' must be present as the unannotated first parameter", name.start);
    }
    self!.annotation = typeNamed(owner);
  }
  const items = new List<TypeEntry>();
  for (let index = 0; index < parameters.length; index++) {
    const parameter = parameters.at(index);
    if (!parameter.annotation) syntaxError(UNANNOTATED, parameter.start);
    const word = new Token(TokenKind.Name, parameter.start, parameter.end);
    word.text = parameter.name;
    items.push(new TypeEntry(word, parameter.annotation!));
  }
  if (node.isVararg && !node.varargType) syntaxError(UNANNOTATED, name.start);
  const results = node.returnType;
  return new FunctionType(
    name.start,
    node.generics,
    new TypeList(name.end, items, node.varargType),
    results ? results : new TypeList(previous.end, new List<TypeEntry>(), null),
  );
}

function typeNamed(name: Token): Node {
  return new NamedType(name.start, null, null, name, null, scopes.types);
}

function expectWord(word: string): void {
  if (!atWord(word)) failUnexpected(`Expected '${word}' when parsing extern type, got `);
  advance();
}
