import { TypeHint } from "../../decoder/index.ts";
import type {
  Binary,
  Block,
  Call,
  Expression,
  FieldAccess,
  GenericFor,
  Node,
  Variable,
} from "../syntax/tree.ts";
import { findDeclaration, type TableType, type TypeSyntax } from "../syntax/type-tree.ts";
import { forEachChild } from "../syntax/walk.ts";
import type { Facts } from "./facts.ts";
import { builtinOf } from "./resolve-callee.ts";
import { TypeHinter } from "./type-hints.ts";

/** As much of a type as matters here. Tables are kept for the types of what is in them. */
type Guess = "number" | "vector" | "other" | TableType | undefined;

/**
 * Finds the `a + b` and `a * b` whose operands, going by annotations and literals, have no
 * metamethod that could tell if they were swapped. ADDK and MULK take a constant only on the right.
 */
export function findCommutable(body: Block, facts: Facts): Set<Binary> {
  const guesser = new TypeGuesser(facts);
  guesser.visit(body);
  return guesser.commutable;
}

class TypeGuesser {
  readonly commutable = new Set<Binary>();
  private readonly facts: Facts;
  private readonly hinter: TypeHinter;
  private readonly variables = new Map<Variable, Guess>();

  constructor(facts: Facts) {
    this.facts = facts;
    this.hinter = new TypeHinter(facts.settings.vectorType);
  }

  readonly visit = (node: Node): Guess => {
    const { visit } = this;
    switch (node.kind) {
      case "literal":
        if (node.value === null) return undefined;
        return typeof node.value === "number" ? "number" : "other";
      case "local": {
        const { annotation } = node.variable;
        return annotation ? this.declared(annotation) : this.variables.get(node.variable);
      }
      case "field":
        return this.field(node, visit(node.object));
      case "index": {
        const object = visit(node.object);
        visit(node.key);
        return typeof object === "object" ? this.declared(object.indexer?.value) : undefined;
      }
      case "binary":
        return this.binary(node, visit(node.left), visit(node.right));
      case "unary": {
        const operand = visit(node.operand);
        if (node.operator !== "-") return node.operator === "#" ? "number" : "other";
        return operand === "number" || operand === "vector" ? operand : undefined;
      }
      case "call":
        forEachChild(node, visit);
        return this.result(node);
      case "parenthesized":
        return visit(node.inner);
      case "assertion":
        visit(node.inner);
        return this.declared(node.type);
      case "conditional": {
        visit(node.condition);
        const whenTrue = visit(node.whenTrue);
        return whenTrue === visit(node.whenFalse) ? whenTrue : undefined;
      }
      case "interpolation":
        return "other";
      case "localDeclaration": {
        const guesses = node.values.map(visit);
        node.variables.forEach((variable, index) => this.variables.set(variable, guesses[index]));
        return undefined;
      }
      case "genericFor":
        this.traversal(node);
        return visit(node.body);
      default:
        if (node.kind === "numericFor") this.variables.set(node.variable, "number");
        forEachChild(node, visit);
        return undefined;
    }
  };

  private declared(type: TypeSyntax | undefined): Guess {
    if (!type) return undefined;
    const named = type.kind === "namedType" ? findDeclaration(type) : undefined;
    const definition = named?.kind === "typeAlias" ? named.type : type;
    if (definition.kind === "tableType") return definition;
    const hint = this.hinter.hintOf(type);
    return hint === TypeHint.Number ? "number" : hint === TypeHint.Vector ? "vector" : "other";
  }

  private field({ object, name: { text: name } }: FieldAccess, holder: Guess): Guess {
    if (typeof holder === "object") {
      return this.declared(holder.fields.find((field) => field.name.text === name)?.type);
    }
    if (holder === "vector") return /^[xyz]$/i.test(name) ? "number" : undefined;
    const isConstant = this.isGlobal(object, "vector") && (name === "zero" || name === "one");
    return isConstant ? "vector" : undefined;
  }

  private binary(node: Binary, left: Guess, right: Guess): Guess {
    const { operator } = node;
    if (operator === "and" || operator === "or" || operator === "..") return undefined;
    if (/[=<>]/.test(operator)) return "other";
    if (!left || !right) return undefined;
    const isVector = left === "vector" || right === "vector";
    if (!isVector && (left !== "number" || right !== "number")) return undefined;
    if (operator === "*" || (operator === "+" && !isVector)) this.commutable.add(node);
    return isVector ? "vector" : "number";
  }

  private result(call: Call): Guess {
    const builtin = builtinOf(call, this.facts);
    if (builtin?.result === "numbers") return "number";
    if (builtin) return builtin.result === "varies" ? undefined : builtin.result;
    const callee = call.callee.kind === "local" ? call.callee.variable.initializer : undefined;
    const returnType = callee?.kind === "function" && callee.name ? callee.returnType : undefined;
    return returnType?.kind === "typeList" ? this.declared(returnType.items[0]?.type) : undefined;
  }

  /** Types the variables of `for key, value in t`, with or without `pairs` or `ipairs`. */
  private traversal({ variables, values }: GenericFor): void {
    if (variables.length !== 2 || values.length !== 1) return values.forEach(this.visit);
    let subject = values[0]!;
    let isIpairs = false;
    if (subject.kind === "call" && subject.arguments.length === 1) {
      isIpairs = this.isGlobal(subject.callee, "ipairs");
      if (isIpairs || this.isGlobal(subject.callee, "pairs")) subject = subject.arguments[0]!;
    }
    const table = this.visit(subject);
    if (typeof table !== "object" || !table.indexer) return;
    const { key, value } = table.indexer;
    this.variables.set(variables[0]!, isIpairs || !key ? "number" : this.declared(key));
    this.variables.set(variables[1]!, this.declared(value));
  }

  private isGlobal(node: Expression, name: string): boolean {
    return node.kind === "global" && node.name === name && this.facts.isFixedGlobal(name);
  }
}
