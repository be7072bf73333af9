// The top level that a reload runs. The program is analysed as it is written, and all of its functions are
// compiled, but its top level is made of other statements, which the host puts together from the program's
// own nodes. They declare none of its variables, so those are upvalues of the top level too.

import { Kind } from "./kinds";
import { settings } from "./settings";
import { List, listOf } from "./support/list";
import { textOf } from "./support/text";
import { numberValue } from "./support/value";
import { Node } from "./syntax/span";
import { Assignment, Block, CallStatement } from "./syntax/statement-tree";
import {
  Call,
  Expression,
  IndexAccess,
  Literal,
  LocalReference,
  Variable,
  variableIn,
} from "./syntax/tree";
import { RecordDeclaration } from "./syntax/type-tree";

@unmanaged
export class Patch {
  readonly statements: List<Node> = new List<Node>();
  /** Holds what the module has returned, which is also where its exports live. */
  readonly result: Variable = newExportTable();
  /** Of the assignment that is being put together. */
  targets: List<Expression> = new List<Expression>();
  values: List<Expression> = new List<Expression>();
}

export let patch: Patch | null = null;

export function newExportTable(): Variable {
  return new Variable(textOf("__EXP"), 0, 0);
}

export function resetPatch(): void {
  patch = null;
}

/** For after `parse`. Returns the variable for the module's result. */
export function beginPatch(): Variable {
  patch = new Patch();
  return patch!.result;
}

// `start` is where in the source a new node is to seem to be.

export function variableNode(start: i32, variable: Variable): Expression {
  return new LocalReference(start, variable);
}

export function indexNode(object: Expression, key: Expression): Expression {
  const node = new IndexAccess(object, key);
  node.start = key.start;
  return node;
}

export function numberNode(start: i32, number: f64): Expression {
  return new Literal(start, numberValue(number)!);
}

export function nameNode(start: i32, variable: Variable): Expression {
  return new Literal(start, variable.name);
}

export function addStatement(statement: Node): void {
  patch!.statements.push(statement);
}

export function addTarget(target: Expression): void {
  patch!.targets.push(target);
}

export function addValue(value: Expression): void {
  patch!.values.push(value);
}

/** Of the targets and values that have been added since the last. */
export function addAssignment(): void {
  const own = patch!;
  addStatement(new Assignment(own.targets, own.values));
  own.targets = new List<Expression>();
  own.values = new List<Expression>();
}

/** The call of `setmetatable` or `table.freeze` that a table was made with, for a table that exists. */
export function addCallWith(call: Call, table: Expression): void {
  const values = new List<Expression>();
  values.pushAll(call.values);
  values.set(0, table);
  addStatement(new CallStatement(new Call(call.callee, null, values)));
}

/** A record's declaration needs a register, from which a twin of its variable passes the shape on. */
export function addRecord(record: RecordDeclaration): void {
  const variable = record.variable;
  const twin = new Variable(variable.name, variable.start, variable.end);
  const statements = listOf<Node>(record);
  statements.push(
    new Assignment(
      listOf(variableNode(record.start, twin)),
      listOf(variableNode(record.start, variable)),
    ),
  );
  addStatement(new Block(record.start, statements));
}

/** For once constants have been folded. Those that no code can ask for need not be assigned. */
export function patchBody(): Block {
  const all = patch!.statements;
  const needed = new List<Node>();
  for (let index = 0; index < all.length; index++) {
    if (!assignsFoldedConstant(all.at(index))) needed.push(all.at(index));
  }
  return new Block(0, needed);
}

function assignsFoldedConstant(node: Node): bool {
  if (node.kind != Kind.Assignment || settings.debugLevel >= 2) return false;
  const targets = (node as Assignment).targets;
  const variable = variableIn(targets.last);
  return targets.length == 1 && variable != null && variable.value != null && !variable.isExported;
}
