import { syntaxError } from "../source";
import { List } from "../support/list";
import { Text } from "../support/text";
import { readString } from "./literals";
import { parseType, TYPE_ANNOTATION } from "./parse-types";
import {
  acceptSeparator,
  advance,
  at,
  atNameBefore,
  atWord,
  close,
  expect,
  expectName,
  nest,
  peek,
  unnest,
} from "./parser";
import { Node } from "./span";
import { Token, TokenKind } from "./token";
import { TableType, TypeEntry } from "./type-tree";

export function parseTableType(): Node {
  const outerNesting = nest(TYPE_ANNOTATION);
  const opener = advance();
  const fields = new List<TypeEntry>();
  let indexer: TypeEntry | null = null;
  while (!at(TokenKind.RightBrace)) {
    const entry = parseTableEntry(fields.length == 0 && !indexer, indexer);
    const isArray = !entry.name && !entry.key;
    if (entry.name) fields.push(entry);
    else indexer = entry;
    if (isArray || !acceptSeparator()) break;
  }
  close(TokenKind.RightBrace, opener);
  unnest(outerNesting);
  return new TableType(opener.start, fields, indexer);
}

/** Parses a field, an indexer or the `T` of `{ T }`. `indexer` is the one that the table has already. */
export function parseTableEntry(mayBeArray: bool, indexer: TypeEntry | null): TypeEntry {
  const access = parseAccess();
  let entry: TypeEntry;
  if (at(TokenKind.LeftBracket)) {
    const bracket = advance();
    entry = atQuotedName() ? finishQuotedField(bracket) : finishIndexer(bracket);
    if (indexer && entry.key) syntaxError("Cannot have more than one table indexer", bracket.start);
  } else if (mayBeArray && !atFieldName()) {
    entry = new TypeEntry(null, parseType());
  } else {
    const name = expectName("table field");
    entry = new TypeEntry(name, parseFieldType());
  }
  entry.access = access;
  return entry;
}

function parseAccess(): Text | null {
  return !atFieldName() && (atWord("read") || atWord("write")) ? advance().text : null;
}

function atFieldName(): bool {
  return atNameBefore(TokenKind.Colon);
}

function atQuotedName(): bool {
  const isString = at(TokenKind.QuotedString) || at(TokenKind.LongString);
  return isString && peek().kind == TokenKind.RightBracket;
}

/** Parses the rest of `[K]: V`. */
function finishIndexer(bracket: Token): TypeEntry {
  const key = parseType();
  close(TokenKind.RightBracket, bracket);
  const indexer = new TypeEntry(null, parseFieldType());
  indexer.key = key;
  return indexer;
}

/** Parses the rest of `["name"]: T`. */
function finishQuotedField(bracket: Token): TypeEntry {
  const name = advance();
  close(TokenKind.RightBracket, bracket);
  const type = parseFieldType();
  const text = readString(name);
  if (!text || hasNul(text)) {
    syntaxError("String literal contains malformed escape sequence or \\0", bracket.start);
  }
  name.text = text!;
  return new TypeEntry(name, type);
}

function hasNul(text: Text): bool {
  for (let index = 0; index < text.length; index++) if (text.at(index) == 0) return true;
  return false;
}

function parseFieldType(): Node {
  expect(TokenKind.Colon, "table field");
  return parseType();
}
