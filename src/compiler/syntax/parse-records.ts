import { parseGenerics, parseType } from "./parse-types.ts";
import type { Parser } from "./parser.ts";
import type { RecordDeclaration, RecordField } from "./tree.ts";

/** Parses what follows `record`. */
export function parseRecord(parser: Parser, start: number, isExported: boolean): RecordDeclaration {
  const name = parser.expectName("record name");
  const generics = parseGenerics(parser, true);
  const form = parser.at("(") ? "positional" : "named";
  const fields = form === "positional" ? parsePositionalFields(parser) : parseNamedFields(parser);
  refuseDuplicates(parser, name.text, fields);

  const modifiers = { isConst: isExported, isExported: false };
  const variable = parser.scopes.declare({ name, annotation: undefined }, modifiers);
  const record: RecordDeclaration = {
    kind: "record",
    start,
    end: parser.end,
    name,
    variable,
    isExported,
    generics,
    form,
    fields,
  };
  parser.scopes.declareType(record);
  return record;
}

function parsePositionalFields(parser: Parser): RecordField[] {
  const opener = parser.advance();
  const fields = parser.at(")") ? [] : [parseField(parser)];
  while (parser.accept(",")) fields.push(parseField(parser));
  parser.close(")", opener);
  return fields;
}

function parseNamedFields(parser: Parser): RecordField[] {
  if (!parser.accept("=") && !parser.at("{")) {
    throw parser.unexpected("Expected '=' or '(' when parsing record declaration, got ");
  }
  const opener = parser.expect("{", "record declaration");
  const fields: RecordField[] = [];
  while (!parser.at("}")) {
    fields.push(parseField(parser));
    if (!parser.accept(",") && !parser.accept(";")) break;
  }
  parser.close("}", opener);
  return fields;
}

function parseField(parser: Parser): RecordField {
  const name = parser.expectName("record field");
  const type = parser.accept(":") ? parseType(parser) : undefined;
  return { start: name.start, end: parser.end, name, type };
}

function refuseDuplicates(parser: Parser, record: string, fields: readonly RecordField[]): void {
  const seen = new Set<string>();
  for (const { name } of fields) {
    if (seen.has(name.text)) {
      throw parser.error(`Duplicate field '${name.text}' in record '${record}'`, name.start);
    }
    seen.add(name.text);
  }
}
