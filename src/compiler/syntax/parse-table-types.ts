import { readString } from "./literals.ts";
import { parseType } from "./parse-types.ts";
import type { Parser } from "./parser.ts";
import type { Token } from "./token.ts";
import type {
  Access,
  TableType,
  TableTypeField,
  TableTypeIndexer,
  TypeSyntax,
} from "./type-tree.ts";

export function parseTableType(parser: Parser): TableType {
  const outerNesting = parser.nest("type annotation");
  const opener = parser.advance();
  const fields: TableTypeField[] = [];
  let indexer: TableTypeIndexer | undefined;
  while (!parser.at("}")) {
    const access = parseAccess(parser);
    if (parser.at("[")) {
      const bracket = parser.advance();
      if (atQuotedName(parser)) {
        fields.push(finishQuotedField(parser, bracket, access));
      } else {
        const key = parseType(parser);
        parser.close("]", bracket);
        const value = parseFieldType(parser);
        if (indexer) throw parser.error("Cannot have more than one table indexer", bracket.start);
        indexer = { access, key, value };
      }
    } else if (fields.length > 0 || indexer || atFieldName(parser)) {
      fields.push({ access, name: parser.expectName("table field"), type: parseFieldType(parser) });
    } else {
      indexer = { access, key: undefined, value: parseType(parser) };
      break;
    }
    if (!parser.accept(",") && !parser.accept(";")) break;
  }
  parser.close("}", opener);
  parser.nesting = outerNesting;
  return { kind: "tableType", start: opener.start, end: parser.end, fields, indexer };
}

function parseAccess(parser: Parser): Access {
  if (atFieldName(parser) || !(parser.atWord("read") || parser.atWord("write"))) return undefined;
  return parser.advance().text as Access;
}

function atFieldName(parser: Parser): boolean {
  return parser.at("name") && parser.peek().kind === ":";
}

function atQuotedName(parser: Parser): boolean {
  return (parser.at("quotedString") || parser.at("longString")) && parser.peek().kind === "]";
}

/** Parses the rest of `["name"]: T`. */
function finishQuotedField(parser: Parser, bracket: Token, access: Access): TableTypeField {
  const string = parser.advance();
  parser.close("]", bracket);
  const type = parseFieldType(parser);
  const text = readString(string);
  if (text === undefined || text.includes("\0")) {
    throw parser.error("String literal contains malformed escape sequence or \\0", bracket.start);
  }
  return { access, name: { text, start: string.start, end: string.end }, type };
}

function parseFieldType(parser: Parser): TypeSyntax {
  parser.expect(":", "table field");
  return parseType(parser);
}
