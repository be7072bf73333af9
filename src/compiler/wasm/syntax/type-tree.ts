// Type syntax as it was written, except that parentheses are dropped and `T?` is `T | nil`.

import { Kind } from "../kinds";
import { List, NONE } from "../support/list";
import { Text } from "../support/text";
import { TextMap } from "../support/text-map";
import { Value } from "../support/value";
import { Node, Span } from "./span";
import { Token } from "./token";
import { Expression, FunctionExpression, Variable } from "./tree";

/** The types of one block. They are visible throughout it, even before their declarations. */
@unmanaged
export class TypeScope {
  declarations: TextMap<TypeDeclaration> | null = null;

  constructor(readonly parent: TypeScope | null) {}
}

@unmanaged
export class TypeDeclaration extends Node {
  generics: List<Generic> | null = null;
  scope!: TypeScope;

  constructor(
    kind: Kind,
    start: i32,
    readonly name: Token,
    readonly isExported: bool,
  ) {
    super(kind, start);
  }
}

@unmanaged
export class TypeAlias extends TypeDeclaration {
  type!: Node;
  /** See `type-hints.ts`. */
  hint: i32 = 0;
  hintEpoch: i32 = NONE;
}

/** Runs inside a type checker, never as part of the program. */
@unmanaged
export class TypeFunction extends TypeDeclaration {
  value!: FunctionExpression;
}

/**
 * Declares a variable, which holds the shape, and a type of the same name. If it is exported, the
 * variable is a constant, but does not count as `isExported`.
 */
@unmanaged
export class RecordDeclaration extends TypeDeclaration {
  variable!: Variable;
  fields!: List<RecordField>;
  /** `record R(x, y)`, as against `record R = { x, y }`. */
  isPositional: bool = false;
}

@unmanaged
export class RecordField extends Span {
  constructor(
    readonly name: Token,
    readonly type: Node | null,
    end: i32,
  ) {
    super(name.start, end);
  }
}

/** `qualifier.name<typeArguments>` */
@unmanaged
export class NamedType extends Node {
  constructor(
    start: i32,
    readonly qualifier: Token | null,
    /** What the qualifier names. */
    readonly variable: Variable | null,
    readonly name: Token,
    readonly typeArguments: List<Node> | null,
    readonly scope: TypeScope,
  ) {
    super(Kind.NamedType, start);
  }
}

/** `nil`, `true`, `false` or a string. */
@unmanaged
export class SingletonType extends Node {
  constructor(
    start: i32,
    readonly value: Value,
  ) {
    super(Kind.SingletonType, start);
  }
}

@unmanaged
export class TypeofType extends Node {
  constructor(
    start: i32,
    readonly expression: Expression,
  ) {
    super(Kind.TypeofType, start);
  }
}

@unmanaged
export class TableType extends Node {
  /** It has the members of a `declare extern type`. */
  isExtern: bool = false;

  constructor(
    start: i32,
    readonly fields: List<TypeEntry>,
    readonly indexer: TypeEntry | null,
  ) {
    super(Kind.TableType, start);
  }
}

/** A field or the indexer of a table type, or an item of a list of types. */
@unmanaged
export class TypeEntry {
  /** The `read` or `write` before an entry that allows only one of them. */
  access: Text | null = null;
  /** An indexer's. It is null in the array form `{ T }`, whose keys are numbers. */
  key: Node | null = null;

  constructor(
    readonly name: Token | null,
    readonly type: Node,
  ) {}
}

@unmanaged
export class FunctionType extends Node {
  constructor(
    start: i32,
    readonly generics: List<Generic> | null,
    readonly parameters: TypeList,
    readonly returnType: Node,
  ) {
    super(Kind.FunctionType, start);
  }
}

/** A union or an intersection. */
@unmanaged
export class CompositeType extends Node {
  constructor(
    kind: Kind,
    start: i32,
    readonly members: List<Node>,
  ) {
    super(kind, start);
  }
}

/** `(name: A, B, ...C)`. A lone return type is a list of one. */
@unmanaged
export class TypeList extends Node {
  constructor(
    start: i32,
    readonly items: List<TypeEntry>,
    readonly tail: Node | null,
  ) {
    super(Kind.TypeList, start);
  }
}

/** `...T` */
@unmanaged
export class VariadicPack extends Node {
  constructor(
    start: i32,
    readonly type: Node,
  ) {
    super(Kind.VariadicPack, start);
  }
}

/** `T...` */
@unmanaged
export class GenericPack extends Node {
  constructor(readonly name: Token) {
    super(Kind.GenericPack, name.start);
  }
}

/** One of the parameters in `<T, U = number, V...>`. */
@unmanaged
export class Generic {
  constructor(
    readonly name: Token,
    readonly isPack: bool,
    readonly fallback: Node | null,
  ) {}
}

/** The alias or record in this file that a type names, if there is one. */
export function findDeclaration(type: NamedType): TypeDeclaration | null {
  if (type.qualifier) return null;
  for (let scope: TypeScope | null = type.scope; scope; scope = scope.parent) {
    const declarations: TextMap<TypeDeclaration> | null = scope.declarations;
    const declaration = declarations ? declarations.get(type.name.text) : null;
    if (declaration) return declaration;
  }
  return null;
}
