import { ItemKind, Kind, ValueType } from "../kinds";
import { syntaxError } from "../source";
import { List } from "../support/list";
import { Text } from "../support/text";
import { hasType } from "../support/value";
import { atArguments, parseArguments } from "./parse-expressions";
import { accept, advance, at, close, expectName, previous, token } from "./parser";
import { Token, TokenKind } from "./token";
import { Attribute, Expression, literalIn, TableConstructor, TableItem } from "./tree";

/** Parses a run of `@name` and `@[name arguments, ...]`, if one is there. */
export function parseAttributes(): List<Attribute> | null {
  if (!atAttribute()) return null;
  const attributes = new List<Attribute>();
  while (atAttribute()) {
    if (at(TokenKind.AttributeList)) parseAttributeList(attributes);
    else addAttribute(attributes, advance(), new List<Expression>());
  }
  return attributes;
}

export function hasAttribute(attributes: List<Attribute> | null, name: string): bool {
  for (let index = 0; attributes && index < attributes.length; index++) {
    if (attributes.at(index).name.is(name)) return true;
  }
  return false;
}

function atAttribute(): bool {
  return at(TokenKind.Attribute) || at(TokenKind.AttributeList);
}

function parseAttributeList(attributes: List<Attribute>): void {
  const opener = advance();
  if (at(TokenKind.RightBracket)) syntaxError("Attribute list cannot be empty", opener.start);
  do {
    const name = expectName("attribute name");
    const argumentsStart = token.end;
    const values = atArguments() ? parseArguments() : new List<Expression>();
    for (let index = 0; index < values.length; index++) {
      if (isLiteralData(values.at(index))) continue;
      syntaxError("Only literals can be passed as arguments for attributes", argumentsStart);
    }
    addAttribute(attributes, name, values);
  } while (accept(TokenKind.Comma));
  close(TokenKind.RightBracket, opener);
}

function isLiteralData(node: Expression): bool {
  if (node.kind == Kind.Literal) return !hasType(literalIn(node), ValueType.Integer);
  if (node.kind != Kind.Table) return false;
  const items = (node as TableConstructor).items;
  for (let index = 0; index < items.length; index++) {
    const item = items.at(index);
    if (item.kind == ItemKind.Keyed || !isLiteralData(item.value)) return false;
  }
  return true;
}

function addAttribute(attributes: List<Attribute>, word: Token, values: List<Expression>): void {
  const name = word.text;
  const spelling = name.toString();
  const start = word.start;
  if (name.length == 0) syntaxError("Attribute name is missing", start);
  if (!name.is("checked") && !name.is("native") && !name.is("deprecated")) {
    syntaxError(`Invalid attribute '@${spelling}'`, start);
  }
  if (hasAttribute(attributes, spelling)) {
    syntaxError(`Cannot duplicate attribute '@${spelling}'`, start);
  }
  if (name.is("deprecated") && values.length > 0) checkDeprecation(values, start);
  attributes.push(new Attribute(start, previous.end, name, values));
}

function checkDeprecation(values: List<Expression>, start: i32): void {
  if (values.length > 1) syntaxError("@deprecated can be parametrized only by 1 argument", start);
  const details = values.at(0);
  if (details.kind != Kind.Table)
    syntaxError("Unknown argument type for @deprecated", details.start);
  const items = (details as TableConstructor).items;
  for (let index = 0; index < items.length; index++) checkDetail(items.at(index));
}

function checkDetail(item: TableItem): void {
  if (item.kind != ItemKind.Named) {
    syntaxError(
      "Only constants keys 'use' and 'reason' are allowed for @deprecated attribute",
      item.value.start,
    );
  }
  const key = literalIn(item.key!) as Text;
  const name = key.toString();
  if (!key.is("use") && !key.is("reason")) {
    syntaxError(
      `Unknown argument '${name}' for @deprecated. Only string constants for 'use' and 'reason' are allowed`,
      item.key!.start,
    );
  }
  if (!hasType(literalIn(item.value), ValueType.String)) {
    syntaxError(`Only constant string allowed as value for '${name}'`, item.value.start);
  }
}
