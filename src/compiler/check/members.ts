// What indexing a value gives.

import type { RecordField } from "./syntax/tree.ts";
import type { TableTypeField } from "./syntax/type-tree.ts";
import { resolveType } from "./annotations.ts";
import { typeOf, typeOfValue, typesOf } from "./expressions.ts";
import { getOrAdd } from "./maps.ts";
import type { Module } from "./project.ts";
import { findInShape, shapeMember, shapeOf } from "./shapes.ts";
import { stringIn } from "./survey.ts";
import type { Table } from "./tables.ts";
import {
  type DeclaredTable,
  isFalsy,
  membersOf,
  NUMBER,
  type RecordType,
  soleMember,
  STRING,
  truthyMembers,
  type Type,
  unionOf,
  UNKNOWN,
  widen,
} from "./types.ts";

export interface Member {
  readonly type: Type;
  readonly owner: DeclaredTable | RecordType | Table;
  /** It is not a field, but comes from `[string]: T`. */
  readonly isElement?: boolean;
}

export type Elements = readonly [key: Type, value: Type];

type Field = RecordField | TableTypeField;

/** Longer chains of inheritance end in the unknown. */
const MAX_LAYERS = 32;
const NO_LAYERS = [UNKNOWN];
const UNKNOWN_ELEMENTS: Elements = [UNKNOWN, UNKNOWN];

const fieldsByName = new WeakMap<readonly Field[], Map<string, Field>>();

/** The places in which a member is looked for, in order: the value's own, then along `__index`. */
export function layersOf(module: Module, type: Type): readonly Type[] {
  return module.budget.once(module.project.layers, type, NO_LAYERS, () => {
    const layers = [...new Set(collectLayers(module, type))];
    return layers.length > MAX_LAYERS ? [...layers.slice(0, MAX_LAYERS), UNKNOWN] : layers;
  });
}

function collectLayers(module: Module, type: Type): readonly Type[] {
  switch (type.kind) {
    case "intersection":
      return type.members.flatMap((member) => layersOf(module, member));
    case "heir":
      return [UNKNOWN, ...layersOf(module, type.parent)];
    case "instance":
      return [...layersOf(module, type.own), ...inheritedLayers(module, type)];
    case "table":
      return type.metatables.length > 0 ? [type, ...inheritedLayers(module, type)] : [type];
    case "declared":
    case "record":
      return [type];
    default:
      return NO_LAYERS;
  }
}

function inheritedLayers(module: Module, type: Type): readonly Type[] {
  return layersOf(module, metamethodOf(module, type, "__index"));
}

export function metatableOf(type: Type): Type {
  switch (type.kind) {
    case "record":
      return shapeOf(type);
    case "instance":
      return type.metatable;
    case "heir":
      return type.parent.kind === "instance" ? type.parent.metatable : type.parent;
    case "table":
      return type.metatables.length === 1 ? typeOf(type.module, type.metatables[0]!) : UNKNOWN;
    case "intersection":
      return metatableOf(type.members.find(({ kind }) => kind === "instance") ?? UNKNOWN);
    default:
      return UNKNOWN;
  }
}

export function metamethodOf(module: Module, type: Type, name: string): Type {
  if (type.kind === "record") return findInShape(type, name) ?? UNKNOWN;
  return findMember(module, metatableOf(type), name)?.type ?? UNKNOWN;
}

export function typeOfMember(module: Module, type: Type, name: string): Type {
  const objects = truthyMembers(type);
  return unionOf(objects.map((object) => findMember(module, object, name)?.type ?? UNKNOWN));
}

/** What `value.name` finds, for code in `module`. To find nothing does not mean that nothing is there. */
export function findMember(module: Module, type: Type, name: string): Member | undefined {
  const layers = layersOf(module, type);
  let mayBeHidden = false;
  for (const owner of layers) {
    if (owner.kind === "table") {
      const found = tableMember(module, owner, name, mayBeHidden);
      if (found) return { type: found, owner };
      continue;
    }
    mayBeHidden = true;
    if (owner.kind !== "declared" && owner.kind !== "record") continue;
    const field = findField(owner, name);
    if (field) return { type: resolveType(owner.scope, field.type), owner };
  }
  const [owner] = layers;
  const indexer = layers.length === 1 && owner?.kind === "declared" && indexerOf(owner);
  if (!indexer || !membersOf(widen(indexer[0])).includes(STRING)) return undefined;
  return { type: indexer[1], owner, isElement: true };
}

export function fieldsOf(type: DeclaredTable | RecordType): readonly Field[] {
  return type.kind === "record" ? type.declaration.fields : type.syntax.fields;
}

export function findField(type: DeclaredTable | RecordType, name: string): Field | undefined {
  const fields = fieldsOf(type);
  return getOrAdd(fieldsByName, fields, () => {
    const byName = new Map<string, Field>();
    for (const field of fields) {
      // A field that is declared twice has one type for reading and another for writing.
      const { text } = field.name;
      byName.set(
        text,
        byName.has(text) ? { ...field.name, name: field.name, type: undefined } : field,
      );
    }
    return byName;
  }).get(name);
}

function tableMember(
  reader: Module,
  table: Table,
  name: string,
  mayBeHidden: boolean,
): Type | undefined {
  if (table.origin.kind === "record") return shapeMember(table, name);
  const type = storedType(table, name);
  if (!type || name.startsWith("__")) return type;
  const mayDiffer = [reader, table.module].some(
    ({ tables }) => tables.strayNames.has(name) || (mayBeHidden && tables.instanceNames.has(name)),
  );
  // Computed keys set options and elements, and leave functions alone.
  return mayDiffer || (table.hasComputedKeys && type.kind !== "function") ? UNKNOWN : type;
}

/** All that the table's own module is seen to store under a name. */
export function storedType({ module, members }: Table, name: string): Type | undefined {
  const values = members.get(name);
  if (!values) return undefined;
  return module.budget.once(module.project.members, values, UNKNOWN, () => {
    const type = unionOf(values.map((value) => typeOfValue(module, value)));
    // Nil and false keep a place for something that comes later.
    return membersOf(type).every(isFalsy) ? UNKNOWN : widen(type);
  });
}

/** The keys and values that indexing or iterating gives: all, or only those under numbers. */
export function elementsOf(module: Module, type: Type, isNumeric: boolean): Elements {
  const all = truthyMembers(type).map(
    (table) =>
      declaredIndexerOf(module, table, isNumeric) ??
      (table.kind === "table" ? constructedElements(table) : UNKNOWN_ELEMENTS),
  );
  return [unionOf(all.map(([key]) => key)), unionOf(all.map(([, value]) => value))];
}

/** Undefined if the key may instead be the name of a field. */
export function declaredIndexerOf(
  module: Module,
  type: Type,
  isNumeric: boolean,
): Elements | undefined {
  const layers = layersOf(module, soleMember(type));
  const hasOnlyElements = (layer: Type): boolean =>
    layer.kind === "declared" && layer.syntax.fields.length === 0;
  if (!isNumeric && !layers.every(hasOnlyElements)) return undefined;
  const indexers = layers.flatMap((layer) => {
    const indexer = layer.kind === "declared" && indexerOf(layer);
    return indexer ? [indexer] : [];
  });
  return indexers.length === 1 ? indexers[0] : undefined;
}

export function indexerOf({ syntax: { indexer }, scope }: DeclaredTable): Elements | undefined {
  if (!indexer) return undefined;
  const key = indexer.key ? resolveType(scope, indexer.key) : NUMBER;
  return [key, resolveType(scope, indexer.value)];
}

/** For a constructor that nothing is seen to add to. */
function constructedElements(table: Table): Elements {
  const { module, origin } = table;
  const mayGrow = table.exposures.some((node) => node !== origin) || table.metatables.length > 0;
  if (origin.kind !== "table" || mayGrow) return UNKNOWN_ELEMENTS;
  return module.budget.once(module.project.elements, table, UNKNOWN_ELEMENTS, () => {
    const items = origin.items.filter(({ key }) => stringIn(key) === undefined);
    const { types, rest } = typesOf(
      module,
      items.map(({ value }) => value),
    );
    const names = [...table.members.keys()];
    const keys = items.map(({ key }) => (key ? widen(typeOf(module, key)) : NUMBER));
    const named = names.map((name) => tableMember(module, table, name, false) ?? UNKNOWN);
    const value = unionOf([...types, ...(rest ? [rest] : []), ...named].map(widen));
    return [unionOf([...keys, ...names.map(() => STRING)]), isFalsy(value) ? UNKNOWN : value];
  });
}
