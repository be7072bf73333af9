import type {
  Assignable,
  Block,
  Expression,
  Node,
  NumericFor,
  TableConstructor,
  Variable,
} from "../syntax/tree.ts";
import { forEachChild } from "../syntax/walk.ts";

/** A longer loop is not taken as a promise that it fills the table. */
const MAX_PREDICTED_LOOP = 16;

export interface TableSize {
  arrayLength: number;
  readonly fields: Set<string>;
}

/**
 * Guesses how large each `local t = {}` will grow, from the assignments to it. The guess has to be
 * upstream's: a table's first size decides its order of traversal and, with holes, its length.
 */
export function predictTableSizes(body: Block): Map<TableConstructor, TableSize> {
  const sizes = new Map<TableConstructor, TableSize>();
  const sizesByVariable = new Map<Variable, TableSize>();
  const loopLengths = new Map<Variable, number>();

  function noteTarget(target: Assignable): void {
    if (target.kind !== "field" && target.kind !== "index") return;
    const size = target.object.kind === "local" && sizesByVariable.get(target.object.variable);
    if (!size) return;
    if (target.kind === "field") size.fields.add(target.name.text);
    else if (numberIn(target.key) === size.arrayLength + 1) size.arrayLength++;
    else if (target.key.kind === "local") {
      size.arrayLength ||= loopLengths.get(target.key.variable) ?? 0;
    }
  }

  function visit(node: Node): void {
    switch (node.kind) {
      case "localDeclaration": {
        if (node.variables.length !== 1 || node.values.length !== 1) break;
        const table = emptyTableIn(node.values[0]!);
        if (!table) break;
        const size = { arrayLength: 0, fields: new Set<string>() };
        sizes.set(table, size);
        sizesByVariable.set(node.variables[0]!, size);
        break;
      }
      case "assignment":
        node.targets.forEach(noteTarget);
        break;
      case "functionDeclaration":
        noteTarget(node.target);
        break;
      case "numericFor":
        loopLengths.set(node.variable, shortLoopLength(node));
        break;
    }
    forEachChild(node, visit);
  }

  visit(body);
  return sizes;
}

/** Matches `{}` and `setmetatable({}, class)`. */
function emptyTableIn(value: Expression): TableConstructor | undefined {
  if (value.kind === "call" && value.arguments.length === 2) {
    const { callee } = value;
    if (callee.kind === "global" && callee.name === "setmetatable") value = value.arguments[0]!;
  }
  return value.kind === "table" && value.items.length === 0 ? value : undefined;
}

/** The `n` of `for i = 1, n`; 0 for any other loop. */
function shortLoopLength({ from, to, step }: NumericFor): number {
  const length = numberIn(to) ?? 0;
  return numberIn(from) === 1 && !step && length <= MAX_PREDICTED_LOOP ? Math.floor(length) : 0;
}

function numberIn(node: Expression): number | undefined {
  return node.kind === "literal" && typeof node.value === "number" ? node.value : undefined;
}
