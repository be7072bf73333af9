import { atArguments, parseArguments } from "./parse-expressions.ts";
import type { Parser } from "./parser.ts";
import type { Attribute, Expression, Name } from "./tree.ts";

const KNOWN_ATTRIBUTES = ["checked", "native", "deprecated"];

/** Parses any run of `@name` and `@[name arguments, ...]`. */
export function parseAttributes(parser: Parser): Attribute[] {
  const attributes: Attribute[] = [];
  for (;;) {
    if (parser.at("attribute")) addAttribute(parser, attributes, parser.advance(), []);
    else if (parser.at("@[")) parseAttributeList(parser, attributes);
    else return attributes;
  }
}

function parseAttributeList(parser: Parser, attributes: Attribute[]): void {
  const opener = parser.advance();
  if (parser.at("]")) throw parser.error("Attribute list cannot be empty", opener.start);
  do {
    const name = parser.expectName("attribute name");
    const argumentsStart = parser.token.end;
    const values = atArguments(parser) ? parseArguments(parser) : [];
    if (!values.every(isLiteralData)) {
      throw parser.error("Only literals can be passed as arguments for attributes", argumentsStart);
    }
    addAttribute(parser, attributes, name, values);
  } while (parser.accept(","));
  parser.close("]", opener);
}

function isLiteralData(node: Expression): boolean {
  if (node.kind === "literal") return typeof node.value !== "bigint";
  if (node.kind !== "table") return false;
  return node.items.every((item) => item.kind !== "keyed" && isLiteralData(item.value));
}

function addAttribute(
  parser: Parser,
  attributes: Attribute[],
  { text: name, start }: Name,
  values: readonly Expression[],
): void {
  if (name === "") throw parser.error("Attribute name is missing", start);
  if (!KNOWN_ATTRIBUTES.includes(name)) throw parser.error(`Invalid attribute '@${name}'`, start);
  if (attributes.some((attribute) => attribute.name === name)) {
    throw parser.error(`Cannot duplicate attribute '@${name}'`, start);
  }
  const attribute = { name, start, end: parser.end, arguments: values };
  if (name === "deprecated") checkDeprecation(parser, attribute);
  attributes.push(attribute);
}

function checkDeprecation(parser: Parser, attribute: Attribute): void {
  const [details, extra] = attribute.arguments;
  if (!details) return;
  if (extra) {
    throw parser.error("@deprecated can be parametrized only by 1 argument", attribute.start);
  }
  if (details.kind !== "table") {
    throw parser.error("Unknown argument type for @deprecated", details.start);
  }
  for (const { kind, key, value } of details.items) {
    if (kind !== "named") {
      throw parser.error(
        "Only constants keys 'use' and 'reason' are allowed for @deprecated attribute",
        value.start,
      );
    }
    if (key.value !== "use" && key.value !== "reason") {
      throw parser.error(
        `Unknown argument '${key.value}' for @deprecated. ` +
          "Only string constants for 'use' and 'reason' are allowed",
        key.start,
      );
    }
    if (value.kind !== "literal" || typeof value.value !== "string") {
      throw parser.error(`Only constant string allowed as value for '${key.value}'`, value.start);
    }
  }
}
