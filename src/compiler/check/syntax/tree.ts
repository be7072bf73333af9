// The tree of a program as the checker sees it: `parse.ts` copies it out of the parser's memory. Names
// are already resolved, so every use of a local points at its `Variable`.

import type { ByteString } from "../../byte-string.ts";
import type { Generic, TypeArgument, TypePack, TypeSyntax } from "./type-tree.ts";

/** Byte offsets into the source; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Name extends Span {
  readonly text: string;
}

/** A local, a parameter or a loop variable. The span is that of its name. */
export interface Variable extends Span {
  readonly name: string;
  readonly annotation: TypeSyntax | undefined;
  /** How many functions enclose the declaration; 0 at the top level of the file. */
  readonly functionDepth: number;
  /** Declared in a loop of its own function. */
  readonly isInLoop: boolean;
  readonly isConst: boolean;
  readonly isExported: boolean;
  /** It stands for a global that `declare` gives a type. */
  readonly isGlobal: boolean;
  /** The expression that stands opposite the name in its declaration. */
  initializer: Expression | undefined;
  /** Some statement assigns to it after its declaration. */
  isReassigned: boolean;
}

export type Node = Statement | Expression;

export type Expression =
  | Literal
  | Varargs
  | LocalReference
  | GlobalReference
  | FieldAccess
  | IndexAccess
  | Call
  | MethodCall
  | FunctionExpression
  | TableConstructor
  | Unary
  | Binary
  | Conditional
  | Interpolation
  | Parenthesized
  | TypeAssertion
  | Instantiation;

export type Assignable = LocalReference | GlobalReference | FieldAccess | IndexAccess;

/** `null` is nil and a `bigint` is an integer. */
export type LiteralValue = null | boolean | number | bigint | ByteString;

export interface Literal extends Span {
  readonly kind: "literal";
  readonly value: LiteralValue;
}

export interface Varargs extends Span {
  readonly kind: "varargs";
}

export interface LocalReference extends Span {
  readonly kind: "local";
  readonly variable: Variable;
}

export interface GlobalReference extends Span {
  readonly kind: "global";
  readonly name: string;
}

/** `object.name` */
export interface FieldAccess extends Span {
  readonly kind: "field";
  readonly object: Expression;
  readonly name: Name;
}

/** `object[key]` */
export interface IndexAccess extends Span {
  readonly kind: "index";
  readonly object: Expression;
  readonly key: Expression;
}

export interface Call extends Span {
  readonly kind: "call";
  readonly callee: Expression;
  readonly arguments: readonly Expression[];
}

/** `object:name<<typeArguments>>(arguments)` */
export interface MethodCall extends Span {
  readonly kind: "methodCall";
  readonly object: Expression;
  readonly name: Name;
  readonly typeArguments: readonly TypeArgument[] | undefined;
  readonly arguments: readonly Expression[];
}

export interface FunctionExpression extends Span {
  readonly kind: "function";
  /** The name for stack traces. */
  readonly name: string | undefined;
  /** The `functionDepth` of its own variables. */
  readonly depth: number;
  readonly attributes: readonly Attribute[];
  readonly generics: readonly Generic[];
  /** Declared with `:`, so that the first parameter is an unwritten `self`. */
  readonly isMethod: boolean;
  readonly parameters: readonly Variable[];
  readonly isVararg: boolean;
  readonly varargType: TypePack | undefined;
  readonly returnType: TypePack | undefined;
  readonly body: Block;
}

export interface Attribute extends Span {
  readonly name: string;
  readonly arguments: readonly Expression[];
}

export interface TableConstructor extends Span {
  readonly kind: "table";
  readonly items: readonly TableItem[];
}

/** `value`, `name = value` or `[key] = value`. */
export type TableItem =
  | { readonly kind: "positional"; readonly key: undefined; readonly value: Expression }
  | { readonly kind: "named"; readonly key: NamedKey; readonly value: Expression }
  | { readonly kind: "keyed"; readonly key: Expression; readonly value: Expression };

export type NamedKey = Literal & { readonly value: string };

export type UnaryOperator = "not" | "-" | "#";
export type ArithmeticOperator = "+" | "-" | "*" | "/" | "//" | "%" | "^";
export type ComparisonOperator = "==" | "~=" | "<" | "<=" | ">" | ">=";
export type BinaryOperator = ArithmeticOperator | ComparisonOperator | ".." | "and" | "or";

export interface Unary extends Span {
  readonly kind: "unary";
  readonly operator: UnaryOperator;
  readonly operand: Expression;
}

export interface Binary extends Span {
  readonly kind: "binary";
  readonly operator: BinaryOperator;
  readonly left: Expression;
  readonly right: Expression;
}

/** `if condition then whenTrue else whenFalse`; an `elseif` nests in `whenFalse`. */
export interface Conditional extends Span {
  readonly kind: "conditional";
  readonly condition: Expression;
  readonly whenTrue: Expression;
  readonly whenFalse: Expression;
}

/** There is one more text than there are expressions. */
export interface Interpolation extends Span {
  readonly kind: "interpolation";
  readonly texts: readonly ByteString[];
  readonly expressions: readonly Expression[];
}

/** Kept in the tree because it cuts a call or `...` down to one value. */
export interface Parenthesized extends Span {
  readonly kind: "parenthesized";
  readonly inner: Expression;
}

/** `inner :: type` */
export interface TypeAssertion extends Span {
  readonly kind: "assertion";
  readonly inner: Expression;
  readonly type: TypeSyntax;
}

/** `inner<<typeArguments>>` */
export interface Instantiation extends Span {
  readonly kind: "instantiation";
  readonly inner: Expression;
  readonly typeArguments: readonly TypeArgument[];
}

export type Statement =
  | Block
  | LocalDeclaration
  | LocalFunction
  | FunctionDeclaration
  | Assignment
  | CompoundAssignment
  | CallStatement
  | If
  | While
  | Repeat
  | NumericFor
  | GenericFor
  | Return
  | LoopExit
  | RecordDeclaration
  | TypeAlias
  | TypeFunction;

/** Spans the gap between the keywords around it. A `do` block includes its keywords. */
export interface Block extends Span {
  readonly kind: "block";
  readonly statements: readonly Statement[];
}

/** `local` or `const`, exported or not: the variables say which. */
export interface LocalDeclaration extends Span {
  readonly kind: "localDeclaration";
  readonly variables: readonly Variable[];
  readonly values: readonly Expression[];
}

/** `local function`, `const function` or `export function`. */
export interface LocalFunction extends Span {
  readonly kind: "localFunction";
  readonly variable: Variable;
  readonly value: FunctionExpression;
}

export interface FunctionDeclaration extends Span {
  readonly kind: "functionDeclaration";
  readonly target: Assignable;
  readonly value: FunctionExpression;
}

export interface Assignment extends Span {
  readonly kind: "assignment";
  readonly targets: readonly Assignable[];
  readonly values: readonly Expression[];
}

export interface CompoundAssignment extends Span {
  readonly kind: "compoundAssignment";
  readonly operator: ArithmeticOperator | "..";
  readonly target: Assignable;
  readonly value: Expression;
}

export interface CallStatement extends Span {
  readonly kind: "callStatement";
  readonly call: Call | MethodCall;
}

export interface If extends Span {
  readonly kind: "if";
  readonly condition: Expression;
  readonly body: Block;
  /** An `If` for `elseif`. */
  readonly otherwise: Block | If | undefined;
}

export interface While extends Span {
  readonly kind: "while";
  readonly condition: Expression;
  readonly body: Block;
}

export interface Repeat extends Span {
  readonly kind: "repeat";
  readonly body: Block;
  /** Sees the body's variables. */
  readonly condition: Expression;
}

export interface NumericFor extends Span {
  readonly kind: "numericFor";
  readonly variable: Variable;
  readonly from: Expression;
  readonly to: Expression;
  readonly step: Expression | undefined;
  readonly body: Block;
}

export interface GenericFor extends Span {
  readonly kind: "genericFor";
  readonly variables: readonly Variable[];
  readonly values: readonly Expression[];
  readonly body: Block;
}

export interface Return extends Span {
  readonly kind: "return";
  readonly values: readonly Expression[];
}

export interface LoopExit extends Span {
  readonly kind: "break" | "continue";
}

/** Declares a variable, which holds the shape, and a type of the same name. */
export interface RecordDeclaration extends Span {
  readonly kind: "record";
  readonly name: Name;
  readonly variable: Variable;
  /**
   * Exports the type. Unless the module returns something of its own, the shape is also among the
   * values that it exports. The variable is then a constant, but does not count as `isExported`.
   */
  readonly isExported: boolean;
  readonly generics: readonly Generic[];
  /** `record R = { x, y }` is built by `R { x = 1, y = 2 }`, and `record R(x, y)` by `R(1, 2)`. */
  readonly form: "named" | "positional";
  readonly fields: readonly RecordField[];
}

export interface RecordField extends Span {
  readonly name: Name;
  readonly type: TypeSyntax | undefined;
}

export interface TypeAlias extends Span {
  readonly kind: "typeAlias";
  readonly name: Name;
  readonly isExported: boolean;
  readonly generics: readonly Generic[];
  readonly type: TypeSyntax;
}

/** Runs inside a type checker, never as part of the program. */
export interface TypeFunction extends Span {
  readonly kind: "typeFunction";
  readonly name: Name;
  readonly isExported: boolean;
  readonly value: FunctionExpression;
}

/** Whether the expression gives all its values when it comes last in a list. */
export function isCallOrVarargs(node: Expression): node is Call | MethodCall | Varargs {
  return node.kind === "call" || node.kind === "methodCall" || node.kind === "varargs";
}

/** Looks through parentheses and type assertions. */
export function unwrap(node: Expression): Expression {
  while (node.kind === "parenthesized" || node.kind === "assertion") node = node.inner;
  return node;
}
