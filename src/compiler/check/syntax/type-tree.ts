// Type syntax as it was written, except that parentheses are dropped and `T?` is `T | nil`.

import type { ByteString } from "../../byte-string.ts";
import type { Expression, Name, RecordDeclaration, Span, TypeAlias, Variable } from "./tree.ts";

export type TypeSyntax =
  | NamedType
  | SingletonType
  | TypeofType
  | TableType
  | FunctionType
  | CompositeType;

/** Any number of values: what a function takes or returns. */
export type TypePack = TypeList | VariadicPack | GenericPack;

export type TypeArgument = TypeSyntax | TypePack;

export type TypeDeclaration = TypeAlias | RecordDeclaration;

/** The types of one block. They are visible throughout it, even before their declarations. */
export interface TypeScope {
  readonly parent: TypeScope | undefined;
  declarations: Map<string, TypeDeclaration> | undefined;
}

/** `module.name<typeArguments>` */
export interface NamedType extends Span {
  readonly kind: "namedType";
  readonly module: { readonly name: Name; readonly variable: Variable | undefined } | undefined;
  readonly name: Name;
  readonly typeArguments: readonly TypeArgument[] | undefined;
  readonly scope: TypeScope;
}

/** `nil`, `true`, `false` or a string. */
export interface SingletonType extends Span {
  readonly kind: "singletonType";
  readonly value: null | boolean | ByteString;
}

export interface TypeofType extends Span {
  readonly kind: "typeofType";
  readonly expression: Expression;
}

export interface TableType extends Span {
  readonly kind: "tableType";
  /** It has the members of a `declare extern type`. */
  readonly isExtern: boolean;
  readonly fields: readonly TableTypeField[];
  readonly indexer: TableTypeIndexer | undefined;
}

/** The `read` or `write` before a field that allows only one of them. */
export type Access = "read" | "write" | undefined;

export interface TableTypeField {
  readonly access: Access;
  readonly name: Name;
  readonly type: TypeSyntax;
}

export interface TableTypeIndexer {
  readonly access: Access;
  /** Undefined in the array form `{ T }`, whose keys are numbers. */
  readonly key: TypeSyntax | undefined;
  readonly value: TypeSyntax;
}

export interface FunctionType extends Span {
  readonly kind: "functionType";
  readonly generics: readonly Generic[];
  readonly parameters: TypeList;
  readonly returnType: TypePack;
}

export interface CompositeType extends Span {
  readonly kind: "unionType" | "intersectionType";
  readonly members: readonly TypeSyntax[];
}

/** `(name: A, B, ...C)`. A lone return type is a list of one. */
export interface TypeList extends Span {
  readonly kind: "typeList";
  readonly items: readonly TypeListItem[];
  readonly tail: VariadicPack | GenericPack | undefined;
}

export interface TypeListItem {
  readonly name: Name | undefined;
  readonly type: TypeSyntax;
}

/** `...T` */
export interface VariadicPack extends Span {
  readonly kind: "variadicPack";
  readonly type: TypeSyntax;
}

/** `T...` */
export interface GenericPack extends Span {
  readonly kind: "genericPack";
  readonly name: Name;
}

/** One of the parameters in `<T, U = number, V...>`. */
export interface Generic {
  readonly name: Name;
  readonly isPack: boolean;
  readonly default: TypeArgument | undefined;
}

/** The alias or record in this file that a type names, if there is one. */
export function findDeclaration(type: NamedType): TypeDeclaration | undefined {
  if (type.module) return undefined;
  for (let scope: TypeScope | undefined = type.scope; scope; scope = scope.parent) {
    const declaration = scope.declarations?.get(type.name.text);
    if (declaration) return declaration;
  }
  return undefined;
}
