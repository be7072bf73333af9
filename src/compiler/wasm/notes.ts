// What a debugger and a reload need to know of a program. Notes are taken only on request, and change
// nothing in the code. The host reads them where they lie.

import { builder, code } from "./codegen/builder";
import { Lifetime } from "./codegen/frame";
import { Kind } from "./kinds";
import { lineAt } from "./source";
import { List, NONE } from "./support/list";
import { Node } from "./syntax/span";
import { Assignment, CompoundAssignment, FunctionDeclaration } from "./syntax/statement-tree";
import { FunctionExpression, Variable, variableIn } from "./syntax/tree";
import { forEach, forEachChild } from "./syntax/walk";

/** The code of a statement, or of a call that has been inlined. */
@unmanaged
export class Stretch {
  startPc: i32 = code.pc;
  endPc: i32 = 0;
  readonly line: i32;
  /** How many inlined calls it is in. */
  readonly level: i32 = builder.inlinedCalls.length;
  /** Of a call. */
  callee: FunctionExpression | null = null;

  constructor(readonly start: i32) {
    this.line = lineAt(start);
  }

  /** One that has no code leaves no note. */
  finish(): void {
    this.endPc = code.pc;
    if (this.endPc > this.startPc) notes!.at(builder.proto).stretches.push(this);
  }
}

/** Of a function's own code, without the functions inside it. */
@unmanaged
export class FunctionNotes {
  /** The variables of enclosing functions that it names, and those of them that it assigns to. */
  readonly named: List<Variable> = new List<Variable>();
  readonly assigned: List<Variable> = new List<Variable>();
  readonly records: List<Node> = new List<Node>();
  /** It has a `while` or a `repeat`. */
  hasOpenLoop: bool = false;
  /** Filled in as code is generated. A constant that was folded away has no register. */
  readonly locals: List<Lifetime> = new List<Lifetime>();
  /** Each after those inside it. */
  readonly stretches: List<Stretch> = new List<Stretch>();

  constructor(
    readonly node: FunctionExpression,
    readonly parent: FunctionNotes | null,
  ) {}
}

/** In the order of the protos. Null unless notes are wanted. */
export let notes: List<FunctionNotes> | null = null;
let current: FunctionNotes | null = null;

export function resetNotes(): void {
  notes = null;
  current = null;
}

/** For after `parse`. If code is then generated, the notes also get each function's locals. */
export function takeNotes(main: FunctionExpression): List<FunctionNotes> {
  notes = new List<FunctionNotes>();
  visit(main);
  return notes!;
}

function visit(node: Node): void {
  if (node.kind == Kind.Function) {
    const own = new FunctionNotes(node as FunctionExpression, current);
    current = own;
    forEachChild(node, visit);
    current = own.parent;
    return notes!.push(own);
  }
  forEachChild(node, visit);
  switch (node.kind) {
    case Kind.Local:
      return noteIn(current!.named, node);
    case Kind.Assignment:
      return forEach((node as Assignment).targets, noteTarget);
    case Kind.CompoundAssignment:
      return noteTarget((node as CompoundAssignment).target);
    case Kind.FunctionDeclaration:
      return noteTarget((node as FunctionDeclaration).target);
    case Kind.Record:
      return current!.records.push(node);
    case Kind.While:
    case Kind.Repeat:
      current!.hasOpenLoop = true;
  }
}

function noteTarget(target: Node): void {
  noteIn(current!.assigned, target);
}

function noteIn(list: List<Variable>, node: Node): void {
  const variable = variableIn(node);
  if (!variable || variable.functionDepth == current!.node.depth) return;
  if (list.indexOf(variable) == NONE) list.push(variable);
}
