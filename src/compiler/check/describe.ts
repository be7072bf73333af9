// Types and names as messages spell them.

import { type ByteString, toText } from "../byte-string.ts";
import { argumentFor, resolveType } from "./annotations.ts";
import { indexerOf } from "./members.ts";
import type { Module } from "./project.ts";
import { parametersOf, resultsOf } from "./signatures.ts";
import type { Table } from "./tables.ts";
import {
  alternativesOf,
  type Composite,
  type DeclaredTable,
  type Label,
  NUMBER,
  type Pack,
  type Type,
  UNKNOWN,
} from "./types.ts";

const MAX_DEPTH = 3;
const MAX_ITEMS = 4;
const MAX_NAME_LENGTH = 60;
const ELLIPSIS = "...";

/** A key may be any string, and must not be able to move a terminal's cursor. */
export function quote(text: ByteString, mark = "'"): string {
  const shown = text.length > MAX_NAME_LENGTH ? text.slice(0, MAX_NAME_LENGTH) + ELLIPSIS : text;
  return mark + toText(shown).replace(/[\p{Cc}\p{Bidi_Control}]/gu, "\ufffd") + mark;
}

export function describe(module: Module, type: Type, depth = 0): string {
  if (depth > MAX_DEPTH) return ELLIPSIS;
  const label = module.project.labels.get(type);
  if (label) return describeNamed(label, depth);
  switch (type.kind) {
    case "unknown":
      return "any";
    case "variable":
      return type.generic.name.text;
    case "primitive":
      return typeof type.value === "string" ? quote(type.value, '"') : type.name;
    case "record":
      return describeNamed(type, depth);
    case "declared":
      return describeDeclared(type, depth);
    case "table":
      return describeTable(type);
    case "instance":
      return (type.metatable.kind === "table" && type.metatable.name) || "table";
    case "heir":
      return (type.parent.kind === "table" && type.parent.name) || describe(module, type.parent);
    case "function": {
      const [taken, given] = [parametersOf(type), resultsOf(type)];
      return `(${describePack(module, taken, depth)}) -> (${describePack(module, given, depth)})`;
    }
    case "union":
    case "intersection":
      return describeComposite(module, type, depth);
  }
}

function describeNamed({ declaration: { name, generics }, scope }: Label, depth: number): string {
  const given = generics.map((generic) => argumentFor(scope, generic));
  if (given.every((type) => type === UNKNOWN)) return name.text;
  return `${name.text}<${list(given, (type) => describe(scope.module, type, depth + 1))}>`;
}

function describeTable({ origin }: Table): string {
  return origin.kind === "record" ? `the shape of ${origin.name.text}` : "table";
}

function describeDeclared(type: DeclaredTable, depth: number): string {
  const { scope, syntax } = type;
  const part = (inner: Type): string => describe(scope.module, inner, depth + 1);
  const fields = list(
    syntax.fields,
    (field) => `${quote(field.name.text, "")}: ${part(resolveType(scope, field.type))}`,
  );
  const [key, value] = indexerOf(type) ?? [];
  if (!key || !value) return fields ? `{ ${fields} }` : "{}";
  if (key === NUMBER && !fields) return `{ ${part(value)} }`;
  return `{ ${fields && `${fields}, `}[${part(key)}]: ${part(value)} }`;
}

function describeComposite(module: Module, type: Composite, depth: number): string {
  const members = type.kind === "union" ? alternativesOf(type) : type.members;
  const shown = members.filter((member) => member !== UNKNOWN);
  const separator = type.kind === "union" ? " | " : " & ";
  const text = list(shown, (member) => describe(module, member, depth + 1), separator);
  if (members.length === type.members.length) return text;
  return members.length === 1 && members[0]!.kind !== "function" ? `${text}?` : `(${text})?`;
}

function describePack(module: Module, { types, rest }: Pack, depth: number): string {
  const text = list(types, (type) => describe(module, type, depth + 1));
  return rest ? `${text && `${text}, `}${ELLIPSIS}` : text;
}

function list<Item>(
  items: readonly Item[],
  show: (item: Item) => string,
  separator = ", ",
): string {
  const shown = items.slice(0, MAX_ITEMS).map(show);
  return (items.length > MAX_ITEMS ? [...shown, ELLIPSIS] : shown).join(separator);
}
