// Constants, names and types as text for a listing.

import type { Chunk, Proto } from "./chunk.ts";
import { TYPE_HINT_OPTIONAL, TypeHint } from "../abi/bytecode.ts";

/** A string is shown wherever it is used, so a bound on it keeps a listing in proportion. */
const MAX_SHOWN_BYTES = 80;
const IDENTIFIER = /^"[A-Za-z_]\w*"$/;
const ESCAPES: Readonly<Record<string, string>> = {
  '"': '\\"',
  "\\": "\\\\",
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
};

export function describeConstant(chunk: Chunk, proto: Proto, index: number): string {
  const constant = proto.constants[index]!;
  const describe = (other: number): string => describeConstant(chunk, proto, other);
  switch (constant.kind) {
    case "nil":
      return "nil";
    case "boolean":
      return `${constant.value}`;
    case "number":
      return describeNumber(constant.value);
    case "integer":
      return `${constant.value}i`;
    case "vector":
      return `vector(${[constant.x, constant.y, constant.z].map(describeNumber).join(", ")})`;
    case "string":
      return quote(chunk.strings[constant.string]!);
    case "import":
      return constant.path.map((name) => bareIfIdentifier(describe(name))).join(".");
    case "table": {
      const fields = constant.fields.map(({ key, value }) => {
        const name = bareIfIdentifier(describe(key));
        return value === undefined ? name : `${name} = ${describe(value)}`;
      });
      return `{${fields.join(", ")}}`;
    }
    case "closure":
      return describeFunction(chunk, constant.proto);
    case "record": {
      const fields = constant.fields.map((field) => describeName(chunk, field)).join(", ");
      const list = constant.isPositional ? `(${fields})` : `{${fields}}`;
      return `record ${describeName(chunk, constant.name)} ${list}`;
    }
  }
}

export function describeFunction(chunk: Chunk, index: number): string {
  const name = index === chunk.main ? "(main)" : describeName(chunk, chunk.protos[index]!.name);
  return `function ${index} ${name}`;
}

export function describeName(chunk: Chunk, name: number | undefined): string {
  return name === undefined ? "(unnamed)" : bareIfIdentifier(quote(chunk.strings[name]!));
}

export function describeType(type: number): string {
  const base = type & ~TYPE_HINT_OPTIONAL;
  const name = TypeHint[base]?.toLowerCase() ?? `#${base}`;
  return base === type ? name : `${name}?`;
}

function describeNumber(value: number): string {
  if (Number.isNaN(value)) return "nan";
  if (!Number.isFinite(value)) return value < 0 ? "-inf" : "inf";
  return Object.is(value, -0) ? "-0" : `${value}`;
}

function bareIfIdentifier(quoted: string): string {
  return IDENTIFIER.test(quoted) ? quoted.slice(1, -1) : quoted;
}

/** A Luau string literal in printable ASCII. */
function quote(bytes: Uint8Array): string {
  const shown = String.fromCharCode(...bytes.subarray(0, MAX_SHOWN_BYTES)).replace(
    /["\\]|[^ -~]/g,
    (character) =>
      ESCAPES[character] ?? `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
  return bytes.length > MAX_SHOWN_BYTES ? `"${shown}"... (${bytes.length} bytes)` : `"${shown}"`;
}
