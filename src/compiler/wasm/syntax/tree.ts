// The expressions of a program, and its variables. Names are already resolved: every use of a local
// points at its `Variable`. A constructor takes what the source says, and the other fields are what
// passes have learnt. Nothing changes the shape of the tree.

import { Dependence } from "../analysis/estimate-cost";
import { Inferred } from "../analysis/find-commutable";
import { KnownTable } from "../analysis/fold-constants";
import { TableSize } from "../analysis/predict-table-sizes";
import { InliningSummary } from "../codegen/inline";
import { ItemKind, Kind } from "../kinds";
import { List, NONE } from "../support/list";
import { Text } from "../support/text";
import { Value } from "../support/value";
import { Node, Span } from "./span";
import { Block } from "./statement-tree";
import { Token, TokenKind } from "./token";
import { Generic } from "./type-tree";

/** A local, a parameter or a loop variable. The span is that of its name. */
@unmanaged
export class Variable extends Span {
  annotation: Node | null = null;
  /** The expression that stands opposite the name in its declaration. */
  initializer: Expression | null = null;
  shadowed: Variable | null = null;
  /** How many functions enclose the declaration; 0 at the top level of the file. */
  functionDepth: i32 = 0;
  /** Declared in a loop of its own function. */
  isInLoop: bool = false;
  isConst: bool = false;
  isExported: bool = false;
  /** It stands for a global that `declare` gives a type. */
  isGlobal: bool = false;
  /** Some statement assigns to it after its declaration. */
  isReassigned: bool = false;

  /** Its table, if it holds one, is written to or handed to other code. */
  isExposed: bool = false;
  /** An exported function or record: an ordinary local, which is copied to the exports at the end. */
  isExportedAtEnd: bool = false;
  /** It is reassigned and a closure captures it, so it must be closed when it dies. */
  isShared: bool = false;
  /** `NONE` for a constant, an export and a variable of another function. */
  register: i32 = NONE;

  // See `facts.ts`.
  value: Value | null = null;
  argument: Expression | null = null;

  // Each belongs to the pass that declares its type.
  knownTable: KnownTable | null = null;
  tableSize: TableSize | null = null;
  loopLength: i32 = 0;
  inferred: Inferred = 0;
  dependence: Dependence = 0;
  /** The estimate that `dependence` holds for. */
  estimate: i32 = NONE;

  constructor(
    readonly name: Text,
    start: i32,
    end: i32,
  ) {
    super(start, end);
  }
}

/** `...` is no more than this. */
@unmanaged
export class Expression extends Node {
  /** See `facts.ts`. */
  value: Value | null = null;
  /** Some inlining or unrolling has folded it. */
  wasSpecialized: bool = false;
}

@unmanaged
export class Literal extends Expression {
  constructor(
    start: i32,
    readonly literal: Value,
  ) {
    super(Kind.Literal, start);
  }
}

@unmanaged
export class LocalReference extends Expression {
  constructor(
    start: i32,
    readonly variable: Variable,
  ) {
    super(Kind.Local, start);
  }
}

@unmanaged
export class GlobalReference extends Expression {
  constructor(
    start: i32,
    readonly name: Text,
  ) {
    super(Kind.Global, start);
  }
}

/** `object.name` */
@unmanaged
export class FieldAccess extends Expression {
  constructor(
    readonly object: Expression,
    readonly name: Token,
  ) {
    super(Kind.Field, object.start);
  }
}

/** `object[key]` */
@unmanaged
export class IndexAccess extends Expression {
  constructor(
    readonly object: Expression,
    readonly key: Expression,
  ) {
    super(Kind.Index, object.start);
  }
}

/** `callee(values)`, or with a `method`, `callee:method<<typeArguments>>(values)`. */
@unmanaged
export class Call extends Expression {
  typeArguments: List<Node> | null = null;

  constructor(
    readonly callee: Expression,
    readonly method: Token | null,
    readonly values: List<Expression>,
  ) {
    super(method ? Kind.MethodCall : Kind.Call, callee.start);
  }
}

/** The parser fills it in as it goes. */
@unmanaged
export class FunctionExpression extends Expression {
  /** The name for stack traces. */
  name: Text | null = null;
  /** The `functionDepth` of its own variables. */
  depth: i32 = 0;
  attributes: List<Attribute> | null = null;
  generics: List<Generic> | null = null;
  readonly parameters: List<Variable> = new List<Variable>();
  varargType: Node | null = null;
  returnType: Node | null = null;
  body!: Block;
  /** Declared with `:`, so that the first parameter is an unwritten `self`. */
  isMethod: bool = false;
  isVararg: bool = false;

  // Set once it has been compiled.
  proto: i32 = NONE;
  upvalues: List<Variable> | null = null;
  /** Null for a function that may not be inlined. */
  inlining: InliningSummary | null = null;
  /** The last function to make a closure of it, and its number among that one's children. */
  parent: i32 = NONE;
  childIndex: i32 = 0;
  /** For `isShareable`: the last search that has come to it. */
  search: usize = 0;

  constructor(start: i32) {
    super(Kind.Function, start);
  }
}

@unmanaged
export class Attribute extends Span {
  constructor(
    start: i32,
    end: i32,
    readonly name: Text,
    readonly values: List<Expression>,
  ) {
    super(start, end);
  }
}

@unmanaged
export class TableConstructor extends Expression {
  predictedSize: TableSize | null = null;

  constructor(
    start: i32,
    readonly items: List<TableItem>,
  ) {
    super(Kind.Table, start);
  }
}

@unmanaged
export class TableItem {
  /** See `facts.ts`. */
  knownKey: Value | null = null;

  constructor(
    readonly kind: ItemKind,
    /** A named item's is a literal. */
    readonly key: Expression | null,
    readonly value: Expression,
  ) {}
}

@unmanaged
export class Unary extends Expression {
  constructor(
    start: i32,
    readonly operator: TokenKind,
    readonly operand: Expression,
  ) {
    super(Kind.Unary, start);
  }
}

@unmanaged
export class Binary extends Expression {
  /** No metamethod could tell if the operands were swapped. */
  isCommutable: bool = false;

  constructor(
    readonly operator: TokenKind,
    readonly left: Expression,
    readonly right: Expression,
  ) {
    super(Kind.Binary, left.start);
  }
}

/** `if condition then whenTrue else whenFalse`; an `elseif` nests in `whenFalse`. */
@unmanaged
export class Conditional extends Expression {
  constructor(
    start: i32,
    readonly condition: Expression,
    readonly whenTrue: Expression,
    readonly whenFalse: Expression,
  ) {
    super(Kind.Conditional, start);
  }
}

/** There is one more text than there are expressions. */
@unmanaged
export class Interpolation extends Expression {
  constructor(
    start: i32,
    readonly texts: List<Text>,
    readonly expressions: List<Expression>,
  ) {
    super(Kind.Interpolation, start);
  }
}

/** `(inner)`, `inner :: type` or `inner<<types>>`. Each cuts a call or `...` down to one value. */
@unmanaged
export class Wrapper extends Expression {
  constructor(
    kind: Kind,
    start: i32,
    readonly inner: Expression,
    readonly types: List<Node> | null,
  ) {
    super(kind, start);
  }
}

export function isWrapper(node: Node): bool {
  return node.kind >= Kind.Parenthesized && node.kind <= Kind.Instantiation;
}

export function isCall(node: Node): bool {
  return node.kind == Kind.Call || node.kind == Kind.MethodCall;
}

/** Whether the expression gives all its values when it comes last in a list. */
export function isCallOrVarargs(node: Node): bool {
  return isCall(node) || node.kind == Kind.Varargs;
}

export function isOperation(node: Node, operator: TokenKind): bool {
  return node.kind == Kind.Binary && (node as Binary).operator == operator;
}

/** Looks through parentheses and type assertions. */
export function unwrap(node: Expression): Expression {
  while (node.kind == Kind.Parenthesized || node.kind == Kind.Assertion) {
    node = (node as Wrapper).inner;
  }
  return node;
}

/** The variable that the node is, if it is one. */
export function variableIn(node: Node): Variable | null {
  return node.kind == Kind.Local ? (node as LocalReference).variable : null;
}

/** The name of the global that the node is, if it is one. */
export function globalIn(node: Node): Text | null {
  return node.kind == Kind.Global ? (node as GlobalReference).name : null;
}

/** What the node spells out, if it is a literal. */
export function literalIn(node: Node): Value | null {
  return node.kind == Kind.Literal ? (node as Literal).literal : null;
}
