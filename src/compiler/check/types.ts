// What the checker knows of a value. A type stands for all that the value may be, so whatever cannot
// be known is `UNKNOWN`, and nothing is ever reported about that. The parts of tables, functions and
// records stay as syntax until they are asked for, which is what lets types be recursive.

import type { ByteString } from "../byte-string.ts";
import { MAX_TYPE_MEMBERS } from "../limits.ts";
import type { FunctionExpression, LiteralValue, RecordDeclaration } from "./syntax/tree.ts";
import type {
  FunctionType,
  Generic,
  TableType,
  TypeDeclaration,
  TypeSyntax,
} from "./syntax/type-tree.ts";
import type { Module } from "./project.ts";
import type { Table } from "./tables.ts";

export type Type =
  | { readonly kind: "unknown" }
  | TypeVariable
  | Primitive
  | Signature
  | DeclaredTable
  | Table
  | Instance
  | Heir
  | RecordType
  | Composite;

/** A generic parameter that has no argument here. */
export interface TypeVariable {
  readonly kind: "variable";
  readonly generic: Generic;
}

export interface Primitive {
  readonly kind: "primitive";
  readonly name: string;
  /** For a type that has only one value. */
  readonly value?: boolean | ByteString;
}

export interface Signature {
  readonly kind: "function";
  readonly syntax: FunctionExpression | FunctionType;
  readonly scope: Scope;
}

export interface DeclaredTable {
  readonly kind: "declared";
  readonly syntax: TableType;
  readonly scope: Scope;
}

/** What `setmetatable` gives. */
export interface Instance {
  readonly kind: "instance";
  readonly own: Type;
  readonly metatable: Type;
}

/** The `self` of a table's method: the table, or anything that inherits from it. */
export interface Heir {
  readonly kind: "heir";
  readonly parent: Type;
}

export interface RecordType {
  readonly kind: "record";
  readonly declaration: RecordDeclaration;
  readonly scope: Scope;
}

export interface Composite {
  readonly kind: "union" | "intersection";
  readonly members: readonly Type[];
}

/** A list of values. */
export interface Pack {
  readonly kind: "pack";
  readonly types: readonly Type[];
  /** The type of any number of further values. Undefined if there are none. */
  readonly rest: Type | undefined;
}

/** What the names in a piece of type syntax mean. */
export interface Scope {
  readonly module: Module;
  readonly bindings: ReadonlyMap<Generic, Type | Pack>;
  readonly resolved: Map<TypeSyntax, Type>;
}

export interface Label {
  readonly declaration: TypeDeclaration;
  readonly scope: Scope;
}

export const UNKNOWN: Type = { kind: "unknown" };
export const UNKNOWN_PACK = packOf([], UNKNOWN);

export const NIL = primitive("nil");
export const BOOLEAN = primitive("boolean");
export const NUMBER = primitive("number");
export const INTEGER = primitive("integer");
export const STRING = primitive("string");
export const VECTOR = primitive("vector");
export const BUFFER = primitive("buffer");
export const THREAD = primitive("thread");
export const TRUE: Primitive = { ...BOOLEAN, value: true };
export const FALSE: Primitive = { ...BOOLEAN, value: false };

export const PRIMITIVES: ReadonlyMap<string, Primitive> = new Map(
  [NIL, BOOLEAN, NUMBER, INTEGER, STRING, VECTOR, BUFFER, THREAD].map((type) => [type.name, type]),
);

function primitive(name: string): Primitive {
  return { kind: "primitive", name };
}

export function literalType(value: LiteralValue): Primitive {
  if (value === null) return NIL;
  if (typeof value === "boolean") return value ? TRUE : FALSE;
  if (typeof value === "string") return { ...STRING, value };
  return typeof value === "number" ? NUMBER : INTEGER;
}

export function packOf(types: readonly Type[], rest?: Type): Pack {
  return { kind: "pack", types, rest };
}

export function valueAt(pack: Pack, index: number): Type {
  return pack.types[index] ?? pack.rest ?? NIL;
}

export function isUnknown(type: Type): boolean {
  return type.kind === "unknown" || type.kind === "variable";
}

export function unionOf(types: readonly Type[]): Type {
  return types.includes(UNKNOWN) ? UNKNOWN : compose("union", types);
}

export function intersectionOf(types: readonly Type[]): Type {
  return compose("intersection", types);
}

function compose(kind: Composite["kind"], types: readonly Type[]): Type {
  const members = new Set<Type>();
  for (const type of types) {
    for (const member of type.kind === kind ? type.members : [type]) members.add(member);
    if (members.size > MAX_TYPE_MEMBERS) return UNKNOWN;
  }
  const [first = UNKNOWN] = members;
  return members.size > 1 ? { kind, members: [...members] } : first;
}

export function membersOf(type: Type): readonly Type[] {
  return type.kind === "union" ? type.members : [type];
}

/** The checker does not follow conditions, so it takes an optional value to have been tested. */
export function alternativesOf(type: Type): readonly Type[] {
  return type.kind === "union" ? type.members.filter((member) => member !== NIL) : [type];
}

export function isFalsy(type: Type): boolean {
  return type === NIL || type === FALSE;
}

/** What a value may be if it has been found true. Empty if it cannot be. */
export function truthyMembers(type: Type): Type[] {
  return membersOf(type).filter((member) => !isFalsy(member));
}

/** The one thing that a value may be if it has been found true. */
export function soleMember(type: Type): Type {
  const members = truthyMembers(type);
  return members.length === 1 ? members[0]! : UNKNOWN;
}

/** `"a"` as a string, and `true` as a boolean. */
export function widen(type: Type): Type {
  return unionOf(
    membersOf(type).map((member) =>
      member.kind === "primitive" ? PRIMITIVES.get(member.name)! : member,
    ),
  );
}
