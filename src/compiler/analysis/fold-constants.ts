import type { ByteString } from "../byte-string.ts";
import {
  type Binary,
  type Call,
  type Expression,
  type FieldAccess,
  type Interpolation,
  isCallOrVarargs,
  type LocalDeclaration,
  type Node,
  type Statement,
  type TableConstructor,
  type Variable,
} from "../syntax/tree.ts";
import { forEachChild } from "../syntax/walk.ts";
import type { Facts } from "./facts.ts";
import { foldBuiltin, MATH_CONSTANTS } from "./fold-builtins.ts";
import { foldBinary, foldConcatenation, foldUnary } from "./fold-operators.ts";
import { builtinOf } from "./resolve-callee.ts";
import { isTruthy, isVector, type Value } from "./value.ts";

/** A table of constants. It is still built at run time, but reading a field of it folds. */
class KnownTable extends Map<ByteString, Value> {}

type Folded = Value | KnownTable | undefined;

const isValue = (folded: Folded): folded is Value =>
  folded !== undefined && !(folded instanceof KnownTable);

/** Records in `facts` the value of each expression and variable under `root` that has just one. */
export function foldConstants(root: Statement, facts: Facts): void {
  new Folder(facts).visit(root);
}

class Folder {
  private readonly facts: Facts;
  /** A folded call cannot fall back on the real one, as a fast call can, if a library changes. */
  private readonly foldsLibraries: boolean;
  private readonly tables = new Map<Variable, KnownTable>();

  constructor(facts: Facts) {
    this.facts = facts;
    this.foldsLibraries = facts.settings.optimizationLevel >= 2 && !facts.survey.usesEnvironments;
  }

  readonly visit = (node: Node): Folded => {
    if (node.kind === "literal") return node.value;
    const folded = this.evaluate(node);
    if (isValue(folded)) this.facts.setValue(node as Expression, folded);
    return folded;
  };

  private evaluate(node: Node): Folded {
    const { visit } = this;
    switch (node.kind) {
      case "local": {
        const value = this.facts.valueOfVariable(node.variable);
        return value === undefined ? this.tables.get(node.variable) : value;
      }
      case "field":
        return this.field(node);
      case "index": {
        const object = visit(node.object);
        const key = visit(node.key);
        return object instanceof KnownTable && typeof key === "string"
          ? object.get(key)
          : undefined;
      }
      case "binary":
        return combine(node, visit(node.left), visit(node.right));
      case "call":
        return this.call(node);
      case "block":
        // Not left to `forEachChild`: with its frames, the deepest nesting would not fit the stack.
        for (const statement of node.statements) this.evaluate(statement);
        return undefined;
      case "localDeclaration":
        this.declare(node);
        return undefined;
      case "unary": {
        const operand = visit(node.operand);
        if (operand instanceof KnownTable) return node.operator === "not" ? false : undefined;
        return operand === undefined ? undefined : foldUnary(node.operator, operand);
      }
      case "parenthesized":
      case "assertion":
      case "instantiation":
        return visit(node.inner);
      case "table":
        return this.table(node);
      case "conditional": {
        const condition = visit(node.condition);
        const whenTrue = visit(node.whenTrue);
        const whenFalse = visit(node.whenFalse);
        if (condition === undefined) return undefined;
        return isTruthy(condition) ? whenTrue : whenFalse;
      }
      case "interpolation":
        return this.interpolation(node);
      default:
        forEachChild(node, visit);
        return undefined;
    }
  }

  private declare({ variables, values }: LocalDeclaration): void {
    const folded = values.map(this.visit);
    const last = values.at(-1);
    const filler = last && isCallOrVarargs(last) ? undefined : null;
    variables.forEach((variable, index) => {
      if (variable.isReassigned) return;
      const value = index < folded.length ? folded[index] : filler;
      this.facts.setVariable(variable, isValue(value) ? value : undefined);
      if (value instanceof KnownTable && this.facts.fixedTableOf(variable)) {
        this.tables.set(variable, value);
      }
    });
  }

  private field({ object, name: { text: name } }: FieldAccess): Folded {
    const holder = this.visit(object);
    if (holder instanceof KnownTable) return holder.get(name);
    if (isVector(holder)) {
      const axis = name.toLowerCase();
      return axis === "x" || axis === "y" || axis === "z" ? holder[axis] : undefined;
    }
    const isMath = this.foldsLibraries && object.kind === "global" && object.name === "math";
    return isMath && this.facts.isFixedGlobal("math") ? MATH_CONSTANTS.get(name) : undefined;
  }

  private call(node: Call): Folded {
    this.visit(node.callee);
    const values = node.arguments.map(this.visit);
    if (!this.foldsLibraries || !values.every(isValue)) return undefined;
    const builtin = builtinOf(node, this.facts);
    return builtin && foldBuiltin(builtin.id, values);
  }

  private table({ items }: TableConstructor): Folded {
    const table = new KnownTable();
    for (const item of items) {
      const key = item.key && this.visit(item.key);
      const value = this.visit(item.value);
      if (typeof key === "string" && key !== "" && isValue(value)) table.set(key, value);
    }
    return table.size === items.length ? table : undefined;
  }

  private interpolation({ texts, expressions }: Interpolation): Folded {
    const values = expressions.map(this.visit);
    if (!values.every((value) => typeof value === "string")) return undefined;
    return foldConcatenation(texts.flatMap((text, index) => [text, values[index] ?? ""]));
  }
}

function combine({ operator }: Binary, left: Folded, right: Folded): Folded {
  if (left === undefined) return undefined;
  if (operator === "and") return isTruthy(left) ? right : left;
  if (operator === "or") return isTruthy(left) ? left : right;
  if (right === undefined) return undefined;
  if (operator === "==") return areEqual(left, right);
  if (operator === "~=") return !areEqual(left, right);
  return isValue(left) && isValue(right) ? foldBinary(operator, left, right) : undefined;
}

function areEqual(left: Folded, right: Folded): boolean {
  if (!isVector(left) || !isVector(right)) return left === right;
  return left.x === right.x && left.y === right.y && left.z === right.z;
}
