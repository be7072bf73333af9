import { Kind } from "../kinds";
import { Text } from "../support/text";
import { TextMap } from "../support/text-map";
import { numberIn } from "../support/value";
import { Node } from "../syntax/span";
import {
  Assignment,
  Block,
  For,
  FunctionDeclaration,
  LocalDeclaration,
} from "../syntax/statement-tree";
import {
  Call,
  Expression,
  FieldAccess,
  globalIn,
  IndexAccess,
  literalIn,
  TableConstructor,
  variableIn,
} from "../syntax/tree";
import { forEach, forEachChild } from "../syntax/walk";

/** A longer loop is not taken as a promise that it fills the table. */
const MAX_PREDICTED_LOOP = 16;

@unmanaged
export class TableSize {
  arrayLength: i32 = 0;
  readonly fields: TextMap<Text> = new TextMap<Text>();
}

/**
 * Guesses how large each `local t = {}` will grow, from the assignments to it. The guess has to be
 * upstream's: a table's first size decides its order of traversal and, with holes, its length.
 */
export function predictTableSizes(body: Block): void {
  visit(body);
}

function visit(node: Node): void {
  if (node.kind == Kind.LocalDeclaration) noteDeclaration(node as LocalDeclaration);
  else if (node.kind == Kind.Assignment) forEach((node as Assignment).targets, noteTarget);
  else if (node.kind == Kind.FunctionDeclaration) noteTarget((node as FunctionDeclaration).target);
  else if (node.kind == Kind.NumericFor) noteLoop(node as For);
  forEachChild(node, visit);
}

function noteDeclaration(node: LocalDeclaration): void {
  if (node.variables.length != 1 || node.values.length != 1) return;
  const table = emptyTableIn(node.values.last);
  if (!table) return;
  table.predictedSize = new TableSize();
  node.variables.last.tableSize = table.predictedSize;
}

/** Matches `{}` and `setmetatable({}, class)`. */
function emptyTableIn(value: Expression): TableConstructor | null {
  if (value.kind == Kind.Call && (value as Call).values.length == 2) {
    const callee = globalIn((value as Call).callee);
    if (callee && callee.is("setmetatable")) value = (value as Call).values.at(0);
  }
  if (value.kind != Kind.Table) return null;
  return (value as TableConstructor).items.length == 0 ? (value as TableConstructor) : null;
}

/** Keeps the `n` of `for i = 1, n`. */
function noteLoop(loop: For): void {
  const from = numberIn(literalIn(loop.values.at(0)));
  const to = numberIn(literalIn(loop.values.at(1)));
  if (from == 1 && !loop.step && to <= MAX_PREDICTED_LOOP) loop.variables.last.loopLength = i32(to);
}

function noteTarget(target: Node): void {
  if (target.kind == Kind.Field) {
    const size = sizeOf((target as FieldAccess).object);
    const name = (target as FieldAccess).name.text;
    if (size) size.fields.set(name, name);
  } else if (target.kind == Kind.Index) {
    const size = sizeOf((target as IndexAccess).object);
    if (!size) return;
    const key = (target as IndexAccess).key;
    const counter = variableIn(key);
    if (numberIn(literalIn(key)) == f64(size.arrayLength + 1)) size.arrayLength++;
    else if (counter && size.arrayLength == 0) size.arrayLength = counter.loopLength;
  }
}

function sizeOf(object: Expression): TableSize | null {
  const variable = variableIn(object);
  return variable ? variable.tableSize : null;
}
