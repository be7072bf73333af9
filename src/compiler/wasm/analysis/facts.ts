// What is known at compile time about the values in a piece of code. It is kept on the tree:
//
// - `Expression.value` and `Variable.value` are constants, or null;
// - `Variable.argument` is what an inlined call passes for a parameter;
// - `TableItem.knownKey` is the key's value as the innermost specialization that knew it had it.
//
// An inlined call or an unrolled turn of a loop knows more than the code as written. So it begins a
// specialization, folds the body again, and ends it. Meanwhile every change is noted on a trail, from
// which the old facts are put back.

import { Kind } from "../kinds";
import { settings } from "../settings";
import { List } from "../support/list";
import { Text } from "../support/text";
import { Value } from "../support/value";
import { Node } from "../syntax/span";
import { Block, If } from "../syntax/statement-tree";
import {
  Expression,
  globalIn,
  TableConstructor,
  TableItem,
  unwrap,
  Variable,
} from "../syntax/tree";

/** Pairs of an address and what was there. */
let trail!: List<usize>;
let depth = 0;

export function resetFacts(): void {
  trail = new List<usize>();
  depth = 0;
}

/** Returns the value to give `endSpecialization`. */
export function beginSpecialization(): i32 {
  depth++;
  return trail.length;
}

export function endSpecialization(mark: i32): void {
  depth--;
  while (trail.length > mark) {
    const old = trail.pop();
    store<usize>(trail.pop(), old);
  }
}

function learn<Owner, Fact>(owner: Owner, offset: usize, fact: Fact): void {
  const address = changetype<usize>(owner) + offset;
  if (depth > 0 && load<Fact>(address) != fact) {
    trail.push(address);
    trail.push(load<usize>(address));
  }
  store<Fact>(address, fact);
}

export function setValue(node: Expression, value: Value | null): void {
  learn(node, offsetof<Expression>("value"), value);
  if (value && depth > 0) node.wasSpecialized = true;
}

export function setVariable(variable: Variable, value: Value | null): void {
  learn(variable, offsetof<Variable>("value"), value);
}

export function setArgument(parameter: Variable, argument: Expression | null): void {
  learn(parameter, offsetof<Variable>("argument"), argument);
}

export function setKnownKey(item: TableItem, key: Value | null): void {
  learn(item, offsetof<TableItem>("knownKey"), key);
}

/** Whether the expression is known to test as `truth` in a condition. */
export function testsAs(node: Expression, truth: bool): bool {
  const value = node.value;
  return value != null && value.isTruthy == truth;
}

/** The one expression that ever gives the variable a value, if there is such a one. */
export function definitionOf(variable: Variable): Expression | null {
  if (variable.isReassigned) return null;
  return variable.initializer ? variable.initializer : variable.argument;
}

/** The constructor, if the variable holds a table that nothing can change. */
export function fixedTableOf(variable: Variable): TableConstructor | null {
  if (!variable.initializer || variable.isReassigned || variable.isExposed) return null;
  const table = unwrap(variable.initializer!);
  return table.kind == Kind.Table ? (table as TableConstructor) : null;
}

/** Whether the global may be looked up once, when the program is loaded. */
export function isImportable(name: Text): bool {
  return settings.optimizationLevel >= 1 && !name.isAssignedGlobal;
}

/** The name, if the node is a global whose fields too may be looked up once. */
export function fixedGlobalIn(node: Node | null): Text | null {
  const name = node ? globalIn(node) : null;
  return name && isImportable(name) && !name.isMutableGlobal ? name : null;
}

export function isFixedGlobal(node: Node | null, word: string): bool {
  const name = fixedGlobalIn(node);
  return name != null && name.is(word);
}

/** Whether control never reaches the statement after this one. */
export function terminates(node: Node): bool {
  if (node.kind == Kind.Block) {
    const statements = (node as Block).statements;
    for (let index = 0; index < statements.length; index++) {
      if (terminates(statements.at(index))) return true;
    }
    return false;
  }
  if (node.kind == Kind.If) {
    const branch = node as If;
    if (testsAs(branch.condition, true)) return terminates(branch.body);
    if (!branch.otherwise) return false;
    if (!testsAs(branch.condition, false) && !terminates(branch.body)) return false;
    return terminates(branch.otherwise!);
  }
  return node.kind == Kind.Return || node.kind == Kind.Break || node.kind == Kind.Continue;
}
