// The statements of a program. `break` and `continue` are plain nodes, and those that declare types are
// in `type-tree.ts`.

import { Kind } from "../kinds";
import { List } from "../support/list";
import { Node } from "./span";
import { TokenKind } from "./token";
import { Call, Expression, FunctionExpression, Variable } from "./tree";

/** Spans the gap between the keywords around it. A `do` block includes its keywords. */
@unmanaged
export class Block extends Node {
  constructor(
    start: i32,
    readonly statements: List<Node>,
  ) {
    super(Kind.Block, start);
  }
}

/** `local` or `const`, exported or not: the variables say which. */
@unmanaged
export class LocalDeclaration extends Node {
  constructor(
    start: i32,
    readonly variables: List<Variable>,
    readonly values: List<Expression>,
  ) {
    super(Kind.LocalDeclaration, start);
  }
}

/** `local function`, `const function` or `export function`. */
@unmanaged
export class LocalFunction extends Node {
  constructor(
    start: i32,
    readonly variable: Variable,
    readonly value: FunctionExpression,
  ) {
    super(Kind.LocalFunction, start);
  }
}

@unmanaged
export class FunctionDeclaration extends Node {
  constructor(
    start: i32,
    readonly target: Expression,
    readonly value: FunctionExpression,
  ) {
    super(Kind.FunctionDeclaration, start);
  }
}

@unmanaged
export class Assignment extends Node {
  constructor(
    readonly targets: List<Expression>,
    readonly values: List<Expression>,
  ) {
    super(Kind.Assignment, targets.at(0).start);
  }
}

@unmanaged
export class CompoundAssignment extends Node {
  constructor(
    /** Without the `=`. */
    readonly operator: TokenKind,
    readonly target: Expression,
    readonly value: Expression,
  ) {
    super(Kind.CompoundAssignment, target.start);
  }
}

@unmanaged
export class CallStatement extends Node {
  constructor(readonly call: Call) {
    super(Kind.CallStatement, call.start);
  }
}

@unmanaged
export class If extends Node {
  constructor(
    start: i32,
    readonly condition: Expression,
    readonly body: Block,
    /** A `Block`, or an `If` for `elseif`. */
    readonly otherwise: Node | null,
  ) {
    super(Kind.If, start);
  }
}

/** `while` or `repeat`, whose condition sees the body's variables. */
@unmanaged
export class ConditionalLoop extends Node {
  constructor(
    kind: Kind,
    start: i32,
    readonly condition: Expression,
    readonly body: Block,
  ) {
    super(kind, start);
  }
}

/** The values of a numeric one are the start, the limit and perhaps the step. */
@unmanaged
export class For extends Node {
  constructor(
    kind: Kind,
    start: i32,
    readonly variables: List<Variable>,
    readonly values: List<Expression>,
    readonly body: Block,
  ) {
    super(kind, start);
  }

  get step(): Expression | null {
    return this.values.length > 2 ? this.values.last : null;
  }
}

@unmanaged
export class Return extends Node {
  constructor(
    start: i32,
    readonly values: List<Expression>,
  ) {
    super(Kind.Return, start);
  }
}
