// Read by TypeScript as well: keep this file to enums.

/** The two that are false come first. */
export enum ValueType {
  Nil = 0,
  False = 1,
  True = 2,
  Number = 3,
  Integer = 4,
  String = 5,
  Vector = 6,
  /** Only while constants are folded: see `KnownTable`. */
  Table = 7,
}

export enum Kind {
  // Expressions, of which the first four have no children.
  Literal,
  Varargs,
  Local,
  Global,
  Field,
  Index,
  Call,
  MethodCall,
  Function,
  Table,
  Unary,
  Binary,
  Conditional,
  Interpolation,
  Parenthesized,
  Assertion,
  Instantiation,

  // Statements.
  Block,
  LocalDeclaration,
  LocalFunction,
  FunctionDeclaration,
  Assignment,
  CompoundAssignment,
  CallStatement,
  If,
  While,
  Repeat,
  NumericFor,
  GenericFor,
  Return,
  Break,
  Continue,
  Record,
  TypeAlias,
  TypeFunction,

  // Types.
  NamedType,
  SingletonType,
  TypeofType,
  TableType,
  FunctionType,
  UnionType,
  IntersectionType,

  // Type packs.
  TypeList,
  VariadicPack,
  GenericPack,
}

/** `value`, `name = value` or `[key] = value`. */
export enum ItemKind {
  Positional,
  Named,
  Keyed,
}
