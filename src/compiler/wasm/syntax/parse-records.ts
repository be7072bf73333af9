import { Kind } from "../kinds";
import { syntaxError } from "../source";
import { List } from "../support/list";
import { TextMap } from "../support/text-map";
import { Modifiers, newVariable } from "./parse-declarations";
import { parseGenerics, parseType } from "./parse-types";
import {
  accept,
  acceptSeparator,
  advance,
  at,
  close,
  expect,
  expectName,
  failUnexpected,
  previous,
} from "./parser";
import { scopes } from "./scopes";
import { Token, TokenKind } from "./token";
import { RecordDeclaration, RecordField } from "./type-tree";

/** Parses what follows `record`. */
export function parseRecord(start: i32, isExported: bool): RecordDeclaration {
  const name = expectName("record name");
  const generics = parseGenerics(true);
  const isPositional = at(TokenKind.LeftParenthesis);
  const fields = isPositional ? parsePositionalFields() : parseNamedFields();
  refuseDuplicates(name, fields);

  const record = new RecordDeclaration(Kind.Record, start, name, isExported);
  record.generics = generics;
  record.isPositional = isPositional;
  record.fields = fields;
  record.variable = newVariable(name, isExported ? Modifiers.Const : Modifiers.None);
  scopes.bind(record.variable);
  scopes.declareType(record);
  return record;
}

function parsePositionalFields(): List<RecordField> {
  const opener = advance();
  const fields = new List<RecordField>();
  if (!at(TokenKind.RightParenthesis)) fields.push(parseField());
  while (accept(TokenKind.Comma)) fields.push(parseField());
  close(TokenKind.RightParenthesis, opener);
  return fields;
}

function parseNamedFields(): List<RecordField> {
  if (!accept(TokenKind.Assign) && !at(TokenKind.LeftBrace)) {
    failUnexpected("Expected '=' or '(' when parsing record declaration, got ");
  }
  const opener = expect(TokenKind.LeftBrace, "record declaration");
  const fields = new List<RecordField>();
  while (!at(TokenKind.RightBrace)) {
    fields.push(parseField());
    if (!acceptSeparator()) break;
  }
  close(TokenKind.RightBrace, opener);
  return fields;
}

function parseField(): RecordField {
  const name = expectName("record field");
  const type = accept(TokenKind.Colon) ? parseType() : null;
  return new RecordField(name, type, previous.end);
}

function refuseDuplicates(record: Token, fields: List<RecordField>): void {
  const seen = new TextMap<RecordField>();
  for (let index = 0; index < fields.length; index++) {
    const field = fields.at(index);
    const name = field.name.text;
    if (seen.get(name)) {
      const message = `Duplicate field '${name.toString()}' in record '${record.text.toString()}'`;
      syntaxError(message, field.start);
    }
    seen.set(name, field);
  }
}
