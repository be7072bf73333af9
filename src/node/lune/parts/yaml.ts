import { isScalar, parseDocument, stringify, visit, type YAMLError } from "yaml";

/** Tags such as `!!timestamp` would give what Luau has no type for. */
const READING = { schema: "core", merge: true, resolveKnownTags: false } as const;

export function encode(document: unknown): string {
  return stringify(document, { lineWidth: 0 });
}

export function decode(text: string): unknown {
  const document = parseDocument(text, READING);
  if (document.errors[0]) throw new Error(describe(document.errors[0]));
  visit(document, {
    Pair(_, { key }) {
      if (key === null || (isScalar(key) && key.value === null)) throw new Error("a key is null");
    },
  });
  return document.toJS({ mapAsMap: true });
}

function describe({ code, message, linePos }: YAMLError): string {
  // The library's own place is followed by a quotation of the text.
  const problem = code === "MULTIPLE_DOCS" ? "a second document" : message.split(" at line ")[0];
  return linePos ? `${problem} at line ${linePos[0].line} column ${linePos[0].col}` : message;
}
