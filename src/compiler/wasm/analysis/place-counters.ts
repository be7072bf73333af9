// Decides what a program counts for a coverage report. A line's count is the highest of its statements and
// expressions, so one that cannot run more often than an earlier one on its line needs no counter of its own.
//
// A COVERAGE instruction has its counter's number as its operand. Inlining and unrolling copy it, so a counter
// is the sum of all the instructions that name it.

import { Kind } from "../kinds";
import { lineAt } from "../source";
import { List, NONE } from "../support/list";
import { Node } from "../syntax/span";
import { ConditionalLoop, For } from "../syntax/statement-tree";
import { Expression, FunctionExpression } from "../syntax/tree";
import { forEach, forEachChild } from "../syntax/walk";

@unmanaged
export class Counter {
  /** An expression's is left out of the report unless it has code. */
  isReported: bool = false;
  /** For the counter of a function's calls, the line on which that is defined. */
  ownerLine: i32 = 0;

  constructor(
    readonly number: i32,
    readonly owner: FunctionExpression,
    /** Zero for the entry of a function without statements. */
    public line: i32,
  ) {}
}

let counters!: List<Counter>;
let owner!: FunctionExpression;
/** The line of the last statement that runs whenever the code that is being visited does, and no less often. */
let countedLine = NONE;

export function placeCounters(main: FunctionExpression): void {
  counters = new List<Counter>();
  owner = main;
  visitFunction(main);
}

/** By number. The host reads them where they lie. */
export function listCounters(): List<Counter> {
  return counters;
}

function addCounter(line: i32): Counter {
  counters.push(new Counter(counters.length, owner, line));
  return counters.last;
}

function visit(node: Node): void {
  if (node.kind == Kind.Block) return forEachChild(node, visit);
  if (node.kind == Kind.TypeAlias) return;
  const line = lineAt(node.start);
  if (node.kind < Kind.Block) {
    if (line != countedLine) node.counter = addCounter(line);
    if (node.kind == Kind.Function) visitFunction(node as FunctionExpression);
    else forEachChild(node, visit);
    return;
  }

  const entry = owner.body.counter!;
  if (entry.line == 0) {
    entry.line = line;
  } else if (line != countedLine) {
    node.counter = addCounter(line);
    counters.last.isReported = true;
  }
  countedLine = line;
  if (node.kind == Kind.While || node.kind == Kind.Repeat) {
    visitRepeated((node as ConditionalLoop).condition);
    visitRepeated((node as ConditionalLoop).body);
  } else if (node.kind == Kind.NumericFor || node.kind == Kind.GenericFor) {
    forEach((node as For).values, visit);
    visitRepeated((node as For).body);
  } else {
    forEachChild(node, visitBranch);
  }
  countedLine = line;
}

function visitRepeated(node: Node): void {
  countedLine = NONE;
  visit(node);
}

function visitBranch(node: Node): void {
  const line = countedLine;
  visit(node);
  countedLine = line;
}

/** Its first statement shares the counter of its body. */
function visitFunction(node: FunctionExpression): void {
  const outer = owner;
  const line = countedLine;
  owner = node;
  const entry = addCounter(0);
  entry.isReported = true;
  entry.ownerLine = lineAt(node.start);
  node.body.counter = entry;
  visitRepeated(node.body);
  owner = outer;
  countedLine = line;
}

/** For code that runs only now and then, such as the call behind a fast call. */
export function dropCounters(node: Node): void {
  node.counter = null;
  forEachChild(node, dropCounters);
}

/** An expression that was folded in some copies of its code, and not in all, has been counted too seldom. */
export function dropFoldedCounters(node: Node): void {
  const isFolded = node.kind < Kind.Block && (node as Expression).wasSpecialized;
  if (isFolded && !(node as Expression).value) hide(node);
  else forEachChild(node, dropFoldedCounters);
}

function hide(node: Node): void {
  if (node.counter) node.counter!.isReported = false;
  forEachChild(node, node.kind == Kind.Function ? dropFoldedCounters : hide);
}
